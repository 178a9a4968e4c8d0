"""Formulas as students type them: text → tokens → tree → values, gradient and LaTeX."""

from .formula import Formula, formula

__all__ = ["Formula", "formula"]
