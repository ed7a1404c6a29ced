"""Polynomials over a prime field as people write them.

Such a polynomial is stored as one integer: digit i, in base p, is the coefficient of x^i.
"""

import re

from hdlgen.errors import InputError

Written = int | str
"""A polynomial as its integer, or as text such as "0x11d" or "x^8 + x^4 + x^3 + x^2 + 1"."""

MAX_DEGREE = 1 << 16

_TERM = re.compile(
    r"(?P<sign>[+-])(?P<factor>\d{1,9})?(?P<x>\*?[a-z](?:(?:\^|\*\*)?(?P<power>\d{1,9}))?)?"
)


def digits(number: int, base: int) -> list[int]:
    """The digits of `number`, lowest first."""
    result = []
    while number:
        number, digit = divmod(number, base)
        result.append(digit)
    return result


def parse_polynomial(written: Written, characteristic: int = 2) -> int:
    """The integer that stands for `written`."""
    unreadable = InputError(
        f"cannot read the polynomial {written!r}; write it like 0x11d or 'x^8+x^4+x^3+x^2+1'"
    )
    text = "".join(str(written).lower().split())
    if re.fullmatch(r"0x[0-9a-f]+|0o[0-7]+|0b[01]+|0|[1-9][0-9]{0,3999}", text):
        return int(text, 0)
    if re.match(r"-?0\d|-\d+$", text):  # octal or decimal? And an integer form has no sign.
        raise unreadable

    coefficients: dict[int, int] = {}
    for term in re.split(r"(?=[+-])", text if text.startswith("-") else "+" + text)[1:]:
        match = _TERM.fullmatch(term)
        if not match or not (match["factor"] or match["x"]):
            raise unreadable
        power = int(match["power"] or 1) if match["x"] else 0
        factor = int(match["factor"] or 1)
        if power in coefficients or power > MAX_DEGREE or factor >= characteristic:
            raise unreadable
        coefficients[power] = (-factor if match["sign"] == "-" else factor) % characteristic
    return sum(factor * characteristic**power for power, factor in coefficients.items())


def format_polynomial(coefficients: list[int]) -> str:
    """The written form of `coefficients`, which come lowest power first."""
    terms = []
    for power, coefficient in enumerate(coefficients):
        variable = {0: "", 1: "x"}.get(power, f"x^{power}")
        if coefficient:
            terms.append(variable if coefficient == 1 and power else f"{coefficient}{variable}")
    return " + ".join(reversed(terms)) or "0"
