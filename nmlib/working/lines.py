"""Line searches by hand, on a function g of one number: bracketing, golden section, a parabola.

`tag` is added to the keys of a search that is one of several.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from nmlib.working.description import Working
from nmlib.working.forms import Numbers
from nmlib.working.numbers import at_most, less, root
from nmlib.working.rules import Expr, Op, cases, unless
from nmlib.working.tools import ABS, SQUARE, stack

PAIR, TRIPLE = Numbers((2,), free="order"), Numbers((3,), free="order")
SHARES_OF_B = "You took the inner points as shares of b, not of the width b − a."
NO_END = "You gave the inner points' distances from a, without adding a."
FROM_A = "You took the inner points as 0.382 and 0.618 from a, without the width b − a."
NO_WIDTH = "You put the inner points 0.382 in from the ends. That is a share of the width b − a."
_EACH = Op("{0} at each of {1}", lambda g, places: np.array([g(t) for t in places]), 0)
_SHARE = Op("0.382", lambda one: (3 - root(0 * one + 5)) / 2)  # as exact as the numbers are


def trail(
    g: Any, start: Any, step: Any, falls: Callable[[Any, Any], bool] = less, *,
    grow: Callable[[int], Any] = lambda k: 2 ** (k + 1) - 1, to_beat: int = -2, turns: bool = True,
) -> list[Any]:  # fmt: skip
    """The places visited from `start`, downhill with a doubling step, up to the first rise.

    The keywords are for rivals: place k lies `grow(k)` steps out, and is compared with `to_beat`.
    """
    if not falls(g(start + step), g(start)):
        if not (turns and falls(g(start - step), g(start))):
            return [start - step, start, start + step]
        step = -step
    places = [start, start + step]
    while falls(g(places[-1]), g(places[to_beat])):
        if len(places) > 180:
            raise OverflowError
        places.append(start + step * grow(len(places) - 1))
    return places


def bracket(
    w: Working, g: Expr, start: Any, step: Expr, tag: str = "", either: bool = False, **more: Any
) -> Expr:
    """The line `bracket`: the last three places of the trail, in increasing order.

    An equal value ends the trail or, if `either` will do, may be passed.
    """

    def last(pick: Any = (-3, -2, -1), begin: Any = start, **how: Any) -> Expr:
        def do(g: Any, start: Any, step: Any) -> Any:
            places = trail(g, start, step, **how)
            return np.array(sorted(places[i] for i in pick))

        shown = "the last three places, as a step of {2} doubles until {0} rises"
        return Op(shown, do)(g, begin, step)

    right = "Each step is twice the last, from where that one ended."
    ways = {
        f"You did not double the step. {right}": last(grow=lambda k: k + 1),
        f"You measured each doubled step from the start. {right}": last(grow=lambda k: 2**k),
        f"You lengthened the step by the same amount each time. {right}": (
            last(grow=lambda k: (k + 1) * (k + 2) // 2)
        ),
        f"You took the steps 1, 2, 4, 6 and so on. {right}": last(grow=lambda k: k * k + k + 1),
        f"You tripled the step. {right}": last(grow=lambda k: (3 ** (k + 1) - 1) // 2),
        CONSTANT_STEP: last(grow=lambda k: k + 1),
        FROM_START: last(grow=lambda k: 2**k),
        ONCE: last(grow=lambda k: 2 * k + 1),
        "You went on until g was above its value at the start. Stop at the first rise.": (
            last(to_beat=0)
        ),
        "You kept the start as an end of the bracket. It is the last three places.": last(
            (0, -2, -1)
        ),
        "You never searched backwards. If the first step rises, go the other way.": last(
            turns=False
        ),
        "You bracketed from 0, not from the start given.": last(begin=0 * step),
        "You treated an equal value the wrong way when bracketing.": last(falls=at_most),
    }
    label = "the three places of the bracket" + g.words.removeprefix("f") * bool(tag)
    return w.line(
        f"bracket{tag}",
        "the bracket",
        label,
        TRIPLE,
        last().mistaken(ways),
        family="bracket",
        also=(last(falls=at_most),) * either,
        loose=either,
        **more,
    )


def values_at(w: Working, key: str, g: Expr, places: Expr, count: int, **more: Any) -> Expr:
    form, more = Numbers((count,), 0.05 if count == 2 else 0.011, "value"), {"family": "f"} | more
    return w.line(
        key,
        "their values",
        f"the values at {places.words}",
        form,
        _EACH(g, places),
        beside=places.item,
        **more,
    )


def golden_share(like: Expr) -> Expr:
    """0.382, and what is taken for it."""
    right = "They lie 0.382 and 0.618 of the way along."
    ways = {
        f"You put the inner points at the thirds of the interval. {right}": 1 / 3,
        f"You put the inner points at the quarters of the interval. {right}": 1 / 4,
        "You rounded 0.382 too far, to 0.4. Keep three decimals.": 0.4,
    }
    rare = {
        f"You took 0.3 and 0.7 for the golden ratios. {right}": 0.3,
        f"You measured the inner points from the middle, by 0.382 of the width. {right}": 0.118034,
        f"You measured the inner points from the middle, by 0.382 of half. {right}": 0.309017,
        f"You took 1.618 for the golden ratio. {right}": -0.618034,
        f"You swapped two digits of the golden ratio, to 0.681. {right}": 0.319,
    }
    return _SHARE(like).mistaken(ways).mistaken(rare, 0.3)


def golden(w: Working, g: Expr, ends: Expr, names: Sequence[str] = "cd") -> Expr:
    """One reduction of an interval: the lines `inner`, `g` and `interval`, which is returned."""
    a, b = w.name(ends[0], "a", "the left end"), w.name(ends[-1], "b", "the right end")
    width, share = b - a, golden_share(a)

    def inner(share: Any) -> Expr:
        return stack([a + share * width, b - share * width])

    ways = {
        NO_END: inner(share) - a,
        SHARES_OF_B: (stack([a + share * b, a + (1 - share) * b])),
        "You took the inner points as shares of a + b. Add shares of b − a to a.": (
            stack([share * (a + b), (1 - share) * (a + b)])
        ),
        "You measured both inner points from the same end, by 0.382 and twice that.": (
            stack([a + share * width, a + 2 * share * width])
        ),
        FROM_A: stack([a + share, a + 1 - share]),
        NO_WIDTH: stack([a + share, b - share]),
    }
    words = "You measured the second inner point from the first. Both are measured in [a, b]."
    rare = {words: stack([a + share * width, b - share * (1 - share) * width])}
    rule, also = inner(share).mistaken(ways).mistaken(rare, 0.3), (inner(0.38), inner(0.382))
    points = w.line(
        "inner",
        f"({', '.join(names)})",
        "the two inner points",
        Numbers((2,), 0.02, free="order"),
        rule,
        also=also,
    )
    heights = values_at(w, "g", g, points, 2)
    c = w.name(points[0], names[0], "the left inner point")
    d = w.name(points[1], names[1], "the right inner point")
    at_c, at_d = (w.name(heights[i], f"f({t})", f"the value at {t}") for i, t in enumerate(names))
    left = at_c < at_d
    right = "Cut off the part beyond the higher inner point."
    ways = {
        f"You kept the side of the higher inner point. {right}": cases(
            left, stack([c, b]), stack([a, d])
        ),
        f"You cut at the lower inner point, keeping only the short end. {right}": (
            cases(left, stack([a, c]), stack([d, b]))
        ),
        f"You kept only the part between the inner points. {right}": points,
    }
    by_ends, middle = _EACH(g, stack([a, b])), (a + b) / 2
    rare = {
        f"You compared f at the ends, not at the inner points. {right}": (
            cases(by_ends[0] < by_ends[1], stack([a, d]), stack([c, b]))
        ),
        f"You compared the values without their signs. {right}": (
            cases(ABS(at_c) < ABS(at_d), stack([a, d]), stack([c, b]))
        ),
        f"You cut the interval in half. {right}": cases(
            left, stack([a, middle]), stack([middle, b])
        ),
        f"You kept the left part, whatever the values. {right}": stack([a, d]),
        f"You kept the right part, whatever the values. {right}": stack([c, b]),
    }
    kin = f"You kept the wrong part of the interval. {right}"
    rule = cases(left, stack([a, d]), stack([c, b]))
    rule = rule.mistaken(ways, kin=kin).mistaken(rare, 0.3, kin)
    return w.line("interval", "the new interval", "the interval that is kept", PAIR, rule)


def _midpoint(three: Any, longer: bool = True) -> Any:
    a, b, c = three
    return (b + c) / 2 if (c - b >= b - a) == longer else (a + b) / 2


def _three(g: Any, three: Any, midpoint: Any, height: Any, lower: bool = True) -> Any:
    """Those round the lower of the bracket's middle and the midpoint. A tie keeps the older."""
    four = sorted([*three, midpoint])
    centre = midpoint if less(height, g(three[1])) == lower else three[1]
    return np.array(four[:3] if centre == four[1] else four[1:])


