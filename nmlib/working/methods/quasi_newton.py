"""The DFP and BFGS methods by hand."""

from dataclasses import replace
from typing import Any

import numpy as np

from nmlib.methods.linear import inner
from nmlib.working import descent
from nmlib.working.decisions import Choice
from nmlib.working.descent import TIMES
from nmlib.working.description import Working
from nmlib.working.forms import Numbers
from nmlib.working.rules import DIVIDE, Expr, Op, cases, unless
from nmlib.working.tools import ABS, DOT, gradient

_OPERATION = Choice(
    (
        ("no_descent", "asc|safeg|restart|reset|uphill|steep|grad|subida|wzrost"),
        ("descent", "desc|down|quasi|none|not needed|spad"),
    ),
    ((("no_descent",), r"(?:not?|nao|nie)(?:$|(?: \w+){1,4} (?:desc|down|spad))"),),
)
_OUTER = Op("{0}·{1}ᵀ", np.outer, 3)
_PRODUCT = Op("{0}·{1}·{2}", lambda a, b, c: a.dot(b).dot(c), 3)
_ORTHOGONAL = Op("⟨{0}, {1}⟩ = 0", lambda u, v: inner(u, v) == 0)


def describe(
    f: Any,
    start: Any,
    *,
    update: str = "bfgs",
    line_search: str = "armijo",
    mu: Any = 0.001,
    restart: bool = False,
    eps: Any = 1e-6,
    **_: Any,
) -> Working:
    w = Working(f, len(start))
    x, g = descent.opening(w, start)

    w.topic = "update"
    eye = w.given("identity", np.eye(w.n, dtype=int) + 0 * start, "I", "the identity", "")
    later = w.before("begun", False, "k > 1", "whether there is an earlier iteration")
    w.line("begun", "", "that an iteration has been made", None, True)
    w.line("origin", "", "the point where the iteration starts", None, x)
    last_x = w.before("origin", x, "x_old", "the point before")
    last_g = w.before("gradient", g, "∇f_old", "the gradient before")
    last_d = w.before("direction", -g, "d_old", "the direction before")
    old = w.before("carried", eye, "H_old", "the matrix before")
    ways = {
        "You took s as the direction d. It is the move, αd.": last_d,
        "You took s as the new point. It is the change in x.": x,
        "You took s as the old point less the new. It is the new less the old.": last_x - x,
    }
    start_based = "You measured s and y from the start. They are the last iteration's changes."
    swapped = "You swapped s and y. s is the change in x, and y that in ∇f."
    ways[swapped] = g - last_g
    rule = (x - last_x).mistaken(ways).mistaken({start_based: x - w["start"]}, 0.3)
    s = w.line("s", "s", "the change in x", w.vector, rule, when=later)
    ways = {
        "You took y as the new gradient. It is the change in ∇f.": g,
        "You took y as the old gradient less the new. It is the new less the old.": last_g - g,
        swapped: x - last_x,
    }
    rare = {
        start_based: g - gradient(w, w["start"]),
        "You took y as the gradient at s. It is the change in ∇f.": gradient(w, s),
        "You took y as the change in f. It is the change in ∇f.": 0 * s + w.at(x) - w.at(last_x),
    }
    rule = (g - last_g).mistaken(ways).mistaken(rare, 0.3)
    y = w.line("y", "y", "the change in ∇f", Numbers((w.n,), role="slope"), rule, when=later)
    sy = w.line("sy", "sᵀy", "the curvature", Numbers(role="value"), DOT(s, y), when=later)
    hessian = Op("", lambda f, x: f.hessian(x))(w.f, x)
    words = "You took I as all ones. It has them on its diagonal only."
    eye = eye.mistaken({words: 0 * eye + 1}, 0.3)
    inverse, right = Op("", np.linalg.inv)(hessian), "The first H is I."
    first = {
        f"You began with the inverse of the Hessian, as Newton does. {right}": inverse,
        f"You began with the Hessian. {right}": hessian,
    }
    rule = cases(later, _updated(update, old, eye, s, y, sy), eye.mistaken(first, 0.3))
    form = Numbers((w.n, w.n), role="slope")
    H = w.line("inverse_hessian", "H", "the matrix H", form, rule)

    w.topic = "quasi-newton"
    ways = {
        "You took the direction as +H∇f. It is −H∇f.": TIMES(H, g),
        "You took the direction with the old H. Update H first.": -TIMES(old, g),
        "You solved H·d = −∇f. H stands for the inverse of the Hessian, so multiply: d = −H∇f.": (
            -Op("{0}⁻¹·{1}", lambda m, v: np.linalg.solve(m.astype(float), v.astype(float)))(H, g)
        ),
    }
    rare = {
        "You multiplied ∇f by H's diagonal only. Each entry of H∇f takes a whole row of H.": (
            -TIMES(H * eye, g)
        ),
        "You multiplied H by the old gradient. Use that at the new point.": -TIMES(H, last_g),
    }
    steepest = {"You went along −∇f, without H. The direction is −H∇f.": -g}
    stale = "You took the old gradient for the direction and its slope. Use that at the new point."
    rule = (-TIMES(H, g)).mistaken(ways).mistaken(rare | steepest | {stale: -TIMES(H, last_g)}, 0.3)
    aimed = w.line("quasi_direction", "d_QN", "the quasi-Newton direction", w.vector, rule)
    slope = w.line(
        "quasi_slope", "∇fᵀd_QN", "the slope along it", Numbers(role="value"),
        DOT(g, aimed).mistaken({stale: DOT(last_g, aimed)}, 0.3), family="slope",
    )  # fmt: skip
    missed = "You missed the safeguard: ∇fᵀd ≥ 0 means that d does not lead downhill, so use −∇f."
    rule = cases(slope < 0, "descent", "no_descent").mistaken({missed: "descent"})
    downhill = w.line("operation", "", "the safeguard", _OPERATION, rule).is_("descent")
    words = "You reversed d, as safeguarded Newton would. A quasi-Newton method falls back on −∇f."
    rule = cases(downhill, aimed.mistaken(steepest), (-g).mistaken({words: -aimed}))
    d = w.line("direction", "d", "the direction", w.vector, rule)
    reset = cases(downhill, H, eye)
    if restart:
        rule = reset.mistaken({"You kept H after a direction that failed. This run resets it.": H})
    else:
        words = (
            "You reset H to I after a direction that failed. If your course does, use restart=True."
        )
        rule = H.mistaken({words: reset})
    w.line("carried", "", "the matrix that is carried on", None, rule)

    descent.closing(w, x, descent.step_length(w, x, d, line_search, mu), d, eps)
    w.early("s", "y", "sy")
    w.early("inverse_hessian")
    w.synonyms |= {"H": "inverse_hessian", "d_QN": "quasi_direction"}
    return w


