"""Differentiate a formula as a student might: by the rules of calculus, but for one flaw."""

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

import numpy as np

from nmlib.problem.formulas.tree import FOLDS, FUNCTIONS, Node, differentiate
from nmlib.problem.vectors import Array

# Each flaw's words, and how common it is thought to be.
FLAWS = {
    "no factor": ("You differentiated a power without its factor: x² gives 2x, not x.", 1.0),
    "not lowered": ("You differentiated a power without lowering it: x² gives 2x, not 2x².", 1.0),
    "only factor": ("You differentiated x² as 2, losing the variable.", 0.3),
    "no chain": ("You forgot the chain rule. Multiply by the derivative of what is inside.", 1.0),
    "chain sign": ("You lost the minus sign of an inner derivative in the chain rule.", 0.6),
    "raised": ("You raised a power where a derivative lowers it: x² gives 2x.", 0.2),
    "linear one": ("You differentiated c·x as 1. It has the derivative c.", 0.3),
    "power rule": ("You differentiated exp(u) by the power rule. It gives u′·exp(u).", 0.4),
    "bare power": ("You differentiated exp(u) by the power rule, and without u′.", 0.3),
    "no reciprocal": ("You differentiated ln u without dividing by u. It gives u′/u.", 0.3),
    "quotient square": ("You did not square the denominator in the quotient rule.", 0.6),
    "quotient order": ("You reversed the numerator of the quotient rule (u′v − uv′)/v².", 0.6),
    "quotient parts": ("You differentiated a quotient as u′/v′. Use (u′v − uv′)/v².", 0.4),
    "no coefficient": ("You dropped the coefficient of a power when you differentiated it.", 0.6),
    "no mixed": ("You did not differentiate the mixed term. It is in both derivatives.", 1.0),
    "mixed first": ("You differentiated the mixed term for the first variable only.", 0.6),
    "mixed last": ("You differentiated the mixed term for its last variable only.", 0.4),
    "own variable": ("You differentiated x₁x₂ by x₁ as x₁. The other variable is what stays.", 1.0),
    "product": ("You differentiated a product factor by factor. Use (uv)′ = u′v + uv′.", 0.6),
    "both factors": ("You differentiated both factors of a mixed term at once.", 0.3),
    "other lost": (
        "You differentiated x₁x₂ by x₁ as 1. The other variable stays as a factor.",
        0.6,
    ),
    "half product": ("You used only one half of the product rule (uv)′ = u′v + uv′.", 0.6),
    "all at once": ("You differentiated x₁x₂ as x₁ + x₂. Hold the other variable fixed.", 0.4),
    "no linear": ("You differentiated the linear terms as 0. c·x has the derivative c.", 1.0),
    "linear kept": ("You left the linear terms as they were. c·x has the derivative c.", 0.6),
    "constant kept": ("You kept a constant term in the derivative, where it gives 0.", 0.6),
    "others kept": (
        "You kept the other variables' terms in a partial derivative. They give 0.",
        0.6,
    ),
    "others linear": ("You kept the other variables' linear terms in a partial derivative.", 0.3),
    "quotient sign": ("You have a wrong sign in the quotient rule (u′v − uv′)/v².", 0.6),
    "quotient": ("You differentiated a quotient as if its denominator were constant.", 0.6),
    "trig sign": ("You have a wrong sign in a derivative: sin′ = cos, and cos′ = −sin.", 1.0),
    "cos sign": ("You lost the minus sign in cos′ = −sin.", 1.0),
    "no outer": ("You differentiated only the inside of a function, and kept the function.", 0.4),
    "no half": ("You lost the ½ in the derivative of a square root.", 0.6),
    "bars kept": ("You differentiated |u| as |u′|. It gives u′ times the sign of u.", 0.4),
    "swapped": ("You wrote the partial derivatives in the wrong order.", 0.6),
}
DEGREES = "Your calculator is set to degrees. Angles are in radians."  # a flaw of its own
TRIGONOMETRIC = ("sin", "cos", "tan")
_OF_TERMS = {  # the flaws that depend on what kind of term it is
    *("others kept", "others linear", "constant kept", "no linear", "linear kept", "linear one"),
    *("no mixed", "mixed first", "mixed last", "own variable", "all at once", "both factors"),
}


