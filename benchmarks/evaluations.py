"""The evaluations that each method needs on twelve standard problems, beside SciPy's.

Most problems and their starts are those of Moré, Garbow and Hillstrom (1981). The least value of
each is 0. Stopping tests differ from one method to the next, so all are set very fine, and the
count is taken when f first falls to a millionth of a millionth of its value at the start.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
from scipy.optimize import minimize, rosen

import nmlib as nm
from nmlib.problem.vectors import Array

BUDGET, SHARE = 50_000, 1e-12
OFFSET = math.pi / 100  # added to each start, so that no step of 1 lands on a minimiser by luck


def helical_valley(x: Array) -> float:
    turn = math.atan2(x[1], x[0]) / (2 * math.pi)
    turn += turn < -0.25
    return float(100 * ((x[2] - 10 * turn) ** 2 + (math.hypot(x[0], x[1]) - 1) ** 2) + x[2] ** 2)


def variably_dimensioned(x: Array) -> float:
    total = np.sum(np.arange(1, len(x) + 1) * (x - 1))
    return float(np.sum((x - 1) ** 2) + total**2 + total**4)


def broyden_tridiagonal(x: Array) -> float:
    padded = np.pad(x, 1)
    return float(np.sum(((3 - 2 * x) * x - padded[:-2] - 2 * padded[2:] + 1) ** 2))


PROBLEMS: dict[str, tuple[Callable[[Array], Any], Any]] = {
    "Booth": (nm.formula("(x + 2y - 7)^2 + (2x + y - 5)^2"), (0, 0)),
    "Himmelblau": (nm.formula("(x^2 + y - 11)^2 + (x + y^2 - 7)^2"), (0, 0)),
    "Banana": (rosen, (-1.2, 1)),
    "Beale": (
        nm.formula("(1.5 - x + x y)^2 + (2.25 - x + x y^2)^2 + (2.625 - x + x y^3)^2"),
        (1, 1),
    ),
    "Brown, badly scaled": (nm.formula("(x - 1e6)^2 + (y - 2e-6)^2 + (x y - 2)^2"), (1, 1)),
    "Helical valley": (helical_valley, (-1, 0, 0)),
    "Powell, singular": (
        nm.formula("(x1 + 10x2)^2 + 5(x3 - x4)^2 + (x2 - 2x3)^4 + 10(x1 - x4)^4"),
        (3, -1, 0, 1),
    ),
    "Wood": (
        nm.formula(
            "100(x2 - x1^2)^2 + (1 - x1)^2 + 90(x4 - x3^2)^2 + (1 - x3)^2"
            " + 10(x2 + x4 - 2)^2 + (x2 - x4)^2/10"
        ),
        (-3, -1, -3, -1),
    ),
    "Broyden, tridiagonal": (broyden_tridiagonal, [-1] * 6),
    "Variably dimensioned": (variably_dimensioned, 1 - np.arange(1, 9) / 8),
    "Tilted bowl": (lambda x: np.sum(np.cumsum(x) ** 2), np.arange(1, 11)),
    "Banana, chained": (rosen, [0] * 10),
}


def ours(method: Any, **options: Any) -> Callable[[Any, Array], Any]:
    return partial(method, eps=1e-12, max_iter=BUDGET, **options)


def scipys(method: str, **options: float) -> Callable[[Any, Array], Any]:
    return partial(minimize, method=method, options={"maxfev": BUDGET, **options})


SOLVERS = {
    "SciPy Nelder-Mead": scipys("Nelder-Mead", xatol=1e-12, fatol=0),
    "`standard`": ours(nm.nelder_mead, rules="standard"),
    "`minho`": ours(nm.nelder_mead),
    "Spendley": ours(nm.spendley),
    "Hooke-Jeeves": ours(nm.hooke_jeeves),
    "Rosenbrock": ours(nm.rosenbrock_method),
    "Gradient": ours(nm.gradient_descent),
    "Gauss-Seidel": ours(nm.gauss_seidel),
    "DSC": ours(nm.dsc),
    "Zangwill": ours(nm.zangwill),
    "Powell": ours(nm.powell),
    "SciPy Powell": scipys("Powell", ftol=1e-15),
}


class Finished(Exception):
    """The target is reached, or the budget is spent."""


def evaluations(solve: Callable[[Any, Array], Any], f: Any, start: Array) -> int | None:
    """The calls of f until it reaches the target, or None if it never does."""
    target, calls, reached = SHARE * f(start), 0, False

    def counted(x: Array) -> float:
        nonlocal calls, reached
        calls, value = calls + 1, float(f(x))
        reached = value <= target
        if reached or calls == BUDGET:
            raise Finished
        return value

    with suppress(Finished):
        solve(counted, start)
    return calls if reached else None


def main() -> None:
    print(f"| Problem | n | {' | '.join(SOLVERS)} |\n|---|{'--:|' * (len(SOLVERS) + 1)}")
    for name, (f, start) in PROBLEMS.items():
        counts = [evaluations(solve, f, np.add(start, OFFSET)) for solve in SOLVERS.values()]
        cells = ["–" if count is None else f"{count:,}" for count in counts]
        print(f"| {name} | {len(start)} | {' | '.join(cells)} |", flush=True)
