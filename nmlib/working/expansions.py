"""Multiply out f(x + t·d) as a student might: by the rules of algebra, but for one flaw."""

from functools import reduce
from typing import Any

import numpy as np

from nmlib.problem.formulas.algebra import along_line
from nmlib.problem.formulas.tree import Node
from nmlib.problem.vectors import Array

FLAWS = {
    "no middle": "You squared a + b{t} as a² + b²{t}², without the middle term 2ab{t}.",
    "no 2": "You squared a + b{t} without the 2 in its middle term 2ab{t}.",
    "middle sign": "You gave the middle term of (a + b{t})² the wrong sign.",
    "unsquared": "You squared b{t} as b{t}², without squaring b.",
    "unsigned": "You squared b{t} as b{t}², without squaring b, and dropped its sign.",
    "negative": "You kept the minus sign of b when you squared b{t}. A square is never negative.",
    "mixed square": "You left the mixed term of f out of the {t}² coefficient of g.",
    "no mixed": "You left the mixed term of f out of a line search.",
    "no products": "You multiplied out the mixed term of f without its two products in {t}.",
    "no linear": "You left the linear terms of f out of the {t} coefficient of g.",
    "first only": "You multiplied only the first term of a + b{t} by its coefficient in f.",
}
UNMIXED = "You left the mixed term out."
RARE = [FLAWS[flaw] for flaw in ("middle sign", "unsigned", "negative", "first only", "no linear")]


def expanded(f: Any, x: Array, d: Array, flaw: str, power: int) -> Array:
    """The coefficients of a polynomial f along a line, from the highest power down."""
    f.cost[0] += 12
    terms = _terms(f.formula.tree, x, d, flaw, top=True)
    return np.asarray(f.sign * np.pad(terms, (0, power + 1 - len(terms)))[::-1])


def _terms(node: Node, x: Array, d: Array, flaw: str, top: bool = False) -> Any:
    """Constant first. At the `top`, the node is a term of f or a sum of them."""
    if node.op not in ("add", "neg", "mul", "div", "pow") or node.is_constant:
        terms: Any = along_line(node, x, d)
        return terms * (1, 0) if top and flaw == "no linear" and len(terms) == 2 else terms
    parts = [_terms(arg, x, d, flaw, top and node.op in ("add", "neg")) for arg in node.args]
    if node.op == "add":
        return reduce(np.polyadd, [part[::-1] for part in parts])[::-1]
    if node.op == "neg" and flaw == "first only" and len(parts[0]) == 2:
        return parts[0] * (-1, 1)  # the sign is part of the coefficient
    if node.op in ("neg", "div"):
        return -parts[0] if node.op == "neg" else parts[0] / np.prod(parts[1:])
    factors = [parts[0]] * int(parts[1][0]) if node.op == "pow" else parts
    terms = reduce(np.convolve, factors, np.ones(1))
    varying = [factor for factor in factors if len(factor) > 1]
    if len(varying) == 1:
        if top and flaw == "no linear" and len(terms) == 2:
            return terms * (1, 0)
        is_short = flaw == "first only" and len(terms) == 2
        return np.append(terms[0], varying[0][1:]) if is_short else terms
    if len(terms) != 3:
        return terms
    if node.op == "mul":
        return terms * {"mixed square": (1, 1, 0), "no mixed": 0, "no products": (1, 0, 1)}.get(
            flaw, 1
        )
    b = varying[0][1]
    terms[1] *= {"no middle": 0, "no 2": 0.5, "middle sign": -1}.get(flaw, 1)
    terms[2] = {"unsquared": b, "unsigned": abs(b), "negative": b * abs(b)}.get(flaw, b * b)
    return terms