def slope_of(tree: Node, flaw: str = "") -> Callable[[Array], Array]:
    """The gradient as a function of x."""

    def slope(x: Array) -> Array:
        if not flaw:
            exact = differentiate(tree, x, np.eye(len(x)))[1]
            return np.zeros(len(x)) if exact is None else exact
        partials = [_Partial(x, i, flaw).of(tree, top=True)[1] or 0.0 for i in range(len(x))]
        return np.array(partials[::-1] if flaw == "swapped" else partials, dtype=float)

    return slope


def bend_of(slope: Callable[[Array], Array]) -> Callable[[Array], Array]:
    """The Hessian that goes with a gradient, right or wrong, by central differences."""
    return lambda x: np.transpose(
        [(slope(x + h) - slope(x - h)) / 2e-4 for h in 1e-4 * np.eye(len(x))]
    )


def misbent(tree: Node, flaw: str, chain: bool = True) -> Callable[[Array], Array]:
    """The Hessian with a flaw in the second differentiation. The first may lack the chain rule."""
    rows = cache(lambda n: [slope_of(_derivative(tree, i, chain), flaw) for i in range(n)])
    return lambda x: np.array([row(x) for row in rows(len(x))])


def is_linear(term: Node) -> bool:
    """Whether it is a multiple of one variable."""
    ops = [node.op for node in term.walk()]
    return ops.count("variable") == 1 and {*ops} <= {"variable", "number", "mul", "neg"}


def _derivative(node: Node, i: int, chain: bool) -> Node:
    """That by variable i, as a sum of terms."""
    return Node("add", (Node("number"), *(Node("mul", term) for term in _rates(node, i, chain))))


def _rates(node: Node, i: int, chain: bool) -> Iterator[tuple[Node, ...]]:
    """The factors of each term of a derivative."""
    op, args = node.op, node.args
    if op == "variable" or node.is_constant:
        yield from [(_number(1),)] * (op == "variable" and node.value == i)
    elif op in ("add", "neg"):
        sign = _number(1 if op == "add" else -1)
        yield from ((sign, *term) for arg in args for term in _rates(arg, i, chain))
    elif op == "mul":
        for j, arg in enumerate(args):
            yield from ((*args[:j], *term, *args[j + 1 :]) for term in _rates(arg, i, chain))
    elif op == "div":
        under = (Node("pow", (arg, _number(-1))) for arg in args[1:])
        yield from _rates(Node("mul", (args[0], *under)), i, chain)
    else:
        inner, outer = list(_rates(args[0], i, chain)), _outer(node)
        yield from ((*term, *outer) for term in (inner if chain or not inner else [(_number(1),)]))


def _outer(node: Node) -> tuple[Node, ...]:
    """The factors of a power's or a function's derivative by what is inside it."""
    u, *power = node.args
    if node.op == "pow" and power[0].op == "number":
        lower = Node("pow", (u, _number(power[0].value - 1)))
        return power[0], u if power[0].value == 2 else lower
    known = {
        "exp": (node,),
        "log": (Node("div", (_number(1), u)),),
        "sqrt": (_number(0.5), Node("pow", (u, _number(-0.5)))),
        "sin": (Node("cos", (u,)),),
        "cos": (_number(-1), Node("sin", (u,))),
    }
    return known[node.op]  # a rival that fails on another function is passed over


def _number(value: float) -> Node:
    return Node("number", value=value)