def _between(g: Any, three: Any, t: Any) -> Any:
    return np.interp(t, three, [g(place) for place in three])


def _drop(three: Any, midpoint: Any, first: bool) -> Any:
    four = sorted([*three, midpoint], reverse=bool(midpoint < three[1]))
    return np.array(sorted(four[1:] if first else four[:3]))


FIRST_STEP = "You took Δ as the first step δ. It is the gap between the three points."
WHOLE_WIDTH = "You took Δ as the width of all three points. It is the gap between two."
CONSTANT_STEP = "You did not double the step, and then added a midpoint. It doubles each time."
FROM_START = (
    "You measured each doubled step from the start, and then added a midpoint. "
    "It goes on from the last point."
)
ONCE = "You doubled the step only once, and then added a midpoint. It doubles each time."
EVEN = CONSTANT_STEP, FROM_START, ONCE  # wrong steps that can leave equal gaps, which need none
_UNEVEN = Op(
    "{0} has unequal gaps", lambda t: bool(abs(t[0] - 2 * t[1] + t[2]) * 100 > t[2] - t[0]), 1
)


def parabola(
    w: Working, g: Expr, three: Expr, step: Expr, tag: str = "", searched: Any = True,
    spacing: str = "",
) -> tuple[Expr, Expr, Expr]:  # fmt: skip
    """From a bracket, the lines `midpoint`, `three`, `g` and `vertex`. Returns the last three.

    `searched` says whether the step was ever doubled, where that is known. Δ is a line too if
    `spacing` gives it a key.
    """
    uneven = _UNEVEN(three)
    w.aside(three.item, "the bracket's two ends", stack([three[0], three[2]]), sure=True, form=PAIR)
    ways = {
        "You took the midpoint of the whole bracket. Take that of the last step.": (
            three[0] + three[2]
        )
        / 2,
        "You took the midpoint of the step before the last. Take the last and longest.": (
            Op("{0}", partial(_midpoint, longer=False))(three)
        ),
    }
    ends = "You fitted the parabola to the bracket's ends and the point halfway between them."
    rule = Op("the middle of the longer gap of {0}", _midpoint)(three).mistaken(ways)
    rule = rule.mistaken({ends: (three[0] + three[2]) / 2}, 0.35)
    uneven = uneven.mistaken(dict.fromkeys(EVEN, searched))
    middle = w.line(
        f"midpoint{tag}",
        "the midpoint",
        "the midpoint of the last step",
        Numbers(),
        rule,
        when=uneven,
        family="midpoint",
    )
    label, value = "the value at the midpoint", Numbers(role="value")
    rule, more = Op("{0}({1})", lambda g, t: g(t))(g, middle), {"when": uneven, "family": "f"}
    words = "You averaged the values at the ends of the last step. Evaluate f at its midpoint."
    rule = rule.mistaken({words: Op("", _between)(g, three, middle)}, 0.35)
    height = w.line(f"f_midpoint{tag}", f"{g.symbol}(midpoint)", label, value, rule, **more)
    right = "Keep the lowest of the four points and its two neighbours."
    ways = {
        "You kept the wrong three points.": Op("{1}", partial(_three, lower=False))(
            g, three, middle, height
        ),
        "You always dropped the first of the four points.": Op("{0}", _drop)(three, middle, True),
        "You always dropped the last of the four points.": Op("{0}", _drop)(three, middle, False),
    }
    skipped = f"You fitted the parabola to the bracket, without the midpoint. {right}"
    by_last_gap = skipped.replace(".", ", and took its last gap for Δ.", 1)
    rule = Op("the lowest of {1} and {2}, with its neighbours", _three)(g, three, middle, height)
    rule = rule.mistaken(ways, kin=f"You dropped the wrong one of the four points. {right}")
    rule = rule.mistaken({skipped: three}).mistaken({by_last_gap: three}, 0.35)
    rule = rule.mistaken({ends: stack([three[0], middle, three[2]])}, 0.35)
    label = "the three points for the parabola"
    points = w.line(
        f"three{tag}", "(t₁, t₂, t₃)", label, TRIPLE, cases(uneven, rule, three), family="three",
        told="Of the bracket and the midpoint, if there is one, keep the lowest point and its two "
        "neighbours.",
    )  # fmt: skip
    heights = values_at(w, f"g{tag}", g, points, 3)
    guessed = Op("", lambda g, ts, three: np.array([_between(g, three, t) for t in ts]))
    rule = w.lines[f"g{tag}"].rule.mistaken({words: guessed(g, points, three)}, 0.35)
    w.change(f"g{tag}", rule=rule)
    t1, t2, t3 = (w.name(points[i], f"t{k}", f"point {i + 1}") for i, k in enumerate("₁₂₃"))
    g1, g2, g3 = (w.name(heights[i], f"g{k}", f"value {i + 1}") for i, k in enumerate("₁₂₃"))
    gaps = (t3 - t1) / 2, t3 - t2  # only an earlier mistake makes them differ, and then any will do
    rule = (t2 - t1).mistaken({by_last_gap: t3 - t2}, 0.35)
    if spacing:
        rule = rule.mistaken({FIRST_STEP: step}).mistaken({WHOLE_WIDTH: t3 - t1}, 0.35)
        gap = w.line(spacing, "Δ", "the spacing", Numbers(role="length"), rule, also=gaps)
    else:
        gap = w.name(rule, "Δ", "the gap")
    bend = g1 - 2 * g2 + g3
    offset = gap * (g1 - g3) / (2 * bend)
    ways = {
        "You put the vertex on the wrong side. It lies towards the lower outer value.": t2 - offset,
        "You lost the 2 in the denominator of the vertex formula.": t2 + 2 * offset,
        "You gave the vertex's offset from the middle point, without adding that point.": offset,
        "You left the gap Δ out of the vertex formula.": t2 + offset / gap,
        "You added the vertex's offset to the first point. It belongs to the middle one.": t1
        + offset,
        "You took the lowest of the three points, without fitting the parabola.": t2,
    }
    low, mid, high = (Op("", np.sort)(heights)[i] for i in range(3))
    wide = {
        "You lost the 2 before the middle value in the vertex formula.": (
            t2 + offset * bend / (bend + g2)
        ),
        "You added twice the middle value in the vertex formula, where it is subtracted.": (
            t2 + offset * bend / (bend + 4 * g2)
        ),
        "You added the outer values in the vertex formula's numerator. Subtract them.": (
            t2 + gap * (g1 + g3) / (2 * bend)
        ),
        "You numbered the values by size in the vertex formula. They go from left to right.": (
            t2 + gap * (low - high) / (2 * (low - 2 * mid + high))
        ),
        "You gave the parabola's lowest value as the vertex. It is where that occurs.": (
            g2 - SQUARE(g1 - g3) / (8 * bend)
        ),
    }
    wide[WHOLE_WIDTH] = t2 + (t3 - t1) * offset / gap
    ways[FIRST_STEP] = t2 + step * offset / gap
    rule = unless(bend.is_(0), t2, (t2 + offset).mistaken(ways).mistaken(wide, 0.35))
    others = (t2 + offset / gap * other for other in gaps)
    also = (*others, Op("the vertex", _through)(points, heights))
    vertex = w.line(
        f"vertex{tag}", "t*", "the parabola's vertex", Numbers(), rule, also=also, loose=1,
        family="vertex",
    )  # fmt: skip
    return points, heights, vertex


