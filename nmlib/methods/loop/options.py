"""The kinds of option that a method has: what each allows, and how its slider looks."""

import math
import numbers
import reprlib
from dataclasses import dataclass
from typing import Any

import numpy as np

from nmlib.errors import InputError, InputTypeError
from nmlib.problem.points import as_points
from nmlib.problem.vectors import as_array


@dataclass(frozen=True)
class Number:
    """A number strictly between `above` and `below`, or from `least` on."""

    symbol: str
    example: float
    slider: tuple[float, float]
    above: float = -math.inf
    below: float = math.inf
    least: float = -math.inf
    whole: bool = False
    optional: bool = False  # None is allowed too
    log: bool = False  # the slider has a logarithmic scale

    def check(self, name: str, value: Any) -> Any:
        if value is None and self.optional:
            return None
        real = isinstance(value, numbers.Real) and not isinstance(value, bool)
        if real and self.above < value < self.below and self.least <= value < 1e308:
            if not self.whole:
                return float(value)
            if value == int(value):
                return int(value)
        limits = {"above": self.above, "below": self.below, "of at least": self.least}
        allowed = " and ".join(f"{word} {v:g}" for word, v in limits.items() if math.isfinite(v))
        kind = f"a {'whole' if self.whole else 'finite'} number {allowed}".strip()
        label = name if self.symbol == name else f"{name} ({self.symbol})"
        raise (InputError if real else InputTypeError)(
            f"{label} must be {kind}, as in {name}={self.example:g}, not {reprlib.repr(value)}."
        )


@dataclass(frozen=True)
class PerAxis(Number):
    """One number for all the axes, or a tuple with one for each, which may be `signed`."""

    signed: bool = False

    def check(self, name: str, value: Any) -> Any:
        if not isinstance(value, str | list | tuple | np.ndarray):
            return self._one(name, value)
        given = as_points(value, name, f"{name}=0.5 or {name}=(0.5, 0.2)").tolist()
        checked = tuple(self._one(name, number) for number in given)
        return checked if len(checked) > 1 else checked[0]

    def _one(self, name: str, value: Any) -> Any:
        if not (self.signed and isinstance(value, int | float | np.number) and value <= 0):
            return super().check(name, value)
        if value == 0:
            raise InputError(f"{name} ({self.symbol}) must not be 0, or that axis is never tried.")
        return -super().check(name, -value)


@dataclass(frozen=True)
class Choice:
    """One of a few names."""

    names: tuple[str, ...]

    def check(self, name: str, value: Any) -> str:
        if isinstance(value, str):
            typed = value.strip().lower().translate(str.maketrans("łóź", "loz"))
            if typed in self.names:
                return typed
        raise InputError(
            f"{name} must be one of {', '.join(map(repr, self.names))}, as in "
            f"{name}={self.names[0]!r}, not {reprlib.repr(value)}."
        )


@dataclass(frozen=True)
class Switch:
    """True or False."""

    def check(self, name: str, value: Any) -> bool:
        if isinstance(value, int | np.bool_) and value in (0, 1):
            return bool(value)
        raise InputTypeError(
            f"{name} must be True or False, as in {name}=True, not {reprlib.repr(value)}."
        )


def read_range(name: str, span: Any) -> tuple[float, float]:
    """The two ends of a slider."""
    ends = as_array(span, f"the range of {name}", "(0, 0.5)")
    if ends.shape != (2,) or not ends[0] < ends[1]:
        raise InputError(f"The range of {name} must be (low, high), as in (0, 0.5), not {span}.")
    return float(ends[0]), float(ends[1])


Option = Number | Choice | Switch

EPS = Number("ε", 1e-6, (1e-10, 10), least=0, log=True)
STEP = Number("λ", 1, (0.05, 4), above=0)
STEPS = PerAxis("λ", 1, (0.05, 4), above=0)
BETA = Number("β", 0.5, (0.05, 0.95), above=0, below=1)
MAX_ITER = Number("max_iter", 100, (0, 1000), least=0, whole=True, optional=True)
MAX_EVAL = Number("max_eval", 1000, (1, 1000), least=1, whole=True, optional=True)
