"""A formula that can be called on a point."""

import re
import reprlib
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nmlib.errors import InputError, InputTypeError
from nmlib.problem.formulas.algebra import derivatives_latex
from nmlib.problem.formulas.latex import latex
from nmlib.problem.formulas.names import Notation
from nmlib.problem.formulas.pieces import mistake
from nmlib.problem.formulas.tree import differentiate, differentiate_twice, evaluator
from nmlib.problem.formulas.variables import lost_powers
from nmlib.problem.vectors import Array


class Formula:
    """A function read from text. Make one with `nm.formula`.

    `variables` holds the names of its `n` variables, in the order of a point's numbers. `name` and
    `maximize` are what its heading says: "f" and None if it is silent.
    """

    def __init__(self, text: str) -> None:
        from nmlib.problem.formulas.grammar import parse

        self.text = text
        self.tree, heading = parse(text)
        self.name, self.variables, self.maximize = heading.name, heading.variables, heading.maximize
        self.n = len(self.variables)
        self.evaluate = evaluator(self.tree)

    def __call__(self, *point: ArrayLike) -> Any:
        """The value at `f((1, 2))` or `f(1, 2)`; grids of coordinates give a grid of values."""
        x = self._point(point)
        with np.errstate(all="ignore"):
            value = self.evaluate(x)
        return float(value) if x.ndim == 1 else np.broadcast_to(value, x.shape[1:]).copy()

    def gradient(self, *point: ArrayLike) -> Array:
        """The exact gradient at a point."""
        x = self._point(point)
        if x.ndim != 1:
            raise InputError("The gradient takes one point, as in f.gradient((1, 2)).")
        with np.errstate(all="ignore"):
            slope = differentiate(self.tree, x, np.eye(len(x)))[1]
        return np.zeros(len(x)) if slope is None else slope + 0.0

    def hessian(self, *point: ArrayLike) -> Array:
        """The exact matrix of second derivatives at a point."""
        x = self._point(point)
        if x.ndim != 1:
            raise InputError("The Hessian takes one point, as in f.hessian((1, 2)).")
        with np.errstate(all="ignore"):
            bend = differentiate_twice(self.tree, x, np.eye(len(x)))[2] + np.zeros((len(x),) * 2)
            return np.asarray(np.triu(bend) + np.triu(bend, 1).T)

    def gradient_latex(self, n: int = 0, sign: int = 1) -> list[str] | None:
        """The partial derivatives of sign·f in LaTeX, or None where they would not help."""
        return derivatives_latex(self.tree, notation(self, n or self.n).symbols, sign, order=1)

    def hessian_latex(self, n: int = 0, sign: int = 1) -> list[list[str]] | None:
        """The rows of the Hessian of sign·f in LaTeX, or None where they would not help."""
        n = n or self.n
        entries = derivatives_latex(self.tree, notation(self, n).symbols, sign, order=2)
        return None if entries is None else [entries[i : i + n] for i in range(0, n * n, n)]

    @property
    def latex(self) -> str:
        """The formula as it was understood, in LaTeX."""
        return latex(self.tree)

    def require(self, n: int, what: str = "the point") -> None:
        """Refuse a point that lacks a variable, or that has more than a paper's own names cover."""
        if n == self.n:
            return
        has = f"{what} has{' only' * (n < self.n)} {n} number{'s' * (n != 1)}"
        names = notation(self, self.n)
        listed = f"The formula's variables are {', '.join(self.variables)}, but {has}."
        usual = not names.own or "xyz".startswith("".join(self.variables).lower())
        for node in self.tree.walk():
            if node.op == "variable" and node.value >= n:
                problem = f"The formula uses {node.name}, but {has}." if usual else listed
                typed = self.text[node.position :]
                if re.match(r"\w[0-9]", typed) and not re.search(r"[\^²³]|\*\*|x1\b", self.text):
                    problem += " " + lost_powers(self.text)
                raise mistake(self.text, node.position, problem)
        if not usual:
            raise InputError(listed)

    def _point(self, point: tuple[Any, ...]) -> Array:
        try:
            given = point[0] if len(point) == 1 else np.broadcast_arrays(*point)
            if given is None:
                raise TypeError
            x = np.atleast_1d(np.asarray(given, dtype=float))
        except (TypeError, ValueError):
            raise InputTypeError(
                f"A formula takes a point, as in f((1, 2)), not {reprlib.repr(point)}."
            ) from None
        self.require(len(x))
        return x

    def __reduce__(self) -> tuple[Any, ...]:
        return formula, (self.text,)

    def __repr__(self) -> str:
        return f"formula({self.text!r})"

    def _repr_latex_(self) -> str:
        return f"${notation(self, self.n).call()} = {self.latex}$"


def formula(text: str | Formula) -> Formula:
    """Read a formula as it is typed, or pasted from a slide.

    >>> f = formula("x1^2 + 4x2^2 - 8x1 - 16x2")
    >>> f((4, 2)), f.gradient((0, 0)).tolist()
    (-32.0, [-8.0, -16.0])
    """
    if isinstance(text, Formula):
        return text
    if not isinstance(text, str):
        raise InputTypeError(
            f'A formula is text, as in "x1^2 + 4x2^2", not {reprlib.repr(text)}.',
        )
    return _remembered(text)


def notation(f: object, n: int) -> Notation:
    """The names of f and of n variables: a formula's own, and otherwise f and x1, x2, …"""
    function, own = (f.name, f.variables) if isinstance(f, Formula) else ("f", ())
    if own in (("x",), ("x", "y")):  # a point may have more numbers than the formula uses
        own = ("x", "y", "z")
    return Notation(function, (*own, *(f"x{i + 1}" for i in range(len(own), n)))[:n])


_remembered = lru_cache(maxsize=128)(Formula)
