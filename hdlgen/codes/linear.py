"""A linear code with no further structure."""

from typing import Any

from hdlgen.algebra.field import Array, Field
from hdlgen.algebra.matrix import row_reduce
from hdlgen.codes.code import Code


class LinearCode(Code):
    """The span of the rows of `vectors`."""

    def __init__(self, alphabet: Field, vectors: Array) -> None:
        self.alphabet = alphabet
        self.generator, self.information_set = row_reduce(alphabet, vectors)
        self.k, self.n = self.generator.shape

    def encode(self, messages: Array) -> Array:
        return self.alphabet.dot(messages, self.generator)

    def messages(self, codewords: Array) -> Array:
        return codewords[:, self.information_set]

    def describe(self) -> dict[str, Any]:
        return {"generator": self.generator.tolist()}
