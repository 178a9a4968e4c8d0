"""The quasi-Newton methods, which learn the inverse of the Hessian from the gradients they meet."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from nmlib.methods.descent import DescentStep, descend
from nmlib.methods.linear import inner, times
from nmlib.methods.loop.options import Choice, Switch
from nmlib.methods.loop.run import Steps
from nmlib.methods.loop.solver import solver
from nmlib.methods.step_length import LINE_SEARCH, MU, Point, armijo, exact
from nmlib.problem.objective import Function, Objective
from nmlib.problem.vectors import Array


@dataclass(slots=True, eq=False, kw_only=True)
class QuasiNewtonStep(DescentStep):
    """The `inverse_hessian` H of this iteration. `updated` is False if it was only carried over."""

    inverse_hessian: Array | None = None
    updated: bool = False

    def negated(self) -> Self:
        H = None if self.inverse_hessian is None else 0.0 - self.inverse_hessian
        return replace(DescentStep.negated(self), inverse_hessian=H)


def dfp(H: Array, s: Array, y: Array) -> Array:
    """H − HyyᵀH / yᵀHy + ssᵀ / sᵀy."""
    Hy = times(H, y)
    return H - np.outer(Hy, Hy) / inner(y, Hy) + np.outer(s, s) / inner(s, y)


def bfgs(H: Array, s: Array, y: Array) -> Array:
    """(I − syᵀ / sᵀy) H (I − ysᵀ / sᵀy) + ssᵀ / sᵀy, multiplied out."""
    Hy, sy = times(H, y), np.float64(inner(s, y))
    change = (1 + inner(y, Hy) / sy) * np.outer(s, s) - (np.outer(s, Hy) + np.outer(Hy, s))
    return np.asarray(H + change / sy)


UPDATES = {"bfgs": bfgs, "dfp": dfp}


@solver(
    "Quasi-Newton method",
    update=Choice(tuple(UPDATES)),
    line_search=LINE_SEARCH,
    mu=MU,
    restart=Switch(),
)
def quasi_newton(
    f: Objective,
    start: Array,
    *,
    eps: float,
    update: str = "bfgs",
    line_search: str = "armijo",
    mu: float = 0.001,
    restart: bool = False,
    gradient: Function | None = None,
) -> Steps:
    """Go along d = −H∇f until ‖∇f‖ ≤ `eps`. H starts as I, and takes the "bfgs" or "dfp" `update`.

    If d does not lead downhill, −∇f is used, and with `restart=True` H goes back to I as well.
    α comes from Armijo's rule with `mu`, or is "exact".
    """
    H, last = np.eye(len(start)), None

    def aim(here: Point) -> tuple[str, Array, dict[str, Any]]:
        nonlocal H, last
        updated = False
        if last is not None:
            s, y = here.x - last.x, here.gradient - last.gradient
            new = UPDATES[update](H, s, y)
            if updated := bool(np.isfinite(new).all()):  # not so if sᵀy = 0
                H = new
        last, notes = here, {"inverse_hessian": H, "updated": updated}
        d = -times(H, here.gradient)
        if inner(here.gradient, d) < 0 and np.isfinite(d).all():
            return "descent", d, notes
        if restart:
            H = np.eye(len(start))
        return "no_descent", -here.gradient, notes

    rule = armijo(mu) if line_search == "armijo" else exact(first=1.0)
    return (yield from descend(f, start, eps, aim, rule, QuasiNewtonStep))
