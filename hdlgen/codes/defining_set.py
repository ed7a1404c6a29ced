"""The zeros of a cyclic code, and what follows from them without any field arithmetic.

Zeh, "Algebraic Soft- and Hard-Decision Decoding of Generalized Reed-Solomon and Cyclic Codes",
Sections 2.2.2, 2.3.2, 6.3 and 6.4.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import gcd

import numpy as np

from hdlgen.algebra.field import Field, Flags
from hdlgen.algebra.polynomial import cyclotomic_coset
from hdlgen.errors import InputError


@dataclass(frozen=True)
class DefiningSet:
    """The powers of an element of order `n` at which all the words of a code vanish."""

    alphabet: Field
    n: int
    exponents: frozenset[int]

    @classmethod
    def closure(cls, alphabet: Field, n: int, exponents: Iterable[int]) -> "DefiningSet":
        """`exponents` and their conjugates."""
        cosets = (cyclotomic_coset(exponent % n, n, alphabet.order) for exponent in exponents)
        return cls(alphabet, n, frozenset().union(*cosets))

    @cached_property
    def flags(self) -> Flags:
        return np.isin(np.arange(self.n), list(self.exponents))

    @cached_property
    def representatives(self) -> list[int]:
        """The least exponent of each cyclotomic coset."""
        q = self.alphabet.order
        return sorted({min(cyclotomic_coset(exponent, self.n, q)) for exponent in self.exponents})

    @property
    def small_distance(self) -> int | None:
        """The distance, where Theorem 6.30 shows it to be 2 or Theorem 6.32 shows it to be 3."""
        n, q, zeros = self.n, self.alphabet.order, self.exponents
        # x^s - c is a codeword if x^s has the same value c at every zero, and c is a symbol.
        if gcd(n, (q - 1) * min(zeros), *(zero - min(zeros) for zero in zeros)) > 1:
            return 2
        # The code holds a Hamming code, spread out, if its zeros fold onto those of one.
        for length in (2**degree - 1 for degree in range(2, n.bit_length() + 1)):
            if q == 2 and n % length == 0 and gcd(min(zeros), length) == 1:
                hamming = cyclotomic_coset(min(zeros), length)
                if all(zero % length in hamming for zero in zeros):
                    return 3
        return None


Levels = tuple[tuple[DefiningSet, DefiningSet], ...]
"""The row code and the column code of each level of a generalized product code."""


def generalized_product(levels: Levels) -> DefiningSet:
    """Definition 6.42: the sum over i of row code i times what column code i adds to the next.

    With one level that is a plain product. The coefficient of x^i stands in row
    i mod n_b and column i mod n_a. If the root of the product is g, those of the row and the column
    codes are g^n_b and g^n_a, as each would have on its own in the same field.
    """
    rows, columns = zip(*levels, strict=True)
    alphabet, across, down = rows[0].alphabet, rows[0].n, columns[0].n
    if (factor := gcd(across, down)) > 1:
        raise InputError(
            f"the rows' length {across} and the columns' length {down} share the factor {factor}, "
            "so their product is not cyclic; use coprime lengths"
        )
    for level, (code, subcode) in enumerate(pairwise(columns)):
        if not code.exponents < subcode.exponents:
            raise InputError(
                f"the column codes are not nested: column_zeros[{level + 1}] must hold the zeros "
                f"of column_zeros[{level}], and more"
            )

    exponents = np.arange(across * down)
    in_row = exponents * pow(down, -1, across) % across
    in_column = exponents * pow(across, -1, down) % down
    subcodes = [*(code.flags for code in columns[1:]), np.ones(down, bool)]
    terms = [
        row.flags[in_row] | (column.flags | ~subcode)[in_column]
        for row, column, subcode in zip(rows, columns, subcodes, strict=True)
    ]
    return DefiningSet(alphabet, across * down, frozenset(exponents[np.all(terms, 0)].tolist()))
