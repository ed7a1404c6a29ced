"""The BCH bound."""

from dataclasses import asdict

from hdlgen.bounds.bound import Bound
from hdlgen.codes.consecutive import Run


def bch_bound(run: Run) -> Bound:
    """A code that vanishes on a run of roots has a distance above the run's length."""
    return Bound("bch", run.count + 1, asdict(run))
