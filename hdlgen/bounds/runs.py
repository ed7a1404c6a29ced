"""Runs of zeros or eigenvalues, where every search for a grid starts."""

import numpy as np

from hdlgen.algebra.field import Array, Flags


def run_lengths(flags: Flags) -> Array:
    """For each place, how many `flags` in a row are set from there on, once around the circle."""
    places = np.arange(len(flags))
    if flags[gap := flags.argmin()]:
        return np.full(len(flags), len(flags))
    stops = np.where(flags, len(flags) + gap, places)
    return np.minimum.accumulate(stops[::-1])[::-1] - places