def _through(t: Any, g: Any) -> Any:
    p, q = (t[1] - t[0]) * (g[1] - g[2]), (t[1] - t[2]) * (g[1] - g[0])
    return t[1] - ((t[1] - t[0]) * p - (t[1] - t[2]) * q) / (2 * (p - q))


def line_search(f: Any, start: Any, step: Any, by: str) -> Working:
    """Bracket g(t) = f from `start`, then go on `by` "golden" section or by one "parabola"."""
    w = Working(f, 1)
    w.topic = "bracket"
    origin = w.given("t0", start, "t₀", "the start", "")
    step = w.given("step", step, "δ", "the first step", "")
    three = bracket(w, w.f, origin, step, opening=True)
    if by == "parabola":
        w.topic = "dsc"
        parabola(w, w.f, three, step)
        return w
    w.topic = "golden"
    ways = {
        "You narrowed only the bracket's last step. Use the interval between its ends.": (
            Op("{0}", lambda t: t[1:] if t[2] - t[1] >= t[1] - t[0] else t[:2])(three)
        ),
        "You narrowed only the bracket's shorter gap. Use the interval between its ends.": (
            Op("{0}", lambda t: t[:2] if t[2] - t[1] >= t[1] - t[0] else t[1:])(three)
        ),
    }
    golden(w, w.f, w.before("interval", three.mistaken(ways), "[a, b]", "the interval so far"))
    return w
