"""Hooke-Jeeves by hand: an exploration along the axes, then a pattern move or a shorter step."""

from typing import Any

import numpy as np

from nmlib.working.decisions import Choice
from nmlib.working.description import Working
from nmlib.working.forms import Numbers
from nmlib.working.numbers import less, low
from nmlib.working.rules import Expr, Op, cases
from nmlib.working.tools import LENGTH, stopping

MOVE, RETURN, REDUCE = "pattern_move", "return_to_base", "reduce_step"
_OPERATION = Choice(
    (
        (RETURN, "reto?u?rn|back|volta|regress|powr"),
        (REDUCE, "redu|halv|short|shrink|decreas|cut|diminu|zmniej"),
        (
            MOVE,
            "pattern|leap|gain|succ?ess|sukces|improv|popraw|n\\w+ base|padrao|robocz|wzorc",
        ),
    ),
    (
        ((MOVE,), "f (?:decreas|reduc|fell)"),
        ((REDUCE,), "return.* (?:and|then|,) redu"),
        ((RETURN, REDUCE), "fail|reject|unsucc|insucess|falh|poraz|niepowodz"),
    ),
)
_NEVER = "You never tried −λ. When +λ gives no gain, try the other side before you give up."
_TIE = "You moved on a tie. A point must be strictly lower to count as a gain."
_ROUND_ONE = "You took the best of all the probes round one point. Explore axis by axis."
_EARLY = "You ended the exploration too soon: go on through all the axes."
_SIGN = Op("", np.sign)
_LONGEST = Op("the largest of {0}", np.max, 0)


def _onwards(f: Any, x: Any, move: Any) -> Any:
    for sign in (1, -1):
        count = 0
        while count < 50 and less(f(x + (count + 1) * sign * move), f(x + count * sign * move)):
            count += 1
        if count:
            return x + count * sign * move
    return x


