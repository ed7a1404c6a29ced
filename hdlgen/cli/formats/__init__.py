"""The files that `encode` and `decode` read and write, one batch of words at a time."""

from hdlgen.algebra.field import Flags

Outcome = tuple[bytes, Flags]
"""What to write for a batch, and which of its words failed."""

_BATCH_NUMBERS = 1 << 16


def batch_size(numbers: int) -> int:
    """How many words to hold at once, if each takes this many `numbers`."""
    return max(1, _BATCH_NUMBERS // numbers)
