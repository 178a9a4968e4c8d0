"""Armijo's rule, Newton and quasi-Newton, against Minho's figures, SciPy and plain NumPy."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize, rosen, rosen_der, rosen_hess

import nmlib as nm

pytestmark = pytest.mark.filterwarnings("error")
SMOOTH = ["x1 x2^2 + (2 - x1)^2", "x1^4 + x2^4 - 4x1 x2", "sin(x1) cos(x2) + (x1^2 + x2^2)/10"]
STARTS = np.random.default_rng(5).uniform(-2, 2, (12, 2)).round(2)


def operations(run):
    return [step.operation for step in run.steps]


def test_safeguarded_newton_as_examined():
    run = nm.newton("-sin(x1 - 1) - x2^4", (1, 1), mu=1e-6, eta=1e-6, max_iter=2, maximize=True)
    assert_allclose(run.path[1:], [(0.5, -1), (-1.330487, -0.666667)], atol=1e-6)
    assert run.fun == pytest.approx(0.527518, abs=1e-6)
    assert operations(run) == ["singular", "descent"]
    first = run.steps[0]  # derivatives have the sign of the f given
    assert (first.alpha, first.gradient.tolist()) == (0.5, [-1, -4])
    assert (first.hessian.tolist(), first.direction.tolist()) == ([[0, 0], [0, -12]], [-1, -4])


def test_bfgs_and_dfp_as_examined():
    run = nm.quasi_newton("x1 x2/(1 + x1 x2) - 0.04x1 - 0.06x2", (2, 1), eps=0.1, maximize=True)
    assert_allclose(run.path[1:], [(2.0711, 1.1622), (2.3123, 1.6378)], atol=5e-5)
    power = "10^4 x/((x + 20)^2 + y^2)"
    run = nm.quasi_newton(power, (10, 5), update="dfp", eps=0.5, maximize=True)
    assert_allclose(
        run.path[1:], [(13.7984, 3.8313), (16.9672, 2.3545), (19.0402, 1.1795)], atol=5e-5
    )


def by_the_book(f, x, kind, mu, eta=0.05, restart=False):
    """Four iterations, written straight from the rules."""
    path, H, eye = [x], np.eye(2), np.eye(2)
    for _ in range(4):
        g = f.gradient(x)
        d = -g
        if kind == "newton":
            d = np.linalg.solve(f.hessian(x), -g)
            d = -g if abs(g @ d) <= eta else -d if g @ d > eta else d
        elif kind != "gradient" and g @ H @ g > 0:
            d = -H @ g
        elif restart:
            H = eye
        alpha = 1
        while f(x + alpha * d) > f(x) + mu * alpha * g @ d:
            alpha /= 2
        s, y = (alpha * d)[:, None], (f.gradient(x + alpha * d) - g)[:, None]
        if kind == "dfp":
            H = H - H @ y @ y.T @ H / (y.T @ H @ y) + s @ s.T / (s.T @ y)
        elif kind == "bfgs":
            H = (eye - s @ y.T / (s.T @ y)) @ H @ (eye - y @ s.T / (s.T @ y)) + s @ s.T / (s.T @ y)
        path.append(x := x + alpha * d)
    return path


@pytest.mark.parametrize(
    ("kind", "method", "options", "branches"),
    [
        ("gradient", nm.gradient_descent, {"line_search": "armijo"}, 1),
        ("newton", nm.newton, {"eta": 0.05}, 3),
        ("bfgs", nm.quasi_newton, {}, 2),
        ("bfgs", nm.quasi_newton, {"restart": True}, 2),
        ("dfp", nm.quasi_newton, {"update": "dfp"}, 2),
    ],
)
def test_other_problems_follow_the_rules(kind, method, options, branches):
    taken = set()
    for f in map(nm.formula, SMOOTH):
        for start, mu in zip(STARTS, [0.001, 0.1, 0.4] * 4, strict=True):
            run = method(f, start, mu=mu, max_iter=4, eps=0, **options)
            expected = by_the_book(f, start, kind, mu, restart="restart" in options)
            assert_allclose(
                run.path, expected[: run.nit + 1 if run.success else 5], rtol=1e-7, atol=1e-9
            )
            taken.update(operations(run))
    assert len(taken) == branches


@pytest.mark.parametrize("method", [nm.newton, nm.quasi_newton])
@pytest.mark.parametrize("line_search", ["armijo", "exact"])
def test_the_banana_in_five_variables_ends_where_scipy_does(method, line_search):
    start = (1.3, 0.7, 0.8, 1.9, 1.2)
    run = method(rosen, start, line_search=line_search, gradient=rosen_der)
    assert run.success
    assert run.nit < 100
    assert_allclose(run.x, minimize(rosen, start, jac=rosen_der, tol=1e-10).x, atol=1e-6)


@pytest.mark.parametrize("update", ["bfgs", "dfp"])
def test_exact_searches_solve_a_quadratic_in_n_iterations(update):
    f = "2x1^2 + x2^2 + 3x3^2 + x1 x2 - x2 x3 - x1 + 4x3"
    assert nm.quasi_newton(f, (1, 2, 3), update=update, line_search="exact").nit == 3


def test_hess_and_hessp_replace_the_differences():
    method = nm.for_scipy(nm.newton)
    for given in ({"hess": rosen_hess}, {"hessp": lambda x, p: rosen_hess(x) @ p}):
        result = minimize(rosen, (-1.2, 1), jac=rosen_der, method=method, **given)
        assert result.njev == result.nit + 1
        assert_allclose(result.run.steps[0].hessian, [[1330, 480], [480, 200]], rtol=1e-14)
    with pytest.raises(ValueError, match="hessian must return 2 rows of 2"):
        nm.newton(rosen, (0, 0), hessian=lambda x: [1, 2])


def test_what_is_equal_on_paper_is_decided_as_on_paper():
    # f(x + d) = 0.7·0.16 x² is exactly the bound, 0.7(1 − 2.8μ)x², for μ = 0.3.
    for start in (0.1, 0.3, 0.7, 1.1, 3):
        run = nm.gradient_descent("0.7x^2", start, line_search="armijo", mu=0.3, max_iter=1)
        assert run.steps[0].alpha == 1
    assert nm.newton("x^4", 0.45, eps=0.108).nit == 1  # f′(0.3) = 0.108
    assert operations(nm.newton("x^2", 0.1, eta=0.02, max_iter=1)) == ["orthogonal"]
    assert operations(nm.newton("(0.1x1 + 0.3x2)^2", (1, 1), max_iter=1)) == ["singular"]


def test_the_course_tests_the_gradient_only_after_a_step():
    assert nm.gradient_descent("x^2", 0.1, eps=1).nit == 0
    assert nm.gradient_descent("x^2", 0.1, eps=1, line_search="armijo").nit == 1


def test_armijo_goes_by_the_slope_where_rounding_hides_the_values():
    assert nm.gradient_descent("1e9 + (x - 1)^2 + (x - 1)^4", 1.3, line_search="armijo").success


def test_basic_newton_takes_the_whole_step_even_uphill():
    run = nm.newton("sqrt(1 + x^2)", 1.1, rules="basic", max_iter=2)
    assert_allclose(run.path.ravel(), [1.1, -(1.1**3), 1.1**9])
    assert nm.newton("sqrt(1 + x^2)", 1.1).success


@pytest.mark.parametrize(
    ("f", "start", "options", "words"),
    [
        ("(x1 - x2)^2", (1, 0), {}, r"singular at \(1, 0\)"),
        ("x1^2 - x2^2", (1, 2), {}, "a saddle point, not a minimum"),
        ("-x^2", 1, {}, "a maximum, not a minimum"),
        ("x^2", 1, {"maximize": True}, "a minimum, not a maximum"),
        ("x - ln(x)", 3, {}, r"leads to \(-3\)"),
    ],
)
def test_basic_newton_says_why_it_failed(f, start, options, words):
    run = nm.newton(f, start, rules="basic", **options)
    assert not run.success
    assert re.search(words, run.message)


@pytest.mark.parametrize("update", ["bfgs", "dfp"])
def test_an_update_that_would_divide_by_zero_is_skipped(update):
    run = nm.quasi_newton("x1^2 - x2^2", (1, 1), update=update, max_iter=2)
    assert run.steps[1].inverse_hessian.tolist() == [[1, 0], [0, 1]]
    assert r"would divide by $s^\top y = 0$" in str(nm.explain(run))


@pytest.mark.parametrize("method", [nm.newton, nm.quasi_newton, nm.gradient_descent])
def test_a_kink_and_a_saddle_get_a_sentence(method):
    assert "kink" in method("|x - 2.3| + x^2/10", 5, line_search="armijo").message
    for f in ("x1^2 - x2^2", "x1 x2", lambda x: x[0] * x[1]):
        run = method(f, (0, 0), line_search="armijo")
        assert (run.status, "saddle" in run.message) == ("stalled", True)


@pytest.mark.parametrize(
    ("options", "words"),
    [({"mu": 0.5}, "mu .* below 0.5"), ({"alpha": 0.1}, "Leave one of them out")],
)
def test_bad_options_for_armijo(options, words):
    with pytest.raises(ValueError, match=words):
        nm.gradient_descent("x^2", 1, line_search="armijo", **options)
