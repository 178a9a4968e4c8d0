"""Stationary points in symbols."""

import math
from typing import Any

import mpmath
import numpy as np
import sympy as sp

from nmlib.problem.formulas import Formula, notation
from nmlib.problem.formulas.algebra import symbolic
from nmlib.studies.stationary.equations import DIGITS, TINY, Solution, Unsolved, is_zero, solve
from nmlib.studies.stationary.point import StationaryPoint, kind_of

MAX_TERMS = 50_000  # multiplying out any more would only use up time and memory


def solve_exactly(formula: Formula) -> list[StationaryPoint]:
    """Every stationary point, or Unsolved."""
    if any(node.op in ("abs", "max", "min", "cbrt") for node in formula.tree.walk()):
        raise Unsolved
    problem = _Problem(formula)
    points = map(problem.classify, solve(problem.gradient, problem.unknowns))
    return [point for point in points if point]


def _degree(expression: Any) -> int:
    """About the degree that the expression has when it is multiplied out."""
    if not expression.args:
        return int(expression.is_Symbol)
    degrees = [_degree(part) for part in expression.args]
    if expression.is_Pow and expression.exp.is_Rational:
        return degrees[0] * math.ceil(abs(expression.exp))
    return sum(degrees) if expression.is_Mul else max(degrees)


class _Problem:
    def __init__(self, formula: Formula) -> None:
        self.formula, self.names = formula, notation(formula, formula.n)
        self.unknowns = tuple(sp.Symbol(name, real=True) for name in self.names.labels)
        self.f = symbolic(formula.tree, self.unknowns, exact=True)
        for power in self.f.atoms(sp.Pow, sp.exp):  # e^(1000000x) is a polynomial in eˣ to SymPy
            if any(abs(number.p) > 2000 for number in power.exp.atoms(sp.Rational)):
                raise Unsolved
        if math.comb(_degree(self.f) + formula.n, formula.n) > MAX_TERMS:
            raise Unsolved
        self.gradient = [self.f.diff(x) for x in self.unknowns]
        self.hessian = sp.Matrix(self.gradient).jacobian(self.unknowns)
        divisors = (p.base for p in self.f.atoms(sp.Pow) if p.exp.is_negative)
        self.divisors = [sp.expand(d) for d in divisors if d.free_symbols]

    def classify(self, solution: Solution) -> StationaryPoint | None:
        """The entry for a solution, unless f has no value there."""
        found = [entry for entry in map(self._at, solution.points) if entry]
        if not solution.equations:
            return found[0] if found else None
        if not found:  # f may be defined on another part of the set
            raise Unsolved
        first = found[0]
        if any(entry.kind != first.kind for entry in found):
            first.kind = "undecided"
        first.family, first.exact["family"] = self._describe(solution)
        return first

    def _at(self, point: tuple[Any, ...]) -> StationaryPoint | None:
        x = np.array([float(value) for value in point])
        if np.isnan(self.formula(x)) or any(
            is_zero(d, self.unknowns, point) for d in self.divisors
        ):
            return None
        at = dict(zip(self.unknowns, point, strict=True))
        fun, *slope = (sp.N(e.subs(at), DIGITS) for e in (self.f, *self.gradient))
        if not all(value.is_real for value in (fun, *slope)):
            return None
        hessian = self.hessian.subs(at).applyfunc(sp.expand)
        if not all(value.is_real for value in hessian.evalf()):  # as for x^1.5 at 0
            raise Unsolved
        minors = [sp.expand(hessian[:k, :k].det("berkowitz")) for k in range(1, len(x) + 1)]
        with mpmath.workdps(DIGITS):
            matrix = mpmath.matrix(hessian.evalf(DIGITS).tolist())
            eigenvalues = np.array([float(v) for v in mpmath.eigsy(matrix, eigvals_only=True)])
        rounded = hessian.has(sp.Float)
        eigenvalues[abs(eigenvalues) <= TINY * max(rounded, *abs(eigenvalues))] = 0
        sizes = np.array([float(minor) for minor in minors])
        sizes[-1] *= eigenvalues.all()
        values = {"x": point, "fun": [self.f.subs(at)], "hessian": hessian, "minors": minors}
        shown = {name: [self._short(value) for value in each] for name, each in values.items()}
        numbers = np.array(hessian.tolist(), dtype=float)
        kind = kind_of(eigenvalues)
        return StationaryPoint(x, float(fun), kind, numbers, sizes, eigenvalues, exact=shown)

    def _short(self, value: Any) -> str:
        """A number in LaTeX, or "" if decimals would serve better."""
        value = sp.expand(value)
        long = any(max(abs(r.p), r.q) > 99_999 for r in value.atoms(sp.Rational))
        if long or value.has(sp.Float) or sp.count_ops(value) > 9:
            return ""
        return str(sp.latex(value, ln_notation=True))

    def _describe(self, solution: Solution) -> tuple[str, list[str]]:
        """A set of points as "the line y = 2x": in plain text, and with its equations in LaTeX."""
        if solution.dimension == len(self.unknowns):
            return "the whole domain", ["the whole domain"]
        flat = all(sp.total_degree(equation) == 1 for equation in solution.equations)
        nouns = ("line", "plane", "set") if flat else ("curve", "surface", "set")
        noun = nouns[min(solution.dimension, 3) - 1]
        sides = []
        for equation in solution.equations[::-1]:
            x = next(x for x in self.unknowns[::-1] if equation.has(x))
            left = x if equation.diff(x).is_number else equation - equation.as_coeff_Add()[0]
            scale = equation.diff(x) if left == x else 1
            sides.append(sp.Eq(left, sp.expand(left - equation / scale), evaluate=False))
        shown = dict(zip(self.unknowns, self.names.symbols, strict=True))
        plain = ", ".join(f"{e.lhs} = {e.rhs}" for e in sides).replace("**", "^").replace("*", "")
        latex = ", ".join(f"${sp.latex(e, symbol_names=shown)}$" for e in sides)
        return f"the {noun} {plain}", [f"the {noun} {latex}"]
