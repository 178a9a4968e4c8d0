"""Every real solution of a system of equations, in symbols; or Unsolved, but never only some."""

from collections.abc import Iterator
from itertools import combinations, product
from typing import Any, NamedTuple

import mpmath
import sympy as sp

DIGITS = 60
TINY = 1e-40  # at that precision, anything smaller than this share of its terms is zero


class Unsolved(Exception):
    """The equations are beyond the methods here."""


class Solution(NamedTuple):
    """One point; or, with `equations`, the set where they are all 0 and some points of it."""

    points: list[tuple[Any, ...]]
    equations: tuple[Any, ...] = ()
    dimension: int = 0


def solve(equations: list[Any], unknowns: tuple[Any, ...]) -> list[Solution]:
    """Solutions at which a denominator is zero are among them."""
    equations = [_vanishing_part(equation) for equation in equations]
    if all(_is_polynomial(equation, unknowns) for equation in equations):
        return _distinct(_polynomial(equations, unknowns), unknowns)
    if all(e.free_symbols == {x} for e, x in zip(equations, unknowns, strict=True)):
        roots = [sp.solveset(e, x, sp.S.Reals) for e, x in zip(equations, unknowns, strict=True)]
        if all(isinstance(each, sp.FiniteSet) or each is sp.S.EmptySet for each in roots):
            return [Solution([point]) for point in product(*roots)]
    raise Unsolved


def is_zero(expression: Any, unknowns: tuple[Any, ...], point: tuple[Any, ...]) -> bool:
    at = {x: sp.N(value, DIGITS) for x, value in zip(unknowns, point, strict=True)}
    terms = [sp.N(term.xreplace(at), DIGITS) for term in sp.Add.make_args(expression)]
    return bool(abs(sum(terms)) <= TINY * sum(map(abs, terms)))


def _vanishing_part(expression: Any) -> Any:
    """The numerator, without factors such as eˣ that are never zero."""
    factors = sp.Mul.make_args(sp.factor(sp.numer(sp.together(expression))))
    return sp.Mul(*(f for f in factors if not (f.is_nonzero or isinstance(f, sp.exp))))


def _is_polynomial(expression: Any, unknowns: tuple[Any, ...]) -> bool:
    polynomial = expression.as_poly(*unknowns)
    return polynomial is not None and polynomial.domain in (sp.ZZ, sp.QQ)


def _polynomial(equations: list[Any], unknowns: tuple[Any, ...]) -> list[Solution]:
    """Take each factor of an equation in turn, until a Gröbner basis has none left."""
    equations = [equation for equation in equations if equation != 0]
    if not equations:
        return [_family([], unknowns)[0]._replace(equations=(sp.S.Zero,))]
    basis = sp.groebner(equations, *unknowns[::-1], order="grevlex", field=True)
    if basis.exprs == [1]:
        return []
    if basis.is_zero_dimensional:
        return _isolated(basis.exprs, unknowns)
    equations = sp.groebner(basis.exprs, *unknowns[::-1], order="lex", field=True).exprs
    for equation in equations:
        factors = sp.factor_list(equation)[1]
        if len(factors) > 1 or factors[0][1] > 1:
            return [s for f, _ in factors for s in _polynomial([*equations, f], unknowns)]
    return _family(equations, unknowns)


def _isolated(equations: list[Any], unknowns: tuple[Any, ...]) -> list[Solution]:
    """Eliminate all unknowns but one, for each in turn, and see which roots go together."""
    roots = []
    for x in unknowns:
        others = [y for y in unknowns if y != x]
        basis = sp.groebner(equations, *others, x, order="grevlex", field=True).fglm("lex")
        factors = sp.factor_list(basis.exprs[-1])[1]
        roots.append([(r, sp.N(r, DIGITS)) for f, _ in factors for r in _roots(sp.Poly(f, x))])
    return [
        Solution([tuple(root for root, _ in point)])
        for point in product(*roots)
        if all(is_zero(e, unknowns, tuple(value for _, value in point)) for e in equations)
    ]


