"""Received words that look for faults in a decoder."""

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np

from hdlgen.algebra.field import GF2, Array
from hdlgen.algebra.matrix import null_space
from hdlgen.decoders.unique import PlanDecoder
from hdlgen.design import Design

_MAX_WINDOW_BITS = 1024


class Patterns:
    """Makes error patterns, as arrays indexed by column and row. `kinds` has each way by name."""

    def __init__(self, design: Design, random: np.random.Generator) -> None:
        self.design = design
        self.random = random
        self.code, t = design.code, design.radius
        self.kinds: dict[str, Callable[[], Array]] = {
            f"{t} errors": partial(self.scattered, t),
            f"{t + 1} errors": partial(self.scattered, t + 1),
            "errors at both ends": self.ends,
            "an error before the first column": partial(self.shifted, -1),
            "an error after the last column": partial(self.shifted, 1),
            "noise": partial(self.scattered, self.code.columns),
            "a burst": self.burst,
        }
        if isinstance(design.decoder, PlanDecoder):
            self.kinds["few errors, and one odd syndrome"] = partial(self.hidden, design.decoder)
        # Every weight while there are few, and else a spread.
        for weight in np.unique(np.linspace(0, t + 2, min(t + 3, 40)).round().astype(int)):
            self.kinds.setdefault(f"{weight} errors", partial(self.scattered, weight))

    def at(self, columns: Array) -> Array:
        """A non-zero error in each of the `columns`."""
        code = self.code
        pattern = np.zeros((code.columns, code.rows), np.int64)
        if self.design.settings["code"]["family"] != "matrix_product":  # which counts symbols
            pattern[columns] = self.random.integers(
                code.alphabet.order, size=pattern[columns].shape
            )
        rows = self.random.integers(code.rows, size=len(columns))
        pattern[columns, rows] = self.random.integers(1, code.alphabet.order, len(columns))
        return pattern

    def scattered(self, weight: int) -> Array:
        return self.at(self.random.permutation(self.code.columns)[:weight])

    def ends(self) -> Array:
        t = max(self.design.radius, 1)
        return self.at(np.arange(t) - (t + self.random.integers(2)) // 2)

    def burst(self) -> Array:
        length = min(self.design.radius + self.random.integers(2), self.code.columns)
        return self.at(np.arange(length) + self.random.integers(self.code.columns - length + 1))

    def few(self) -> Array:
        """Errors that leave room for one more."""
        return self.scattered(int(self.random.integers(max(self.design.radius, 1))))

    def shifted(self, places: int) -> Array:
        """A codeword that has lost a column over one end. A locator then has a root out there."""
        code = self.code
        message = self.random.integers(code.alphabet.order, size=code.k)
        word = np.roll(self.design.encode(message).reshape(code.columns, code.rows), places, axis=0)
        word[min(places, 0)] = 0
        return word ^ self.few()

    def hidden(self, decoder: PlanDecoder) -> Array:
        """All syndromes but one are those of a few errors. The odd one may be a further check."""
        window = self._window(decoder)
        count = window.shape[1]
        odd = self.random.choice([0, count - 1, self.random.integers(count), count])
        others = np.delete(window, odd, axis=1) if odd < count else window
        checks = others[:, :, None] >> np.arange(decoder.plan.field.degree) & 1
        unseen = null_space(GF2, checks.reshape(len(window), -1).T)
        bits = self.random.integers(2, size=len(unseen)) @ unseen % 2
        return (bits @ self._unit_words).reshape(-1, self.code.rows) ^ self.few()

    @cached_property
    def _unit_words(self) -> Array:
        """A word for each of the last bits: more of them than the code has checks, if need be."""
        code, bits = self.code, self.code.symbol_bits
        count = min(code.n * bits, (code.n - code.k + 2 * code.rows) * bits, _MAX_WINDOW_BITS)
        words, index = np.zeros((count, code.n), np.int64), np.arange(count)
        words[index, code.n - 1 - index // bits] = 1 << index % bits
        return words

    def _window(self, decoder: PlanDecoder) -> Array:
        """The syndromes of the unit words."""
        if not hasattr(self, "_syndromes"):
            syndromes = decoder.syndromes(self._unit_words, decoder.plan.sequences)
            self._syndromes = syndromes.reshape(len(syndromes), -1)
        return self._syndromes
