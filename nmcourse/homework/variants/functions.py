"""The functions that tasks minimise: exact on fractions, printable, and plain JSON underneath.

A polynomial is a list of monomials `[coefficient, [indices]]`, so 3·x₁x₂ is `[3, [0, 1]]`.
A term is `[weight, shape, polynomial]`, where the shape is "plain", "abs" or "square".
"""

import re
from dataclasses import dataclass, replace
from itertools import permutations
from typing import Any

import numpy as np

from nmlib.working.function import coefficients

Polynomial = list[list[Any]]
Term = list[Any]


@dataclass(frozen=True, repr=False)
class Function:
    """The sum of some terms, or the largest of them."""

    terms: list[Term]
    largest: bool = False
    letter: str = "t"  # what a lone variable is called

    def __call__(self, point: Any) -> Any:
        x = np.asarray(point).ravel().tolist()
        parts = []
        for weight, shape, polynomial in self.terms:
            inner = _value(polynomial, x)
            if shape != "plain":
                inner = abs(inner) if shape == "abs" else inner * inner
            parts.append(inner if weight == 1 else inner * weight)
        return max(parts) if self.largest else sum(parts[1:], parts[0])

    def gradient(self, point: Any) -> Any:
        """∇f at a point, for a sum of plain and squared terms."""
        if self.largest or any(shape == "abs" for _, shape, _ in self.terms):
            raise ValueError(f"{self.formula} has kinks, so this task uses no gradient.")
        x = np.asarray(point).ravel().tolist()
        slopes = [0 * value for value in x]
        for weight, shape, polynomial in self.terms:
            outer = weight * (2 * _value(polynomial, x) if shape == "square" else 1)
            for coefficient, indices in polynomial:
                for k, i in enumerate(indices):
                    rest = [[coefficient, indices[:k] + indices[k + 1 :]]]
                    slopes[i] += outer * _value(rest, x)
        return np.array(slopes)

    def hessian(self, point: Any) -> Any:
        """∇²f at a point, for a polynomial."""
        if self.largest or any(shape != "plain" for _, shape, _ in self.terms):
            raise ValueError(f"{self.formula} is not multiplied out, so this task uses no Hessian.")
        x = np.asarray(point).ravel().tolist()
        bends = [[0 * value for value in x] for _ in x]
        for weight, _, polynomial in self.terms:
            for coefficient, indices in polynomial:
                for j, k in permutations(range(len(indices)), 2):
                    rest = [i for place, i in enumerate(indices) if place not in (j, k)]
                    bends[indices[j]][indices[k]] += weight * _value([[coefficient, rest]], x)
        return np.array(bends)

    def __neg__(self) -> "Function":
        if self.largest:
            raise ValueError("Only a sum can be negated term by term.")
        return replace(self, terms=[[-weight, *rest] for weight, *rest in self.terms])

    @property
    def formula(self) -> str:
        """The function as `nm.formula` reads it."""
        parts = [_term_text(*term) for term in self.terms]
        return f"max({', '.join(parts)})" if self.largest else _added(parts)

    @property
    def latex(self) -> str:
        """The function as it is written on the board."""
        variable = r"x_\1" if "x2" in self.formula else self.letter
        text = re.sub(r"x(\d)", variable, self.formula).replace("*", "")
        text = re.sub(r"abs\(([^()]*)\)", r"\\lvert \1 \\rvert", text)
        return rf"\max\lbrace {text[4:-1]} \rbrace" if self.largest else text

    def __repr__(self) -> str:
        return f'nm.formula("{self.formula}")'


def linear(weights: list[Any], constant: Any = 0) -> Polynomial:
    """c₁x₁ + c₂x₂ + … + constant."""
    monomials = [*([c, [i]] for i, c in enumerate(weights)), [constant, []]]
    return [monomial for monomial in monomials if monomial[0]]


def offset(i: int, centre: Any) -> Polynomial:
    """The coordinate with index i, less `centre`."""
    return linear([0] * i + [1], -centre)


def expanded(*monomials: list[Any]) -> Function:
    """The sum of these monomials, in x or in x₁, x₂, …"""
    return Function([[1, "plain", [monomial for monomial in monomials if monomial[0]]]], letter="x")


def quadratic(a: Any, b: Any, cross: Any, p: Any, q: Any) -> Function:
    """a·x₁² + b·x₂² + cross·x₁x₂ + p·x₁ + q·x₂."""
    monomials = [[a, [0, 0]], [b, [1, 1]], [cross, [0, 1]], [p, [0]], [q, [1]]]
    return Function([[1, "plain", [monomial for monomial in monomials if monomial[0]]]])


def along(f: Any, x: Any, d: Any) -> Any:
    """The coefficients (a, b, c) of f(x + t·d) = a·t² + b·t + c, for a quadratic f."""
    return coefficients(f, x, d, 2)


def lowest_along(f: Any, x: Any, d: Any) -> Any:
    """The t that minimises f(x + t·d), for a quadratic f."""
    a, b, _ = along(f, x, d)
    return -b / (2 * a)


def _value(polynomial: Polynomial, x: list[Any]) -> Any:
    total = None
    for product, indices in polynomial:
        for i in indices:
            product = x[i] if type(product) is int and product == 1 else x[i] * product
        total = product if total is None else total + product
    return total


def _term_text(weight: Any, shape: str, polynomial: Polynomial) -> str:
    if shape == "plain":
        return _added([_monomial_text(weight * c, indices) for c, indices in polynomial])
    inner = _term_text(1, "plain", polynomial)
    if shape == "abs":
        return _scaled(weight, f"abs({inner})")
    return _scaled(weight, f"{inner}^2" if inner.isalnum() and inner[0] == "x" else f"({inner})^2")


def _monomial_text(coefficient: Any, indices: list[int]) -> str:
    powers = {i + 1: indices.count(i) for i in indices}
    factors = [f"x{i}" if power == 1 else f"x{i}^{power}" for i, power in powers.items()]
    return _scaled(coefficient, "*".join(factors)) if factors else f"{coefficient:g}"


def _scaled(factor: Any, text: str) -> str:
    return {1: text, -1: f"-{text}"}.get(factor, f"{factor:g}*{text}")


def _added(parts: list[str]) -> str:
    return " + ".join(parts).replace("+ -", "- ")
