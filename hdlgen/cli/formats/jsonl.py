"""The format `jsonl`: one message, one word or one word's reliabilities on each line."""

import json
import re
from collections.abc import Callable, Iterator
from io import BufferedReader
from itertools import chain, count, islice
from typing import Any, TextIO, TypeVar

import numpy as np

from hdlgen.algebra.field import Array, Flags
from hdlgen.cli.formats import Outcome, batch_size
from hdlgen.codes.layout import Layout, layouts, message_positions
from hdlgen.decoders.decoder import Decoded
from hdlgen.decoders.koetter_vardy import KoetterVardy, soft_decoder
from hdlgen.design import Design
from hdlgen.design.text import as_text
from hdlgen.errors import InputError

T = TypeVar("T")
Line = tuple[int, list[Any]]

_NUMBER_CHARACTERS = 64
_SPARE_CHARACTERS = 1 << 16


class JsonLines:
    def __init__(self, design: Design) -> None:
        self.design = design
        self.message, self.word = layouts(design.code)

    def encode(self, stream: BufferedReader) -> Iterator[bytes]:
        lines = read_lists(as_text(stream), self.design.n)
        for batch in _batches(lines, self._message, batch_size(self.design.n)):
            yield _dump(self.word.to_columns(self.design.encode(batch)).tolist())

    def decode(self, stream: BufferedReader) -> Iterator[Outcome]:
        """The first line tells whether the file holds words or reliabilities."""
        design = self.design
        entries = design.n * design.code.alphabet.order
        soft = isinstance(design.decoder, KoetterVardy)
        lines = read_lists(as_text(stream), entries if soft else design.n)
        first = list(islice(lines, 1))
        lines = chain(first, lines)
        if any(isinstance(value, list) for _, values in first for value in values):
            for matrices in _batches(lines, self._reliabilities, batch_size(entries)):
                yield self.report(design.decode_soft(matrices))
            return
        for batch in _batches(lines, lambda row: _symbols(self.word, row), batch_size(design.n)):
            words, erased = map(np.array, zip(*batch, strict=True))
            yield self.report(design.decode(words, erased=erased), (words, erased))

    def report(self, result: Decoded, received: tuple[Array, Flags] | None = None) -> Outcome:
        codewords = self.word.to_columns(result.codewords)
        messages = self.message.to_columns(result.messages)
        errors = result.errors
        if received is not None:
            words, erased = received
            changed = (codewords != self.word.to_columns(words)) | erased
            errors = np.where(result.failed, 0, changed.sum(axis=1))
            unknown = erased & result.failed[:, None]
            codewords[unknown] = None
            sources = self.word.column_of[message_positions(self.design.code)]
            word, symbol = np.nonzero(unknown[:, sources])
            messages[word, self.message.column_of[symbol]] = None

        fields = {
            "failed": result.failed.tolist(),
            "errors": errors.tolist(),
            "codeword": codewords.tolist(),
            "message": messages.tolist(),
        }
        if result.lists is not None:
            fields["codewords"] = [self.word.to_columns(found).tolist() for found in result.lists]
        rows = zip(*fields.values(), strict=True)
        return _dump([dict(zip(fields, row, strict=True)) for row in rows]), result.failed

    def _message(self, values: list[Any]) -> Array:
        if None in values:
            raise InputError("null marks an erasure, which a message cannot have")
        return _symbols(self.message, values)[0]

    def _reliabilities(self, values: list[Any]) -> np.ndarray:
        matrix = soft_decoder(self.design.decoder).checked(values)
        if matrix.ndim > 2:
            raise InputError("it has the reliabilities of several words; give each its own line")
        return matrix


def read_lists(text: TextIO, numbers: int) -> Iterator[Line]:
    """The list on each line that has one, with the line's number. None has over `numbers` items."""
    limit = numbers * _NUMBER_CHARACTERS + _SPARE_CHARACTERS
    for number in count(1):
        if not (line := text.readline(limit)):
            return
        if len(line) == limit:
            raise InputError(f"line {number} has over {limit} characters; put one word on a line")
        if content := re.split("#|//", line, maxsplit=1)[0].replace("\ufeff", "").strip():
            yield number, _on_line(number, _parse, content)


def _parse(content: str) -> list[Any]:
    """A JSON list, or nearly one: in hex, in any case, with a last comma, without brackets."""
    text = content.lower().replace("none", "null")
    text = re.sub(r",\s*(?=\]|$)", "", text)
    try:
        text = re.sub(r"\b0x[0-9a-f]+\b", lambda number: str(int(number[0], 16)), text)
        values: list[Any] = json.loads(text if text.startswith("[") else f"[{text}]")
    except (ValueError, RecursionError) as error:
        start = max(getattr(error, "pos", 0) - 10, 0)
        raise InputError(
            f"cannot read {text[start : start + 30]!r}; a line is one list, like [71, 0, 31]"
        ) from None
    return values


def _symbols(layout: Layout, values: list[Any]) -> tuple[Array, Flags]:
    """The symbols of a list of columns, and which of the columns are erased."""
    for value in values:
        if type(value) is not int and value is not None:
            raise InputError(f"{json.dumps(value)[:40]} is not an integer")
    if len(values) != layout.columns:
        unit = "symbols" if layout.code.rows == 1 else "columns, each packed into one integer"
        raise InputError(f"a {layout.kind} has {layout.columns} {unit}, not {len(values)}")
    symbols, stray = layout.from_columns(np.array([[value or 0 for value in values]], object))
    if stray.any():
        column = int(stray.argmax())
        raise InputError(layout.out_of_range(column, values[column]))
    return symbols[0], np.array([value is None for value in values])


def _batches(lines: Iterator[Line], read: Callable[[list[Any]], T], size: int) -> Iterator[list[T]]:
    while batch := [_on_line(number, read, values) for number, values in islice(lines, size)]:
        yield batch


def _on_line(number: int, read: Callable[[Any], T], content: object) -> T:
    try:
        return read(content)
    except InputError as error:
        raise InputError(f"line {number}: {error}") from None


def _dump(values: list[Any]) -> bytes:
    return "".join(f"{json.dumps(value)}\n" for value in values).encode()
