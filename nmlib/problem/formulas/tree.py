"""The tree of a formula, and how to compute its value, its gradient and its Hessian."""

import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from nmlib.problem.vectors import Array

_Rule = Callable[[Any], Any]

# Each function of one argument, with its first and second derivatives.
FUNCTIONS: dict[str, tuple[_Rule, _Rule, _Rule]] = {
    "neg": (operator.neg, lambda u: -1.0, lambda u: 0.0),
    "abs": (abs, np.sign, lambda u: 0.0),
    "sqrt": (np.sqrt, lambda u: 0.5 / np.sqrt(u), lambda u: -0.25 / u**1.5),
    "cbrt": (np.cbrt, lambda u: 1 / (3 * np.cbrt(u) ** 2), lambda u: -2 / (9 * np.cbrt(u) ** 5)),
    "exp": (np.exp, np.exp, np.exp),
    "log": (np.log, lambda u: 1 / u, lambda u: -1 / u**2),
    "log10": (np.log10, lambda u: 1 / (u * np.log(10)), lambda u: -1 / (u**2 * np.log(10))),
    "log2": (np.log2, lambda u: 1 / (u * np.log(2)), lambda u: -1 / (u**2 * np.log(2))),
    "sin": (np.sin, np.cos, lambda u: -np.sin(u)),
    "cos": (np.cos, lambda u: -np.sin(u), lambda u: -np.cos(u)),
    "tan": (np.tan, lambda u: 1 / np.cos(u) ** 2, lambda u: 2 * np.tan(u) / np.cos(u) ** 2),
    "cot": (
        lambda u: 1 / np.tan(u),
        lambda u: -1 / np.sin(u) ** 2,
        lambda u: 2 / (np.tan(u) * np.sin(u) ** 2),
    ),
    "asin": (np.arcsin, lambda u: 1 / np.sqrt(1 - u * u), lambda u: u / (1 - u * u) ** 1.5),
    "acos": (np.arccos, lambda u: -1 / np.sqrt(1 - u * u), lambda u: -u / (1 - u * u) ** 1.5),
    "atan": (np.arctan, lambda u: 1 / (1 + u * u), lambda u: -2 * u / (1 + u * u) ** 2),
    "sinh": (np.sinh, np.cosh, np.sinh),
    "cosh": (np.cosh, np.sinh, np.cosh),
    "tanh": (np.tanh, lambda u: 1 / np.cosh(u) ** 2, lambda u: -2 * np.tanh(u) / np.cosh(u) ** 2),
}

# The operations that fold two or more arguments from the left.
FOLDS: dict[str, Callable[[Any, Any], Any]] = {
    "add": operator.add,
    "mul": operator.mul,
    "div": operator.truediv,
    "pow": operator.pow,
    "max": np.maximum,
    "min": np.minimum,
}


@dataclass(frozen=True, slots=True)
class Node:
    """A "number", a "variable", or a key of FUNCTIONS or FOLDS applied to `args`."""

    op: str
    args: tuple["Node", ...] = ()
    value: float = 0.0  # a number's value, or a variable's index from 0
    name: str = ""  # a variable's name; or "pi" or "e", where the number was typed by name
    position: int = 0  # where a variable stands in the text
    depth: int = 0

    def walk(self) -> Iterator["Node"]:
        """This node and all below it."""
        pending = [self]
        while pending:
            node = pending.pop()
            pending.extend(reversed(node.args))
            yield node

    @property
    def is_constant(self) -> bool:
        return all(node.op != "variable" for node in self.walk())


def evaluator(node: Node) -> Callable[[Any], Any]:
    """A function of x that computes the node. Each x[i] may be a number or a whole grid."""
    if node.op == "number":
        number = np.float64(node.value)
        return lambda x: number
    if node.op == "variable":
        return operator.itemgetter(int(node.value))
    parts = [evaluator(arg) for arg in node.args]
    first, last = parts[0], parts[-1]
    if node.op in FUNCTIONS:
        function = FUNCTIONS[node.op][0]
        return lambda x: function(first(x))
    fold = FOLDS[node.op]
    if len(parts) == 2:
        return lambda x: fold(first(x), last(x))
    return lambda x: reduce(fold, [part(x) for part in parts])


