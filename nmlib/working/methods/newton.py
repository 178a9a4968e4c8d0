"""Newton's method by hand, basic or safeguarded."""

from dataclasses import replace
from typing import Any

import numpy as np

from nmlib.methods.linear import solve
from nmlib.working import descent
from nmlib.working.decisions import Choice
from nmlib.working.description import Working
from nmlib.working.forms import Numbers
from nmlib.working.function import lowest
from nmlib.working.rules import Expr, Op, as_expr, cases
from nmlib.working.tools import ABS, DOT, LENGTH, REVERSED, UPHILL

_SAFEGUARD = Choice(
    (
        ("singular", "sing|osobl|no[tn] ?invert|det 0$"),
        ("orthogonal", "ort|perpend|prostop"),
        ("ascent", "asc|uphill|revers|subida|wzrost"),
        ("descent", "desc|downhill|newton|accept|none|no safeg|spad"),
    ),
    ((("singular", "orthogonal"), r"steepest desc|descida max|najszybsz\w+ spad"),),
)
_UPSIDE_DOWN = {"ascent": "descent", "descent": "ascent"}
_WHOLE = Choice((("newton", "newton|whole|basic|full"),))


def _solution(matrix: Any, b: Any) -> Any:
    if (x := solve(matrix, b)) is None:
        raise ArithmeticError("The matrix is singular.")
    return x


_HESSIAN = Op("∇²{0} at {1}", lambda f, x: f.hessian(x), 4)
_SOLVE = Op("the solution of {0}·d = {1}", _solution, 0)
_SINGULAR = Op("{0} is singular", lambda matrix: solve(matrix, matrix[0]) is None)
_REGULAR = Op("{0} is not singular", lambda matrix: solve(matrix, matrix[0]) is not None)
_STEEPEST = "You went along −∇f, as the gradient method does, and not along Newton's direction."
_KEPT = "You missed a safeguard: ∇fᵀd > η means that d leads uphill, so it must be reversed."
_GUARDED = "You followed the safeguarded method. Basic Newton takes the whole of d_N as it is."
_MIXED = "You used only the diagonal of the Hessian."
_TURNED = Op("{0}", lambda matrix: matrix[::-1, ::-1])
_RECIPROCALS = Op("{0}", lambda matrix: np.where(matrix == 0, 0, 1 / matrix))
_DIAGONAL = Op("{0}", lambda matrix: np.diag(np.diag(matrix)))


