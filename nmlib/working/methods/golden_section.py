"""Golden section by hand."""

from dataclasses import replace
from typing import Any

import numpy as np

from nmlib.methods.line_search import GOLDEN
from nmlib.working.description import Working
from nmlib.working.forms import Choice, Numbers
from nmlib.working.rules import Expr, Op, cases
from nmlib.working.tools import stack, stopping

_CUT = "(?:cut|drop|disc|remov)\\w* (?:\\w+ )*"
_OPERATION = Choice(
    (
        ("keep_left", f"{_CUT}right|^(?!{_CUT})(?:\\w+ )*(?:left|esq|lew)"),
        ("keep_right", "left|right|dir|praw"),
    )
)
_ROW = Op("[{all}]", lambda *points: np.hstack(points))


def describe(f: Any, start: Any, *, ratio: Any = GOLDEN, eps: Any = 1e-6, **_: Any) -> Working:
    """`ratio` is for working on fractions, where it may be 0.382."""
    w = Working(f, 1)
    w.topic = "golden"
    ways = {
        "You put the inner points a third of the way in. Golden section has 0.382.": 1 / 3,
        "You put the inner points a quarter of the way in. Golden section has 0.382.": 1 / 4,
    }
    r = w.given("ratio", ratio, "r", "the golden share, 0.382").mistaken(ways, 0.5)
    first = w.given("start", start.ravel(), "[a, b]", "the first interval", "points")
    old = w.before("interval", first, "[a, b]", "the interval that the iteration starts from")

    def inner(interval: Expr, mark: str = "") -> tuple[Expr, Expr, Expr, Expr]:
        a, b = (
            w.name(replace(stack([interval[i]]), role="point"), name + mark, f"the {end} end{mark}")
            for i, (name, end) in enumerate([("a", "left"), ("b", "right")])
        )
        words = "You took a share of the interval's length for the point, without adding a."
        left = (a + r * (b - a)).mistaken({words: r * (b - a)})
        return a, left, (b - r * (b - a)).mistaken({words: (1 - r) * (b - a)}), b

    a, one, two, b = inner(old)
    left = w.line("left", "x₁", "the left inner point", w.point, one, family="inner")
    right = w.line("right", "x₂", "the right inner point", w.point, two, family="inner")
    f1, f2 = w.value("f_left", left), w.value("f_right", right)
    words = "You kept the part round the higher inner point. Keep that round the lower."
    test = (f1 <= f2).mistaken({words: f2 < f1})
    rule = cases(test, "keep_left", "keep_right")
    leftwards = w.line("operation", "", "the part that is kept", _OPERATION, rule).is_("keep_left")
    ways = {
        "You cut the interval at the lower inner point. Cut at the higher one, so that the lower "
        "stays inside.": cases(leftwards, _ROW(a, left), _ROW(right, b)),
        "You kept only the part between the inner points. One end stays.": _ROW(left, right),
    }
    rule = cases(leftwards, _ROW(a, right), _ROW(left, b)).mistaken(ways)
    new = w.line("interval", "[a, b]′", "the new interval", Numbers((2,), role="points"), rule)

    a, one, two, b = inner(new, "′")
    fresh = w.line("new", "x_new", "the new inner point", w.point, cases(leftwards, one, two))
    value = w.value("f_new", fresh)
    rule = cases(leftwards, cases(value <= f1, fresh, left), cases(f2 <= value, right, fresh))
    best = w.line("x", "x", "the lower inner point", w.point, rule, also=((a + b) / 2,))
    w.value("fun", best)
    ways = {"You measured the old interval. The test is on the new one.": old[1] - old[0]}
    rule = (new[1] - new[0]).mistaken(ways)
    size = w.line("size", "b − a", "the interval's length", Numbers(role="length"), rule)
    stopping(w, size <= w.given("eps", eps, "ε", "the precision", "length"))
    w.synonyms = {"x1": "left", "x2": "right", "f1": "f_left", "f2": "f_right"}
    return w