def differentiate(node: Node, x: Array, axes: Array) -> tuple[Any, Any]:
    """The node's value and gradient at x, by the rules of calculus; `axes` is the identity.

    The gradient of a constant is None. At a kink, |u| has slope 0, and max and min follow the
    first of their equal arguments.
    """
    if node.op == "number":
        return np.float64(node.value), None
    if node.op == "variable":
        return x[int(node.value)], axes[int(node.value)]
    u, du = differentiate(node.args[0], x, axes)
    if node.op in FUNCTIONS:
        function, derivative, _ = FUNCTIONS[node.op]
        return function(u), None if du is None else derivative(u) * du
    for arg in node.args[1:]:
        v, dv = differentiate(arg, x, axes)
        w = FOLDS[node.op](u, v)
        if node.op in ("max", "min"):
            du = du if w == u else dv
        else:
            by_u, by_v = _PARTIALS[node.op](u, v, w)
            terms = [rate * d for rate, d in ((by_u, du), (by_v, dv)) if d is not None]
            du = reduce(operator.add, terms) if terms else None
        u = w
    return u, du


# For w = u op v, the derivatives of w by u and by v.
_PARTIALS: dict[str, Callable[[Any, Any, Any], tuple[Any, Any]]] = {
    "add": lambda u, v, w: (1.0, 1.0),
    "mul": lambda u, v, w: (v, u),
    "div": lambda u, v, w: (1 / v, -w / v),
    "pow": lambda u, v, w: (v * u ** (v - 1) if v else 0.0, w * np.log(u) if w else 0.0),
}


def differentiate_twice(node: Node, x: Array, axes: Array) -> tuple[Any, Any, Any]:
    """The node's value, gradient and Hessian at x, in the manner of `differentiate`."""
    if not node.args:
        return *differentiate(node, x, axes), 0.0
    u, du, ddu = differentiate_twice(node.args[0], x, axes)
    if node.op in FUNCTIONS:
        w, first, second = (rule(u) for rule in FUNCTIONS[node.op])
        if du is None:
            return w, None, 0.0
        return w, first * du, first * ddu + second * np.outer(du, du)
    for arg in node.args[1:]:
        v, dv, ddv = differentiate_twice(arg, x, axes)
        w = FOLDS[node.op](u, v)
        if node.op in ("max", "min"):
            du, ddu = (du, ddu) if w == u else (dv, ddv)
        else:
            rates, bends = _PARTIALS[node.op](u, v, w), _SECOND_PARTIALS[node.op](u, v, w)
            moving = [(i, d, dd) for i, d, dd in ((0, du, ddu), (1, dv, ddv)) if d is not None]
            du = sum(rates[i] * d for i, d, _ in moving) if moving else None
            ddu = sum(rates[i] * dd for i, _, dd in moving) + sum(
                bends[i + j] * np.outer(d, e) for i, d, _ in moving for j, e, _ in moving
            )
        u = w
    return u, du, ddu


# For w = u op v, the derivatives of w by u twice, by u and v, and by v twice.
_SECOND_PARTIALS: dict[str, Callable[[Any, Any, Any], tuple[Any, Any, Any]]] = {
    "add": lambda u, v, w: (0.0, 0.0, 0.0),
    "mul": lambda u, v, w: (0.0, 1.0, 0.0),
    "div": lambda u, v, w: (0.0, -1 / v**2, 2 * w / v**2),
    "pow": lambda u, v, w: (
        v * (v - 1) * u ** (v - 2) if v not in (0, 1) else 0.0,
        u ** (v - 1) * (1 + v * np.log(u)),
        w * np.log(u) ** 2 if w else 0.0,
    ),
}