def describe(
    f: Any,
    start: Any,
    *,
    rules: str = "safeguarded",
    line_search: str = "armijo",
    mu: Any = 0.001,
    eta: Any = 1e-20,
    eps: Any = 1e-6,
    **_: Any,
) -> Working:
    w = Working(f, len(start))
    x, g = descent.opening(w, start)

    w.topic = "newton"
    right = replace(_HESSIAN(w.f, x), role="slope")
    pure = _DIAGONAL(right)
    ways = {
        "You kept the Hessian of the start. Work it out again at each new point.": (
            _HESSIAN(w.f, w["start"])
        ),
    }
    rare = {
        "You doubled the mixed derivatives in the Hessian.": 2 * right - pure,
        "You halved the mixed derivatives in the Hessian.": (right + pure) / 2,
        "You gave the mixed derivatives in the Hessian the wrong sign.": 2 * pure - right,
        "You wrote the Hessian's diagonal in the wrong order.": right - pure + _TURNED(pure),
        "You lost the factor that a power gives on the Hessian's diagonal.": right - pure / 2,
        "You multiplied the first derivatives for a mixed one. Differentiate twice.": (
            pure + Op("", lambda g: np.outer(g, g) - np.diag(g * g))(g)
        ),
        "You gave the Hessian the opposite sign. It is that of the f that is minimised.": -right,
    }
    rule = right.mistaken({"You left the mixed derivatives out of the Hessian.": pure}, 1, _MIXED)
    form, rule = Numbers((w.n, w.n), role="slope"), rule.mistaken(ways).mistaken(rare, 0.3)
    hessian = w.line("hessian", "∇²f(x)", "the Hessian", form, rule)
    ways = {
        "You multiplied −∇f by the Hessian. Solve ∇²f·d = −∇f instead.": descent.TIMES(hessian, -g),
    }
    alone = {
        "You divided each entry of −∇f by the Hessian's diagonal, without solving the system.": (
            _SOLVE(_DIAGONAL(hessian), -g)
        ),
    }
    diagonal, det = _DIAGONAL(hessian), Op("det {0}", np.linalg.det)(hessian)
    right = _SOLVE(hessian, -g)
    inverses = {
        "You did not divide by the determinant.": det * right,
        "You multiplied by the determinant in place of dividing.": det * det * right,
        "You inverted each entry by itself.": descent.TIMES(_RECIPROCALS(hessian), -g),
    }
    eliminated = Op("", lambda m: m - np.tril(m, -1)[:, :1] * m[0] / m[0, 0])(hessian)
    words = "You eliminated in the matrix only. Do the same to the right side of the system."
    solved = {
        words: _SOLVE(eliminated, -g),
        "You divided each entry of −∇f by the sum of a row. Each row holds all the entries of d.": (
            -g / Op("", lambda matrix: matrix.sum(axis=1))(hessian)
        ),
        "You turned Cramer's rule upside down. The Hessian's determinant is the divisor.": (
            _RECIPROCALS(right)
        ),
    }
    if w.n == 2:
        mixed, turned = hessian - diagonal, _TURNED(diagonal)
        inverses |= {
            "You did not swap the diagonal entries.": descent.TIMES(diagonal - mixed, -g) / det,
            "You kept the signs of the off-diagonal entries.": descent.TIMES(turned + mixed, -g)
            / det,
            "You added the two products in the determinant.": (
                right * det / (det + 2 * hessian[0][1] * hessian[1][0])
            ),
        }
        pivots = ABS(hessian[0][0]) < ABS(hessian[1][0])
        words = "You swapped two rows of the matrix only. Swap them on the right side too."
        solved[words] = _SOLVE(hessian, cases(pivots, -REVERSED(g), -g))
        words = "You swapped the unknowns along with two rows. They keep their order."
        solved[words] = cases(pivots, REVERSED(right), right)
    uphill = {"You solved ∇²f·d = +∇f. Newton's system has −∇f on the right.": _SOLVE(hessian, g)}
    inverses = {f"{k[:-1]} when you inverted the Hessian.": way for k, way in inverses.items()}
    rule = right.mistaken(ways).mistaken(uphill, kin=UPHILL).mistaken(inverses, 0.35)
    rule = rule.mistaken(alone, kin=_MIXED).mistaken(solved, 0.35)
    rule = rule.mistaken({"You scaled Newton's direction to length 1.": right / LENGTH(right)}, 0.2)
    if w.n == 1:
        words = "You stepped by −f/f′, which finds a zero of f. A minimum takes −f′/f″."
        rule = rule.mistaken({words: -w.at(x) / g}, 0.6)
    solvable = _REGULAR(hessian)
    newton = w.line("newton_direction", "d_N", "Newton's direction", w.vector, rule, when=solvable)

    if rules == "basic":
        w.line("operation", "", "the kind of step", _WHOLE, "newton")
        downhill = cases(DOT(g, newton) > 0, -newton, newton)
        ways = {
            "You reversed an uphill direction. Basic Newton has no safeguard.": downhill,
            _STEEPEST: -g,
        }
        rule = newton.mistaken(ways, 0.6).mistaken({_GUARDED: downhill}, 0.5)
        d = w.line("direction", "d", "the direction", w.vector, rule)
        halved = descent.HALVED(w.f, x, d, w.at(x), mu * DOT(g, d), 1.0)
        ways = {
            "You shortened the step by Armijo's rule. Basic Newton takes the whole of it.": halved,
            "You searched for the best step. Basic Newton takes the whole of d.": (
                Op("", lowest)(w.f, x, d)
            ),
        }
        rule = as_expr(1).mistaken(ways, 0.6).mistaken({_GUARDED: halved}, 0.5)
        step = w.line("alpha", "α", "the step", descent.STEP, rule)
    else:
        w.topic = "safeguards"
        d = _safeguarded(w, g, newton, _SINGULAR(hessian), eta)
        step = descent.step_length(w, x, d, line_search, mu)
        words = "You took basic Newton's whole step. This run has safeguards and a line search."
        for key, way in (("direction", newton), ("alpha", 1.0)):
            w.change(key, rule=w.lines[key].rule.mistaken({words: way}, 0.15))
    for key in ("newton_direction", "direction"):
        w.aside(key, "the move that is subtracted, ∇²f⁻¹∇f", -w[key])
    descent.closing(w, x, step, d, eps)
    w.synonyms |= {"H": "hessian", "d_N": "newton_direction", "dN": "newton_direction"}
    return w