def describe(
    f: Any, start: Any, *, rules: str = "standard", step: Any = 1, beta: Any = 0.5, eps: Any = 1e-6,
    **_: Any,
) -> Working:  # fmt: skip
    w, shape = Working(f, len(start)), np.shape(step)
    start = w.given("start", start, "x⁰", "the start", "point")
    first = w.given("step", np.array(step) if shape else step, "λ⁰", "the first step", "step")
    beta = w.given("beta", beta, "β", "the factor β")
    base = w.before("x", start, "x_b", "the old base")
    f_base = w.before("fun", w.at(start), "f(x_b)", "the value at the old base")
    leapt = w.before("operation", "", "the last operation", "the last operation").is_(MOVE)
    leap = w.before("pattern", start, "x_p", "the last pattern point")

    w.topic = "explore"
    form, rule = Numbers(shape, role="step"), w.before("new_length", first, "λ", "the step so far")
    uniform = "You used the first axis's step on every axis. Each has its own."
    rule = rule.mistaken({uniform: 0 * rule + rule[0]}, 0.6) if shape else rule
    step = w.line("length", "λ", "the step of this exploration", form, rule)
    ways = {"You explored from the base after a pattern move. Start at the pattern point.": base}
    tested = {
        "You gave the pattern point up because it was no better than the base. Explore round it "
        "first.": cases(leapt & (w.at(leap) < f_base), leap, base)
    }
    kin = "You explored from the base. After a pattern move, explore from the pattern point."
    rule = cases(leapt, leap, base).mistaken(ways | tested, kin=kin)
    here = origin = w.line("origin", "x₀", "the point explored from", w.point, rule)
    height = f_origin = w.value("f_origin", origin)
    stride = step.mistaken({uniform: step[0]}, 0.6) if shape else step
    for i, axis in enumerate(np.eye(w.n, dtype=int), 1):
        unit = w.given(f"e{i}", tuple(axis), f"e{low(i)}", f"axis {i}", "")
        move = Op("{0}·{1}", lambda length, e: length * np.array(e), 3)(stride, unit)
        words = "You took λ as a fraction of the coordinate. It is added as it stands."
        move = move.mistaken({words: move * here}, 0.3)
        here, height = _axis(w, i, here, height, move, (origin, f_origin, f_base))
    backwards = {"You explored the axes in reverse order.": _BACKWARDS(w.f, origin, step)}
    backwards[_ROUND_ONE] = _BEST_PROBE(w.f, origin, step)
    backwards["You stepped along all the axes at once. Explore them one at a time."] = _DIAGONALLY(
        w.f, origin, step
    )
    rule = here.mistaken(backwards, 0.6)
    rule = rule.mistaken({"You explored along the first axis only.": w["after_1"]}, 0.6, _EARLY)
    found = w.line("found", "x_f", "the point found", w.point, rule)
    f_found = w.value("f_found", found, cases(found.is_(here), height, w.at(found)))

    w.topic = "pattern"
    values = cases(found.is_(base), False, True), f_found, f_origin, f_base
    rule = _operation(rules, leapt, *values)
    # Whoever has explored from the base by mistake need not return to it.
    also = (_operation(rules, cases(origin.is_(base), False, leapt), *values),)
    operation = w.line("operation", "operation", "the operation", _OPERATION, rule, also=also)
    gains = operation.is_(MOVE)
    right = "It is 2x_f − x_b, from the old base through the point found and as far again."
    ways = {
        "You measured the pattern move from the start, never updating the base.": 2 * found - start,
        "You added twice the move to the point found for the pattern point.": (
            found + 2 * (found - base)
        ),
        "You made the pattern move backwards.": 2 * base - found,
        "You gave the move itself as the pattern point.": found - base,
        "You took the point found as the pattern point, with no leap.": found,
        "You scaled the pattern move by λ.": found + step * (found - base),
        "You scaled the pattern move by β.": found + beta * (found - base),
    }
    kin = "You measured the pattern move from the last pattern point, not from the old base."
    words = f"You measured the pattern move from where the exploration started. {right}"
    rule = (2 * found - base).mistaken({words: 2 * found - origin}, kin=kin)
    rare = {
        "You doubled the point found, without subtracting the old base.": 2 * found,
        "You added the old base where the pattern move subtracts it.": 2 * found + base,
        "You added the old base to the point found.": found + base,
        "You leapt one step λ along each axis that had moved.": found + step * _SIGN(found - base),
        "You leapt a distance of only λ.": found + step * (found - base) / LENGTH(found - base),
        "You leapt only half the move.": found + (found - base) / 2,
        "You took the midpoint of the old base and the point found.": (found + base) / 2,
    }
    for each, weight in ((ways, 1), (rare, 0.3)):
        rule = rule.mistaken({f"{k} {right}": way for k, way in each.items()}, weight)
    pattern = w.line("pattern", "x_p", "the pattern point", w.point, rule, when=gains)
    leaps = {
        "You took the pattern point as the new base. The base is the point found.": (
            cases(gains, pattern, base)
        ),
    }
    ways = {
        "You moved the base although the exploration failed. It stays where it was.": found,
    }
    stays = {"You kept the old base after a gain. The point found becomes the base.": base}
    rule = cases(gains, found, base).mistaken(leaps, kin=kin).mistaken(ways).mistaken(stays, 0.35)
    x = w.line("x", "x_new", "the new base", w.point, rule)
    w.value("fun", x, cases(x.is_(found), f_found, x.is_(base), f_base, w.at(x)))
    reduces, only = operation.is_(REDUCE), "It is reduced only when an exploration fails."
    ways = {
        f"You shortened λ after a success. {only}": cases(operation.is_(RETURN), step, beta * step),
        f"You shortened λ after a success, as after any exploration. {only}": beta * step,
        "You shortened λ after a failed pattern move too. Return to the base with the same λ.": (
            cases(gains, step, beta * step)
        ),
        "You kept λ although the exploration failed. Multiply it by β.": step,
        "You lengthened λ after a success. It stays as it is.": (
            cases(reduces, beta * step, gains, step / beta, step)
        ),
    }
    halved = (beta * step).mistaken({"You halved λ, but the factor is the β given.": step / 2})
    cuts = {
        "You subtracted β from λ. It is multiplied by β.": step - beta,
        "You took β itself for the new λ. It is β times the old one.": beta + 0 * step,
    }
    idle = Op("", lambda a, b: 1.0 * (a == b))(found, origin)
    words = f"You shortened λ along each axis that gave no gain. {only}"
    ways |= {words: step - (1 - beta) * step * idle} if shape else {}
    again = {"You went back to the first λ after a success. It stays as it is.": first}
    rule = cases(reduces, halved.mistaken(cuts, 0.3), step.mistaken(again, 0.3)).mistaken(ways)
    new = w.line("new_length", "λ_new", "the next step", form, rule)
    ways = {
        "You tested the λ of this exploration. The test is on the next one.": _LONGEST(step),
        "You tested how far the base moved. The test is on λ.": LENGTH(x - base),
        "You tested the change in f. The test is on λ.": f_base - w["fun"],
    }
    if shape:
        ways["You tested the shortest step. Every λ must be at most ε."] = Op("", np.min)(new)
    rule = _LONGEST(new).mistaken(ways, 0.6)
    size = w.line("size", "size", "the next step, or the longest", Numbers(role="step"), rule)
    eps = w.given("eps", eps, "ε", "the precision", "length")
    failed = "You stopped at the first exploration that failed. Go on until λ ≤ ε."
    stopping(w, size <= eps, {words: way <= eps for words, way in ways.items()})
    w.change("stop", rule=w.lines["stop"].rule.mistaken({failed: cases(gains, False, True)}, 2))
    w.late(pattern=None)
    w.late(x=start, fun=w.at(start))
    for key in () if shape else ("length", "new_length"):
        w.aside(key, "the step of each axis", 0 * start + w[key], sure=True, form=Numbers((w.n,)))
    w.synonyms = {"base": "x", "step": "new_length", "lam": "new_length"}
    for i in range(1, w.n + 1):
        for word, sign in (("plus", "+"), ("minus", "-")):
            w.synonyms |= {f"{sign}{i}": f"{word}_{i}", f"f_{sign}{i}": f"f_{word}_{i}"}
    return w


