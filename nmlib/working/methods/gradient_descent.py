"""The gradient method by hand, with an exact line search, Armijo's rule or a fixed step."""

from dataclasses import replace
from typing import Any

from nmlib.working import descent
from nmlib.working.decisions import Choice
from nmlib.working.description import Working
from nmlib.working.rules import Op, as_expr
from nmlib.working.tools import LENGTH, UPHILL

_OPERATION = Choice(
    (("line_search", "line|exact|armijo|backtr|search|procura"), ("fixed_step", "fix|const"))
)
_SEARCHED = "You searched for the best step, but this run has a fixed one."
_SIGNS = Op("sign {0}", lambda v: 1.0 * (v > 0) - (v < 0))


def describe(
    f: Any,
    start: Any,
    *,
    alpha: Any = None,
    line_search: str = "exact",
    mu: Any = 0.001,
    eps: Any = 1e-6,
    **_: Any,
) -> Working:
    w, lecture = Working(f, len(start)), line_search == "exact"
    x, g = descent.opening(w, start, "x⁰" if lecture else "x⁽¹⁾")
    ways = {
        "You normalised the direction. The lecture takes d = −∇f, not divided by its length.": (
            -g / LENGTH(g)
        ),
    }
    uphill = {"You went along +∇f, which points uphill. The direction is −∇f.": g}
    rule = (
        (-g)
        .mistaken(uphill, kin=UPHILL)
        .mistaken(ways)
        .mistaken({"You kept only the signs of −∇f.": -_SIGNS(g)}, 0.2)
    )
    axes = {descent.ONLY_FIRST: descent.FIRST(-g), descent.ONLY_STEEPEST: descent.STEEPEST(-g)}
    rule = rule.mistaken(axes, 0.3)
    d = w.line("direction", "d", "the direction", w.vector, rule)

    if alpha is None:
        step = descent.step_length(w, x, d, line_search, mu)
    else:
        w.topic = "fixed step"
        fixed = w.given("fixed", alpha, "α", "the fixed step", "step")
        one_by_one = {descent.ONE_BY_ONE: (x - descent.IN_TURN(w.f, x, fixed)) / fixed}
        w.change("gradient", rule=w.lines["gradient"].rule.mistaken(one_by_one, 0.3))
        last = w.before("alpha", fixed * 2, "α", "the last step")
        ways = {
            "You halved the step from one iteration to the next. It stays fixed.": last / 2,
            "You multiplied the step by α in each iteration. It stays fixed.": (
                fixed * w.before("alpha", 1, "α", "the last step")
            ),
            _SEARCHED: descent.QUADRATIC_STEP(w.f, x, d),
        }
        form = replace(descent.STEP, fine=round(alpha, 4) == alpha)  # 1/3 may be rounded, 0.025 not
        step = w.line("alpha", "α", "the step", form, fixed.mistaken(ways))
    rule = as_expr(_OPERATION.names[bool(alpha)][0])
    rule = rule.mistaken({_SEARCHED: "line_search"}) if alpha else rule
    w.line("operation", "", "the kind of step", _OPERATION, rule)
    descent.closing(w, x, step, d, eps, strict=lecture)
    return w
