"""Trials for the cores, with the golden model's answers."""

from dataclasses import replace
from itertools import cycle, islice

import numpy as np

from hdlgen.algebra.field import Array, Flags
from hdlgen.codes.grs import GRS
from hdlgen.cosim.frames import Frame, Trial
from hdlgen.cosim.patterns import Patterns
from hdlgen.cosim.shapes import Shape
from hdlgen.design import Decoded, Design


def encoder_trials(design: Design, count: int, random: np.random.Generator) -> list[Trial]:
    """Random messages, some of them short where the code can be shortened."""
    full, code = Shape.full(design), design.code
    can_shorten = (
        code.rows == 1 and not isinstance(code, GRS) and design.hardware.framing == "tlast"
    )
    trials = []
    for index in range(count):
        shape = full.vary(random, length=can_shorten and index % 2 == 1)
        word = shape.codewords(1, random)
        sent = Frame(shape.to_message(word)[0], _strength(shape))
        trials.append(
            Trial(
                f"a message of {len(sent.columns)} columns", sent, Frame(shape.to_columns(word)[0])
            )
        )
    return [_tagged(design, trial, random) for trial in trials]


def decoder_trials(design: Design, count: int, random: np.random.Generator) -> list[Trial]:
    """Codewords with each kind of error pattern in turn. If it may, every other is erased."""
    full = Patterns(Shape.full(design), random)
    kinds = [each for kind in full.kinds for each in [kind, "erasures"][: 1 + design.erasures]]
    is_varied = design.hardware.variable_length or design.hardware.variable_strength
    trials = []
    for index, kind in enumerate(islice(cycle(kinds), count)):
        patterns = full
        if is_varied and index % 5:
            patterns = Patterns(full.shape.vary(random, design.hardware.variable_length), random)
        shape, erased = patterns.shape, np.zeros(patterns.columns, bool)
        errors, erased = (
            patterns.errata() if kind == "erasures" else (patterns.kinds[kind](), erased)
        )
        word = shape.codewords(1, random) ^ errors.ravel()
        trials += trials_of(shape, word, erased[None], kind)
    return [_tagged(design, trial, random) for trial in trials]


def trials_of(shape: Shape, words: Array, erased: Flags, kind: str) -> list[Trial]:
    """The trials that give these `words` to the decoder."""
    result = shape.decode(words, erased)
    trials = _trials(shape, words, erased, kind, result)
    if shape.framing.hardware.output != "list" or result.lists is None:
        return trials
    for index, found in enumerate(result.lists):
        if count := len(found):
            rows = np.full(count, index)
            listed = shape.design.decoder.outcome(words[rows], found, np.zeros(count, bool))
            listed = replace(listed, lists=result.lists[rows])
            first, *rest = _trials(shape, words[rows], erased[rows], kind, listed)
            trials[index] = replace(first, further=tuple(each.expected for each in rest))
    return trials


def _trials(shape: Shape, words: Array, erased: Flags, kind: str, result: Decoded) -> list[Trial]:
    framing = shape.framing
    present = shape.to_message if framing.hardware.output == "message" else shape.to_columns
    changed = (words ^ result.codewords)[:, : words.shape[1] - framing.padding]
    counts = {
        "failed": result.failed,
        "errors": result.errors,
        "zeros_to_ones": np.bitwise_count(changed & ~words[:, : changed.shape[1]]).sum(axis=1),
        "ones_to_zeros": np.bitwise_count(changed & words[:, : changed.shape[1]]).sum(axis=1),
        "erasures": erased.sum(axis=1),
    }
    if result.lists is not None:
        counts["list_size"] = [len(found) for found in result.lists]
    trials = []
    for index, pair in enumerate(
        zip(shape.to_columns(words), present(result.codewords), strict=True)
    ):
        sent = Frame(pair[0], _strength(shape), frozenset(np.flatnonzero(erased[index]).tolist()))
        status = {name: int(counts[name][index]) for name, _ in framing.status}
        trials.append(Trial(kind, sent, _outcome(shape, pair[1], status)))
    return trials


def misframed_trials(design: Design, random: np.random.Generator) -> list[Trial]:
    """Frames of a length or a strength that the design lacks, which must always fail."""
    shape = Shape.full(design)
    framing, hardware, columns = shape.framing, design.hardware, shape.columns
    unit = shape.step // framing.interleave
    lengths = {columns + unit, columns + 3 * framing.lanes, unit}
    if hardware.variable_length:
        lengths |= {shape.parity} | ({columns - 1} if framing.interleave > 1 else set())
    else:
        lengths |= {columns - unit, unit * int(random.integers(1, max(columns // unit, 2)))}
    cases = [(f"tlast after {n} columns", n, shape) for n in sorted(lengths - {0, columns})]
    if hardware.framing == "count":
        cases = []
    strengths = set(range(1 << framing.sideband["strength"].width)) - set(framing.parities)
    if framing.parities and strengths:
        cases.append(("a strength out of range", columns, replace(shape, strength=max(strengths))))

    trials = []
    for index in random.permutation(len(cases)):
        kind, length, asked = cases[index]
        blank: list[int | None] = [int(framing.inverted)] * length
        kept = min(length, columns)
        if hardware.output == "message":
            if not (hardware.variable_length or hardware.variable_strength):
                kept = min(kept, shape.message_columns)
            elif kept > shape.parity:
                kept -= shape.parity
        status = {name: int(name == "failed") for name, _ in framing.status}
        trials.append(
            Trial(kind, Frame(blank, _strength(asked)), _outcome(shape, blank[:kept], status))
        )
    return [_tagged(design, trial, random) for trial in trials]


def _strength(shape: Shape) -> dict[str, int]:
    return {} if shape.strength is None else {"strength": shape.strength}


def _outcome(shape: Shape, columns: list[int | None], status: dict[str, int]) -> Frame:
    if shape.framing.hardware.on_failure == "passthrough":
        return Frame(columns, status, steady=frozenset(status))
    return Frame([None] * len(columns) if status["failed"] else columns, status)


def _tagged(design: Design, trial: Trial, random: np.random.Generator) -> Trial:
    """The `trial` with random bits of the user's own, if the design carries any."""
    if not (bits := design.hardware.user_bits):
        return trial
    tag = {"user": int.from_bytes(random.bytes(bits)) % (1 << bits)}
    first, *rest = (
        replace(each, fields=each.fields | tag, steady=each.steady | {"user"})
        for each in trial.answers
    )
    return Trial(trial.kind, replace(trial.sent, fields=trial.sent.fields | tag), first, (*rest,))
