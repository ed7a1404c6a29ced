"""What every golden decoder offers."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np

from hdlgen.algebra.field import Array, Flags
from hdlgen.codes.code import Code


@dataclass(frozen=True)
class Decoded:
    """The outcome for each word of a batch. A word that `failed` is returned as received."""

    codewords: Array
    messages: Array
    failed: Flags
    errors: Array
    """How many columns were changed; 0 on failure."""


class Decoder(ABC):
    """A decoder of `code` that passes only codewords within `radius` of the received word."""

    code: Code
    radius: int

    @abstractmethod
    def decode(self, words: Array, erased: Flags) -> Decoded:
        """Decode a batch of `words`; `erased` has a flag for each of their columns."""

    @abstractmethod
    def describe(self) -> dict[str, Any]:
        """Plain values for a report, among them a one-sentence `guarantee`."""

    def outcome(self, words: Array, codewords: Array, failed: Flags) -> Decoded:
        """The result of correcting `words` to `codewords`, except where that `failed`."""
        codewords = np.where(failed[:, None], words, codewords)
        changed = (codewords != words).reshape(len(words), self.code.columns, self.code.rows)
        errors = changed.any(axis=2).sum(axis=1)
        return Decoded(codewords, self.code.messages(codewords), failed, errors)
