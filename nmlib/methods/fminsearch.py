"""Nelder-Mead as MATLAB's fminsearch runs it.

The rules are the standard ones. Its sums are written as MATLAB writes them, and its values are
compared as they are, because on a kink the last digit decides the path.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nmlib.errors import InputError
from nmlib.methods.loop.options import Number
from nmlib.methods.loop.run import Run, Step, Steps
from nmlib.methods.loop.solver import Method
from nmlib.methods.simplex import Simplex, SimplexStep, first_vertices
from nmlib.problem.objective import Function, Halt, Objective, Trial, as_function
from nmlib.problem.vectors import Array

TOLERANCES = {
    "tol_x": Number("TolX", 1e-4, (1e-10, 10), least=0, log=True),
    "tol_fun": Number("TolFun", 1e-4, (1e-10, 10), least=0, log=True),
}
LIMIT = 200  # iterations, and evaluations, for each variable


@dataclass(slots=True, eq=False, kw_only=True)
class MatlabStep(SimplexStep):
    """`size` is the largest difference from the best vertex in a coordinate, and `spread` that in
    value. `tolerances` holds what the two were compared with."""

    spread: float = np.inf
    tolerances: tuple[float, float] = (0.0, 0.0)

    def converged(self, eps: float) -> bool:
        return self.size <= self.tolerances[0] and self.spread <= self.tolerances[1]

    def ending(self, eps: float) -> tuple[str, str]:
        text = "The stopping test holds for TolX = {:g} and TolFun = {:g}."
        return "converged", text.format(*self.tolerances)


class SimplexMethod(Method):
    """Nelder-Mead, whose defaults under `rules="fminsearch"` are MATLAB's."""

    def solve(
        self,
        f: str | Function,
        start: ArrayLike,
        options: dict[str, Any],
        gradient: Function | None = None,
        watch: Callable[[Step], None] | None = None,
    ) -> Run:
        read = self.read_options(options)
        if read["rules"] == "fminsearch":
            n = self.read_start(start, as_function(f)).shape[-1]
            loose = dict.fromkeys(TOLERANCES, read["eps"]) if "eps" in options else {}
            options = loose | {"max_iter": LIMIT * n} | options
        elif any(read[name] != self.defaults[name] for name in TOLERANCES):
            raise InputError("tol_x and tol_fun are for rules='fminsearch'. Other rules take eps.")
        return super().solve(f, start, options, gradient, watch)

    def steps(self, f: Objective, start: Array, options: dict[str, Any]) -> Steps:
        steps = super().steps(f, start, options)  # which checks the step
        if options["rules"] != "fminsearch":
            return steps
        vertices = matlab_vertices(start, options["step"], options["extra_vertices"])
        return fminsearch(
            f, vertices, *(options[n] for n in ("alpha", "beta", "gamma", *TOLERANCES))
        )


def matlab_vertices(start: Array, step: float | None, extra: int = 0) -> Array:
    """Vertex i adds 5% to coordinate i, or 0.00025 to a zero, unless told otherwise."""
    if start.ndim == 1 and step is None:
        moved = np.where(start == 0, 0.00025, 1.05 * np.clip(start, -1e308, 1e308))
        vertices = np.vstack([start, np.where(np.eye(len(start)), moved, start)])
        return first_vertices(vertices, None, extra) if extra else vertices
    return first_vertices(start, step, extra)


def fminsearch(
    f: Objective,
    vertices: Array,
    alpha: float,
    beta: float,
    gamma: float,
    tol_x: float,
    tol_f: float,
) -> Steps:
    """Iteration 0 is the start alone, and iteration 1 the first simplex."""
    first = f.at("start", vertices[0])
    yield MatlabStep(first.x, first.fun, "start", polytope=Simplex.of([first]), centroid=None)
    tried = [f.at("start", x) for x in vertices[1:]]
    operation, simplex, c = "initial_simplex", Simplex.of([first, *tried]), None

    while True:
        best, worst, values = simplex.vertices[0], simplex.vertices[-1], simplex.values
        ulps = 10 * np.spacing(np.abs([best.max(), np.nan_to_num(values[0], posinf=0)]))
        yield MatlabStep(
            best, values[0], operation, float(np.abs(simplex.vertices - best).max()), tuple(tried),
            polytope=simplex, centroid=c, spread=values[-1] - values[0],
            tolerances=(max(tol_x, float(ulps[0])), max(tol_f, float(ulps[1]))),
        )  # fmt: skip
        if f.max_eval == np.inf and f.nfev >= LIMIT * f.n:
            raise Halt("max_eval", f"Stopped at MATLAB's limit of {LIMIT * f.n} evaluations.")

        c = simplex.centroid()

        def along(name: str, t: float, c: Array = c, worst: Array = worst) -> Trial:
            return f.at(name, (1 + t) * c - t * worst)

        kept: Trial | None
        tried = [r := along("reflect", alpha)]
        if r.fun < values[0]:
            tried.append(new := along("expand", alpha * gamma))
            kept = new if new.fun < r.fun else r
        elif r.fun < values[-2]:
            kept = r
        elif r.fun < values[-1]:
            tried.append(new := along("contract_outside", beta * alpha))
            kept = new if new.fun <= r.fun else None
        else:
            tried.append(new := along("contract_inside", -beta))
            kept = new if new.fun < values[-1] else None

        if kept:
            operation, simplex = kept.name, simplex.replacing(kept)
        else:
            moved = [f.at("shrink", best + (x - best) / 2) for x in simplex.vertices[1:]]
            operation, simplex = "shrink", Simplex.of([Trial("start", best, values[0]), *moved])
            tried += moved
