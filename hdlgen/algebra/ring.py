"""Polynomials modulo x^n - 1, over a field that holds all of its roots."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hdlgen.algebra.field import Array, Field
from hdlgen.algebra.polynomial import evaluate


@dataclass(frozen=True)
class CyclicRing:
    """GF(q)[x] / (x^size - 1), for a `size` that divides q - 1. At size 1 it is the field itself.

    In its spectrum, the values at the roots, the ring is `size` copies of the field: arithmetic
    goes root by root, and a unit is an element that vanishes at none.
    """

    field: Field
    size: int

    @property
    def step(self) -> int:
        """The roots are the powers of a^step."""
        return self.field.period // self.size

    def spectra(self, polynomials: Array) -> Array:
        """Of the `polynomials` along the last axis."""
        return evaluate(self.field, polynomials, self.field.exp(self.step * np.arange(self.size)))

    def polynomials(self, spectra: Array) -> Array:
        """The inverse of `spectra`."""
        sums = self.spectra(spectra)[..., -np.arange(self.size)]
        return self.field.divide(sums, self.size % self.field.characteristic)

    def multiply(self, words: Array, polynomial: ArrayLike) -> Array:
        """A batch of `words`, which have their highest power first, times `polynomial`."""
        product, polynomial = np.zeros_like(words), np.asarray(polynomial)
        for power in np.flatnonzero(polynomial):
            term = self.field.multiply(np.roll(words, -power, axis=1), polynomial[power])
            product = self.field.add(product, term)
        return product
