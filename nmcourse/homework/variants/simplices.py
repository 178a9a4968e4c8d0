"""Triangles to start from, and what makes an iteration of Nelder-Mead fair to set."""

from fractions import Fraction
from typing import Any

from nmcourse.homework.variants.draws import Draws
from nmcourse.homework.variants.exact import apart, friendly, visible

USUAL = {"alpha": 1, "beta": Fraction(1, 2), "gamma": 2}


def triangle(draws: Draws, reach: int) -> list[list[int]]:
    """Three integer points that are not on one line."""
    while True:
        (a, b), (c, d), (e, f) = points = [draws.point(reach) for _ in range(3)]
        if (c - a) * (f - b) != (d - b) * (e - a):
            return points


def unsorted_triangle(draws: Draws, f: Any, reach: int, roam: int = 0) -> list[list[int]]:
    """A triangle, moved by up to `roam`, whose integer values differ and are in neither order."""
    while True:
        across, up = draws.point(roam)
        points = [[x + across, y + up] for x, y in triangle(draws, reach)]
        values = [f(point) for point in points]
        if sorted(values) not in (values, values[::-1]) and apart(values):
            return points


def clear(s: Any, k: int = 1) -> bool:
    """Whether iteration k has friendly numbers, no near-tie and no answer of zero."""
    old, now = s.sorted_values if k == 1 else s(k - 1).values, s(k)
    second = [] if now.trial is None else [now.trial, now.f_trial]
    return (
        apart([*old, now.f_reflect, *second[1:]])
        and visible(now.centroid, now.reflect, now.f_reflect, *second)
        and apart(now.values)
        and friendly([*now.simplex, *second[:1]], 8)
    )
