"""The gradient method, or steepest descent."""

from dataclasses import dataclass
from typing import Any, ClassVar

from nmlib.errors import InputError
from nmlib.methods.descent import DescentStep, descend
from nmlib.methods.loop.options import Choice, Number
from nmlib.methods.loop.run import Steps
from nmlib.methods.loop.solver import solver
from nmlib.methods.step_length import MU, Point, armijo, exact, fixed
from nmlib.problem.objective import Function, Objective
from nmlib.problem.vectors import Array


@dataclass(slots=True, eq=False, kw_only=True)
class GradientStep(DescentStep):
    """A step under the gradient lecture's test, ‖∇f‖ < ε, which is made at the start too."""

    wary: ClassVar[bool] = False

    def converged(self, eps: float) -> bool:
        return self.size < eps or self.size == 0


@solver(
    "Gradient method",
    alpha=Number("α", 0.1, (0.005, 0.3), above=0, optional=True),
    line_search=Choice(("exact", "armijo")),
    mu=MU,
)
def gradient_descent(
    f: Objective,
    start: Array,
    *,
    eps: float,
    alpha: float | None = None,
    line_search: str = "exact",
    mu: float = 0.001,
    gradient: Function | None = None,
) -> Steps:
    """Go from x to x − α∇f until ‖∇f‖ < `eps`.

    Each α minimises g(α) = f(x − α∇f), unless `alpha` fixes it. `line_search="armijo"` follows
    Minho's course instead: Armijo's rule with `mu`, until a step ends with ‖∇f‖ ≤ `eps`.
    `gradient` is a function that gives ∇f. Without it, a formula is differentiated exactly, and
    any other f by central differences.
    """

    def aim(here: Point) -> tuple[str, Array, dict[str, Any]]:
        return "line_search" if alpha is None else "fixed_step", -here.gradient, {}

    if line_search == "exact":
        rule = exact() if alpha is None else fixed(alpha, start)
        return (yield from descend(f, start, eps, aim, rule, GradientStep))
    if alpha is not None:
        raise InputError(
            "alpha fixes the step, but line_search='armijo' searches for one, from α = 1. "
            "Leave one of them out."
        )
    return (yield from descend(f, start, eps, aim, armijo(mu), DescentStep))