class _Partial:
    """The derivative by variable i at x. That of a part without the variable is None."""

    def __init__(self, x: Array, i: int, flaw: str) -> None:
        self.x, self.i, self.flaw = x, i, flaw

    def of(self, node: Node, top: bool = False) -> tuple[Any, Any]:
        """A part's value and derivative. At the `top` it is a term of f, or a sum of them."""
        if not node.args:
            is_variable = node.op == "variable"
            value = self.x[int(node.value)] if is_variable else np.float64(node.value)
            slope = 1.0 if is_variable and node.value == self.i else None
        else:
            parts = [self.of(arg, top and node.op == "add") for arg in node.args]
            value, slope = parts[0]
            if node.op in FUNCTIONS:
                value, slope = self._function(node.op, value, slope)
            for j, (v, dv) in enumerate(parts[1:], 1):
                slope = self._fold(node, j, value, slope, v, dv)
                value = FOLDS[node.op](value, v)
        return value, self._term(node, value, slope) if top and node.op != "add" else slope

    def _term(self, node: Node, value: Any, slope: Any) -> Any:
        if self.flaw not in _OF_TERMS:
            return slope
        used = [int(n.value) for n in node.walk() if n.op == "variable"]
        flaw, linear, mixed = self.flaw, is_linear(node), len(set(used)) > 1
        if slope is None and flaw == "others linear":
            return value if linear else None
        if slope is None:
            return value if flaw == ("others kept" if used else "constant kept") else None
        if linear and flaw in ("no linear", "linear kept"):
            return value if flaw == "linear kept" else None
        if linear and flaw == "linear one":
            return np.sign(slope)
        skipped = {
            "no mixed": True,
            "mixed first": self.i > min(used),
            "mixed last": self.i < max(used),
        }
        if mixed and skipped.get(flaw):
            return None
        if mixed and flaw == "both factors" and node.op == "mul":
            rates = [slope_of(arg)(self.x).sum() for arg in node.args if not arg.is_constant]
            return np.prod(rates + [self.of(arg)[0] for arg in node.args if arg.is_constant])
        if mixed and flaw in ("own variable", "all at once"):
            others = [_Partial(self.x, j, "").of(node)[1] for j in set(used) - {self.i}]
            return sum(others) + (slope if flaw == "all at once" else 0)
        return slope

    def _inner(self, du: Any) -> Any:
        return {"no chain": 1.0, "chain sign": abs(du)}.get(self.flaw, du)

    def _function(self, name: str, u: Any, du: Any) -> tuple[Any, Any]:
        u = np.radians(u) if self.flaw == DEGREES and name in TRIGONOMETRIC else u
        value = FUNCTIONS[name][0](u)
        if du is None or name == "neg":
            return value, None if du is None else -du
        outer = value if self.flaw == "no outer" else FUNCTIONS[name][1](u)
        rules = {("power rule", "exp"): u * value / np.e, ("no reciprocal", "log"): 1.0}
        if (self.flaw, name) == ("bare power", "exp"):
            return value, u * value / np.e
        if (self.flaw, name) == ("bars kept", "abs"):
            return value, abs(du)
        if (self.flaw, name) in rules:
            return value, rules[self.flaw, name] * du
        wrong = {
            ("trig sign", "sin"): -1,
            ("trig sign", "cos"): -1,
            ("cos sign", "cos"): -1,
            ("no half", "sqrt"): 2,
        }
        return value, wrong.get((self.flaw, name), 1) * outer * self._inner(du)

    def _fold(self, node: Node, j: int, u: Any, du: Any, v: Any, dv: Any) -> Any:
        """The derivative of u op v, where v is the node's argument j."""
        op, flaw = node.op, self.flaw
        if du is None and dv is None:
            return None
        if op in ("max", "min"):
            return du if FOLDS[op](u, v) == u else dv
        a, b = du or 0.0, dv or 0.0
        if op == "add":
            return a + b
        if op == "div":
            if flaw == "quotient parts" and b:
                return a / b
            slope = a / v + {"quotient sign": 1, "quotient": 0}.get(flaw, -1) * u * b / v**2
            return slope * {"quotient square": v, "quotient order": -1}.get(flaw, 1) if b else slope
        if op == "pow":
            lowered = {"not lowered": v, "only factor": 0, "raised": v + 1}.get(flaw, v - 1)
            by_base = (1 if flaw == "no factor" else v) * u**lowered
            return (0.0 if du is None else by_base * self._inner(du)) + (
                0.0 if dv is None else u**v * np.log(u) * self._inner(dv)
            )
        constant = flaw in ("no coefficient", "other lost") and all(
            arg.is_constant for arg in node.args[:j]
        )
        if constant and flaw == "no coefficient" and node.args[j].op == "pow":
            return b * np.sign(u)
        if du is not None and dv is not None:
            return {"product": a * b, "half product": a * v}.get(flaw, a * v + u * b)
        if flaw == "other lost" and not constant and not node.args[j].is_constant:
            factor = np.prod([self.of(arg)[0] for arg in node.args[:j] if arg.is_constant])
            return a if dv is None else factor * b
        return a * v + u * b
