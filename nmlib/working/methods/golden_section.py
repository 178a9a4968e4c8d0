"""Golden section by hand."""

from dataclasses import replace
from typing import Any

import numpy as np

from nmlib.working.decisions import Choice
from nmlib.working.description import Working
from nmlib.working.forms import Numbers
from nmlib.working.lines import FROM_A, NO_END, NO_WIDTH, SHARES_OF_B, golden, golden_share
from nmlib.working.rules import BEFORE, Expr, Op, as_expr, cases, unless
from nmlib.working.tools import ABS, SMALLEST, stack, stopping

_CUT = "cut|drop|d[ie]sc|remov|elimin|reje|exclu|delet|trim|reduc|new|cort|odrzu|usu"
_LEFT, _RIGHT = "left|esq|lew|b x2|a , x2", "right|dir|praw|a x1|x1 , b"
_OPERATION = Choice(
    (("keep_left", _LEFT), ("keep_right", _RIGHT)),
    tuple(
        ((kept,), rf"(?:{_CUT})\w* (?:\w+ )*?(?:{side})|(?:{side})\w* (?:\w+ ){{0,2}}(?:{_CUT})")
        for kept, side in (("keep_left", _RIGHT), ("keep_right", _LEFT))
    ),
)
_LEFT_BEHIND = (
    "You moved the inner point that stays to its new place, but left its value behind. "
    "The value goes with it."
)
_ASTRAY = Op("", lambda point, place, width: bool(abs(point - place) > 0.02 + width / 50))


def describe(f: Any, start: Any, *, eps: Any = 1e-6, **_: Any) -> Working:
    w = Working(f, 1)
    w.topic = "golden section"
    first = w.given("start", start.ravel(), "[a, b]", "the first interval", "")
    old = w.before("interval", first, "[a, b]", "the interval that the iteration starts from")
    new = golden(w, w.f, old, ("x₁", "x₂"))
    a, b, c, d, fc, fd = map(w.called, ("a", "b", "x₁", "x₂", "f(x₁)", "f(x₂)"))
    carried = w.before("pair", w.lines["inner"].rule, "(x₁, x₂)", "the inner points found last")
    mirrored = Expr(BEFORE, carried.args, "mirrored")
    others = w.lines["inner"].also  # the first is by 0.38, and its points may be kept unwritten
    w.change("inner", also=(replace(carried, args=others[:1]), *others, carried, mirrored), loose=1)
    low, high = w.name(new[0], "a′", "the new left end"), w.name(new[1], "b′", "the new right end")
    leftwards = w.name(ABS(low - a) < ABS(high - b), "the left part is kept", "")
    rule = cases(leftwards, "keep_left", "keep_right")
    told = "Keep the left part, [a, x₂], if f(x₁) < f(x₂); otherwise the right part, [x₁, b]."
    w.line("operation", "", "the part that is kept", _OPERATION, rule, told=told)

    kept = w.name(cases(leftwards, c, d), "x_k", "the inner point that stays")
    share = golden_share(a)

    def inwards(width: Expr) -> Expr:
        return cases(leftwards, low + share * width, high - share * width)

    right = "It lies 0.382 of the new interval in from the end that stayed."
    ways = {
        f"You placed the new point by the old interval's length. {right}": inwards(b - a),
        f"You placed the new point by the old interval's length, always the first one's. {right}": (
            inwards(first[1] - first[0])
        ),
        f"You put the new point on the side of the one that stays. {right}": kept,
        f"You took 0.382 of the longer gap, not of the interval. {right}": (
            inwards(cases(leftwards, kept - low, high - kept))
        ),
        f"You put the new point in the middle of the interval. {right}": (low + high) / 2,
        f"You put the new point in the middle of the longer gap. {right}": (
            (cases(leftwards, low, high) + kept) / 2
        ),
    }
    rule, mirror = inwards(high - low).mistaken(ways), low + high - kept
    label = "the new inner point"
    fresh = w.line("new", "x_new", label, Numbers(), rule, also=(mirror,), family="inner")
    for key, point in (("pair", fresh), ("mirrored", mirror)):
        w.line(key, "", "the next inner points", None, Op("{0}", np.sort)(stack([kept, point])))
    # Where those are wrong, a student may go on with them, or work both out again.
    follows = {
        words.replace(". ", ", and went on with it. ", 1): way for words, way in ways.items()
    }
    as_before = {
        NO_END: inwards(high - low) - low,
        NO_WIDTH: inwards(as_expr(1)),
        FROM_A: low + cases(leftwards, share, 1 - share),
        SHARES_OF_B: low + cases(leftwards, share, 1 - share) * high,
    }
    w.change("new", rule=rule.mistaken(follows, 0.6).mistaken(as_before))
    w.change("inner", rule=w.lines["inner"].rule.mistaken(dict.fromkeys(follows, carried), 0.6))
    value = w.value("f_new", fresh)
    height = w.name(cases(leftwards, fc, fd), "f(x_k)", "the value at the inner point that stays")
    height = height.mistaken({_LEFT_BEHIND: cases(leftwards, fd, fc)}, 0.25)
    rule, was = w.lines["g"].rule, Expr(BEFORE, (w.lines["g"].rule,), "g")
    was_left = Expr(BEFORE, (as_expr(""),), "operation").is_("keep_left")
    stale = cases(was_left, stack([rule[0], was[1]]), stack([was[0], rule[1]]))
    w.change("g", rule=rule.mistaken({_LEFT_BEHIND: stale}, 0.25))
    rule = cases(leftwards, cases(value < height, fresh, kept), cases(height < value, kept, fresh))
    ways = {
        "You gave the higher inner point as the result. It is the lower one.": (
            cases(value < height, kept, fresh)
        ),
        "You gave the new inner point as the result, whatever its value. Take the lower.": fresh,
    }
    rule = rule.mistaken(ways, 0.3)
    # After a mistake the point that stays may be out of place. Then both may be worked out anew.
    other = low + high - fresh
    astray, there = _ASTRAY(kept, other, high - low), w.at(other)
    anew, tied = (cases(test, other, fresh) for test in (there < value, there <= value))
    best = w.line(
        "x", "x", "the lower inner point", w.point,
        stack([unless(astray, anew, rule)]),
        also=(stack([rule]), stack([(low + high) / 2]), stack([unless(astray, tied, rule)])),
        loose=2,
        told="Of x_k and x_new, take the one with the lower value.",
    )  # fmt: skip
    rule = w.at(w.name(best[0], "x", "the lower inner point"))
    stale = SMALLEST(value, cases(leftwards, fd, fc))
    w.value("fun", best, rule.mistaken({_LEFT_BEHIND: stale}, 0.25))
    ways = {"You measured the old interval. The test is on the new one.": b - a}
    right = "The test is on the length of the new interval."
    ways[f"You took half the interval's length. {right}"] = (high - low) / 2
    ways[f"You measured between the inner points. {right}"] = ABS(fresh - kept)
    ways[f"You measured between the old inner points. {right}"] = d - c
    rule = (high - low).mistaken(ways)
    size = w.line("size", "b′ − a′", "the interval's length", Numbers(role="length"), rule)
    stopping(w, size <= w.given("eps", eps, "ε", "the precision", "length"))
    w.late(interval=first)
    w.late(size=b - a, stop=b - a <= w["eps"])
    w.late(new=None, f_new=None)
    w.synonyms = {"points": "inner", "values": "g"}
    return w
