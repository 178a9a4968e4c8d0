"""Arithmetic that works on fractions, to choose a variant, and on floats, to mark it."""

import math
from collections.abc import Iterable
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np

_SCALE = 10**12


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


def root(value: Any) -> Any:
    """A square root; of a fraction, cut after twelve decimals by integer arithmetic."""
    if isinstance(value, float):
        return math.sqrt(value)
    return Fraction(math.isqrt(math.floor(value * _SCALE**2)), _SCALE)


def norm(vector: Any) -> Any:
    """The Euclidean length."""
    return root(vector @ vector)


def apart(values: Iterable[Any], gap: Fraction = Fraction(1, 4)) -> bool:
    """Whether no two of the values are closer than `gap`, so that rounding cannot swap them."""
    return all(b - a >= gap for a, b in pairwise(sorted(values)))


def friendly(values: Any, denominator: int) -> bool:
    """Whether every value is a multiple of 1/denominator."""
    return all(denominator % value.denominator == 0 for value in np.ravel(values))


def visible(*answers: Any) -> bool:
    """Whether each answer is far enough from zero that a guess of zero is wrong."""
    return all(max(abs(value) for value in np.ravel(answer)) * 10 >= 1 for answer in answers)
