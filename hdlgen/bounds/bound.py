"""The result of a bound."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Bound:
    """A lower bound on the minimum distance, and the parameters that prove it."""

    name: str
    value: int
    witness: dict[str, Any]
