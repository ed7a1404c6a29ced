"""The errors that users see, and the wording that their messages share."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input or a missing tool. The message names the cause and the fix."""


class ToolError(Exception):
    """A tool ran and failed. The message ends with the last of what it said."""

    @classmethod
    def from_log(cls, what: str, log: str) -> "ToolError":
        lines = log.strip().splitlines()
        # nextpnr's lines of information name signals, and those may be a decoder's errors.
        errors = [line for line in lines if "error" in line.lower() and not line.startswith("Info")]
        return cls("\n  ".join([f"{what} failed:", *(errors[:8] or lines[-8:])]))


def unknown(kind: str, given: object, choices: Iterable[str]) -> InputError:
    """The error for a name that is not among `choices`, pointing at the nearest."""
    choices = list(choices)
    nearest = get_close_matches(str(given).lower(), choices, n=1, cutoff=0.5)
    hint = f"did you mean {nearest[0]!r}? The" if nearest else "the"
    return InputError(f"unknown {kind} {given!r}; {hint} choices are {', '.join(choices)}")


def missing(what: str, extra: str) -> InputError:
    return InputError(
        f"{what} is not installed; it comes with hdlgen's `{extra}` extra: "
        f"run `pip install '.[{extra}]'` in the source folder"
    )


def check_range(name: str, value: int, low: int, high: int, reason: str = "") -> None:
    """Refuse a `value` outside `low` to `high` inclusive, naming the nearest that is inside."""
    if not low <= value <= high:
        raise InputError(
            f"{name} = {value} is out of range{reason and ' '}{reason}: "
            f"it runs from {low} to {high}, so the nearest is {min(max(value, low), high)}"
        )
