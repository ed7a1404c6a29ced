"""Polynomials as arrays of coefficients, lowest power first."""

from collections.abc import Iterable

import numpy as np

from hdlgen.algebra.field import Array, Field


def from_roots(field: Field, roots: Iterable[int]) -> Array:
    """The monic polynomial with these `roots`."""
    product = np.ones(1, np.int64)
    for root in roots:
        product = field.subtract(np.append(0, product), field.multiply(np.append(product, 0), root))
    return product


def cyclotomic_coset(exponent: int, length: int, order: int = 2) -> frozenset[int]:
    """The exponents, modulo `length`, of a root's conjugates over GF(`order`)."""
    coset: set[int] = set()
    while exponent % length not in coset:
        coset.add(exponent % length)
        exponent *= order
    return frozenset(coset)
