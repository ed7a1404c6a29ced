"""Binary BCH codes."""

from typing import Any

from hdlgen.algebra.field import GF2, Field, binary_field
from hdlgen.algebra.notation import Written
from hdlgen.algebra.polynomial import cyclotomic_coset, from_roots
from hdlgen.codes.consecutive import MAX_CHECKS, ConsecutiveCode, Run, check_length, check_step
from hdlgen.errors import InputError, check_range


class BCH(ConsecutiveCode):
    """The binary code with roots a^(root_step * (first_root + i)), from any two of n, k and t.

    Conjugates can lengthen the run of 2t roots, and the code then corrects more than `t` errors.
    """

    def __init__(
        self,
        *,
        n: int | None = None,
        k: int | None = None,
        t: int | None = None,
        field_poly: Written,
        first_root: int = 1,
        root_step: int = 1,
    ) -> None:
        field = binary_field(field_poly)
        check_step(field, root_step)
        first, step = first_root % field.period, root_step % field.period
        zeros, checks = _zeros(field, first)
        n, k = _size(field, checks, n, k, t)
        self.run = _longest_run(field, set(zeros[: n - k]), first, step)
        generator = from_roots(field, field.exp([step * zero for zero in zeros[: n - k]]))
        super().__init__(GF2, field, (1,), n, generator)

    def __str__(self) -> str:
        return f"BCH({self.n},{self.k}) with roots in {self.field}"

    def describe(self) -> dict[str, Any]:
        return super().describe() | {"t": self.run.count // 2}


def _zeros(field: Field, first: int) -> tuple[list[int], list[int]]:
    """The zeros that a growing run brings in, and their number after 0, 1, 2, ... roots."""
    zeros: list[int] = []
    checks = [0]
    for root in range(first, first + field.period):
        if root % field.period not in zeros:
            zeros += sorted(cyclotomic_coset(root, field.period))
        if len(zeros) > min(MAX_CHECKS, field.period - 1):
            break
        checks.append(len(zeros))
    return zeros, checks


def _size(
    field: Field, checks: list[int], n: int | None, k: int | None, t: int | None
) -> tuple[int, int]:
    """n and k from what was given, where a run of r roots takes `checks[r]` check bits."""
    if n is not None:
        check_length(field, n)
        checks = [bits for bits in checks if bits < n]
        if len(checks) < (2 if t is None else 3):
            raise InputError(
                f"n = {n} leaves no room for a message beside the check bits in {field}; "
                "use a larger n or a smaller field"
            )
    if t is not None:
        check_range("t", t, 1, (len(checks) - 1) // 2, "for this length and field")
        bits = checks[2 * t]
        if n is None and k is not None:
            check_range("k", k, 1, field.period - bits, f"for t = {t} in {field}")
            return k + bits, k
        if n is not None:
            if k not in (None, n - bits):
                raise InputError(f"n = {n} and t = {t} give k = {n - bits}, not {k}; drop one key")
            return n, n - bits
    if n is None or k is None:
        raise InputError("a BCH code needs two of n, k and t")
    strengths = {n - bits: roots // 2 for roots, bits in enumerate(checks) if roots}
    if k not in strengths:
        nearest = sorted(strengths, key=lambda other: abs(other - k))[:2]
        choices = " or ".join(f"k = {other} (t = {strengths[other]})" for other in nearest)
        raise InputError(f"no BCH code in {field} has n = {n} and k = {k}; use {choices}")
    return n, k


def _longest_run(field: Field, zeros: set[int], first: int, step: int) -> Run:
    """The longest run of consecutive `zeros` through `first`."""
    while (first - 1) % field.period in zeros:
        first -= 1
    count = 0
    while (first + count) % field.period in zeros:
        count += 1
    return Run(first % field.period, step, count)