def _axis(
    w: Working, i: int, here: Expr, height: Expr, move: Expr, others: tuple[Expr, Expr, Expr]
) -> tuple[Expr, Expr]:
    """Try +λ and then −λ along one axis. Returns the point reached, and its value."""
    origin, f_origin, f_base = others
    alone = "You probed each axis from the same old point. Each starts where the last one ended."
    lost = "You probed each axis from the same old point, and lost the earlier moves."
    start = here.mistaken({lost: origin, _ROUND_ONE: origin}, 0.6)
    bar = height.mistaken({lost: f_origin, _ROUND_ONE: f_origin}, 0.6)
    stale = "Compare each probe with the best value so far."
    bar = bar.mistaken({
        f"You compared the probes with the value where the exploration began. {stale}": f_origin,
        f"You compared the probes with the value at the base. {stale}": f_base,
    }, kin=f"You compared the probes with an old value. {stale}")  # fmt: skip
    label = f"the probe along axis {i}"
    plus = w.line(
        f"plus_{i}",
        f"x₊{low(i)}",
        f"{label} by +λ",
        w.point,
        (start + move).mistaken({alone: origin + move}),
        family="plus",
    )
    f_plus = w.value(f"f_plus_{i}", plus)
    both = "You tried both +λ and −λ, and took the better. Keep +λ as soon as it gains."
    first = "You tried −λ before +λ. The first to try is +λ, and it is kept if it gains."
    needed = cases(f_plus < bar, False, True).mistaken({both: True, first: True, _NEVER: False})
    needed = needed.mistaken({_TIE: bar < f_plus}, 3)
    needed = w.line(f"fails_{i}", "", f"the test of {label} by +λ", None, needed, family="fails")
    minus = w.line(
        f"minus_{i}",
        f"x₋{low(i)}",
        f"{label} by −λ",
        w.point,
        (start - move)
        .mistaken({alone: origin - move})
        .mistaken(
            {"You stepped by −λ from the failed probe. Go back first.": plus - move},
            0.35,
        ),
        when=needed,
        family="minus",
    )
    f_minus = w.value(f"f_minus_{i}", minus, when=needed)
    ways = {
        _NEVER: cases(f_plus < bar, plus, here),
        "You moved by −λ whenever +λ failed, without testing it. If both fail, stay put.": (
            cases(f_plus < bar, plus, minus)
        ),
        "You kept stepping along an axis while f fell. Take one step only.": (
            Op("{1}", _onwards)(w.f, here, move)
        ),
        "You kept the probes that raised f. A gain is a lower value.": (
            cases(bar < f_plus, plus, bar < f_minus, minus, here)
        ),
        "You took the better of the two probes even when both were worse. Then stay put.": (
            cases(f_plus < bar, plus, f_minus < f_plus, minus, plus)
        ),
        alone: cases(f_plus < f_origin, here + move, f_minus < f_origin, here - move, here),
    }
    order = {
        both: cases((f_minus < f_plus) & (f_minus < bar), minus, f_plus < bar, plus, here),
        first: cases(f_minus < bar, minus, f_plus < bar, plus, here),
    }
    kin = "You took −λ although +λ gained. Try +λ first, and keep it as soon as it gains."
    tie = {_TIE: cases(f_plus <= bar, plus, f_minus <= bar, minus, here)}
    blind = {"You kept the probe by +λ although it gave no gain. Then try −λ, or stay put.": plus}
    words = f"You compared the probe by −λ with that by +λ. {stale}"
    rare = {words: cases(f_plus < bar, plus, f_minus < f_plus, minus, here)}
    early = {
        "You stopped exploring after the first axis that gained.": (
            cases(height < f_origin, here, f_plus < bar, plus, f_minus < bar, minus, here)
        )
    }
    rule = (
        cases(f_plus < bar, plus, f_minus < bar, minus, start)
        .mistaken(ways)
        .mistaken(early, kin=_EARLY)
        .mistaken(order, kin=kin)
        .mistaken(tie, 3)
        .mistaken(blind, 0.35)
        .mistaken(rare, 0.25)
    )
    after = w.line(
        f"after_{i}", f"x{low(i)}", f"the point after axis {i}", w.point, rule, family="after"
    )
    for point in (plus, minus, after):
        w.aside(point.item, f"its coordinate {i}", point[i - 1], sure=True, form=Numbers())
    for key in (minus.item, f_minus.item):
        unused = cases(after.is_(plus), w.lines[key].rule, None)
        w.aside(key, "true, but not needed, as +λ has gained", unused, sure=True)
    known = cases(
        after.is_(plus), f_plus, after.is_(here), height, after.is_(minus), f_minus, w.at(after)
    )
    return after, w.value(f"f_after_{i}", after, known)


