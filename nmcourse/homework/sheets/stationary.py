"""The hand working that finds stationary points, and tells their kinds from the Hessian."""

from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from operator import itemgetter
from typing import Any

import numpy as np

from nmcourse.homework.variants.functions import Function
from nmlib.working.decisions import Choice
from nmlib.working.description import Working
from nmlib.working.forms import Numbers
from nmlib.working.numbers import root
from nmlib.working.rules import Expr, Op, cases
from nmlib.working.tools import stack

KIND = Choice(
    (
        ("undecided", "undec|inconcl|semi|can ?not|can t|unknown|indecis|nada|nie ?rozstrz"),
        ("saddle", "saddle|sela|indef|siod"),
        ("minimum", "min"),
        ("maximum", "max|maks"),
    )
)


def _determinant(matrix: Any, sign: int = -1, inner: int = 0) -> Any:
    """By the first row, so that fractions stay exact. `inner` is the sign within the cofactors."""
    if len(matrix) == 1:
        return matrix[0, 0]
    minors = (np.delete(matrix[1:], j, axis=1) for j in range(len(matrix)))
    rests = (_determinant(minor, inner or sign) for minor in minors)
    return sum(sign**j * matrix[0, j] * rest for j, rest in enumerate(rests))


def _leading(matrix: Any, sign: int = -1) -> Any:
    return np.array([_determinant(matrix[:k, :k], sign) for k in range(1, len(matrix) + 1)])


def _struck(matrix: Any, own_row: bool) -> Any:
    """The minors without column k, and without row k or the first row."""
    rests = (np.delete(np.delete(matrix, k * own_row, 0), k, 1) for k in range(len(matrix)))
    return np.array([_determinant(rest) for rest in rests])


def _indefinite(matrix: Any) -> bool:
    """A matrix is semidefinite if no principal minor of it, or none of its negative, is below 0."""
    rows = range(len(matrix))
    parts = [np.ix_(chosen, chosen) for k in rows for chosen in combinations(rows, k + 1)]
    return all(any(_determinant(m[part]) < 0 for part in parts) for m in (matrix, -matrix))


def _signs(shown: str, first: int, factor: int) -> Op:
    return Op(shown, lambda minors: all(first * factor**k * m > 0 for k, m in enumerate(minors)))


_LEADING = Op("the determinants of the top left blocks of {0}", _leading)
_DIAGONAL, _STRUCK = Op("{0}", np.diag), Op("{0}", _struck)
_POSITIVE, _NEGATIVE = _signs("{0} are all positive", 1, 1), _signs("{0}", -1, 1)
_ALTERNATE, _OTHER_WAY = _signs("{0} go −, +, … in turn", -1, -1), _signs("{0}", 1, -1)
_NONE_NEGATIVE = Op("{0}", lambda minors: min(minors) >= 0)
_RISES = Op("{0}", lambda diagonal: sum(diagonal) > 0)
_REGULAR = Op("the last of {0} is not 0", lambda minors: minors[-1] != 0)
_INDEFINITE = Op("{0} has eigenvalues of both signs", _indefinite)
_MISREAD = (
    "You misapplied the test by minors: all are positive at a minimum, and go −, +, … at a maximum."
    " Otherwise it is a saddle, but if the last is 0 the eigenvalues must show that."
)
_HESSIAN = Op("∇²{0} at {1}", lambda f, x: f.hessian(x), 4)


