"""Nelder-Mead beside SciPy's, the import beside NumPy's, and how a long run grows."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.optimize import minimize

import nmlib as nm
from nmlib.problem.vectors import Array

ROUNDS = 31

LONG_RUN = """
import json, sys, time
import numpy as np, psutil
import nmlib as nm

def megabytes():
    return psutil.Process().memory_info().rss / 2**20

def banana(x):
    return np.sum(100 * (x[1:] - x[:-1] ** 2) ** 2 + (1 - x[:-1]) ** 2)

solve, before, began = nm.nelder_mead, megabytes(), time.process_time()
run = solve(banana, np.zeros(100), rules="standard", eps=0, max_iter=int(sys.argv[1]))
assert run.nit == int(sys.argv[1])
print(json.dumps([time.process_time() - began, megabytes() - before, megabytes()]))
"""


def banana(x: Array) -> float:
    """In plain Python, so that the time goes to the method rather than to f."""
    return float(sum(100 * (b - a * a) ** 2 + (1 - a) ** 2 for a, b in pairwise(x.tolist())))


def medians(*contestants: Callable[[], float]) -> list[float]:
    """Take turns, so that a change in the machine's load falls on all alike."""
    rounds = [[measure() for measure in contestants] for _ in range(ROUNDS + 1)]
    return [statistics.median(column) for column in zip(*rounds[1:], strict=True)]


def timed(action: Callable[[], Any]) -> Callable[[], float]:
    def measure() -> float:
        began = time.process_time()
        action()
        return time.process_time() - began

    return measure


def beside_scipy(n: int, iterations: int) -> None:
    start = np.resize([-1.2, 1.0], n)
    edges = np.diag(np.linspace(0.5, 0.95, n))  # unequal, so that rounding has no tie to break
    simplex = np.vstack([start, start + edges])
    # SciPy counts the first simplex as an iteration.
    options = {"initial_simplex": simplex, "maxiter": iterations + 1, "xatol": 0, "fatol": 0}

    def ours() -> Any:
        return nm.nelder_mead(banana, simplex, rules="standard", eps=0, max_iter=iterations)

    def theirs() -> Any:
        return minimize(banana, start, method="Nelder-Mead", options=options)

    if ours().nfev != theirs().nfev:
        raise SystemExit("The two runs differ, so their times cannot be compared.")
    mine, peer = medians(timed(ours), timed(theirs))
    print(
        f"| Nelder-Mead with its record, n = {n}, {iterations:,} iterations | {mine * 1e3:.1f} ms "
        f"| SciPy: {peer * 1e3:.1f} ms | {mine / peer:.2f} of its time | at most 1 |"
    )


def python(code: str, *arguments: str, cache: str = "") -> Any:
    """What a fresh interpreter prints. `cache` is a folder that it may keep bytecode in."""
    env = os.environ | (
        {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": cache} if cache else {}
    )
    return json.loads(subprocess.check_output([sys.executable, "-c", code, *arguments], env=env))


def imports() -> None:
    statements = ["import numpy", "import nmlib", "from nmlib import nelder_mead"]
    clock = "from time import perf_counter as now; began = now(); {}; print(now() - began)"
    with tempfile.TemporaryDirectory() as cache:

        def importing(statement: str) -> Callable[[], float]:
            return lambda: float(python(clock.format(statement), cache=cache))

        peer, *ours = medians(*map(importing, statements))
    for statement, mine in zip(statements[1:], ours, strict=True):
        print(
            f"| `{statement}` | {mine * 1e3:.1f} ms | `import numpy`: {peer * 1e3:.0f} ms "
            f"| {mine / peer:.2f} of its time | at most 1.5 |"
        )


def growth() -> None:
    (short, little, _), (long, much, total) = (python(LONG_RUN, n) for n in ("5000", "20000"))
    print(
        f"| Time for 20,000 iterations, n = 100 | {long:.2f} s | 5,000: {short:.2f} s "
        f"| {long / short:.1f} times as long | about 4 (linear) |\n"
        f"| Memory that they add | {much:.0f} MB, {total:.0f} MB in all | 5,000: {little:.0f} MB "
        f"| {much / little:.1f} times as much | about 4; under 300 MB in all |"
    )


def main() -> None:
    beside_scipy(2, 80)
    beside_scipy(10, 1000)
    imports()
    growth()
