"""Points, and the few sums on them that must round alike on every machine.

NumPy hands `@` and `linalg.norm` to whichever BLAS is installed. The last digit then varies from
one computer to the next, and so would a method's path and its count of evaluations.
"""

import math
import reprlib
from typing import Any

import numpy as np

from nmlib.errors import InputError, InputTypeError

Array = np.ndarray[Any, np.dtype[np.float64]]

FAR = 1e50
"""A run that gets this many times further from the origin than its start has diverged."""


def norm(v: Array) -> float:
    """The Euclidean length, without overflow."""
    return math.hypot(*v.tolist())


def dot(u: Array, v: Array) -> float:
    """The inner product."""
    return float(np.add.accumulate(u * v)[-1])


def as_array(value: object, name: str, example: str) -> Array:
    """A fresh array of finite floats from whatever the user gave as `name`."""

    def wanted() -> str:
        return f"{name} must be made of real numbers, as in {example}, not {reprlib.repr(value)}."

    try:
        given = np.array(value)
    except ValueError:
        raise InputError(f"The rows of {name} differ in length. {wanted()}") from None
    if value is None or given.dtype.kind not in "iufO":
        raise InputTypeError(wanted())
    try:
        array = given.astype(float)
    except (TypeError, ValueError, OverflowError):
        raise InputTypeError(wanted()) from None
    if array.size == 0:
        raise InputError(f"{name} is empty. {wanted()}")
    if not np.isfinite(array).all():
        raise InputError(f"Every number in {name} must be finite. {wanted()}")
    return array


def show(x: Array) -> str:
    """A point as it appears in a message."""
    return "(" + ", ".join(f"{v:.6g}" for v in x.tolist()) + ")"
