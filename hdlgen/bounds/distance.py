"""The true minimum distance, from the weights of all the words of a code or of its dual."""

from math import comb

import numpy as np
from numba import njit

from hdlgen.algebra.field import Array, Field
from hdlgen.algebra.matrix import null_space
from hdlgen.codes.code import Code

MAX_STEPS = 1 << 31
"""A step compares two columns, and these take about a second."""

_STEPS_PER_PRODUCT = 16  # a multiplication and an addition, in making or reducing a matrix


def minimum_distance(code: Code, *, columns: bool = False, steps: int = MAX_STEPS) -> int | None:
    """The least weight of a codeword, in symbols or in `columns`; None if `steps` are too few."""
    field, rows = code.alphabet, code.rows if columns else 1
    length, dimension = code.n // rows, min(code.k, code.n - code.k)
    cost = field.order**dimension * length + _STEPS_PER_PRODUCT * code.k**2 * code.n
    if code.k == 0 or cost > steps or field.order**rows >= 1 << 63:
        return None

    words = code.encode(np.eye(code.k + 1, code.k, dtype=np.int64))
    generator = field.subtract(words[:-1], words[-1])  # masked parity moves the zero word
    if dimension == code.k:
        return int(np.flatnonzero(weight_distribution(field, generator, rows))[1])

    # The MacWilliams identity, in which a column is one letter of a larger alphabet.
    dual = weight_distribution(field, null_space(field, generator), rows).tolist()
    terms = [(weight, count) for weight, count in enumerate(dual) if count]
    return next(
        weight
        for weight in range(1, length + 1)
        if sum(count * _krawtchouk(field.order**rows, length, weight, x) for x, count in terms)
    )


def weight_distribution(field: Field, generator: Array, rows: int = 1) -> Array:
    """How many combinations of the rows of `generator` have each number of non-zero columns."""
    # Each word is one difference between the spans of the two halves of a basis over GF(p).
    units = np.array(field.polynomial_basis)[:, None, None]
    basis = field.multiply(units, generator).reshape(-1, generator.shape[1])
    first, second = (_packed_span(field, half, rows) for half in np.array_split(basis, 2))
    return _count_distances(first, second)


def _packed_span(field: Field, basis: Array, rows: int) -> Array:
    """The span of `basis` over GF(p), with each column as one integer of the narrowest type."""
    words = np.zeros((1, basis.shape[1]), np.int64)
    for vector in basis:
        multiples = field.multiply(np.arange(field.characteristic)[:, None, None], vector)
        words = field.add(multiples, words).reshape(-1, len(vector))
    packed = words.reshape(len(words), -1, rows) @ field.order ** np.arange(rows)
    return packed.astype(np.min_scalar_type(field.order**rows - 1))


@njit(cache=True)
def _count_distances(first: Array, second: Array) -> Array:
    counts = np.zeros(first.shape[1] + 1, np.int64)
    for a in range(len(first)):
        for b in range(len(second)):
            distance = 0
            for i in range(first.shape[1]):
                distance += first[a, i] != second[b, i]
            counts[distance] += 1
    return counts


def _krawtchouk(order: int, length: int, degree: int, x: int) -> int:
    return sum(
        (-1) ** j * (order - 1) ** (degree - j) * comb(x, j) * comb(length - x, degree - j)
        for j in range(degree + 1)
    )
