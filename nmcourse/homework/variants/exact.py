"""A variant is chosen on exact fractions, and marked on floats."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np


def as_fractions(value: Any) -> Any:
    """Task data with exact numbers. Lists become arrays, which only carry the fractions."""
    if isinstance(value, list):
        return np.array([as_fractions(item) for item in value], dtype=object)
    return Fraction(value) if isinstance(value, int) else value


def as_floats(value: Any) -> Any:
    """Task data with floats. Lists become arrays."""
    if isinstance(value, list):
        return np.array(value, dtype=float)
    return float(value) if isinstance(value, int | Fraction) else value


def apart(values: Iterable[Any], gap: Fraction = Fraction(1, 4)) -> bool:
    """Whether no two of the values are closer than `gap`, so that rounding cannot swap them."""
    return all(b - a >= gap for a, b in pairwise(sorted(values)))


def friendly(values: Any, denominator: int) -> bool:
    """Whether every value is a multiple of 1/denominator."""
    return all(denominator % value.denominator == 0 for value in np.ravel(values))


def visible(*answers: Any) -> bool:
    """Whether each answer is far enough from zero that a guess of zero is wrong."""
    return all(max(abs(value) for value in np.ravel(answer)) * 10 >= 1 for answer in answers)