def _classify(w: Working, tag: str, hessian: Expr) -> None:
    """The lines for a Hessian's leading minors, and for what they say."""
    right = "Δₖ is the determinant of the top left k × k block."
    ways = {
        f"You gave the diagonal entries as the minors. {right}": _DIAGONAL(hessian),
        f"You multiplied along the diagonal only, and left out the other entries. {right}": (
            Op("{0}", np.cumprod)(_DIAGONAL(hessian))
        ),
        "You added every product in a determinant. Their signs alternate, as in ad − bc.": (
            Op("{0}", _leading)(hessian, 1)
        ),
        f"You began the minors from the bottom right corner. {right}": (
            Op("{0}", lambda matrix: _leading(matrix[::-1, ::-1]))(hessian)
        ),
    }
    if w.n > 2:
        ways["You added every cofactor of a determinant. Along a row their signs alternate."] = Op(
            "{0}", lambda m: np.append(_leading(m)[:-1], _determinant(m, 1, -1))
        )(hessian)
        ways["You took each 2 × 2 determinant as ad + bc. It is ad − bc."] = Op(
            "{0}", lambda m: np.append(_leading(m, 1)[:-1], _determinant(m, -1, 1))
        )(hessian)
        ways["You worked a 3 × 3 determinant like a 2 × 2 one. Expand it along a row."] = Op(
            "{0}",
            lambda m: np.append(_leading(m)[:-1], m.diagonal().prod() - m[::-1].diagonal().prod()),
        )(hessian)
    else:
        ways["You subtracted the mixed derivative only once. Δ₂ has its square."] = Op(
            "{0}", lambda m: np.array([m[0, 0], m[0, 0] * m[1, 1] - m[0, 1]])
        )(hessian)
    ways[f"You struck out a row and a column for each minor. {right}"] = _STRUCK(hessian, True)
    ways[f"You took the minors of the first row's entries. {right}"] = _STRUCK(hessian, False)
    by_diagonal = f"You gave the diagonal entries as the minors, and went by their signs. {right}"
    minors = w.line(
        f"minors_{tag}", "(Δ₁, Δ₂, …)", f"the leading minors at {tag}", Numbers((w.n,)),
        _LEADING(hessian).mistaken(ways).mistaken({by_diagonal: _DIAGONAL(hessian)}, 0.6),
        family="minors",
    )  # fmt: skip

    positive, alternate, indefinite = _POSITIVE(minors), _ALTERNATE(minors), _INDEFINITE(hessian)

    def kind(low: Any = positive, high: Any = alternate, both: Any = indefinite) -> Expr:
        tests = low, "minimum", high, "maximum", _REGULAR(minors), "saddle", both, "saddle"
        return cases(*tests, "undecided")

    right = "At a maximum they alternate, beginning with Δ₁ < 0."
    by_minors = "It is the leading minors that decide."
    zero = "Where the last minor is 0, look at the signs of the eigenvalues."
    ways = {
        f"You took a maximum to have minors that are all negative. {right}": (
            kind(high=_NEGATIVE(minors))
        ),
        f"You took a maximum's minors to begin with a positive one. {right}": (
            kind(high=_OTHER_WAY(minors))
        ),
        "You swapped minimum and maximum. Minors that are all positive mean a minimum.": (
            kind(alternate, positive)
        ),
        f"You took a zero minor to mean that the test cannot decide. {zero}": kind(both=False),
        f"You took a zero minor to mean a saddle. {zero}": kind(both=True),
    }
    diagonal = _DIAGONAL(hessian)
    ways[f"You went by the signs on the diagonal alone. {by_minors}"] = kind(
        _POSITIVE(diagonal), _NEGATIVE(diagonal)
    )
    ways["You went by the first minor alone. All the leading minors count."] = kind(
        0 * minors[0] < minors[0], minors[0] < 0
    )
    ways["You took a semidefinite Hessian for a definite one. Then the test cannot decide."] = (
        cases(kind().is_("undecided"), cases(_RISES(diagonal), "minimum", "maximum"), kind())
    )
    ways["You let a zero minor pass as positive. For a minimum, each must be above 0."] = kind(
        _NONE_NEGATIVE(minors)
    )
    label = f"the kind of point at {tag}"
    rises, alone = 0 * minors[-1] < minors[-1], "You went by the last minor alone"
    rare = {
        f"{alone}.": kind(rises, False),
        f"{alone}, taking a zero for undecided.": kind(rises, False, False),
        f"{alone}, taking a negative one for a maximum.": kind(rises, minors[-1] < 0, False),
    }
    rule = kind().mistaken(ways, kin=_MISREAD).mistaken(rare, 0.6, _MISREAD)
    signs = cases(_POSITIVE(minors), "minimum", _NEGATIVE(minors), "maximum", "saddle")
    rule = rule.mistaken({by_diagonal: cases(minors.is_(diagonal), signs, kind())}, 0.6)
    # A last minor that is wrongly 0 says nothing of this matrix's eigenvalues.
    also = (cases(minors.is_(_LEADING(hessian)), kind(), kind(both=False)),)
    w.line(f"kind_{tag}", "", label, KIND, rule, family="kind", also=also)


