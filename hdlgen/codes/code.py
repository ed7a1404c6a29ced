"""What every code family offers."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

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
    fill: int = 0
    """The symbol that shortening leaves out."""
    padding: int = 0
    """How many of the last columns carry nothing."""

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

    def filled(self, shortened: Array, missing: int) -> Array:
        """Messages or words, with the `missing` symbols back at their start."""
        return np.pad(shortened, ((0, 0), (missing, 0)), constant_values=self.fill)

    @abstractmethod
    def encode(self, messages: Array) -> Array:
        """The codewords of a batch of messages."""

    @abstractmethod
    def messages(self, codewords: Array) -> Array:
        """The inverse of `encode`."""

    @abstractmethod
    def describe(self) -> dict[str, Any]:
        """The family's own parameters, as plain values for a report."""
