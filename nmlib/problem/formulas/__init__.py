"""Formulas as students type them: text → tokens → tree → values, gradient and LaTeX."""

from nmlib.problem.formulas.formula import Formula, formula, notation

__all__ = ["Formula", "formula", "notation"]
