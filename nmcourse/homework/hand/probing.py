"""Hooke-Jeeves, Rosenbrock's sweep and the rotation of the axes, as chains."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from nmcourse.homework.hand import slips
from nmcourse.homework.hand.chain import Chain, Quantity
from nmcourse.homework.hand.forms import NUMBER, POINT
from nmcourse.homework.variants.exact import norm


def probes(f: Any, x: Any, axis: int, step: Any) -> list[Any]:
    """The values that Hooke-Jeeves compares along one axis: at x, at +λ, and at −λ if need be."""
    move = step * np.eye(len(x), dtype=int)[axis]
    values = [f(x), f(x + move)]
    return values if values[1] < values[0] else [*values, f(x - move)]


def _probed(f: Any, x: Any, axis: int, step: Any, signs: tuple[int, ...] = (1, -1)) -> Any:
    """x after probing one axis."""
    move, here = step * np.eye(len(x), dtype=int)[axis], f(x)
    return next((x + sign * move for sign in signs if f(x + sign * move) < here), x)


def pattern_search() -> Chain:
    """An iteration of Hooke-Jeeves that gains, in the plane, from `x0` with the base `base`."""
    return [
        Quantity("f0", "the value where the exploration starts", NUMBER, lambda s: s.f(s.x0)),
        Quantity(
            "x1",
            "the point after the first axis",
            POINT,
            lambda s: _probed(s.f, s.x0, 0, s.step),
            {slips.NO_MINUS: lambda s: _probed(s.f, s.x0, 0, s.step, signs=(1,))},
        ),
        Quantity(
            "x2",
            "the point after the second axis",
            POINT,
            lambda s: _probed(s.f, s.x1, 1, s.step),
            {
                slips.NO_MINUS: lambda s: _probed(s.f, s.x1, 1, s.step, signs=(1,)),
                slips.FROM_ORIGIN: lambda s: _probed(s.f, s.x0, 1, s.step),
            },
        ),
        Quantity("f2", "the value there", NUMBER, lambda s: s.f(s.x2)),
        Quantity(
            "pattern",
            "the pattern point",
            POINT,
            lambda s: 2 * s.x2 - s.base,
            {slips.PATTERN_ORIGIN: lambda s: 2 * s.x2 - s.x0},
        ),
    ]


def _explored(s: Any, signs: tuple[int, ...] = (1, -1)) -> Any:
    x = s.x0
    for axis in range(len(x)):
        x = _probed(s.f, x, axis, s.step, signs)
    return x


def _explored_from_origin(s: Any) -> Any:
    return s.x0 + sum(_probed(s.f, s.x0, axis, s.step) - s.x0 for axis in range(len(s.x0)))


# Any iteration of Hooke-Jeeves as Łódź prints it, for any n.
EXPLORATION: Chain = [
    Quantity(
        "found",
        "",
        None,
        _explored,
        {
            slips.NO_MINUS: lambda s: _explored(s, signs=(1,)),
            slips.FROM_ORIGIN: _explored_from_origin,
        },
    ),
    Quantity(
        "gain",
        "",
        None,
        lambda s: s.f(s.found) < s.f(s.x0),
        {slips.OTHER_RULES: lambda s: s.f(s.found) < s.f(s.base)},
    ),
    Quantity(
        "pattern",
        "",
        None,
        lambda s: 2 * s.found - s.base,
        {slips.PATTERN_ORIGIN: lambda s: 2 * s.found - s.x0},
    ),
]


def bases(work: Any, f: Any, x: Any, step: float, beta: float) -> Iterator[Any]:
    """The base after each iteration of `EXPLORATION`."""
    base = x
    while True:
        s = work(f=f, x0=x, base=base, step=step)
        x, base, step = (s.pattern, s.found, step) if s.gain else (base, base, beta * step)
        yield base


def _swept(s: Any) -> Any:
    x = s.x
    for axis, step in enumerate(s.lam):
        x = _probed(s.f, x, axis, step, signs=(1,))
    return x


def _next_steps(s: Any, failure: int = -1) -> Any:
    gained = np.abs(s.new - s.x) * 2 > np.abs(s.lam)
    return np.where(gained, s.alpha * s.lam, failure * s.beta * s.lam)


# One sweep of Rosenbrock's method along the usual axes, from `x` with the steps `lam`.
SWEEP: Chain = [
    Quantity("new", "the point after the sweep", POINT, _swept),
    Quantity(
        "new_lam",
        "the two steps after the sweep",
        POINT,
        _next_steps,
        {slips.NOT_REVERSED: lambda s: _next_steps(s, failure=1)},
    ),
]

# The rotation of `e1` and `e2` after the total `moves`.
ROTATION: Chain = [
    Quantity(
        "v1",
        "the first vector for Gram-Schmidt",
        POINT,
        lambda s: s.moves[0] * s.e1 + s.moves[1] * s.e2,
        {slips.SUM_FROM_FIRST: lambda s: s.moves[0] * s.e1},
    ),
    Quantity(
        "v2",
        "the second",
        POINT,
        lambda s: s.moves[1] * s.e2,
        {slips.SUM_FROM_FIRST: lambda s: s.moves[0] * s.e1 + s.moves[1] * s.e2},
    ),
    Quantity(
        "new_e1",
        "the new first axis",
        POINT,
        lambda s: s.v1 / norm(s.v1),
        {slips.NOT_UNIT: lambda s: s.v1},
    ),
    Quantity("projection", "⟨v2, new_e1⟩", NUMBER, lambda s: s.v2 @ s.new_e1),
    Quantity("u2", "v2 less its projection", POINT, lambda s: s.v2 - s.projection * s.new_e1),
    Quantity(
        "new_e2",
        "the new second axis",
        POINT,
        lambda s: s.u2 / norm(s.u2),
        {slips.NOT_UNIT: lambda s: s.u2},
    ),
]
