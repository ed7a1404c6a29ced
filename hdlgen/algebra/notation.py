"""Polynomials over a prime field as people write them.

Such a polynomial is stored as one integer: digit i, in base p, is the coefficient of x^i.
"""

import re

from hdlgen.errors import InputError

Written = int | str
"""A polynomial as its integer, or as text such as "0x11d" or "x^8 + x^4 + x^3 + x^2 + 1"."""

MAX_DEGREE = 1 << 13

_TYPESET = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹\N{MINUS SIGN}⊕·", "0123456789-+*", "{}_")
_NAME = re.compile(r"^[a-z]\([a-z]\)=")
_INTEGER = re.compile(r"0x[0-9a-f]+|0o[0-7]+|0b[01]+|0|[1-9][0-9]{0,3999}")
_VERILOG = re.compile(r"^\d*'([hob])")
_TERM = re.compile(
    r"(?P<sign>[+-])(?P<factor>\d{1,9})?(?:\*?(?P<x>[a-z])(?:(?:\^|\*\*)?(?P<power>\d{1,9}))?)?"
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

    def unreadable(fix: str = "write it like 0x11d or 'x^8+x^4+x^3+x^2+1'") -> InputError:
        return InputError(f"cannot read the polynomial {written!r:.80}; {fix}")

    text = _NAME.sub("", "".join(str(written).lower().translate(_TYPESET).split()))
    text = _VERILOG.sub(lambda base: "0" + base[1].replace("h", "x"), text)
    if _INTEGER.fullmatch(text):
        if (number := int(text, 0)).bit_length() > MAX_DEGREE + 1:
            raise unreadable(f"it is past the limit of {MAX_DEGREE + 1} bits")
        return number
    if re.fullmatch(r"0[0-7]+", text):
        raise unreadable(f"write 0o{text[1:]} if it is octal, or leave out the zero")
    if re.fullmatch(r"[0-9a-f]{2,}h?", text):  # "d3" might also be a power of d
        raise unreadable(f"if it is hexadecimal, write 0x{text.removesuffix('h')}")

    terms = re.split(r"(?=[+-])", text if text.startswith("-") else "+" + text)[1:]
    coefficients: dict[int, int] = {}
    variables = set()
    for term in terms:
        match = _TERM.fullmatch(term)
        if not match or not (match["x"] or (match["factor"] and len(terms) > 1)):
            raise unreadable()
        power = int(match["power"] or 1) if match["x"] else 0
        factor = int(match["factor"] or 1)
        variables |= set(match["x"] or "")
        if power in coefficients:
            raise unreadable(f"it has the power {power} twice")
        if power > MAX_DEGREE:
            raise unreadable(f"its degree is past the limit of {MAX_DEGREE}")
        if factor >= characteristic:
            raise unreadable(f"its coefficients run from 0 to {characteristic - 1}")
        coefficients[power] = (-factor if match["sign"] == "-" else factor) % characteristic
    if len(variables) > 1:
        raise unreadable(f"use one variable, not {' and '.join(sorted(variables))}")
    return sum(factor * characteristic**power for power, factor in coefficients.items())


def format_polynomial(coefficients: list[int]) -> str:
    """The written form of `coefficients`, which come lowest power first."""
    terms = []
    for power, coefficient in enumerate(coefficients):
        variable = {0: "", 1: "x"}.get(power, f"x^{power}")
        if coefficient:
            terms.append(variable if coefficient == 1 and power else f"{coefficient}{variable}")
    return " + ".join(reversed(terms)) or "0"
