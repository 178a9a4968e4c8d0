"""The function of a working: f to be minimised, with its derivatives and its shape along a line."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from nmlib.methods.line_search import Sample, minimise
from nmlib.problem.formulas import Formula
from nmlib.problem.formulas.algebra import along_line
from nmlib.problem.objective import Halt, Objective, as_function
from nmlib.problem.vectors import Array, norm


@dataclass(frozen=True, eq=False)
class Minimand:
    """`sign` times the function that was set. Where it is undefined its value is infinite.

    `found` holds the (x, new x) of a run's line searches. Where a line has several minima,
    a search that starts near one of these goes to the same.
    """

    value: Callable[[Array], float]
    slope: Callable[[Array], Array]
    bend: Callable[[Array], Array]
    n: int
    sign: int = 1
    formula: Formula | None = None
    found: Sequence[tuple[Array, Array]] = field(default=(), repr=False)
    by_slope: bool = False  # a line search solves g′ = 0, by this gradient
    cost: list[int] = field(default_factory=lambda: [0])  # so far, in values; its rivals share it
    _seen: dict[Any, Any] = field(default_factory=dict, init=False, repr=False)

    def __call__(self, x: Any) -> float:
        self.cost[0] += 1
        value = self.sign * float(self._at(self.value, x))
        return value if value == value else np.inf

    def gradient(self, x: Array) -> Array:
        self.cost[0] += 5 * self.n
        return self.sign * self._at(self.slope, x) + 0.0

    def hessian(self, x: Array) -> Array:
        self.cost[0] += 10 * self.n**2
        return self.sign * self._at(self.bend, x) + 0.0

    def _at(self, what: Callable[[Array], Any], x: Any) -> Any:
        """Rivals mostly meet the same points."""
        x = np.array(x, dtype=float, ndmin=1, copy=None)
        if (key := (what, x.shape, x.tobytes())) not in self._seen:
            self._seen[key] = what(x)
        return self._seen[key]


def minimand(
    f: Any, n: int, maximize: bool = False, gradient: Any = None, hessian: Any = None
) -> Minimand:
    """f as a working uses it, from a formula, its text or a Python function."""
    f = as_function(f)
    objective = Objective(f, n, gradient=gradient, hessian=hessian)

    def value(x: Array) -> float:
        try:
            return objective(x)
        except Halt as halt:
            raise ArithmeticError(halt.message) from None

    formula = f if isinstance(f, Formula) else None
    evaluate = formula.evaluate if formula else value
    return Minimand(
        evaluate, objective.gradient, objective.hessian, n, -1 if maximize else 1, formula
    )


def degree(f: Any) -> int:
    """The degree of f along a line, or 0 if it is no polynomial of modest degree."""
    if not isinstance(f, Minimand):
        return 2  # a homework's exact function, which is searched along only if it is a quadratic
    if f.formula is None:
        return 0
    with np.errstate(all="ignore"):
        terms = along_line(f.formula.tree, np.ones(f.n), np.ones(f.n))
    return 0 if terms is None or len(terms) > 7 else max(2, len(terms) - 1)


def coefficients(f: Any, x: Any, d: Any, power: int) -> Any:
    """Those of the polynomial g(t) = f(x + t·d), from the highest power down."""
    if power == 2 and getattr(f, "by_slope", False):
        rate = f.gradient(x) @ d
        return np.array([(f.gradient(x + d) @ d - rate) / 2, rate, f(x)])
    if power == 2:
        behind, here, ahead = f(x - d), f(x), f(x + d)
        return np.array([(ahead + behind) / 2 - here, (ahead - behind) / 2, here])
    scale = max(1.0, norm(x)) / max(norm(d), 1e-30)
    places = np.linspace(-1, 1, power + 1)
    fitted = np.linalg.solve(np.vander(places), [f(x + t * scale * d) for t in places])
    return fitted / scale ** np.arange(power, -1, -1)


def _level(rate: Callable[[float], float], t: float) -> float:
    """Where a rate is 0, by the secant rule from t."""
    old, before = t + 0.1, rate(t + 0.1)
    for _ in range(12):
        if (now := rate(t)) == before or abs(now) < 1e-9:
            break
        old, t, before = t, t - now * (t - old) / (now - before), now
    return float(t)


def lowest(f: Minimand, x: Array, d: Array) -> float:
    """The t at which f(x + t·d) is lowest."""
    if (key := ("lowest", *x.tolist(), *d.tolist())) not in f._seen:
        f._seen[key] = _lowest(f, x, d) if d.any() else 0.0
    f.cost[0] += 1
    return float(f._seen[key])


def _lowest(f: Minimand, x: Array, d: Array) -> float:
    if f.by_slope:
        near = lowest(replace(f, by_slope=False), x, d)
        return _level(lambda t: float(f.gradient(x + t * d) @ d), near)
    unit, t, step = d / norm(d), 0.0, 0.05 * max(1.0, norm(x))
    for start, end in sorted(f.found, key=lambda pair: norm(pair[0] - x)):
        move = end - start
        along = float(move @ unit)
        if norm(start - x) < step / 2 and move.any() and abs(along) > 0.999 * norm(move):
            if norm(start - x) + norm(move - along * unit) < 1e-7 * norm(move):
                if f(end) > min(f(end - move / 1000), f(end + move / 1000)):
                    break  # the run's search was not an exact one
                return along / norm(d)
            t, step = along, abs(along) / 100
            break
    try:
        line = lambda s: Sample(s, f(x + (t + s) * unit))  # noqa: E731
        here = line(0.0)
        best = minimise(line, here, step, 1e-9)
    except Halt as halt:
        raise ArithmeticError(halt.message) from None
    level = abs(best.value - here.value) <= 1e-15 * abs(here.value)
    return (t + (0.0 if level else best.t)) / norm(d)
