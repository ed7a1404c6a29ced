"""How the symbols of a message or a word make up columns, and bytes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from hdlgen.algebra.field import Array, Flags
from hdlgen.codes.code import Code

Bytes = NDArray[np.uint8]
Columns = NDArray[np.object_]
"""Python's integers, since a column can be wider than 64 bits."""


@dataclass(frozen=True)
class Layout:
    """`length` symbols of `code`, which fill columns from the low bits up.

    Only a message can leave its last column partly filled. Arrays have one record a row.
    """

    code: Code
    kind: str
    length: int

    @property
    def columns(self) -> int:
        return -(-self.length // self.code.rows)

    @property
    def column_bytes(self) -> int:
        return -(-self.code.column_bits // 8)

    @property
    def size(self) -> int:
        """In bytes."""
        return int(self.places.max()) // 8 + 1

    @cached_property
    def column_of(self) -> Array:
        """For each symbol, its column."""
        return np.arange(self.length) // self.code.rows

    @cached_property
    def _shifts(self) -> Array:
        return np.arange(self.length) % self.code.rows * self.code.symbol_bits

    @cached_property
    def _starts(self) -> Array:
        """For each column, its first symbol."""
        return np.arange(0, self.length, self.code.rows)

    @cached_property
    def places(self) -> Array:
        """For each symbol, where its bits lie among those of the bytes, lowest bit first."""
        bits = self.code.symbol_bits
        if self.code.column_bits == 1:
            return self.column_of[:, None]
        ends = 8 * np.cumsum(-(-np.bincount(self.column_of) * bits // 8))
        return (ends[self.column_of] - 1 - self._shifts)[:, None] - np.arange(bits)

    def to_columns(self, symbols: Array) -> Columns:
        return np.add.reduceat(symbols.astype(object) << self._shifts, self._starts, axis=1)

    def from_columns(self, columns: Columns) -> tuple[Array, Flags]:
        """The symbols, and a flag for each column that is not made of symbols alone."""
        fields = columns[:, self.column_of] >> self._shifts & (1 << self.code.symbol_bits) - 1
        symbols = fields.astype(np.int64) % self.code.alphabet.order
        return symbols, self.to_columns(symbols) != columns

    def to_bytes(self, symbols: Array) -> Bytes:
        bits = np.zeros((8 * self.size, len(symbols)), np.uint8)
        planes = symbols.T.astype(np.uint16, order="C")
        for bit, places in enumerate(self.places.T):
            bits[places] = planes >> bit & 1
        return np.packbits(bits.T.copy(), axis=1)

    def from_bytes(self, data: Bytes) -> tuple[Array, Flags]:
        """The symbols, and a flag for each byte that is not made of symbols alone."""
        bits = np.unpackbits(data, axis=1).T.copy()
        planes = np.zeros((self.length, len(data)), np.uint16)
        for bit, places in enumerate(self.places.T):
            planes |= bits[places].astype(np.uint16) << bit
        symbols = planes.T.astype(np.int64, order="C") % self.code.alphabet.order
        return symbols, self.to_bytes(symbols) != data

    def out_of_range(self, column: int, value: int) -> str:
        """Why `value` cannot stand in that `column`."""
        rows, top = int((self.column_of == column).sum()), self.code.alphabet.order - 1
        if self.code.rows == 1:
            return f"symbol {value} is out of range: symbols run from 0 to {top}"
        return (
            f"column {value} is out of range: it packs {rows} symbols from 0 to {top}, "
            f"{self.code.symbol_bits} bits each"
        )


def layouts(code: Code) -> tuple[Layout, Layout]:
    """Of a message, and of a word."""
    return Layout(code, "message", code.k), Layout(code, "word", code.n)


def message_positions(code: Code) -> Array:
    """Where each symbol of the message lies in the word. Every code is systematic."""
    return code.messages(np.arange(code.n)[None])[0]
