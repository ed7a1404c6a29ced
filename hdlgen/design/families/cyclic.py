"""Cyclic codes over any GF(q)."""

from collections.abc import Callable

from hdlgen.bounds.cyclic import cyclic_bounds
from hdlgen.bounds.distance import minimum_distance
from hdlgen.codes.cyclic import CyclicCode, cyclic
from hdlgen.decoders.cyclic import CyclicDecoder, bch, hartmann_tzeng, product, rational
from hdlgen.design.families import Family

ALGORITHMS: dict[str, Callable[..., CyclicDecoder]] = {
    "bmd": bch,
    "hartmann_tzeng": hartmann_tzeng,
    "rational": rational,
    "product": product,
}


def _auto(code: CyclicCode) -> str:
    """The largest radius, and of those the cheapest plan."""
    decoders = {name: algorithm(code) for name, algorithm in ALGORITHMS.items()}
    return min(decoders, key=lambda name: (-decoders[name].radius, decoders[name].cost))


FAMILY = Family(
    code=cyclic,
    bounds=cyclic_bounds,
    algorithms=ALGORITHMS,
    auto=_auto,
    distance=lambda code: code.zeros.small_distance or minimum_distance(code),
)
