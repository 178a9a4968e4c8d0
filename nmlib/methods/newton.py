"""Newton's method, basic and safeguarded."""

import math
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np

from nmlib.methods.descent import DescentStep, descend
from nmlib.methods.linear import inner, solve
from nmlib.methods.loop.options import Choice, Number
from nmlib.methods.loop.plain import plain_point
from nmlib.methods.loop.run import Steps
from nmlib.methods.loop.solver import solver
from nmlib.methods.loop.ties import level
from nmlib.methods.step_length import LINE_SEARCH, MU, Point, armijo, arrive, exact
from nmlib.problem.objective import Function, Halt, Objective
from nmlib.problem.vectors import Array, show


@dataclass(slots=True, eq=False, kw_only=True)
class NewtonStep(DescentStep):
    """The `hessian` used, and the `newton_direction` that it gave: None if it was singular."""

    final: ClassVar[bool] = True
    hessian: Array | None = None
    newton_direction: Array | None = None

    def negated(self) -> Self:
        hessian = None if self.hessian is None else 0.0 - self.hessian
        return replace(DescentStep.negated(self), hessian=hessian)


@dataclass(slots=True, eq=False, kw_only=True)
class BasicStep(NewtonStep):
    """Basic Newton is drawn to any stationary point. `trap` names one that is no minimum."""

    trap: str = ""

    def ending(self, eps: float) -> tuple[str, str]:
        if not self.trap:
            return NewtonStep.ending(self, eps)
        return "stalled", (
            f"The stopping test holds at {plain_point(self.x.round(8))}, but the Hessian there "
            f"shows {self.trap}. Basic Newton is drawn to any stationary point, so try "
            "rules='safeguarded'."
        )


@solver(
    "Newton's method",
    rules=Choice(("safeguarded", "basic")),
    line_search=LINE_SEARCH,
    mu=MU,
    eta=Number("η", 1e-6, (1e-10, 100), least=0, log=True),
)
def newton(
    f: Objective,
    start: Array,
    *,
    eps: float,
    rules: str = "safeguarded",
    line_search: str = "armijo",
    mu: float = 0.001,
    eta: float = 1e-20,
    gradient: Function | None = None,
    hessian: Function | None = None,
) -> Steps:
    """Solve ∇²f d = −∇f and go along d, until ‖∇f‖ ≤ `eps`.

    The safeguards replace a d that does not lead downhill by more than `eta`, and α comes from
    Armijo's rule with `mu`, or is "exact". `rules="basic"` takes the whole of d, whatever it is.
    `gradient` and `hessian` are functions. Without them, a formula is differentiated exactly, and
    any other f by differences.
    """

    def aim(here: Point) -> tuple[str, Array, dict[str, Any]]:
        matrix = f.hessian(here.x)
        d = solve(matrix, -here.gradient)
        notes = {"hessian": matrix, "newton_direction": d}
        if d is None and rules == "basic":
            raise Halt("stalled", _no_step(here.x, matrix))
        if d is None:
            return "singular", -here.gradient, notes
        if rules == "basic":
            return "newton", d, notes
        slope = inner(here.gradient, d)
        if level(abs(slope), eta) <= eta:
            return "orthogonal", -here.gradient, notes
        if slope > 0:
            return "ascent", -d, notes
        return "descent", d, notes

    if rules == "basic":
        return (yield from _basic(f, eps, descend(f, start, eps, aim, _whole_step, BasicStep)))
    rule = armijo(mu) if line_search == "armijo" else exact(first=1.0)
    return (yield from descend(f, start, eps, aim, rule, NewtonStep))


def _no_step(x: Array, hessian: Array) -> str:
    fault = "singular" if np.isfinite(hessian).all() else "not defined"
    return (
        f"The Hessian is {fault} at {show(x)}, so there is no Newton step. "
        "rules='safeguarded' would go along −∇f."
    )


def _whole_step(f: Objective, here: Point, d: Array) -> Point:
    _, x, fun = f.at("newton", here.x + d)
    if fun == math.inf:
        raise Halt(
            "undefined",
            f"The whole step leads to {show(x)}, where f is NaN or infinite. "
            "rules='safeguarded' would shorten it.",
        )
    return arrive(f, 1.0, x, fun)


def _basic(f: Objective, eps: float, steps: Steps) -> Steps:
    """Pass the steps on, and look at the Hessian where they end."""
    while True:
        try:
            step: Any = next(steps)
        except StopIteration as end:
            return str(end.value)
        if step.converged(eps):
            step.trap = trap(f.hessian(step.x), f.sign)
        yield step


def trap(hessian: Array, sign: int = 1) -> str:
    """What a stationary point with this Hessian is, if it is clearly not what is sought."""
    if not np.isfinite(hessian).all():
        return ""
    curvatures = np.linalg.eigvalsh(hessian)
    noise = 1e-6 * np.abs(curvatures).max()
    if curvatures[0] >= -noise:
        return ""
    wanted, opposite = ("minimum", "maximum")[::sign]
    kind = "a saddle point" if curvatures[-1] > noise else f"a {opposite}"
    return f"no {wanted}" if abs(curvatures[-1]) <= noise else f"{kind}, not a {wanted}"
