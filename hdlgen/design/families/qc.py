"""Quasi-cyclic codes from any generating set."""

from hdlgen.bounds.quasi_cyclic import lally_bound, spectral_bounds
from hdlgen.codes.quasi_cyclic import quasi_cyclic
from hdlgen.decoders.phased import best_algorithm, phased_bmd, phased_hartmann_tzeng
from hdlgen.decoders.subspace import subspace_list
from hdlgen.design.families import Family

FAMILY = Family(
    code=quasi_cyclic,
    bounds=lambda code: [*spectral_bounds(code), lally_bound(code)],
    algorithms={"bmd": phased_bmd, "hartmann_tzeng": phased_hartmann_tzeng, "list": subspace_list},
    auto=best_algorithm,
)
