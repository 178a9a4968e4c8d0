"""When a written number is the right one: rounded, cut short, or in another right form."""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from nmlib.working.forms import Form, Numbers
from nmlib.working.numbers import flat, is_numeric, shape


def _to(places: Callable[[Any], Any], how: Callable[[Any], Any]) -> Callable[[Any], Any]:
    def shorten(value: Any) -> Any:
        scale = 10.0 ** places(value)
        return how(value * scale * (1 + 1e-12)) / scale

    return shorten


def _figures(value: Any) -> Any:
    """The decimals that leave three significant figures."""
    return 2 - np.floor(np.log10(np.abs(value) + 1e-200) + 1e-12)


def _two(value: Any) -> Any:
    """Two decimals, unless that would leave nothing of the value."""
    size = max(map(abs, flat(value)))
    return 2 if size >= 0.01 else _figures(size)


SHORTENINGS = (_to(_two, np.rint), _to(_two, np.trunc), _to(_figures, np.rint))
"""The ways in which a student may shorten every value before carrying it on."""

_DECIMALS = (_to(lambda _: 2, np.rint), _to(lambda _: 3, np.rint))
_FINAL = (*SHORTENINGS, _to(_figures, np.trunc), *_DECIMALS)
_SPACINGS = np.array([1e-4, 1e-3, 0.01, 0.05, 1 / 16, 0.1, 1 / 8, 0.25, 0.5, 1])
_FOURTH = 6e-5  # four decimals are always enough, however small the value


def slack(form: Numbers, expected: list[float]) -> list[float]:
    """How far each number may be off. The form's tolerance shrinks for a small value."""
    if form.close:
        return [form.tolerance * (1 + abs(x) / 4) for x in expected]
    least = min(form.tolerance, 0.05 * max(map(abs, expected))) + _FOURTH
    # Where a number has more than two decimals, its terms were rounded as well.
    return [least + 0.0015 * abs(x) * (abs(x - round(x, 2)) > 1e-9) for x in expected]


def agrees(form: Form | None, value: Any, results: list[Any]) -> bool:
    """Whether the value is one of the results of right working, or lies among close ones."""
    if not (isinstance(form, Numbers) and is_numeric(value)):
        return any(not is_numeric(result) and result == value for result in results)
    usable = [flat(r) for r in results if is_numeric(r) and shape(r) == form.shape]
    usable, mine = [r for r in usable if math.isfinite(sum(r))], flat(value)
    for k, result in enumerate(usable):
        if result in usable[:k]:
            continue
        if form.free:
            mine = flat(aligned(form, value, np.reshape(result, form.shape)))
        if mine == result:
            return True
        gaps, size = _gaps(mine, result), max(map(abs, result))
        reach = 0.1 * size + 0.1  # any further, and it took another branch
        if max(gaps) > reach + form.tolerance * (1 + size / 4):  # beyond any slack
            continue
        if all(map(operator.le, gaps, room := slack(form, result))):
            return True
        if max(gaps) > reach or form.role == "count" or form.close:
            continue
        near = [other for other in usable[k:] if max(_gaps(other, result)) <= reach]
        if _lies_among(mine, near, room):
            return True
    return False


def is_far(value: Any, result: Any) -> bool:
    """Whether two sets of numbers differ by more than rounding on the way explains."""
    if not (is_numeric(value) and is_numeric(result)) or shape(value) != shape(result):
        return False
    mine, theirs = flat(value), flat(result)
    return max(_gaps(mine, theirs)) > 0.25 * (max(map(abs, theirs)) + 1)


def _lies_among(mine: list[float], near: list[list[float]], room: list[float]) -> bool:
    """Whether each number is between those of some results, or is one of them shortened."""
    left = []
    for i, column in enumerate(zip(*near, strict=True)):
        if not min(column) - room[i] <= mine[i] <= max(column) + room[i]:
            if all(abs(mine[i] - x) > 0.0101 * max(1, abs(x)) for x in column):
                return False  # no shortening moves a number so far
            left.append(i)
    shortened = np.vstack([way(np.array(near)) for way in _FINAL]) if left else np.array(near)
    return all(np.abs(shortened[:, i] - mine[i]).min() <= 1e-9 * abs(mine[i]) for i in left)


def _gaps(a: list[float], b: list[float]) -> list[float]:
    return list(map(abs, map(operator.sub, a, b)))


def aligned(form: Numbers, value: Any, expected: Any) -> Any:
    """The value with its rows ordered, turned or scaled to match, where the form allows it."""
    if form.free == "rows":
        left = list(value)
        nearest = (np.argmin([np.abs(mine - row).sum() for mine in left]) for row in expected)
        return np.array([left.pop(i) for i in nearest])
    if form.free not in ("sign", "length", "scale"):
        return value
    along = (value * expected).sum(axis=-1, keepdims=True)
    if form.free == "sign":
        return np.where(along < 0, -value, value)
    factor = along / np.maximum((value * value).sum(axis=-1, keepdims=True), 1e-300)
    if not factor.all() or (form.free == "length" and (factor < 0).any()):
        return value
    # A short multiple is known to fewer figures, so its error is not scaled up with it.
    return expected + (value * factor - expected) / np.maximum(1, np.abs(factor))


def grain(value: Any) -> Any:
    """For each number, the spacing of the roundest numbers that it is among: 1, ½, ¼, 0.1, …"""
    steps = np.asarray(value)[..., None] / _SPACINGS
    return np.where(np.abs(steps - np.rint(steps)) < 1e-6, _SPACINGS, 1e-5).max(axis=-1)
