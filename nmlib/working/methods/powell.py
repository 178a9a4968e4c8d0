"""Powell's method by hand: the basic one, and that with Powell's test."""

from dataclasses import replace
from itertools import pairwise, permutations
from typing import Any

from nmlib.working import searches
from nmlib.working.decisions import Choice
from nmlib.working.description import Working
from nmlib.working.forms import Numbers
from nmlib.working.numbers import less, low
from nmlib.working.rotation import named_axes
from nmlib.working.rules import Expr, Op, as_expr, cases
from nmlib.working.tools import ABS, LARGEST, SMALLEST, SQUARE, stack

NEW, KEEP = "new_direction", "keep_directions"
_OPERATION = Choice(
    (
        (KEEP, "keep|kept|same|unchanged|retain|mant|no "),
        (NEW, "new|replac|swap|drop|updat|chang|no[vw][aoy]|substit|troc|[zw][ay]?mi[ae]n"),
    ),
    (((NEW,), "replac|keep (?:the )?new"),),
)
_MOVED = Op("{0} is not 0", lambda move: bool(max(abs(move)) * 10**7 > 1), 1)


def _clearly_less(a: Any, b: Any, scale: Any) -> bool:
    """Values from line searches tie more widely than rounding does."""
    return less(a, b) and b - a > 1e-8 * abs(scale)


_BELOW = Op("{0} < {1}", _clearly_less, 1)
_NEAR = Op("", lambda a, b: abs(a - b) < abs(b) / 4)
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


def describe(
    f: Any, start: Any, *, rules: str = "standard", step: Any = 1, eps: Any = 1e-6, **_: Any
) -> Working:
    w, origin = searches.begin(f, start, "powell")
    directions, search = named_axes(w, "d", "direction"), searches.exactly(w, step)
    f0 = w.value("f_origin", origin)
    points, heights = zip(*searches.sweep(w, origin, directions, search), strict=True)
    last, move = points[-1], searches.total_move(w, origin, list(points), directions)
    if rules == "basic":
        rule = cases(_MOVED(move), NEW, KEEP)
        leaving = searches.oldest(w, origin)
        ways = {
            "You kept the directions. The basic method has no test: the move always joins.": KEEP,
            "You kept the directions, as Powell's test would. The basic method has none.": (
                Op("", _passes)(w.f, origin, *points)
            ),
        }
        rule = rule.mistaken(ways)
    else:
        rule, leaving = _test(w, origin, last, move, [f0, *heights])
    also = (as_expr(NEW),) if rules == "basic" else ()  # by its rule, even a move of 0 joins
    renews = w.line("operation", "operation", "the operation", _OPERATION, rule, also=also).is_(NEW)
    dropped = searches.dropped_line(w, directions, leaving, when=renews)
    rule = searches.along_move(w, origin, last, move, search, renews)
    x = w.line("x", "x_new", "the new point", w.point, rule)
    fun = w.value("fun", x)
    renewed = searches.renewed(directions, move, dropped)
    searches.directions_line(w, cases(renews, renewed, stack(directions)))
    return searches.finish(w, searches.distance(w, origin, x, fun), "the distance moved", eps)


def _passes(f: Any, *points: Any) -> str:
    values, fe = [f(x) for x in points], f(2 * points[-1] - points[0])
    f0, fn, gain = values[0], values[-1], max(a - b for a, b in pairwise(values))
    sides = 2 * (f0 - 2 * fn + fe) * (f0 - fn - gain) ** 2, gain * (f0 - fe) ** 2
    return NEW if fe < f0 and less(*sides) else KEEP


def _test(w: Working, origin: Expr, last: Expr, move: Expr, values: list[Expr]) -> tuple[Expr, Any]:
    """Powell's test. Returns the rules for the operation, and for the direction that leaves."""
    ways = {"You extrapolated backwards. The point is as far again beyond the last.": origin - move}
    right = "The point is as far again beyond the last."
    ways[f"You extrapolated by twice the total move. {right}"] = last + 2 * move
    ways[f"You took the last point itself for the extrapolated one. {right}"] = last
    rare = {f"You doubled the last point for the extrapolated one. {right}": 2 * last}
    rule = (last + move).mistaken(ways).mistaken(rare, 0.35)
    fe = w.value(
        "f_extrapolate", w.line("extrapolate", "p_e", "the extrapolated point", w.point, rule)
    )
    f0, fn, number = values[0], values[-1], Numbers(role="gain")
    words = "You extrapolated the value too, as if f were linear. Evaluate f at the point."
    w.change(fe.item, rule=w.lines[fe.item].rule.mistaken({words: 2 * fn - f0}, 0.35))
    ways = {
        "You measured every gain from f(p₀). Each is the fall in its own search.": (
            stack([f0 - b for b in values[1:]])
        ),
        "You took each gain as the new value less the old. A gain is the fall in f.": (
            stack([b - a for a, b in pairwise(values)])
        ),
    }
    rule = stack([a - b for a, b in pairwise(values)]).mistaken(ways)
    words = "You took the distances gone for the gains. A gain is the fall in f."
    rule = rule.mistaken({words: stack([ABS(w[f"t_{i + 1}"]) for i in range(w.n)])}, 0.5)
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
    side = replace(number, role="side")
    rule = 2 * (f0 - 2 * fn + fe) * SQUARE(f0 - fn - gain)
    bend, rest = f0 - 2 * fn + fe, f0 - fn - gain
    unsquared = "You left the squares out of Powell's test."
    ways = {unsquared: 2 * bend * rest, "You left the 2 out of Powell's test.": rule / 2}
    rule = rule.mistaken(ways)
    left = w.line("left", "L", "the left side of Powell's test", side, rule)
    rule = (gain * SQUARE(f0 - fe)).mistaken({unsquared: gain * (f0 - fe)})
    bar = w.line("right", "R", "the right side of Powell's test", side, rule)
    sides = {key: w.lines[key].rule for key in ("left", "right")}
    for key, other in permutations(sides):  # the test is also written with both sides halved
        w.change(key, also=(cases(_NEAR(w[other], sides[other]), sides[key], sides[key] / 2),))
    lower, passes = _BELOW(fe, f0, f0 - fn), _BELOW(left, bar, bar)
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
    words = "You read Powell's test backwards. The directions change when it holds."
    rule = rule.mistaken({words: cases(lower & passes, KEEP, NEW)}, 0.3)
    basic = "You followed the basic method, which has no test and always drops d₁."
    rule = rule.mistaken({basic: NEW}, 0.35)
    kin = "You dropped the wrong direction. It is that of the largest gain that leaves."
    others = {
        "You dropped d₁, as the basic method does.": 0.0,
        "You dropped the last direction.": w.n - 1.0,
        "You dropped the direction of the smallest gain.": _PLACE(gains, SMALLEST(*each)),
    }
    leaving = _PLACE(gains, LARGEST(*each)).mistaken(others, kin=kin)
    return rule, leaving.mistaken({basic: 0.0}, 0.35)
