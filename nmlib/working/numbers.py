"""Arithmetic for floats and exact fractions alike, and numbers as a hand writes them."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from typing import Any

import numpy as np

from nmlib.methods.loop.ties import level

_SCALE = 10**12
_NUMBER = float, int, np.number
_COMPARED: ContextVar[list[tuple[Any, Any]] | None] = ContextVar("compared", default=None)
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def less(a: Any, b: Any) -> bool:
    """a < b, where floats that differ only by rounding are equal."""
    if (compared := _COMPARED.get()) is not None:
        compared.append((a, b))
    if isinstance(a, float) or isinstance(b, float):
        return bool(level(a, b, scale=0.1) < b)
    return bool(a < b)


def at_most(a: Any, b: Any) -> bool:
    return not less(b, a)


@contextmanager
def comparisons() -> Iterator[list[tuple[Any, Any]]]:
    """Collect every pair of numbers that a decision compares."""
    compared: list[tuple[Any, Any]] = []
    token = _COMPARED.set(compared)
    try:
        yield compared
    finally:
        _COMPARED.reset(token)


def root(value: Any) -> Any:
    """A square root; of a fraction, cut after twelve decimals by integer arithmetic."""
    if isinstance(value, float):
        return math.sqrt(value)
    return Fraction(math.isqrt(value.numerator * _SCALE**2 // value.denominator), _SCALE)


def length(vector: Any) -> Any:
    """The Euclidean length."""
    entries = vector.tolist()
    if vector.dtype == float or any(isinstance(v, float) for v in entries):
        return math.hypot(*entries)
    below = math.lcm(*(v.denominator for v in entries))  # whole numbers are quicker than fractions
    above = sum((v.numerator * (below // v.denominator)) ** 2 for v in entries)
    return Fraction(math.isqrt(above * _SCALE**2 // below**2), _SCALE)


def is_numeric(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.dtype.kind in "fi"
    return isinstance(value, _NUMBER) and not isinstance(value, bool)


def shape(value: Any) -> tuple[int, ...]:
    """That of a number or an array."""
    return value.shape if isinstance(value, np.ndarray) else ()


def flat(value: Any) -> list[float]:
    """The numbers in a number or an array. On so few, plain Python is quicker than NumPy."""
    return value.ravel().tolist() if isinstance(value, np.ndarray) else [float(value)]


def low(index: int) -> str:
    """A number as a subscript."""
    return str(index).translate(_LOWERED)


def written(value: Any) -> str:
    """A number to four decimals, a point, a list of points, or a decision."""
    if value is None:
        return "none"
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, str):
        return value.replace("_", " ") or "''"
    if isinstance(value, dict):  # what `plain` makes of a number that is not finite
        return "undefined"
    if isinstance(value, np.ndarray | list | tuple):
        text = ", ".join(map(written, value))
        if len(value) == 1:
            return text
        return f"[{text}]" if text.startswith("(") else f"({text})"
    number = round(float(value) * (1 + 1e-15), 12) + 0.0
    plain = f"{number:.4f}".rstrip("0").rstrip(".")
    return (plain if number == 0 or 1e-3 <= abs(number) < 1e7 else f"{number:.4g}").replace(
        "-", "−"
    )


def same(a: Any, b: Any) -> bool:
    if is_numeric(a) and is_numeric(b):
        pairs = zip(flat(a), flat(b), strict=True)
        return shape(a) == shape(b) and all(abs(x - y) < 1e-7 for x, y in pairs)
    if is_numeric(a) or is_numeric(b):
        return False
    return equal if isinstance(equal := a == b, bool) else bool(np.all(equal))
