"""Reed-Solomon and BCH codes with one more check symbol."""

from typing import Any

import numpy as np

from hdlgen.algebra.field import GF2, Array
from hdlgen.codes.code import Code
from hdlgen.codes.consecutive import ConsecutiveCode


class ExtendedCode(Code):
    """The codewords of `base`, each followed by its polynomial's value at `point`.

    That is 1 for a binary code, which gives the overall parity. For Reed-Solomon it is the next
    root of the run, as in ITU-T J.83 annex B.
    """

    def __init__(self, base: ConsecutiveCode) -> None:
        self.base = base
        self.alphabet, self.n, self.k = base.alphabet, base.n + 1, base.k
        field, run = base.field, base.run
        if base.alphabet == GF2:
            self.point, self.designed_distance = 1, run.count // 2 * 2 + 2
        else:
            self.point = int(field.exp(run.step * (run.first + run.count)))
            self.designed_distance = run.count + 2
        self.weights = field.power(self.point, np.arange(base.n)[::-1])

    def encode(self, messages: Array) -> Array:
        return self.extend(self.base.encode(messages))

    def extend(self, codewords: Array) -> Array:
        base = self.base
        terms = base.field.multiply(base.elements[codewords], self.weights)
        return np.column_stack([codewords, base.symbols[np.bitwise_xor.reduce(terms, axis=1)]])

    def messages(self, codewords: Array) -> Array:
        return codewords[:, : self.k]

    def describe(self) -> dict[str, Any]:
        return self.base.describe()
