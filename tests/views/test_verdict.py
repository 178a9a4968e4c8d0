"""A run that meets its stopping test away from a minimum is said to have done so."""

import json
import re

import numpy as np
import pytest

import nmlib as nm
from every_method import METHODS

P = nm.problems
KINK = "2|x1 - x2| + (x1 + x2 - 3)^2"
SADDLE = "x^2 - y^2 + y^4"
ZANGWILL = "(x - y + z)^2 + (-x + y + z)^2 + (x + y - z)^2"
FALSE_STOPS = [
    (nm.gauss_seidel, KINK, (0, 0), {}, "kink"),
    (nm.gauss_seidel, KINK, (0, 0), {"eps": 0.1}, "kink"),
    (nm.gauss_seidel, f"1e-20({KINK})", (0, 0), {}, "kink"),
    (nm.powell, f"{KINK} + 1000", (2, 2), {}, "kink"),
    (nm.hooke_jeeves, "|x1 - 1| + 10|x2 - x1^2|", (0, 0), {}, "between the axes"),
    (nm.hooke_jeeves, "100|x - 2y| + |x + y - 3|", (0, 0), {"eps": 0.01}, "kink"),
    (nm.rosenbrock_method, "max(x - 2y, y - 2x) + (x^2 + y^2)/10", (0, 0), {}, "kink"),
    (nm.gauss_seidel, "5|x1-x2| + 5|x2-x3| + 5|x3-x4| + (x1+x2+x3+x4-2)^2", [0.3] * 4, {}, "kink"),
    (nm.gauss_seidel, "x^2 + y^2 - 3x*y + x^4 + y^4", (0, 0), {}, "saddle"),
    (nm.gradient_descent, SADDLE, (1, 0), {}, "saddle"),
    (nm.gradient_descent, SADDLE, (1, 1e-9), {"alpha": 0.1, "eps": 0.01}, "saddle"),
    (nm.gradient_descent, "x^3", 1, {"alpha": 0.1, "eps": 1e-3}, "saddle"),
    (nm.gradient_descent, "cos(x) + cos(y)", (1e-8, 0), {}, "every side"),
    (nm.powell, ZANGWILL, (0.5, 1, 0.5), {"rules": "basic"}, "linearly dependent"),
    (nm.nelder_mead, P.mckinnon, P.mckinnon.start, {"rules": "standard"}, "simplex has closed"),
]
TRUE_MINIMA = [
    "100(y - x^2)^2 + (1 - x)^2",
    "(x - 2)^4 + (x - 2y)^2",
    "20 + x^2 + y^2 - 10cos(2pi x) - 10cos(2pi y)",
    "(x - y)^2 + 1000",
    "|x - y|",
    "1e-20((x - 1)^2 + 9(y - x)^2)",
]


@pytest.mark.parametrize(("method", "f", "start", "options", "why"), FALSE_STOPS)
def test_a_false_stop_is_named_with_a_lower_point(method, f, start, options, why):
    run = method(f, start, **options)
    text = str(nm.explain(run))
    assert run.status == "converged"
    assert "not a minimum" in text and why in text
    lower = np.array(re.search(r"nearby, \$f\((.*?)\)", text)[1].split(","), float)
    assert run.f(lower) < run.fun
    assert np.linalg.norm(lower - run.x) < max(1, np.linalg.norm(run.x))


def test_where_the_two_exam_problems_stop():
    assert nm.gauss_seidel(KINK, (0, 0)).x == pytest.approx((2, 2), abs=1e-4)
    assert nm.gradient_descent(SADDLE, (1, 0)).x == pytest.approx((0, 0), abs=1e-6)


@pytest.mark.parametrize("method", METHODS, ids=lambda m: m.__name__)
def test_it_is_quiet_at_a_minimum_and_when_eps_is_coarse(method):
    for f in TRUE_MINIMA:
        for eps in (1e-6, 0.01, 0.3):
            run = method(f, (-1.2, 0.9), eps=eps, max_iter=200)
            at_a_peak = "cos" in f and np.linalg.eigvalsh(run.f.hessian(run.x)).min() < 0
            assert at_a_peak or "not a minimum" not in str(nm.explain(run)), (f, eps)


def test_a_maximum_is_called_so():
    text = str(nm.explain(nm.gauss_seidel(f"-({KINK})", (0, 0), maximize=True)))
    assert "not a maximum" in text and "is higher than $-1$" in text


def test_a_users_function_gets_no_extra_calls():
    calls = []

    def f(x, y):
        calls.append((x, y))
        return 2 * abs(x - y) + (x + y - 3) ** 2

    run = nm.gauss_seidel(f, (0, 0))
    assert "not a minimum" not in str(nm.explain(run))
    assert len(calls) == run.nfev


def test_the_explorer_gives_the_verdict_and_takes_it_back():
    explorer = nm.explore(nm.gradient_descent, SADDLE, (1, 0))
    film = json.loads(explorer._canvas.film)
    assert "not a minimum" in film["caption"]
    assert "saddle" in film["frames"][str(explorer.run.nit)][1][-1][1]
    explorer.controls["start"].value = "(1, 0.5)"
    assert "not a minimum" not in explorer._canvas.film
