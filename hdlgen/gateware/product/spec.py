"""What the blocks of a product decoder must agree on."""

from collections.abc import Callable
from dataclasses import dataclass
from math import prod
from typing import NamedTuple

from amaranth.lib import data, wiring

from hdlgen.algebra.field import Field


class Step(NamedTuple):
    """Decode one `block`. Block i then loses the codeword times the polynomial `factors[i]`."""

    block: int
    factors: tuple[tuple[int, ...], ...]


Path = tuple[Step, ...]


class Constituent(NamedTuple):
    """How to make a decoder's `body` for one block, and the most `frames` that it gives for one."""

    body: Callable[[], wiring.Component]
    frames: int = 1


@dataclass(frozen=True)
class ProductSpec:
    """Step j of each of the `orders` uses constituent j. The `radius` counts symbols.

    An error within the radius must be found by the order that takes its lightest blocks first.
    """

    field: Field
    columns: int
    radius: int
    constituents: tuple[Constituent, ...]
    orders: tuple[Path, ...]

    @property
    def blocks(self) -> int:
        return len(self.orders[0][0].factors)

    @property
    def paths(self) -> list[Path]:
        """The distinct starts of the orders. Each takes a decoder."""
        starts = (order[: end + 1] for order in self.orders for end in range(len(order)))
        return list(dict.fromkeys(starts))

    def frames(self, steps: int | None = None) -> int:
        """The most frames that so many `steps` make of one word; by default a whole order."""
        return prod(constituent.frames for constituent in self.constituents[:steps])

    @property
    def column(self) -> data.ArrayLayout:
        return data.ArrayLayout(self.field.degree, self.blocks)

    @property
    def remainder(self) -> data.StructLayout:
        """A column of what the steps so far have left of a word: after all of them, an error.

        The `last` says whether a step has `failed`, and whether the frame is `closing` its word.
        """
        return data.StructLayout({"symbols": self.column, "last": 1, "failed": 1, "closing": 1})

    @property
    def candidate(self) -> data.StructLayout:
        """A column of an error, which is rejected if its `distance` is past the radius."""
        distance = range(self.radius + 2)
        return data.StructLayout(
            {"symbols": self.column, "last": 1, "distance": distance, "closing": 1}
        )
