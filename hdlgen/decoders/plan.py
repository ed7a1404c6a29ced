"""A plan says which syndromes to take and how to read the roots. Model and gateware both run it."""

from dataclasses import dataclass

import numpy as np

from hdlgen.algebra.field import Array, Field
from hdlgen.codes.consecutive import ConsecutiveCode


@dataclass(frozen=True)
class Sequence:
    """The syndromes S_j = b_j * sum over i of y_i * weights[i] * locators[i]^j, for j < `length`.

    Columns are counted in wire order. y_i is column i's inner product with `vector`, raised to
    `power`, and b_j is the sum over u of tap_weights[u] * taps[u]^j.
    """

    length: int
    weights: tuple[int, ...]
    vector: tuple[int, ...] = (1,)
    power: int = 1
    tap_weights: tuple[int, ...] = (1,)


@dataclass(frozen=True)
class Plan:
    """A syndrome decoder, in plain integers.

    The syndromes of a codeword are zero. Those of an error obey the recurrence of its *locator
    polynomial*, whose roots are the `locators` of the columns in error.
    """

    field: Field
    basis: tuple[int, ...]
    """The field element of each digit of a symbol."""
    locators: tuple[int, ...]
    sequences: tuple[Sequence, ...]
    radius: int
    taps: tuple[int, ...] = (1,)
    """An error in column i gives the locator polynomial the root locators[i] * tap for each."""
    checks: tuple[Sequence, ...] = ()
    """Syndromes that a corrected word must also clear, where the roots alone do not prove it."""
    narrow_sense: bool = False
    """The sequence, read backwards, is the power sums p_1, p_2, ... of a binary word.

    Then p_2j is the square of p_j, which halves a solver's work, and every error value is 1.
    """

    @property
    def columns(self) -> int:
        return len(self.locators)

    @property
    def readers(self) -> dict[int, tuple[int, ...]]:
        """The sequences whose error values are read, by index, and the rows that each gives."""
        readers: dict[int, tuple[int, ...]] = {}
        for index, sequence in enumerate(self.sequences):
            rows = tuple(row for row, entry in enumerate(sequence.vector) if entry)
            if sequence.power == 1 and all(set(rows).isdisjoint(read) for read in readers.values()):
                readers[index] = rows
        return readers

    def scales(self, sequence: Sequence) -> Array:
        """The factors b_j of `sequence`."""
        taps = np.array(self.taps[: len(sequence.tap_weights)])
        powers = self.field.power(taps[:, None], np.arange(sequence.length))
        return self.field.dot(sequence.tap_weights, powers)

    def value_basis(self, sequence: Sequence) -> tuple[int, ...]:
        """The error value that `sequence` sees for each digit of the rows it covers."""
        entries = np.array([entry for entry in sequence.vector if entry])
        return tuple(self.field.multiply(entries[:, None], self.basis).ravel().tolist())


def bmd_plan(code: ConsecutiveCode) -> Plan:
    """The plan that decodes a Reed-Solomon or BCH code up to half its designed distance.

    A check at the root z is sum(c_i * z^-i): the word's polynomial at z, over z^(n-1). So the
    first column has the locator 1 at every length, and Chien search starts with no multiplication.
    """
    field, run = code.field, code.run
    narrow_sense = code.alphabet.order == 2 and run.first == 1
    first, step = run.step * run.first, run.step
    if narrow_sense:
        first, step = run.step * run.count, -run.step

    def powers(exponent: int) -> tuple[int, ...]:
        return tuple(field.exp(-exponent * np.arange(code.n)).tolist())

    sequence, radius = Sequence(run.count, powers(first)), run.count // 2
    return Plan(field, code.basis, powers(step), (sequence,), radius, narrow_sense=narrow_sense)