def from_hessians(**hessians: Any) -> Working:
    """Classify some points, each of which is known only by its Hessian."""
    w = Working(None, len(next(iter(hessians.values()))))
    w.topic = "stationary"
    for tag, matrix in hessians.items():
        _classify(w, tag, w.given(tag, matrix, f"∇²f({tag})", f"the Hessian at {tag}", ""))
    return w


def _solutions(f: Any) -> Any:
    """∂f/∂x₂ = 0 is a line, and along it ∂f/∂x₁ = a·x₁² + b·x₁ + c. Four gradients fix both."""
    one = Fraction(1) if isinstance(f, Function) else 1.0
    places = one * np.array([[0, 0], [1, 0], [-1, 0], [0, 1]])
    origin, ahead, behind, above = map(f.gradient, places)
    along, across = (ahead - behind) / 2, above - origin
    slope, height = -along[1] / across[1], -origin[1] / across[1]
    a = (ahead[0] + behind[0]) / 2 - origin[0]
    b, c = along[0] + across[0] * slope, origin[0] + across[0] * height
    roots = sorted((sign * root(b * b - 4 * a * c) - b) / (2 * a) for sign in (-1, 1))
    return np.array([[x1, slope * x1 + height] for x1 in roots])


def _on_line(points: Any, x1: Any) -> Any:
    a, b = points
    return a + (b - a) * (x1 - a[0]) / (b[0] - a[0])


_ON_LINE = Op("", _on_line)


def from_cubic(f: Any) -> Working:
    """Find and classify the points A and B of a quadratic in two variables plus a term in x₁³."""
    w = Working(f, 2)
    w.topic = "stationary"
    rule = Op("the solutions of ∇{0} = 0", _solutions)(w.f)
    both = w.line("solutions", "", "the solutions of ∇f = 0", None, rule)
    found = [
        Op("the solution of ∇f = 0 with the smaller x₁", itemgetter(0))(both),
        Op("the solution of ∇f = 0 with the larger x₁", itemgetter(1))(both),
    ]
    swapped = "You have A and B the other way round. A is the one with the smaller x₁."
    for tag, this, other in zip("AB", found, found[::-1], strict=True):
        rule, label = this.mistaken({swapped: other}, 3), f"the stationary point {tag}"
        ways = {
            "You read the roots with the signs of their factors. x₁ + a = 0 gives x₁ = −a.": (
                _ON_LINE(both, -other[0])
            ),
            "You paired each x₁ with the other x₂. Find x₂ from its own x₁, by ∂f/∂x₂ = 0.": (
                stack([this[0], other[1]])
            ),
        }
        rule = rule.mistaken(ways)
        w.line(f"point_{tag}", tag, label, Numbers((2,)), rule, family="point")
    for tag in "AB":
        right = replace(_HESSIAN(w.f, w[f"point_{tag}"]), role="slope")
        pure = _DIAGONAL(_DIAGONAL(right))
        ways = {
            "You left the mixed derivatives out of the Hessian.": pure,
            "You doubled the mixed derivatives in the Hessian.": 2 * right - pure,
            "You halved the mixed derivatives in the Hessian.": (right + pure) / 2,
        }
        hessian = w.line(
            f"hessian_{tag}", f"∇²f({tag})", f"the Hessian at {tag}", Numbers((2, 2), role="slope"),
            right.mistaken(ways), family="hessian",
        )  # fmt: skip
        _classify(w, tag, hessian)
    words = "You went by the values of f, calling the lower point the minimum. The minors decide."
    at_a, at_b = w.at(w["point_A"]), w.at(w["point_B"])
    for tag, lower in (("A", at_a < at_b), ("B", at_b < at_a)):
        by_value = {words: cases(lower, "minimum", "maximum")}
        w.change(f"kind_{tag}", rule=w.lines[f"kind_{tag}"].rule.mistaken(by_value, 1, _MISREAD))
    return w
