"""The lines that the gradient, Newton and quasi-Newton workings share: all but the direction."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from nmlib.working.description import Search, Working
from nmlib.working.forms import Numbers
from nmlib.working.function import lowest
from nmlib.working.numbers import at_most, low
from nmlib.working.rules import Expr, Op, as_expr, cases
from nmlib.working.tools import (
    ABS,
    DOT,
    LENGTH,
    TOWARDS,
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
_ANY_FALL = "You accepted any step that lowered f. Armijo's rule asks for f(x) + μα∇fᵀd."
_FROM_LAST = "You began Armijo's rule from the last iteration's α. It always begins from α = 1."
_SCALED_POINT = "You multiplied the whole of x + d by α. Only the move d is scaled."
_LENGTH_OF_X = "You took the length of x, not that of ∇f."
ONLY_FIRST = "You moved only the first coordinate. All of them move at once."
ONLY_STEEPEST = "You moved only the steepest coordinate. All move at once."
ONE_BY_ONE = (
    "You moved one coordinate, and then took the next derivative there. All move at once, by the "
    "gradient at the old point."
)
QUADRATIC_STEP = Op("the best step", lambda f, x, d: -(f.gradient(x) @ d) / (d @ f.hessian(x) @ d))
TIMES = Op("{0}·{1}", lambda matrix, v: (matrix * v).sum(axis=1), 3)


def opening(w: Working, start: Any, symbol: str = "x⁽¹⁾") -> tuple[Expr, Expr]:
    """The point that an iteration starts from, and the gradient there."""
    first = w.given("start", start, symbol, "the start", "point")
    x = w.before("x", first, "x", "the point where the iteration starts")
    w.topic = "gradient"
    known = w.before("new_gradient", gradient(w, first), "∇f", "the gradient found last")
    words = "You kept the gradient of the start. Work it out again at each new point."
    rule = gradient(w, x).mistaken({words: gradient(w, first)})
    g = w.line("gradient", "∇f(x)", "the gradient", _slope(w), rule, also=(known,))
    rule = norm(g).mistaken({_LENGTH_OF_X: LENGTH(x)}, 0.3)
    w.line("norm", "‖∇f(x)‖", "the gradient's length", Numbers(role="length"), rule)
    w.synonyms = {"d": "direction", "grad": "gradient", "step": "alpha"}
    return x, g


def _slope(w: Working) -> Numbers:
    return Numbers((w.n,), role="slope")


def step_length(w: Working, x: Expr, d: Expr, line_search: str, mu: Any) -> Expr:
    """The lines that lead to α."""
    if line_search == "exact":
        w.topic = "exact step"
        is_newton = "hessian" in w.lines  # where a wrong length of d is a mistake of its own
        w.searches.append(Search(d, None, ("direction",) * (not is_newton) + ("g", "alpha")))
        step, rule = exact_step(w, ("g", "alpha"), "α", x, d), w.lines["alpha"].rule
        words = "You kept the step of iteration 1. Each iteration has its own line search."
        rule = rule.mistaken({words: w.before("alpha", rule, "α", "the last step")})
        words = "You halved α from 1, as Armijo's rule does. This run searches for the best step."
        rare = {
            words: HALVED(w.f, x, d, w.at(x), 0.0, 1.0),
            "You used the formula for the step on a quadratic, and f is not one.": (
                QUADRATIC_STEP(w.f, x, d)
            ),
            "You found the step along the unit direction, but then moved by α times d itself.": (
                rule * LENGTH(d)
            ),
        }
        w.change("alpha", rule=rule.mistaken(rare, 0.3))
        return step
    w.topic = "armijo"
    mu, value = w.given("mu", mu, "μ", "Armijo's factor"), Numbers(role="value", fine=True)
    known = w.before("fun", w.at(w["start"]), "f(x)", "the value found last")
    fx = w.value("f_x", x, also=(known,))
    w.change("f_x", form=value)
    g, right = w["gradient"], "It is the scalar product of ∇f and d, and is negative."
    ways: dict[str, Any] = {
        f"You took the slope ∇fᵀd as positive. {right}": -DOT(g, d),
        f"You took −‖∇f‖² for the slope, whatever d is. {right}": -DOT(g, g),
    }
    rare = {
        f"You took −‖∇f‖ for the slope. {right}": -LENGTH(g),
        f"You took −‖d‖² for the slope, whatever d is. {right}": -DOT(d, d),
    }
    rule = DOT(g, d).mistaken(ways, kin=_ARMIJO).mistaken(rare, 0.3, _ARMIJO)
    slope = w.line("slope", "∇fᵀd", "the slope along d", value, rule)

    tests: list[Any] = []
    failed, heights = None, list[Expr]()
    last = w.before("alpha", 1, "α", "the last step")
    for i in range(TRIALS):
        ways = {words: step(i) for words, step in _STEPS.items()}
        share = _fraction(mu, 2**i).mistaken(ways, 0.6, _ARMIJO)
        share = share.mistaken({_FROM_LAST: last / 2**i}, kin=_ARMIJO)
        words, power = "You cut α by the factor μ.", Op("", lambda mu, i=i: mu**i)(mu)
        share = share.mistaken({words: power}, 0.3, _ARMIJO)
        shown, more = f"d/{2**i}" if i else "d", {"when": failed}
        which = f"for α = {f'1/{2**i}' if i else 1}"
        key, label = f"trial_{i + 1}", f"the point {which}"
        rule = x + w.name(_SCALED(share, d), shown, f"the move {shown}")
        rule = rule.mistaken({_SCALED_POINT: share * (x + d)}, 0.3)
        trial = w.line(key, f"x + {shown}", label, w.point, rule, family="trial", **more)
        w.aside(key, "the α of this trial", share, sure=True, form=STEP)
        there = w.value(f"f_{key}", trial, **more)
        w.change(f"f_{key}", form=value)
        fall = _SCALED(share, slope) if i == 0 else share * slope
        ways = {
            "You left α out of Armijo's bound. It is f(x) + μα∇fᵀd.": fx + mu * slope,
            "You left μ out of Armijo's bound. It is f(x) + μα∇fᵀd.": fx + fall,
            "You subtracted μα∇fᵀd in Armijo's bound. Add it: it is negative already.": (
                fx - mu * fall
            ),
            _ANY_FALL: fx,
        }
        rare = {
            "You halved μ along with α. It stays as it is.": fx + mu * fall / 2**i,
            "You left f(x) out of Armijo's bound. It is f(x) + μα∇fᵀd.": mu * fall,
            "You built Armijo's bound on the last trial's value. It starts from f(x).": (
                [fx, *heights][-1] + mu * fall
            ),
        }
        rule = (fx + mu * fall).mistaken(ways, kin=_ARMIJO).mistaken(rare, 0.3, _ARMIJO)
        label = f"Armijo's bound {which}"
        bound = w.line(
            f"bound_{i + 1}", f"B{low(i + 1)}", label, value, rule, family="bound", **more
        )
        words = "You read Armijo's test backwards. A step passes if f is at most the bound."
        passes = (there <= bound).mistaken({words: bound <= there}, 0.3, _ARMIJO)
        tests += [passes.mistaken({_ANY_FALL: there < fx}, 2, _ARMIJO), share]
        fails = (bound < there).mistaken({words: there < bound}, 0.3, _ARMIJO)
        more_often = "You halved α once more after it had passed Armijo's test."
        if heights:  # it goes on for as long as the trial before failed
            fails = fails.mistaken({more_often: w[f"bound_{i}"] < heights[-1]}, 1, _ARMIJO)
        else:
            fails = fails.mistaken({more_often: True}, 1, _ARMIJO)
        failed, heights = fails if failed is None else failed & fails, [*heights, there]
    further = HALVED(w.f, x, d, fx, mu * slope, _fraction(mu, 2**TRIALS))
    ways = {
        words: Op("", partial(_first_to_pass, step))(w.f, x, d, fx, mu * slope)
        for words, step in _STEPS.items()
    }
    rule = cases(*tests, further.mistaken(ways, 0.6, _ARMIJO))
    ways = {
        WHOLE_STEP.replace(".", ", although that fails Armijo's test."): as_expr(1),
        _FROM_LAST: HALVED(w.f, x, d, fx, mu * slope, last),
        more_often: rule / 2,
        "You kept the last α that failed Armijo's test, not the first that passed.": (
            cases(tests[0], 1, 2 * rule)
        ),
    }
    rare = {
        "You halved α only once, and did not test it again.": cases(tests[0], 1, 0.5),
        "You took the trial with the lowest f, not the first that passed.": (
            Op("", lambda *values: 0.5 ** np.argmin(values))(*heights)
        ),
    }
    rule = replace(rule, role="step").mistaken(ways, kin=_ARMIJO).mistaken(rare, 0.3, _ARMIJO)
    words = "You searched for the best step. This run takes the first to pass Armijo's test."
    rule = rule.mistaken({words: Op("", lowest)(w.f, x, d)}, 0.6)
    told = "α is the first of 1, 1/2, 1/4, … whose value is at most its bound."
    return w.line("alpha", "α", "the step", STEP, rule, told=told)


def _halved(f: Any, x: Any, d: Any, fx: Any, fall: Any, alpha: Any) -> Any:
    for _ in range(200):
        if at_most(f(x + alpha * d) - fx, alpha * fall):
            break
        alpha = (alpha + 0 * fall) / 2
    return alpha


def _first_to_pass(step: Any, f: Any, x: Any, d: Any, fx: Any, fall: Any) -> Any:
    later = map(step, range(TRIALS, 60))
    return next((a for a in later if at_most(f(x + a * d) - fx, a * fall)), 0.0)


def _fraction(like: Expr, divisor: int) -> Expr:
    """1/divisor, as the same kind of number as `like`: a float or an exact fraction."""
    return Op(f"1/{divisor}" if divisor > 1 else "1", lambda v: (0 * v + 1) / divisor)(like)


_SCALED = Op("{1}", lambda share, whole: share * whole)
_STEPS: dict[str, Callable[[int], float]] = {
    "You tried α = 1, 1/2, 1/3 and so on.": lambda i: 1 / (i + 1),
    "You tried α = 1/2, 1/4, 1/8 and so on.": lambda i: 0.5 ** (i + 1),
    "You tried α = 1, 1/4, 1/16 and so on.": lambda i: 0.25**i,
    "You tried α = 1, 1/10, 1/100 and so on.": lambda i: 0.1**i,
}
HALVED = Op("the first α from {5} down that passes", _halved)


def _in_turn(f: Any, x: Any, step: Any) -> Any:
    for axis in np.eye(len(x)):
        x = x - step * f.gradient(x) * axis
    return x


IN_TURN = Op("{1}", _in_turn)
FIRST = Op("{0}", lambda d: d * np.eye(len(d))[0])
STEEPEST = Op("{0}", lambda d: d * (abs(d) == max(abs(d))))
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
        ONLY_FIRST: x + step * FIRST(d),
        ONLY_STEEPEST: x + step * STEEPEST(d),
        "You added α to each coordinate. The move is α times d.": x + step,
        ONE_BY_ONE: IN_TURN(w.f, x, step),
        _SCALED_POINT: step * (x + d),
        TOWARDS: x + step * (d - x),
    }
    uphill = {"You subtracted αd, which leads uphill. The new point is x + αd.": x - step * d}
    rule = (x + step * d).mistaken(uphill, kin=UPHILL).mistaken(ways).mistaken(unit, 0.3)
    new = w.line("x", "x_new", "the new point", w.point, rule, family="trial")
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
        "the value of f": ABS(fun),
        "the step α": step,
    }
    told = {f"You tested {what}, not ‖∇f‖ at the new point.": m for what, m in measures.items()}
    size = w.line(
        "size", "‖∇f(x_new)‖", "the length of the new gradient", Numbers(role="length"),
        norm(after).mistaken(told | {_LENGTH_OF_X: LENGTH(new)}), family="norm",
    )  # fmt: skip
    test = size < eps if strict else size <= eps
    ways = {words: measure < eps for words, measure in list(told.items())[:3]}
    stopping(w, test, ways | {"You tested ‖∇f‖² against ε.": size * size < eps})
    # This parts from the test only where ‖∇f‖ is just over ε, so a fit tells more.
    each = {"You tested each entry of ∇f against ε. The test is on its length.": _TOP(after) < eps}
    w.change("stop", rule=w.lines["stop"].rule.mistaken(each, 2))
    w.late(x=w["start"])
    w.late(fun=w.at(w["start"]))
    w.late(size=(first := LENGTH(gradient(w, w["start"]))), stop=test.op(first, eps))
    w.early("gradient", "norm")