def _roots(polynomial: Any) -> list[Any]:
    """The real roots of a polynomial with no factors: in surds if they are short, else decimals."""
    if polynomial.degree() <= 2 or polynomial.length() == 2:
        return list(polynomial.real_roots())
    roots = []
    with mpmath.workdps(2 * DIGITS):  # SymPy isolates each root, and Newton's method refines it
        coefficients = [mpmath.mpf(c.p) / c.q for c in polynomial.all_coeffs()]
        for (low, _), _ in polynomial.intervals(eps=1e-15, fast=True):
            root = mpmath.mpf(low.p) / low.q
            for _ in range(8):
                value, slope = mpmath.polyval(coefficients, root, derivative=True)
                root -= value / slope
            roots.append(sp.Float(root, DIGITS))
    return roots


def _family(equations: list[Any], unknowns: tuple[Any, ...]) -> list[Solution]:
    """Equations with infinitely many solutions, which may yet be few or none in real numbers."""
    given, implicit = {}, []
    for equation in equations:
        x = next(x for x in unknowns[::-1] if equation.has(x))
        if equation.diff(x).is_number:
            given[x] = sp.expand(x - equation / equation.diff(x))
        else:
            implicit.append(equation)
    free = tuple(x for x in unknowns if x not in given)
    if len(implicit) > 1:
        raise Unsolved

    def whole(point: tuple[Any, ...]) -> tuple[Any, ...]:
        at = dict(zip(free, point, strict=True))
        return tuple(given.get(x, x).subs(at) for x in unknowns)

    if not implicit:
        some = [tuple(sp.Integer(k * (i + 1)) for i in range(len(free))) for k in (0, 1, -1, 3)]
        return [Solution(list(map(whole, some)), tuple(equations), len(free))]
    (g,) = implicit
    slope = [g.diff(x) for x in free]
    for points in _points_on(g, free):
        smooth = [p for p in points if not all(is_zero(s, free, p) for s in slope)]
        if smooth:  # where g has a slope, g = 0 is a true curve or surface
            return [Solution(list(map(whole, smooth)), tuple(equations), len(free) - 1)]
    return _polynomial([*equations, *slope], unknowns)  # it has none, as for x² + y² = 0


def _points_on(g: Any, free: tuple[Any, ...]) -> Iterator[list[tuple[Any, ...]]]:
    """Points where g = 0: first on a few lines, then the nearest and furthest from some point."""
    for value, x in product((0, 1, -1, 1000, -1000), free):
        line = [y if y == x else sp.Integer(value) for y in free]
        factors = sp.factor_list(g.subs(dict(zip(free, line, strict=True))), x)[1]
        roots = sorted((r for f, _ in factors for r in _roots(sp.Poly(f, x))), reverse=True)
        yield [tuple(y.subs(x, root) for y in line) for root in roots]
    offset = {x: x - sp.Rational(3, 7) ** k for k, x in enumerate(free, start=1)}
    parallel = [offset[x] * g.diff(y) - offset[y] * g.diff(x) for x, y in combinations(free, 2)]
    yield [point for found in _polynomial([g, *parallel], free) for point in found.points]


def _distinct(solutions: list[Solution], unknowns: tuple[Any, ...]) -> list[Solution]:
    """Without those that lie within another."""

    def within(small: Solution, large: Solution) -> bool:
        if not large.equations:
            pairs = zip(small.points[0], large.points[0], strict=True)
            return all(abs(sp.N(a - b, DIGITS)) <= TINY for a, b in pairs)
        if not small.equations:
            return all(is_zero(e, unknowns, small.points[0]) for e in large.equations)
        basis = sp.groebner(small.equations, *unknowns, order="grevlex", field=True)
        return all(map(basis.contains, large.equations))

    kept: list[Solution] = []
    for solution in sorted(solutions, key=lambda solution: -solution.dimension):
        if not any(within(solution, other) for other in kept):
            kept.append(solution)
    return kept
