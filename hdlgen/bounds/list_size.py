"""How often a list decoder of an MDS code finds more than the word that was sent."""

from math import log

import numpy as np

from hdlgen.bounds.probability import Logs, as_probability, log_binomial, log_sum


def longest_list(n: int, distance: int, radius: int) -> int | None:
    """Johnson's bound on the codewords within `radius` of one word, where there is one."""
    if 2 * radius < distance:
        return 1
    excess = (n - radius) ** 2 - n * (n - distance)
    return n * (distance - radius) // excess if excess > 0 else None


def second_word_probability(q: int, n: int, k: int, radius: int) -> float:
    """A bound on the share of the errors within `radius` that are as near to a non-zero codeword.

    It is the union bound over those codewords.
    """
    distance = n - k + 1
    shares = [
        log_binomial(n, weight)
        + (weight - distance + 1) * log(q - 1)  # at most so many codewords share one support
        + _log_overlap(q, n, radius, weight)
        for weight in range(distance, min(2 * radius, n) + 1)
    ]
    return as_probability(log_sum(shares) - _log_balls(q, n, radius)[-1])


def _log_balls(q: int, n: int, radius: int) -> Logs:
    """The sizes of the balls up to `radius`."""
    weights = np.arange(radius + 1)
    return np.logaddexp.accumulate(log_binomial(n, weights) + weights * log(q - 1))


def _log_overlap(q: int, n: int, radius: int, apart: int) -> float:
    """How many words lie within `radius` of both of two words that are `apart`."""
    # Where the two differ, such a word sides with the first, with the second, or with neither.
    least = max(apart - radius, 0)
    sides = np.arange(least, apart - least + 1)
    elsewhere = _log_balls(q, n - apart, radius)
    counts = []
    for first in sides.tolist():
        splits = log_binomial(apart, first) + log_binomial(apart - first, sides)
        neither = (apart - first - sides) * log(q - 2)
        spare = radius - apart + np.minimum(first, sides)
        counts.append(log_sum(splits + neither + elsewhere[spare]))
    return log_sum(counts)
