"""What interleaved and matrix-product codes share: rows made from Reed-Solomon codewords."""

from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from hdlgen.algebra.field import Array, Field
from hdlgen.algebra.polynomial import from_roots
from hdlgen.codes.code import Code
from hdlgen.codes.consecutive import MAX_CHECKS, ConsecutiveCode, Run
from hdlgen.codes.grs import GRS, difference_products
from hdlgen.codes.rs import Basis, ReedSolomon, _basis
from hdlgen.errors import check_range


class Constituent(ReedSolomon):
    """A Reed-Solomon code over any `field`, in which a^step need only have order n or more."""

    def __init__(
        self, field: Field, n: int, k: int, first: int, step: int, basis: Basis = "polynomial"
    ) -> None:
        check_range("k", k, max(1, n - MAX_CHECKS), n - 1, f"for n = {n}")
        self.run = Run(first % field.period, step % field.period, n - k)
        self.basis_name = basis
        generator = from_roots(field, field.exp(self.run.exponents))
        ConsecutiveCode.__init__(self, field, field, _basis(field, basis), n, generator)

    def __str__(self) -> str:
        return f"RS({self.n},{self.k})"

    @cached_property
    def grs(self) -> GRS:
        field, exponents = self.field, -self.run.step * np.arange(self.n)
        locators, checks = field.exp(exponents), field.exp(exponents * self.run.first)
        products = difference_products(field, locators, locators)
        return GRS(
            k=self.k,
            locators=locators.tolist(),
            multipliers=field.divide(1, field.multiply(checks, products)).tolist(),
            field_poly=field.modulus,
            field_order=field.order,
        )


class StackedCode(Code):
    """A systematic code whose words are `rows` blocks, each as long as its `constituents`."""

    def __init__(self, constituents: Sequence[Constituent], rows: int) -> None:
        self.constituents = tuple(constituents)
        self.alphabet = constituents[0].alphabet
        self.rows = rows
        self.n = rows * constituents[0].n
        self.k = sum(constituent.k for constituent in constituents)

    @property
    @abstractmethod
    def information_set(self) -> Array:
        """Where each symbol of the message lies in the codeword.

        No information set comes earlier, so a check symbol depends only on the symbols before it.
        """

    def messages(self, codewords: Array) -> Array:
        return codewords[:, self.information_set]

    def split(self, words: Array) -> Array:
        """A copy of `words`, indexed by row, word and column."""
        return words.reshape(len(words), self.columns, self.rows).transpose(2, 0, 1).copy()

    def join(self, rows: Array) -> Array:
        """The inverse of `split`."""
        return rows.transpose(1, 2, 0).reshape(-1, self.n)

    def describe(self) -> dict[str, Any]:
        parts = [constituent.describe() for constituent in self.constituents]
        lengths = np.bincount(self.information_set % self.rows, minlength=self.rows)
        return (
            {"columns": self.columns, "message_columns": lengths.tolist()}
            | parts[0]
            | {"generator": [part["generator"] for part in parts]}
        )
