"""Whether a run that met its stopping test has stopped at something that is not a minimum.

Only a formula is examined, so that a user's own function gets no extra calls.
"""

from typing import NamedTuple

import numpy as np

from nmlib.methods.custom import CustomMethod
from nmlib.methods.loop.run import Run
from nmlib.problem.formulas import Formula
from nmlib.problem.vectors import Array, norm
from nmlib.views.surroundings import Surroundings


class Verdict(NamedTuple):
    """A lower point `x`, the value `fun` of what was minimised, and the `kind` of place where the
    run stopped: "saddle", "peak", "kink", "edge" or "slope"."""

    kind: str
    x: Array
    fun: float


def false_stop(run: Run, trapped: bool = False) -> Verdict | None:
    """None at a local minimum, and where a smaller ε is all that the run needs.

    `trapped` says that the method is known to have lost a direction.
    """
    if not (run.success and isinstance(run.f, Formula)):
        return None
    sign, scale = -1 if run.options["maximize"] else 1, max(1.0, norm(run.x))
    travelled = np.ptp(np.vstack([run.start, run.x]), axis=0).max() or scale
    near = min(1e-3 * scale, max(1e-2 * travelled, 1e-5 * scale))
    f = Surroundings(run.f, sign, near, max(scale / 4, 4 * min(run.options["eps"], scale)))
    with np.errstate(all="ignore"):
        return _examine(run, f, sign * run.fun, sign * run.initial.fun, trapped)


def _examine(run: Run, f: Surroundings, fun: float, first: float, trapped: bool) -> Verdict | None:
    """Find where the method would come to rest with no ε, and ask whether f falls from there."""
    noise = 1e-11 * abs(fun) + (1e-12 * abs(first - fun) if first < np.inf else 0)
    coarse = 3 * run.options["eps"]

    def verdict(kind: str, rest: Array) -> Verdict | None:
        """None if most of what can be gained from `rest` lies within its last digits."""
        way = f.way_down(rest)
        (_, top), (x, bottom) = way[0], way[-1]
        halfway = next(point for point, value in way if value <= (top + bottom) / 2)
        if min(top, fun) - bottom > noise and norm(halfway - rest) > 3 * f.near:
            return Verdict(kind, *_rounded(f, min(top, fun), x, bottom))
        return None

    flat = f.stationary_point(run.x)
    if flat is not None and norm(flat - run.x) <= max(coarse, f.near) and f.is_bowl(flat):
        return None
    lower, value = f.way_down(run.x)[-1]
    gain, distance = fun - value, norm(lower - run.x)
    if gain <= noise or distance <= 3 * f.near:
        return None
    if flat is not None and abs(fun - f.value(flat)) < 0.1 * gain:
        return verdict(f.kind(flat).replace("slope", "saddle"), flat)
    if distance <= coarse:
        return None

    rest = run.x
    if isinstance(run.method, CustomMethod):  # a user's code is not run again
        return verdict("kink", rest) if distance > 30 * coarse and f.kind(rest) == "kink" else None
    if not trapped:
        finer = _continued(run)
        rest, earlier = finer.x, finer.path[min((run.nit + finer.nit) // 2, finer.nit)]
        creeps = finer.status.startswith("max_") and f.value(earlier) - f.value(rest) > 1e-4 * gain
        if creeps or (fun - f.value(rest) > 0.1 * gain and norm(rest - run.x) > coarse):
            return None
    kind = f.kind(rest)
    if kind == "slope" and hasattr(run.initial, "gradient"):  # it saw the slope, and ε let it pass
        return None
    return verdict(kind, rest)


def _continued(run: Run) -> Run:
    """The same run with far finer tolerances, and room for some more iterations."""
    options = {name: value for name, value in run.options.items() if not callable(value)}
    last = run.steps[-1] if run.steps else run.initial
    options["eps"] = min(options["eps"], last.size or np.inf) / 1e4
    if hasattr(last, "tolerances"):  # they stand in for ε
        options |= {name: options[name] / 1e4 for name in options if name.startswith("tol_")}
    more = 30 * len(run.x) + run.nit // 4
    limits = {"max_iter": run.nit + more, "max_eval": 2 * run.nfev + 200 * more}
    return run.method(run.f, run.start, **options | limits)


def _rounded(f: Surroundings, fun: float, x: Array, value: float) -> tuple[Array, float]:
    """The lower point with as few decimals as keep half its gain, so that a reader can check it."""
    for decimals in range(1, 10):
        short = x.round(decimals) + 0.0
        if f.value(short) <= (fun + value) / 2:
            return short, f.value(short)
    return x, value