def _updated(update: str, H: Expr, eye: Expr, s: Expr, y: Expr, sy: Expr) -> Expr:
    def dfp(H: Expr, s: Expr, y: Expr, sign: int = 1) -> Expr:
        Hy = replace(TIMES(H, y), symbol=f"({H.symbol}·{y.symbol})")
        lost = _OUTER(Hy, Hy) / DOT(y, Hy)
        return (H - lost if sign > 0 else H + lost) + _OUTER(s, s) / sy

    def bfgs(H: Expr, s: Expr, y: Expr, sign: int = 1) -> Expr:
        left, right = (eye - _OUTER(*pair) / sy for pair in ((s, y), (y, s))[::sign])
        return _PRODUCT(left, H, right) + _OUTER(s, s) / sy

    own, other = (dfp, bfgs) if update == "dfp" else (bfgs, dfp)
    name, rival = own.__name__.upper(), other.__name__.upper()
    slip = "gave HyyᵀH/yᵀHy the wrong sign" if update == "dfp" else "swapped syᵀ and ysᵀ"
    right = own(H, s, y)
    ways = {
        f"You used the {rival} update. This run has {name}.": other(H, s, y),
        "You updated I each time. Each update starts from the last H.": own(eye, s, y),
        "You did not update H.": H,
        "You swapped s and y. In the update, s is the change in x and y that in ∇f.": own(H, y, s),
        f"You {slip} in the {name} update.": own(H, s, y, -1),
        "You left the last term, ssᵀ/sᵀy, out of the update.": right.args[0],
        "You skipped the update because sᵀy < 0. This course makes it all the same.": (
            cases(sy < 0, H, right)
        ),
    }
    rule = replace(right, role="slope").mistaken(ways).mistaken(_misupdated(right, H, s, y), 0.3)
    rule = unless(_ORTHOGONAL(s, y), H, rule)
    return unless(_ORTHOGONAL(y, TIMES(H, y)), H, rule) if update == "dfp" else rule


