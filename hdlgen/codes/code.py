"""What every code family offers."""

from abc import ABC, abstractmethod
from typing import Any

from hdlgen.algebra.field import Array, Field


class Code(ABC):
    """A linear code of length `n` and dimension `k` over `alphabet`.

    A batch of words is an array with one word a row. A word lists its symbols in wire order:
    column by column, and within a column of several `rows`, row 0 first.
    """

    alphabet: Field
    n: int
    k: int
    rows: int = 1

    def __str__(self) -> str:
        return f"[{self.n},{self.k}] over {self.alphabet}"

    @property
    def columns(self) -> int:
        return self.n // self.rows

    @property
    def symbol_bits(self) -> int:
        return (self.alphabet.order - 1).bit_length()

    @property
    def column_bits(self) -> int:
        return self.rows * self.symbol_bits

    @abstractmethod
    def encode(self, messages: Array) -> Array:
        """The codewords of a batch of messages."""

    @abstractmethod
    def messages(self, codewords: Array) -> Array:
        """The inverse of `encode`."""

    @abstractmethod
    def describe(self) -> dict[str, Any]:
        """The family's own parameters, as plain values for a report."""
