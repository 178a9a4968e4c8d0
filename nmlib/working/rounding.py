"""When a written number is the right one: rounded, cut short, or in another right form."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from nmlib.working.forms import Form, Numbers
from nmlib.working.numbers import is_numeric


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
    size = np.abs(value).max()
    return 2 if size >= 0.01 else _figures(size)


SHORTENINGS = (_to(_two, np.round), _to(_two, np.trunc), _to(_figures, np.round))
"""The ways in which a student may shorten every value before carrying it on."""

_DECIMALS = (_to(lambda _: 2, np.round), _to(lambda _: 3, np.round))
_FINAL = (*SHORTENINGS, _to(_figures, np.trunc), *_DECIMALS)
_SPACINGS = np.array([1e-4, 1e-3, 0.01, 0.05, 1 / 16, 0.1, 1 / 8, 0.25, 0.5, 1])
_FOURTH = 6e-5  # four decimals are always enough, however small the value


def slack(form: Numbers, expected: Any) -> Any:
    """How far each number may be off. The form's tolerance shrinks for a small value."""
    size = np.abs(expected)
    if form.close:
        return form.tolerance * (1 + size / 4)
    inexact = np.abs(expected - np.round(expected, 2)) > 1e-9  # its terms were rounded as well
    return min(form.tolerance, 0.05 * size.max()) + _FOURTH + 0.0015 * size * inexact


def agrees(form: Form | None, value: Any, results: list[Any]) -> bool:
    """Whether the value is one of the results of right working, or lies among close ones."""
    if not (is_numeric(value) and isinstance(form, Numbers)):
        return any(not is_numeric(result) and result == value for result in results)
    usable = [r for r in results if is_numeric(r) and np.shape(r) == form.shape]
    usable = [r for r in usable if math.isfinite(_largest(r))]
    for k, result in enumerate(usable):
        mine = aligned(form, value, result)
        gap, size = _largest(mine - result), _largest(result)
        reach = 0.1 * size + 0.1  # any further, and it took another branch
        if not gap:
            return True
        if gap > reach + form.tolerance * (1 + size / 4):  # beyond any slack
            continue
        if (np.abs(mine - result) <= (room := slack(form, result))).all():
            return True
        if gap > reach or form.role == "count" or form.close:
            continue
        near = np.array([other for other in usable[k:] if np.abs(other - result).max() <= reach])
        fits = (near.min(axis=0) - room <= mine) & (mine <= near.max(axis=0) + room)
        for shorten in _FINAL:
            fits |= (np.abs(shorten(near) - mine) <= 1e-9 * np.abs(mine)).any(axis=0)
        if fits.all():
            return True
    return False


def _largest(value: Any) -> float:
    """The largest size of any number in it, or NaN."""
    return float(np.maximum.reduce(abs(value), None) if np.ndim(value) else abs(value))


def aligned(form: Numbers, value: Any, expected: Any) -> Any:
    """The value with each row turned or scaled to match, where the form leaves that free."""
    if form.free not in ("sign", "scale"):
        return value
    along = (value * expected).sum(axis=-1, keepdims=True)
    if form.free == "sign":
        return np.where(along < 0, -value, value)
    factor = along / np.maximum((value * value).sum(axis=-1, keepdims=True), 1e-300)
    if not factor.all():
        return value
    # A short multiple is known to fewer figures, so its error is not scaled up with it.
    return expected + (value * factor - expected) / np.maximum(1, np.abs(factor))


def grain(value: Any) -> Any:
    """For each number, the spacing of the roundest numbers that it is among: 1, ½, ¼, 0.1, …"""
    steps = np.asarray(value)[..., None] / _SPACINGS
    return np.where(np.abs(steps - np.rint(steps)) < 1e-6, _SPACINGS, 1e-5).max(axis=-1)
