"""The lines that the gradient, Newton and quasi-Newton workings share: all but the direction."""

from dataclasses import replace
from typing import Any

import numpy as np

from nmlib.working.description import Working
from nmlib.working.forms import Numbers
from nmlib.working.numbers import at_most, low
from nmlib.working.rules import Expr, Op, cases
from nmlib.working.tools import (
    ABS,
    DOT,
    LENGTH,
    UPHILL,
    WHOLE_STEP,
    exact_step,
    gradient,
    norm,
    stopping,
)

TRIALS = 4  # of Armijo's rule that have lines of their own
STEP = Numbers(tolerance=0.0051, role="step")
_ARMIJO = "You misapplied Armijo's rule: halve from α = 1 until f(x + αd) ≤ f(x) + μα∇fᵀd."
TIMES = Op("{0}·{1}", lambda matrix, v: (matrix * v).sum(axis=1), 3)


def opening(w: Working, start: Any, symbol: str = "x⁽¹⁾") -> tuple[Expr, Expr]:
    """The point that an iteration starts from, and the gradient there."""
    first = w.given("start", start, symbol, "the start", "point")
    x = w.before("x", first, "x", "the point where the iteration starts")
    w.topic = "gradient"
    known = w.before("new_gradient", gradient(w, first), "∇f", "the gradient found last")
    g = w.line("gradient", "∇f(x)", "the gradient", _slope(w), gradient(w, x), also=(known,))
    w.line("norm", "‖∇f(x)‖", "the gradient's length", Numbers(role="length"), norm(g))
    w.synonyms = {"d": "direction", "grad": "gradient", "step": "alpha"}
    return x, g


def _slope(w: Working) -> Numbers:
    return Numbers((w.n,), role="slope")


def step_length(w: Working, x: Expr, d: Expr, line_search: str, mu: Any) -> Expr:
    """The lines that lead to α."""
    if line_search == "exact":
        w.topic = "exact step"
        return exact_step(w, ("g", "alpha"), "α", x, d)
    w.topic = "armijo"
    mu, value = w.given("mu", mu, "μ", "Armijo's factor"), Numbers(role="value", fine=True)
    known = w.before("fun", w.at(w["start"]), "f(x)", "the value found last")
    fx = w.value("f_x", x, also=(known,))
    w.change("f_x", form=value)
    slope = w.line("slope", "∇fᵀd", "the slope along d", value, DOT(w["gradient"], d))

    tests: list[Any] = []
    failed = None
    for i in range(TRIALS):
        shown, more = f"d/{2**i}" if i else "d", {"when": failed}
        which = f"for α = {f'1/{2**i}' if i else 1}"
        key, label = f"trial_{i + 1}", f"the point {which}"
        rule = x + w.name(_share(d, 2**i), shown, f"the move {shown}")
        trial = w.line(key, f"x + {shown}", label, w.point, rule, family="trial", **more)
        there = w.value(f"f_{key}", trial, **more)
        w.change(f"f_{key}", form=value)
        fall = _share(slope, 2**i)
        ways = {
            "You left α out of Armijo's bound. It is f(x) + μα∇fᵀd.": fx + mu * slope,
            "You left μ out of Armijo's bound. It is f(x) + μα∇fᵀd.": fx + fall,
            "You subtracted μα∇fᵀd in Armijo's bound. Add it: it is negative already.": (
                fx - mu * fall
            ),
            "You accepted any step that lowered f. Armijo's rule asks for f(x) + μα∇fᵀd.": fx,
        }
        rule, label = (fx + mu * fall).mistaken(ways, kin=_ARMIJO), f"Armijo's bound {which}"
        bound = w.line(
            f"bound_{i + 1}", f"B{low(i + 1)}", label, value, rule, family="bound", **more
        )
        tests += [there <= bound, _fraction(mu, 2**i)]
        failed = bound < there if failed is None else failed & (bound < there)
    rule = cases(*tests, _HALVED(w.f, x, d, fx, mu * slope, _fraction(mu, 2**TRIALS)))
    last = w.before("alpha", 1, "α", "the last step")
    ways = {
        "You took the whole step, α = 1, although it fails Armijo's test.": 1,
        "You began Armijo's rule from the last iteration's α. It always begins from α = 1.": (
            _HALVED(w.f, x, d, fx, mu * slope, last)
        ),
        "You halved α once more after it had passed Armijo's test.": rule / 2,
        "You kept the last α that failed Armijo's test, not the first that passed.": (
            cases(tests[0], 1, 2 * rule)
        ),
    }
    rule = replace(rule, role="step").mistaken(ways, kin=_ARMIJO)
    told = "α is the first of 1, 1/2, 1/4, … whose value is at most its bound."
    return w.line("alpha", "α", "the step", STEP, rule, told=told)


