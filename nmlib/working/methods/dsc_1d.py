"""DSC in one variable by hand: the search, three points, and their parabola's vertex."""

from dataclasses import replace
from typing import Any

import numpy as np

from nmlib.working.description import Working
from nmlib.working.forms import Choice, Numbers
from nmlib.working.numbers import at_most, less
from nmlib.working.rules import Expr, Op, cases
from nmlib.working.tools import ABS, stack, stopping

DOUBLINGS = 5  # that have lines of their own
_WAY = Choice((("right", "right|direit|pos"), ("left", "left|esq|neg"), ("neither", "n|stay|both")))
_OPERATION = Choice((("vertex", "vert|parab|quadr"), ("middle", "mid")))
_ROW = Op("({all})", lambda *points: np.hstack(points))
_SORTED = Op("{0} in order", np.sort)
_EACH = Op("{0} at each of {1}", lambda f, xs: np.array([f(x) for x in xs[:, None]]), 0)
_LEVEL = Op("{0} has no vertex", lambda v: not less(2 * v[1], v[0] + v[2]) or max(v) == np.inf)
_TIE = "You took an equal value for a rise. The search goes on until f is strictly higher."


def describe(
    f: Any, start: Any, *, step: Any = 1, beta: Any = 0.5, eps: Any = 1e-6, **_: Any
) -> Working:
    w, length = Working(f, 1), Numbers(role="length")
    first = w.given("start", start, "x⁽¹⁾", "the start", "point")
    M = w.given("beta", beta, "M", "the factor that cuts δ")
    given = w.given("first_step", step, "δ", "the first step", "length")

    w.topic = "dsc search"
    old = w.before("points", _ROW(first, first, first), "the last points", "the last three points")
    words = "You started again from the middle point. The next iteration starts from the vertex."
    x = w.before("x", first, "x₁", "the point where the iteration starts")
    x = x.mistaken({words: stack([old[1]])})
    ways = {
        "You kept the same δ. Each new iteration has δ ← Mδ.": given,
        "You took the new δ as M·Δ. It is M times the last iteration's first step, δ.": (
            M * w.before("size", given / M, "Δ", "the last spacing")
        ),
    }
    rule = w.before("next_step", given, "δ", "the step handed on").mistaken(ways)
    delta = w.line("step", "δ", "the first step", length, rule)
    w.line("next_step", "Mδ", "the next iteration's first step", None, M * delta)
    bracket, stays = _search(w, x, delta)

    w.topic = "dsc points"
    moved = cases(stays, False, True)
    form = Numbers((3,), role="points")
    last = w.line("bracket", "", "the last three points of the search", form, bracket, when=moved)
    a, b, c = (w.name(replace(stack([last[i]]), role="point"), *_LAST[i]) for i in range(3))
    words = "You took the midpoint of the last interval but one. Halve the last."
    rule = ((b + c) / 2).mistaken({words: (a + b) / 2})
    m = w.line("midpoint", "x_m", "the midpoint", w.point, rule, when=moved)
    fm, near, far = w.value("f_midpoint", m, when=moved), _ROW(a, b, m), _ROW(b, m, c)
    ways = {
        "You kept the three points round the higher inner point. Keep those round the lower.": (
            cases(fm < w.at(b), near, far)
        ),
        "You fitted the parabola to the search's last three points, which are not evenly spaced. "
        "Add the midpoint first.": last,
    }
    three = cases(fm < w.at(b), far, near).mistaken(ways)
    rule = _SORTED(cases(stays, _ROW(w["behind"], x, w["ahead"]), three))
    points = w.line("points", "", "the three points", replace(form, free="order"), rule)
    values = w.line(
        "values", "", "their values", Numbers((3,), role="value"), _EACH(w.f, points),
        family="f", beside="points",
    )  # fmt: skip
    ways = {
        "You took Δ as the width of all three points. It is the gap between two.": (
            points[2] - points[0]
        ),
        "You took Δ as the first step δ. It is the gap between the three points.": delta,
    }
    size = w.line("size", "Δ", "the spacing", length, (points[1] - points[0]).mistaken(ways))

    w.topic = "dsc vertex"
    w.line(
        "operation", "", "the kind of step", _OPERATION, cases(_LEVEL(values), "middle", "vertex")
    )
    middle = w.name(replace(stack([points[1]]), role="point"), "x₂", "the middle point")
    rule = cases(_LEVEL(values), middle, _vertex(w, middle, size, values))
    new = w.line("x", "x*", "the parabola's vertex", w.point, rule)
    w.value("fun", new)
    eps = w.given("eps", eps, "ε", "the precision", "length")
    ways = {
        "You went on although Δ = ε. The test is Δ ≤ ε.": size < eps,
        "You tested the first step δ, not the spacing Δ.": delta <= eps,
        "You tested how far x moved, not the spacing Δ.": ABS((new - x)[0]) <= eps,
    }
    stopping(w, size <= eps, ways)
    w.synonyms = {"delta": "step", "Delta": "size", "vertex": "x", "xm": "midpoint"}
    return w