def _misupdated(right: Expr, H: Expr, s: Expr, y: Expr) -> dict[str, Expr]:
    """Mistakes in the matrix algebra, whichever the update."""

    def wherever(op: Op, instead: Any) -> Expr:
        return right.changed(lambda e: instead(*e.args) if e.op is op and not e.symbol else None)

    (first, last), Hs = right.args, TIMES(H, s)
    ways = {
        "You took the outer products in the update as scalar products. ssᵀ is a matrix.": (
            wherever(_OUTER, DOT)
        ),
        "You took the outer products in the update as scalar products, times I. ssᵀ is a matrix.": (
            wherever(_OUTER, lambda u, v: Op("", lambda u, v: u @ v * np.eye(len(u)))(u, v))
        ),
        "You kept only the diagonals of the outer products in the update.": (
            wherever(_OUTER, Op("", lambda u, v: np.diag(u * v)))
        ),
        "You left the denominators out of the update.": wherever(DIVIDE, lambda a, b: a),
        "You subtracted the last term of the update, ssᵀ/sᵀy. It is added.": first - last,
        "You gave both changes in the update the wrong sign.": 2 * H - right,
        "You took ssᵀ in the update as the number sᵀs. It is a matrix.": (
            first + DOT(s, s) / last.args[1]
        ),
        "You took ssᵀ in the update as sᵀs times I. Its entries are sᵢsⱼ.": (
            first + Op("", lambda s: s @ s * np.eye(len(s)))(s) / last.args[1]
        ),
        "You updated H as one does the Hessian itself. H stands for its inverse.": (
            H + _OUTER(y, y) / DOT(s, y) - _OUTER(Hs, Hs) / DOT(s, Hs)
        ),
        "You divided by |sᵀy| in the update. It keeps its sign.": (
            wherever(DIVIDE, lambda a, b: a / (ABS(b) if b is last.args[1] else b))
        ),
        "You cancelled s in ssᵀ/sᵀy. The top is a matrix, and the bottom one number.": (
            first + Op("", np.diag)(s / y)
        ),
        "You kept only H + ssᵀ/sᵀy of the update.": H + last,
        "You left H itself out of the update, and gave only the change.": right - H,
    }
    for name, divisor in (("sᵀs", DOT(s, s)), ("yᵀy", DOT(y, y))):
        ways[f"You divided ssᵀ by {name} in the update. It is divided by sᵀy."] = (
            first + last.args[0] / divisor
        )
        ways[f"You divided ssᵀ by {name} in the update, and the other terms too."] = wherever(
            DIVIDE, lambda a, b, divisor=divisor: a / divisor
        )
    ways["You divided every term of the update by sᵀy."] = wherever(
        DIVIDE, lambda a, b: a / last.args[1]
    )
    if first.op is not _PRODUCT:
        lost, words = first.args[1], "You swapped the two denominators of the DFP update."
        ways[words] = H - lost.args[0] / last.args[1] + last.args[0] / lost.args[1]
    else:
        ways |= {
            "You multiplied the matrices of the update entry by entry.": (
                wherever(_PRODUCT, lambda a, b, c: a * b * c)
            ),
            "You changed the order of the matrices in the update. H stands in the middle.": (
                wherever(_PRODUCT, lambda a, b, c: _PRODUCT(a, c, b))
            ),
            "You left one of the two outer factors out of the BFGS update.": (
                wherever(_PRODUCT, Op("", lambda a, b, c: a @ b))
            ),
            "You used the same factor on both sides of H. The second is the first's transpose.": (
                wherever(_PRODUCT, lambda a, b, c: _PRODUCT(a, b, a))
            ),
        }
    return ways
