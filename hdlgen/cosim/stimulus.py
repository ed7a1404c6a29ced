"""Trials for the cores, with the golden model's answers."""

from itertools import cycle, islice

import numpy as np

from hdlgen.algebra.field import Array
from hdlgen.codes.layout import layouts
from hdlgen.cosim.frames import Frame, Trial
from hdlgen.cosim.patterns import Patterns
from hdlgen.design import Design


def encoder_trials(design: Design, count: int, random: np.random.Generator) -> list[Trial]:
    """Random messages. Every fourth is short, and stands for itself after zeros."""
    code, (message_layout, word_layout) = design.code, layouts(design.code)
    messages = random.integers(code.alphabet.order, size=(count, code.k))
    missing = np.zeros(count, np.int64)
    missing[2::4] = random.integers(message_layout.columns, size=len(missing[2::4]))
    messages[message_layout.column_of < missing[:, None]] = 0
    sent = message_layout.to_columns(messages).tolist()
    words = word_layout.to_columns(design.encode(messages)).tolist()
    return [
        Trial("a short message" if cut else "a message", Frame(message[cut:]), Frame(word[cut:]))
        for message, word, cut in zip(sent, words, missing, strict=True)
    ]


def decoder_trials(design: Design, count: int, random: np.random.Generator) -> list[Trial]:
    """Codewords with each kind of error pattern in turn."""
    patterns = Patterns(design, random)
    kinds = list(islice(cycle(patterns.kinds), count))
    words = design.encode(random.integers(design.code.alphabet.order, size=(count, design.k)))
    for word, kind in zip(words, kinds, strict=True):
        word ^= patterns.kinds[kind]().ravel()
    return trials_of(design, words, kinds)


def trials_of(design: Design, words: Array, kinds: list[str]) -> list[Trial]:
    """The trials that give these `words` to the decoder."""
    layout, result = layouts(design.code)[1], design.decode(words)
    sent, corrected = (layout.to_columns(each).tolist() for each in (words, result.codewords))
    return [
        Trial(kind, Frame(word), _failure(len(word)) if failed else _success(codeword, errors))
        for kind, word, codeword, failed, errors in zip(
            kinds, sent, corrected, result.failed, result.errors.tolist(), strict=True
        )
    ]


def misframed_trials(design: Design, random: np.random.Generator) -> list[Trial]:
    """Frames that end early or late. They start as a codeword does, and must still fail."""
    columns, lanes = design.code.columns, design.hardware.lanes
    lengths = {columns - 1, columns + 1, 1, random.integers(1, columns), columns + 3 * lanes}
    return [
        Trial(f"tlast after {length} columns", Frame([0] * length), _failure(min(length, columns)))
        for length in random.permutation(sorted(lengths)).tolist()
    ]


def _success(columns: list[int | None], errors: int) -> Frame:
    return Frame(columns, {"status_failed": 0, "status_errors": errors})


def _failure(length: int) -> Frame:
    return Frame([None] * length, {"status_failed": 1, "status_errors": 0})
