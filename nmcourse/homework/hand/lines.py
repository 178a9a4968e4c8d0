"""Bracketing, the golden section and DSC's parabola, as chains on a function `f` of one number."""

from typing import Any

import numpy as np

from nmcourse.homework.hand import slips
from nmcourse.homework.hand.chain import Chain, Quantity
from nmcourse.homework.hand.forms import NUMBER, Numbers
from nmcourse.homework.variants.exact import root

PAIR, TRIPLE = Numbers((2,)), Numbers((3,))


def trail(f: Any, start: Any, step: Any, growth: int = 2) -> list[Any]:
    """The places visited from `start`, downhill with a growing step, up to the first rise."""
    if f(start + step) >= f(start):
        if f(start - step) >= f(start):
            return [start - step, start, start + step]
        step = -step
    places = [start, start + step]
    while f(places[-1]) < f(places[-2]):
        step *= growth
        places.append(places[-1] + step)
    return places


BRACKET = Quantity(
    "bracket",
    "the three values of t in the bracket, in increasing order",
    TRIPLE,
    lambda s: np.array(sorted(trail(s.f, s.start, s.step)[-3:])),
    {slips.NOT_DOUBLED: lambda s: np.array(sorted(trail(s.f, s.start, s.step, growth=1)[-3:]))},
)


def _inner(ends: Any, share: Any) -> Any:
    width = ends[-1] - ends[0]
    return np.array([ends[0] + share * width, ends[-1] - share * width])


def _kept(s: Any, wrongly: bool = False) -> Any:
    left = (s.g[0] < s.g[1]) != wrongly
    return np.array([s.ends[0], s.inner[1]] if left else [s.inner[0], s.ends[-1]])


# One reduction of the interval `ends`. The tolerances allow for 0.382 and for rounded squares.
GOLDEN: Chain = [
    Quantity(
        "inner",
        "the two inner points, in increasing order",
        Numbers((2,), 0.02),
        lambda s: _inner(s.ends, (3 - root(0 * s.step + 5)) / 2),
        {slips.THIRDS: lambda s: _inner(s.ends, 1 / 3)},
    ),
    Quantity("g", "the values there", Numbers((2,), 0.05), lambda s: _values(s.f, s.inner)),
    Quantity(
        "interval",
        "the two ends of the interval that is kept",
        PAIR,
        _kept,
        {slips.WRONG_SIDE: lambda s: _kept(s, wrongly=True)},
    ),
]


def _values(f: Any, places: Any) -> Any:
    return np.array([f(t) for t in places])


def _midpoint(s: Any) -> Any:
    """The middle of the last step, which is the longer of the bracket's two gaps."""
    a, b, c = s.bracket
    return (b + c) / 2 if c - b >= b - a else (a + b) / 2


def _three(s: Any, wrongly: bool = False) -> Any:
    four = np.array(sorted([*s.bracket, s.midpoint]))
    return four[:3] if (s.f(four[1]) < s.f(four[2])) != wrongly else four[1:]


def _vertex(s: Any, sign: int = 1) -> Any:
    (a, b, _), (low, middle, high) = s.three, s.g
    return b + sign * (b - a) * (low - high) / (2 * (low - 2 * middle + high))


PARABOLA: Chain = [
    BRACKET,
    Quantity("midpoint", "the midpoint of the last step", NUMBER, _midpoint),
    Quantity(
        "three",
        "the three points for the parabola, in increasing order",
        TRIPLE,
        _three,
        {slips.WRONG_SIDE: lambda s: _three(s, wrongly=True)},
    ),
    Quantity("g", "the values there", TRIPLE, lambda s: _values(s.f, s.three)),
    Quantity(
        "vertex",
        "the t at the parabola's vertex",
        NUMBER,
        _vertex,
        {slips.VERTEX_SIGN: lambda s: _vertex(s, sign=-1)},
    ),
]
