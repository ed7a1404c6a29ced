"""Bytes as hexadecimal text, as people and their tools write it."""

import re
from collections.abc import Iterator
from typing import TextIO

from hdlgen.errors import InputError

PIECE = 1 << 14
"""The most characters to read at once. A whole file may be on one line."""

_SEPARATORS = re.compile(r"[\s,;\ufeff]+")
_COMMENT = re.compile(r"#|//")
_NUMBER = re.compile(r"(?:0x)?([0-9a-f]+)")


def read_hex(text: TextIO, unit: int) -> Iterator[tuple[int, bytes]]:
    """The bytes in `text`, each run with the number of its line. A column takes `unit` bytes.

    A short number with an odd count of digits is one column, without its leading zeros.
    """
    seen: dict[str, str] = {}
    for line, token in _tokens(text, 2 * unit):
        if not (match := _NUMBER.fullmatch(token)):
            raise InputError(
                f"line {line}: {token[:40]!r} is not hexadecimal; "
                "write bytes like 47 1f or 0x47, 0x1f, or choose another --format"
            )
        digits = match[1]
        if len(digits) % 2:
            if len(digits) > 2 * unit:
                raise InputError(
                    f"line {line}: {token[:40]!r} has an odd number of digits; "
                    f"write {2 * unit} for each symbol"
                )
            seen["column"], digits = token, digits.zfill(2 * unit)
        elif len(digits) % (2 * unit):
            seen["bytes"] = token[:40]
        if len(seen) == 2:
            raise InputError(
                f"line {line}: {seen['column']!r} is a whole column, so {seen['bytes']!r} could "
                f"be one too, or only part of one; write {2 * unit} digits for each column"
            )
        yield line, bytes.fromhex(digits)


def _tokens(text: TextIO, width: int) -> Iterator[tuple[int, str]]:
    """The words outside comments, with their lines. A long one is cut at multiples of `width`."""
    line, rest = 1, ""
    while (piece := text.readline(PIECE)) or rest:
        content, *comment = _COMMENT.split(rest + piece.lower(), maxsplit=1)
        tokens, rest = _SEPARATORS.split(content), ""
        if piece and not piece.endswith("\n"):  # the line goes on
            rest = "#" if comment else tokens.pop()
            if len(rest) > 4 * width:
                kept = len(rest.removeprefix("0x")) % width + width
                tokens, rest = [*tokens, rest[:-kept]], rest[-kept:]
        yield from ((line, token) for token in tokens if token)
        line += piece.endswith("\n")
