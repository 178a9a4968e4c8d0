"""The algebra that a worked solution shows: ∇f and ∇²f in symbols, and g(α) multiplied out."""

import operator
from fractions import Fraction
from functools import reduce
from typing import Any

import numpy as np

from nmlib.problem.formulas.tree import FUNCTIONS, Node, evaluator
from nmlib.problem.vectors import Array

MAX_DEGREE = 8  # beyond this, g(α) multiplied out is no help to a reader
_MAX_NODES, _MAX_DEPTH = 120, 10  # beyond these, SymPy may be slow and its answer unreadable
_MAX_POWER = 60


def along_line(node: Node, x: Array, d: Array) -> Array | None:
    """The coefficients of f(x + αd), constant first, if f is a polynomial of modest degree."""
    if node.op == "number":
        return np.array([node.value])
    if node.op == "variable":
        return np.array([x[int(node.value)], d[int(node.value)]])
    parts = []
    for arg in node.args:
        part = along_line(arg, x, d)
        if part is None:
            return None
        parts.append(part)
    degrees = [len(part) - 1 for part in parts]
    if not any(degrees):
        return np.array([evaluator(node)(x)])
    if node.op == "neg":
        return -parts[0]
    if node.op == "add":
        total = np.zeros(max(degrees) + 1)
        for part in parts:
            total[: len(part)] += part
        return total
    if node.op == "div" and not any(degrees[1:]):
        return np.asarray(parts[0] / np.prod(parts[1:]))
    if node.op == "pow" and not degrees[1] and parts[1][0] in range(MAX_DEGREE + 1):
        parts = [parts[0]] * int(parts[1][0])
    elif node.op != "mul":
        return None
    product = reduce(np.convolve, parts, np.ones(1))
    return product if len(product) <= MAX_DEGREE + 1 else None


def derivatives_latex(node: Node, names: list[str], sign: int, order: int) -> list[str] | None:
    """All the partial derivatives of sign·f of one order, or None where they would not help."""
    nodes = list(node.walk())
    if len(nodes) > _MAX_NODES or node.depth > _MAX_DEPTH or (order > 1 and len(names) > 6):
        return None
    if any(each.op in ("max", "min") for each in nodes):
        return None
    import sympy

    symbols = sympy.symbols(f"x_1:{len(names) + 1}", real=True)
    try:
        partials = [sign * symbolic(node, symbols)]
    except OverflowError:
        return None
    for _ in range(order):
        partials = [sympy.diff(partial, symbol) for partial in partials for symbol in symbols]
        if any(
            p.has(sympy.re, sympy.im, sympy.arg, sympy.DiracDelta, sympy.Piecewise)
            for p in partials
        ):
            return None
    shown = dict(zip(symbols, names, strict=True))
    return [sympy.latex(partial, ln_notation=True, symbol_names=shown) for partial in partials]


def symbolic(node: Node, symbols: Any, exact: bool = False, power: float = 1) -> Any:
    """The node as a SymPy expression, built from its parts and never from text.

    Unless `exact`, constants are worked out as decimals. `power` is what the node is raised to in
    the end. OverflowError means that SymPy would have huge whole numbers to multiply.
    """
    import sympy

    if node.op == "variable":
        return symbols[int(node.value)]
    if node.name:
        return sympy.pi if node.name == "pi" else sympy.E
    if node.is_constant:
        value = _constant(node)
        if not abs(value) <= (1e60 if exact else 1e9):
            raise OverflowError
        if not exact:
            return sympy.Integer(int(value)) if value.is_integer() else sympy.Float(value, 6)
        if node.op == "number":
            return sympy.Rational(*Fraction(repr(value)).as_integer_ratio())
    if node.op == "pow" and node.args[1].is_constant:
        power *= max(1, abs(_constant(node.args[1])))
        if not power <= _MAX_POWER:
            raise OverflowError
    args = [symbolic(arg, symbols, exact, power) for arg in node.args]
    if node.op == "pow" and args[1].is_number and abs(args[1]) > _MAX_POWER:  # as x - x + 9^9
        raise OverflowError
    if node.op not in FUNCTIONS:
        return reduce(getattr(operator, node.op.replace("div", "truediv")), args)
    if node.op in ("neg", "abs"):
        return getattr(operator, node.op)(args[0])
    if node.op == "cbrt":
        return sympy.real_root(args[0], 3)
    if node.op in ("log10", "log2"):
        return sympy.log(args[0], int(node.op[3:]))
    return getattr(sympy, node.op)(args[0])


def _constant(node: Node) -> float:
    with np.errstate(all="ignore"):
        return float(evaluator(node)(()))
