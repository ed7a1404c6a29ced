"""Finite fields as tables of logarithms, with arithmetic on NumPy arrays."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hdlgen.algebra.notation import Written, digits, format_polynomial, parse_polynomial
from hdlgen.errors import InputError

Array = NDArray[np.int64]
Flags = NDArray[np.bool_]


class Tables(NamedTuple):
    """A field in the form that compiled loops take; see `scalar`.

    The logarithm of zero is 2 * period, and `exp` is zero from there on, so that a product needs
    neither a reduction nor a test for zero.
    """

    characteristic: int
    period: int
    exp: Array
    log: Array
    successor: Array
    """a + 1 for each a, which turns a sum into a quotient and a product."""


@dataclass(frozen=True)
class Field:
    """GF(p^m), built on a primitive polynomial `modulus`, whose root is called a.

    Elements and the modulus are integers: digit i, in base p, is the coefficient of x^i.
    """

    modulus: int
    characteristic: int = 2

    def __str__(self) -> str:
        power = f"^{self.degree}" if self.degree > 1 else ""
        return f"GF({self.characteristic}{power})"

    @cached_property
    def degree(self) -> int:
        return len(digits(self.modulus, self.characteristic)) - 1

    @property
    def order(self) -> int:
        return int(self.characteristic**self.degree)

    @property
    def period(self) -> int:
        """The order of the multiplicative group."""
        return self.order - 1

    @property
    def written_modulus(self) -> str:
        return format_polynomial(digits(self.modulus, self.characteristic))

    @property
    def polynomial_basis(self) -> tuple[int, ...]:
        return tuple(self.characteristic**i for i in range(self.degree))

    @property
    def is_primitive(self) -> bool:
        """Whether the powers of a are all the non-zero elements, as every other method assumes."""
        return np.array_equal(np.sort(self._powers()), np.arange(1, self.order))

    def _powers(self) -> Array:
        p, m = self.characteristic, self.degree
        jump = np.eye(m, k=1, dtype=np.int64)  # multiplies a row of digits by a
        jump[-1] = -np.array(digits(self.modulus, p)[:-1]) % p
        rows = np.eye(1, m, dtype=np.int64)
        while len(rows) < self.period:
            rows = np.concatenate([rows, rows @ jump % p])
            jump = jump @ jump % p
        return rows[: self.period] @ np.array(self.polynomial_basis)

    @cached_property
    def tables(self) -> Tables:
        p, powers, elements = self.characteristic, self._powers(), np.arange(self.order)
        exp = np.concatenate([powers, powers, np.zeros(2 * self.period + 1, np.int64)])
        log = np.full(self.order, 2 * self.period)
        log[powers] = np.arange(self.period)
        return Tables(p, self.period, exp, log, elements - elements % p + (elements + 1) % p)

    def exp(self, exponents: ArrayLike) -> Array:
        """a to the power of `exponents`, which may be any integers."""
        return self.tables.exp[np.mod(exponents, self.period)]

    def log(self, elements: ArrayLike) -> Array:
        return self.tables.log[np.asarray(elements)]

    def add(self, a: ArrayLike, b: ArrayLike) -> Array:
        a, b, p = np.asarray(a), np.asarray(b), self.characteristic
        if p == 2:
            return a ^ b
        return np.sum([(a // unit + b // unit) % p * unit for unit in self.polynomial_basis], 0)

    def negate(self, a: ArrayLike) -> Array:
        return self.multiply(a, self.characteristic - 1)

    def subtract(self, a: ArrayLike, b: ArrayLike) -> Array:
        return self.add(a, self.negate(b))

    def multiply(self, a: ArrayLike, b: ArrayLike) -> Array:
        return self.tables.exp[self.log(a) + self.log(b)]

    def power(self, a: ArrayLike, exponents: ArrayLike) -> Array:
        """`a` to the power of `exponents`. A power of zero is zero, except that 0^0 = 1."""
        vanishes = np.equal(a, 0) & np.not_equal(exponents, 0)
        return np.where(vanishes, 0, self.exp(self.log(a) * np.mod(exponents, self.period)))

    def divide(self, a: ArrayLike, b: ArrayLike) -> Array:
        """a / b, and zero where b is zero."""
        return self.multiply(a, self.power(b, -1))

    def dot(self, vectors: ArrayLike, matrix: ArrayLike) -> Array:
        """The product of `vectors`, along their last axis, with `matrix`."""
        vectors, matrix = np.asarray(vectors), np.asarray(matrix)
        total = np.zeros(vectors.shape[:-1] + matrix.shape[1:], np.int64)
        for i, row in enumerate(matrix):
            total = self.add(total, self.multiply(vectors[..., i, None], row))
        return total

    def span(self, basis: Sequence[int]) -> Array:
        """The table from a symbol to the element whose coordinates in `basis` are its digits."""
        elements = np.zeros(1, np.int64)
        for vector in basis:
            multiples = self.multiply(np.arange(self.characteristic), vector)
            elements = self.add(multiples[:, None], elements).ravel()
        return elements

    def coordinates(self, basis: Sequence[int]) -> Array:
        """The inverse of `span`, with -1 for the elements outside it."""
        elements = self.span(basis)
        symbols = np.full(self.order, -1)
        symbols[elements] = np.arange(len(elements))
        return symbols


GF2 = Field(0b11)
BINARY_DEGREES = range(3, 17)


def nearest_primitive(modulus: int) -> int:
    """The binary primitive polynomial of the same degree that is nearest as an integer."""
    candidates = (modulus + sign * distance for distance in count() for sign in (1, -1))
    return next(
        candidate
        for candidate in candidates
        if candidate % 2
        and candidate.bit_length() == modulus.bit_length()
        and Field(candidate).is_primitive
    )


@cache
def binary_field(field_poly: Written) -> Field:
    """GF(2^m) from the `field_poly` of a design."""
    field = Field(parse_polynomial(field_poly))
    if field.degree not in BINARY_DEGREES:
        nearest = nearest_primitive(1 << min(max(field.degree, 3), 16))
        raise InputError(
            f"field_poly = {field_poly} has degree {max(field.degree, 0)}; "
            f"use a primitive polynomial of degree 3 to 16, such as {nearest:#x}"
        )
    if not field.is_primitive:
        fix = f"the nearest that is, is {nearest_primitive(field.modulus):#x}"
        for degree in range(field.degree + 1, 17):
            # Data sheets often leave the top bit out, and fields tend to fill whole hex digits.
            whole = field.modulus | 1 << degree
            if degree % 4 == 0 and Field(whole).is_primitive:
                fix += f"; if the top bit was left out, write {whole:#x}"
                break
        raise InputError(
            f"field_poly = {field.modulus:#x} ({field.written_modulus}) is not primitive; {fix}"
        )
    return field
