"""Triangles to start from, and what makes an iteration of Nelder-Mead fair to set."""

from fractions import Fraction
from functools import cache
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


def shrinks_once(f: Any, start: list[list[int]]) -> bool:
    """Whether two of Minho's iterations both try a second point, and just one shrinks.

    A point is a complex number here, for speed. Halving whole numbers is exact in floats.
    """
    value = cache(lambda z: f((z.real, z.imag)))
    points, shrinks = [complex(*vertex) for vertex in start], 0
    for _ in range(2):
        best, middle, worst = sorted(points, key=value)
        new = best + middle - worst
        if value(new) < value(best):
            new = far if value(far := 2 * new - (best + middle) / 2) < value(best) else new
        elif value(new) < value(middle):
            return False
        else:
            new = (best + middle) / 4 + min(worst, new, key=value) / 2
        if value(new) >= value(middle):
            middle, new, shrinks = (best + middle) / 2, (best + worst) / 2, shrinks + 1
        points = [best, middle, new]
    return shrinks == 1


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