def _halved(f: Any, x: Any, d: Any, fx: Any, fall: Any, alpha: Any) -> Any:
    for _ in range(200):
        if at_most(f(x + alpha * d) - fx, alpha * fall):
            break
        alpha = (alpha + 0 * fall) / 2
    return alpha


def _fraction(like: Expr, divisor: int) -> Expr:
    """1/divisor, as the same kind of number as `like`: a float or an exact fraction."""
    return Op(f"1/{divisor}" if divisor > 1 else "1", lambda v: (0 * v + 1) / divisor)(like)


def _share(whole: Expr, divisor: int) -> Expr:
    return Op(f"{{0}}/{divisor}" if divisor > 1 else "{0}", lambda v: v / divisor, 3)(whole)


_HALVED = Op("the first α from {5} down that passes", _halved)


def _in_turn(f: Any, x: Any, step: Any) -> Any:
    for axis in np.eye(len(x)):
        x = x - step * f.gradient(x) * axis
    return x


_IN_TURN = Op("{1}", _in_turn)
_FIRST = Op("{0}", lambda d: d * np.eye(len(d))[0])
_STEEPEST = Op("{0}", lambda d: d * (abs(d) == max(abs(d))))
_TOP = Op("{0}", lambda v: max(abs(v)))


def closing(w: Working, x: Expr, step: Expr, d: Expr, eps: Any, strict: bool = False) -> None:
    """The new point and the stopping test, which is ‖∇f‖ < ε if `strict`, and else ≤."""
    eps = w.given("eps", eps, "ε", "the precision", "length")
    ways = {
        "You gave the move αd as the new point, without adding x.": step * d,
        WHOLE_STEP: x + d,
        f"You added the move to the start {w['start'].symbol}. Each step goes on from the last "
        "point.": w["start"] + step * d,
    }
    unit = {
        "You normalised the direction in the move x + αd.": x + step * d / LENGTH(d),
        "You moved only the first coordinate. All of them move at once.": x + step * _FIRST(d),
        "You moved only the steepest coordinate. All move at once.": x + step * _STEEPEST(d),
        "You moved one coordinate, and then took the next derivative there. All move at once, by "
        "the gradient at the old point.": _IN_TURN(w.f, x, step),
    }
    uphill = {"You subtracted αd, which leads uphill. The new point is x + αd.": x - step * d}
    rule = (x + step * d).mistaken(uphill, kin=UPHILL).mistaken(ways).mistaken(unit, 0.3)
    new = w.line("x", "x_new", "the new point", w.point, rule)
    fun = w.value("fun", new)

    w.topic = "gradient stop" if strict else "newton stop"
    after = w.line(
        "new_gradient", "∇f(x_new)", "the gradient at the new point", _slope(w), gradient(w, new),
        family="gradient",
    )  # fmt: skip
    measures = {
        "the length of the last step": LENGTH(new - x),
        "the change in f": ABS(fun - w.at(x)),
        "the gradient at the old point": w["norm"],
    }
    told = {f"You tested {what}, not ‖∇f‖ at the new point.": m for what, m in measures.items()}
    size = w.line(
        "size", "‖∇f(x_new)‖", "the length of the new gradient", Numbers(role="length"),
        norm(after).mistaken(told), family="norm",
    )  # fmt: skip
    test = size < eps if strict else size <= eps
    ways = {words: measure < eps for words, measure in told.items()}
    stopping(w, test, ways | {"You tested each entry of ∇f, not its length.": _TOP(after) < eps})