def _operation(rules: str, leapt: Expr, moved: Expr, found: Expr, origin: Expr, base: Expr) -> Expr:
    tie = {_TIE: moved & (found <= base)}
    standard = cases((found < base).mistaken(tie, 3), MOVE, leapt, RETURN, REDUCE)
    lodz = cases(found < origin, MOVE, REDUCE)
    if rules == "lodz":
        kin = (
            "You judged the gain against the base, as the standard rules do. Łódź's compare with "
            "the point explored from, and reduce λ after any failure."
        )
        return lodz.mistaken({kin: standard}).mistaken(
            {
                "You judged the gain against the base, which Łódź's rules do not.": cases(
                    found < base, MOVE, REDUCE
                )
            },
            0.35,
        )
    ways = {
        "You judged the gain against the point explored from, as Łódź's rules do. The standard "
        "rules compare with the base.": cases(found < origin, MOVE, leapt, RETURN, REDUCE),
        "You reduced λ straight after a failed pattern move. First return to the base and explore "
        "from there.": cases(found < base, MOVE, REDUCE),
    }
    rare = {
        "You followed Łódź's rules. The standard ones judge a gain against the base, and return "
        "there before they reduce λ.": lodz,
        "You judged the pattern point itself against the base. Judge the point found from it.": (
            cases(leapt, cases(origin < base, MOVE, RETURN), standard)
        ),
    }
    return standard.mistaken(ways).mistaken(rare, 0.35)


def _backwards(f: Any, x: Any, step: Any) -> Any:
    for move in (step * np.eye(len(x)))[::-1]:
        x = next((x + s * move for s in (1, -1) if less(f(x + s * move), f(x))), x)
    return x


def _best_probe(f: Any, x: Any, step: Any) -> Any:
    return min([x, *(x + s * move for move in step * np.eye(len(x)) for s in (1, -1))], key=f)


def _diagonally(f: Any, x: Any, step: Any) -> Any:
    return next((x + s * step for s in (1, -1) if less(f(x + s * step), f(x))), x)


_BACKWARDS, _BEST_PROBE, _DIAGONALLY = (
    Op("{1}", way) for way in (_backwards, _best_probe, _diagonally)
)
