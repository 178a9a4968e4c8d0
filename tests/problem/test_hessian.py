"""Second derivatives: exact for a formula, and by differences for a function."""

import numpy as np
import pytest
import sympy as sp

import nmlib as nm
from nmlib.problem.objective import Objective

x, y = sp.symbols("x y", real=True)
CASES = [
    ("100(y - x^2)^2 + (1 - x)^2", 100 * (y - x**2) ** 2 + (1 - x) ** 2),
    ("x y/(1 + x y)/x^3 - 7", y / (1 + x * y) / x**2),
    ("x^y + 2^(x y) + x^1", x**y + 2 ** (x * y)),
    ("max(x^3, y^3) + |x - y| y", y**3 + (y - x) * y),
    ("log10(x y) + log2(x + y) + cbrt(x y)", sp.log(x * y, 10) + sp.log(x + y, 2) + sp.cbrt(x * y)),
    *(
        (f"{name}(x y^2)", getattr(sp, name)(x * y**2))
        for name in "sqrt exp log sin cos tan cot asin acos atan sinh cosh tanh".split()  # noqa: SIM905
    ),
]


@pytest.mark.parametrize(("text", "expression"), CASES)
def test_a_hessian_is_sympys(text, expression):
    point, f = np.array([0.4, 0.9]), nm.formula(text)
    expected = np.array(sp.hessian(expression, (x, y)).subs({x: 0.4, y: 0.9}), dtype=float)
    assert f.hessian(point) == pytest.approx(expected, rel=1e-12, abs=1e-12)
    for given, gradient in ((f, None), (lambda p: f(p), None), (lambda p: f(p), f.gradient)):
        objective = Objective(given, 2, maximize=True, gradient=gradient)
        assert objective.hessian(point) == pytest.approx(-expected, rel=1e-5, abs=1e-5)


def test_powers_have_a_hessian_at_zero_and_below():
    f = nm.formula("x1^2 + x1^1 + x2^3")
    assert f.hessian(0, -1).tolist() == [[2, 0], [0, -6]]
    assert nm.formula("7").hessian(0, 0).tolist() == [[0, 0], [0, 0]]


def test_the_entries_in_latex():
    rows = nm.formula("x1^3 + x1 x2").hessian_latex(sign=-1)
    assert rows == [["- 6 x_{1}", "-1"], ["-1", "0"]]
    assert nm.formula("|x1|").hessian_latex() is None