_LAST = (
    ("xₖ₋₂", "the search's last point but two"),
    ("xₖ₋₁", "the search's last point but one"),
    ("xₖ", "the search's last point"),
)


def _search(w: Working, x: Expr, delta: Expr) -> tuple[Expr, Expr]:
    """The last three points of the search in the order found, and whether it went neither way."""

    def falls(new: Expr, old: Expr) -> Expr:
        return (new <= old).mistaken({_TIE: new < old})

    fx = w.value("f_x", x, w.before("fun", w.at(w["start"]), "f(x₁)", "the value found last"))
    ahead = w.line("ahead", "x₂", "the point to the right", w.point, x + delta)
    f_ahead = w.value("f_ahead", ahead)
    behind = w.line("behind", "x₋₁", "the point to the left", w.point, x - delta, when=fx < f_ahead)
    f_behind = w.value("f_behind", behind, when=fx < f_ahead)
    rule = cases(falls(f_ahead, fx), "right", falls(f_behind, fx), "left", "neither")
    way = w.line("direction", "", "the way that the search goes", _WAY, rule)
    right, going = way.is_("right"), cases(way.is_("neither"), False, True)
    signed = w.name(cases(right, delta, -delta), "±δ", "the first step, with its sign")
    walk = [x, w.name(cases(right, ahead, behind), "x₁ ± δ", "the search's second point")]
    value, ends = cases(right, f_ahead, f_behind), []
    for i in range(1, DOUBLINGS + 1):
        ways = {
            "You kept the step at δ. It doubles each time.": walk[-1] + signed,
            "You let the step grow as 2δ, 3δ, 4δ. It doubles: 2δ, 4δ, 8δ.": (
                walk[-1] + (i + 1) * signed
            ),
            "You measured each doubled step from x₁. It goes on from the last point.": (
                x + 2**i * signed
            ),
        }
        rule, more = (walk[-1] + 2**i * signed).mistaken(ways), {"when": going}
        label = f"the point after doubling {i}"
        walk.append(w.line(f"double_{i}", f"p{i}", label, w.point, rule, family="double", **more))
        last, value = value, w.value(f"f_double_{i}", walk[-1], **more)
        ends += [(last < value).mistaken({_TIE: last <= value}), _ROW(*walk[-3:])]
        going = going & falls(value, last)
    return cases(*ends, _FURTHER(w.f, *walk[-2:])), way.is_("neither")


def _further(f: Any, a: Any, b: Any) -> Any:
    for _ in range(200):
        c = b + 2 * (b - a)
        if not at_most(f(c), f(b)):
            return np.hstack([a, b, c])
        a, b = b, c
    raise ArithmeticError("f never rises.")


_FURTHER = Op("what further doubling gives", _further)


def _vertex(w: Working, middle: Expr, size: Expr, values: Expr) -> Expr:
    f1, f2, f3 = (
        w.name(values[i], f"f{'₁₂₃'[i]}", f"the value at point {i + 1}") for i in range(3)
    )
    bend = f3 - 2 * f2 + f1
    shift = size * (f1 - f3) / (2 * bend)
    ways = {
        "You swapped f₁ and f₃ in the vertex. Number the three points from left to right.": (
            middle - shift
        ),
        "You left the 2 out of the vertex's denominator, 2(f₃ − 2f₂ + f₁).": middle + 2 * shift,
        "You left Δ out of the vertex.": middle + shift / size,
        "You used the first step δ in the vertex, in place of the spacing Δ.": (
            middle + shift * w["step"] / size
        ),
        "You measured the vertex from the left point. It is measured from the middle one.": (
            middle - size + shift
        ),
        "You took the middle point for the result, without fitting the parabola.": middle,
    }
    return (middle + shift).mistaken(ways)
