"""The one place where users' bytes become text."""

import codecs
import io
from typing import TextIO

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def as_text(stream: io.BufferedReader) -> TextIO:
    """`stream` as text, in the encoding that its byte-order mark names, or else UTF-8.

    Bytes of a legacy code page become U+FFFD: harmless in a comment, and refused anywhere else.
    """
    start = stream.peek(4)
    encoding = next((name for mark, name in _MARKS.items() if start.startswith(mark)), "utf-8-sig")
    return io.TextIOWrapper(stream, encoding, errors="replace")
