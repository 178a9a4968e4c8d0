"""Inputs for code tasks. Unlike a variant, these may change from one release to the next."""

from typing import Any

import numpy as np

from nmlib.homework import simplex
from nmlib.homework.draws import Draws
from nmlib.homework.functions import Function, linear, offset

USUAL = {"alpha": 1.0, "beta": 0.5, "gamma": 2.0}


def bowl(draws: Draws, centre: list[float]) -> Function:
    """A quadratic with tilted contours and its minimum at `centre`."""
    terms = [[draws.integer(5, 30) / 10, "square", offset(i, c)] for i, c in enumerate(centre)]
    if len(centre) > 1:
        tilt = linear([1, -1], centre[1] - centre[0])
        terms.append([draws.integer(5, 20) / 10, "square", tilt])
    return Function(terms)


def kinked(draws: Draws, n: int) -> Function:
    """A convex function with a kink along each axis."""
    centre = [k / 10 for k in draws.point(draws.choice((5, 29)), n)]
    terms = [[draws.integer(5, 40) / 10, "abs", offset(i, c)] for i, c in enumerate(centre)]
    return Function([*terms, [draws.integer(2, 9) / 10, "square", linear([1, -1][:n])]])


def somewhere(draws: Draws, n: int) -> list[float]:
    """A point whose coordinates are multiples of a quarter."""
    return [k / 4 for k in draws.point(16, n)]


def vertices(draws: Draws, n: int, extra: int = 0) -> list[list[int]]:
    """n + 1 + `extra` different points that span the space."""
    while True:
        points = [draws.point(4, n) for _ in range(n + 1 + extra)]
        edges = np.subtract(points[1 : n + 1], points[0])
        if len({tuple(p) for p in points}) == len(points) and abs(np.linalg.det(edges)) > 0.5:
            return points


def simplex_case(draws: Draws, extra: int = 0) -> dict[str, Any]:
    """A function and a simplex, in two or three dimensions."""
    n = draws.choice((2, 2, 3))
    return {"f": kinked(draws, n), "simplex": vertices(draws, n, extra)}


def factors(draws: Draws) -> dict[str, float]:
    """α, β and γ: often the usual ones, and often not."""
    return {
        "alpha": draws.choice((1.0, 1.0, 0.75, 1.5)),
        "beta": draws.choice((0.5, 0.5, 0.25, 0.75)),
        "gamma": draws.choice((2.0, 2.0, 1.5, 3.0)),
    }


def simplex_branch(s: Any, rules: str = "minho") -> str:
    """The way that an iteration goes through the rules, in words."""
    kind = simplex.zone(s, rules)
    return f"{_TRIED[kind]} {'kept' if s.operation == kind else 'refused'}"


_TRIED = {
    "reflect": "reflection",
    simplex.EXPAND: "expansion",
    simplex.OUTSIDE: "outside contraction",
    simplex.INSIDE: "inside contraction",
}
KEPT = tuple(f"{point} kept" for point in _TRIED.values())
REFUSED = tuple(f"{point} refused" for point in list(_TRIED.values())[1:])