def _safeguarded(w: Working, g: Expr, newton: Expr, singular: Expr, eta: Any) -> Expr:
    eta = w.given("eta", eta, "η", "the least slope that counts", "length")
    slope = w.line(
        "newton_slope", "∇fᵀd_N", "the slope along Newton's direction", Numbers(role="value"),
        DOT(g, newton), when=_REGULAR(w["hessian"]), family="slope",
    )  # fmt: skip

    def verdict(level: Any = None, uphill: Any = None) -> Expr:
        level = ABS(slope) <= eta if level is None else level
        uphill = eta < slope if uphill is None else uphill
        return cases(singular, "singular", level, "orthogonal", uphill, "ascent", "descent")

    ways = {
        _KEPT: verdict(uphill=False),
        "You missed a safeguard: |∇fᵀd| ≤ η counts as orthogonal, so −∇f is used.": verdict(
            level=False, uphill=as_expr(0) < slope
        ),
    }
    rare = {
        "You tested ∇fᵀd ≤ η without the absolute value, which every descent direction meets.": (
            verdict(level=slope <= eta)
        ),
        "You took a negative ∇fᵀd for uphill. Negative means downhill.": verdict(
            uphill=slope < eta
        ),
    }
    indefinite = Op("", lambda matrix: np.linalg.eigvalsh(matrix)[0] <= 0)(w["hessian"])
    words = "You treated a Hessian that is not positive definite as singular. Only det = 0 is."
    rule = verdict().mistaken(ways, 3).mistaken(rare)
    rule = rule.mistaken({words: cases(indefinite, "singular", verdict())}, 0.35)
    words = "You told ascent from descent by the Hessian. It is the sign of ∇fᵀd that decides."
    rule = rule.mistaken({words: verdict(uphill=indefinite)})
    words = words.replace(". ", ", even where d is orthogonal to ∇f. ", 1)
    rule = rule.mistaken({words: verdict(level=False, uphill=indefinite)}, 0.6)
    level = "You reversed Newton's direction where it is orthogonal to ∇f. There, use −∇f."
    rule = rule.mistaken({level: verdict(level=False, uphill=-eta <= slope)}, 0.6)
    case = w.line("operation", "", "the safeguard", _SAFEGUARD, rule)
    of_F = Op("", lambda f, case: _UPSIDE_DOWN.get(case, case) if f.sign < 0 else case)
    w.aside("operation", "said of F, which is to rise", of_F(w.f, case))
    turned = (-newton).mistaken({"You used −∇f where d leads uphill. Reverse d instead.": -g})
    steepest = (-g).mistaken({"You went along +∇f, which points uphill. The fallback is −∇f.": g})
    ways = {
        "You kept Newton's direction although it is orthogonal to ∇f. There, use −∇f.": newton,
        level: -newton,
    }
    turned = turned.mistaken({_KEPT: newton})
    kept = newton.mistaken(
        {_STEEPEST: -g, "You reversed d although it leads downhill.": -newton}, 0.3
    )
    rule = cases(
        *(case.is_("descent"), kept, case.is_("ascent"), turned, case.is_("singular"), steepest),
        steepest.mistaken(ways, 0.6),
    )
    return w.line("direction", "d", "the direction", w.vector, rule)
