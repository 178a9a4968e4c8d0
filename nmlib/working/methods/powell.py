"""Powell's method by hand: the basic one, and that with Powell's test."""

from dataclasses import replace
from itertools import pairwise
from typing import Any

from nmlib.working import searches
from nmlib.working.description import Working
from nmlib.working.forms import COUNT, Choice, Numbers
from nmlib.working.numbers import less, low
from nmlib.working.rotation import named_axes
from nmlib.working.rules import Expr, Op, cases
from nmlib.working.tools import LARGEST, SMALLEST, stack

NEW, KEEP = "new_direction", "keep_directions"
_OPERATION = Choice(
    ((KEEP, "keep|kept|same|unchanged|mant|no "), (NEW, "new|replac|swap|drop|nov"))
)
_MOVED = Op("{0} is not 0", lambda move: bool(max(abs(move)) * 10**7 > 1), 1)


def _clearly_less(a: Any, b: Any, scale: Any) -> bool:
    """Values from line searches tie more widely than rounding does."""
    return less(a, b) and b - a > 1e-8 * abs(scale)


_BELOW = Op("{0} < {1}", _clearly_less, 1)
_PLACE = Op(
    "the place of {1} in {0}, from 0",
    lambda gains, gain: float(
        next(
            i
            for i, g in enumerate(gains)
            if abs(g - gain) <= max(1e-8 * sum(gains), min(abs(gains - gain)))
        )
    ),
)


def describe(f: Any, start: Any, *, rules: str = "standard", eps: Any = 1e-6, **_: Any) -> Working:
    w, origin = searches.begin(f, start, "powell")
    directions, step = named_axes(w, "d", "direction"), searches.exactly(w)
    f0 = w.value("f_origin", origin)
    points, heights = zip(*searches.sweep(w, origin, directions, step), strict=True)
    last, move = points[-1], searches.total_move(w, origin, list(points))
    if rules == "basic":
        rule, leaving = cases(_MOVED(move), NEW, KEEP), 0.0
    else:
        rule, leaving = _test(w, origin, last, move, [f0, *heights])
    renews = w.line("operation", "operation", "the operation", _OPERATION, rule).is_(NEW)
    label = "the direction that leaves, counted from 0"
    dropped = w.line("dropped", "dropped", label, COUNT, leaving, when=renews)
    rule = searches.along_move(w, origin, last, move, step, renews)
    x = w.line("x", "x_new", "the new point", w.point, rule)
    fun = w.value("fun", x)
    options = [
        part for i in range(w.n) for part in (dropped.is_(i), searches.renewed(directions, move, i))
    ]
    rule = cases(
        renews,
        cases(*options[:-2], options[-1]) if rules != "basic" else options[1],
        stack(directions),
    )
    searches.directions_line(w, rule)
    return searches.finish(w, searches.distance(w, origin, x, fun), "the distance moved", eps)


def _test(w: Working, origin: Expr, last: Expr, move: Expr, values: list[Expr]) -> tuple[Expr, Any]:
    """Powell's test. Returns the rules for the operation, and for the direction that leaves."""
    ways = {"You extrapolated backwards. The point is as far again beyond the last.": origin - move}
    rule = (last + move).mistaken(ways)
    fe = w.value(
        "f_extrapolate", w.line("extrapolate", "p_e", "the extrapolated point", w.point, rule)
    )
    f0, fn, number = values[0], values[-1], Numbers(role="gain")
    rule = stack([a - b for a, b in pairwise(values)])
    gains = w.line(
        "gains", "the gains", "the gain along each direction", Numbers((w.n,), role="gain"), rule
    )
    each = [w.name(gains[i], f"Δ{low(i + 1)}", f"gain {i + 1}") for i in range(w.n)]
    ways = {
        "You took the smallest gain for Δ. It is the largest.": SMALLEST(*each),
        "You took the whole gain of the sweep for Δ. It is the largest along one direction.": f0
        - fn,
    }
    gain = w.line("gain", "Δ", "the largest gain", number, LARGEST(*each).mistaken(ways))
    square, side = Op("({0})²", lambda v: v * v), replace(number, role="side")
    rule = 2 * (f0 - 2 * fn + fe) * square(f0 - fn - gain)
    left = w.line("left", "L", "the left side of Powell's test", side, rule)
    right = w.line("right", "R", "the right side of Powell's test", side, gain * square(f0 - fe))
    lower, passes = _BELOW(fe, f0, f0 - fn), _BELOW(left, right, right)
    kin = (
        "You changed the directions although Powell's test fails. Both of its conditions must hold."
    )
    skipped = {
        "You skipped Powell's test, as the basic method does.": NEW,
        "You tested only f(p_e) < f(p₀).": cases(lower, NEW, KEEP),
        "You tested only L < R.": cases(passes, NEW, KEEP),
    }
    rule = cases(lower & passes, NEW, KEEP).mistaken(skipped, kin=kin)
    words = "You kept the directions although Powell's test holds. Then the total move joins them."
    rule = rule.mistaken({words: KEEP})
    kin = "You dropped the wrong direction. It is that of the largest gain that leaves."
    others = {
        "You dropped d₁, as the basic method does.": 0.0,
        "You dropped the last direction.": w.n - 1.0,
        "You dropped the direction of the smallest gain.": _PLACE(gains, SMALLEST(*each)),
    }
    return rule, _PLACE(gains, LARGEST(*each)).mistaken(others, kin=kin)
