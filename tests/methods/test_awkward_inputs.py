"""Objectives, starts and options as users bring them. These hold for every method."""

import math
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose

import nmlib as nm
from every_method import EVERY_METHOD

pytestmark = pytest.mark.filterwarnings("error")
every_method = pytest.mark.parametrize("method", EVERY_METHOD.values(), ids=EVERY_METHOD)


def bowl(x):
    return (x[0] - 3) ** 2 + 2 * (x[1] - 4) ** 2 + x[0] * x[1] / 10


@every_method
def test_nan_everywhere_is_undefined(method):
    assert method(lambda x: math.nan, (1, 2)).status == "undefined"


@every_method
@pytest.mark.parametrize(
    "f",
    [
        "x1 - ln(x1) + x2 - 2 sqrt(x2)",
        lambda x: x[0] - np.log(x[0]) + x[1] - 2 * np.sqrt(x[1]),
        lambda x: (x[0] - 1) ** 2 + (x[1] - 1) ** 2 if min(x) > 0.6 else math.inf,
    ],
)
def test_a_region_without_values_is_avoided(method, f):
    assert_allclose(method(f, (4.3, 2.6)).x, (1, 1), atol=1e-4)


@every_method
@pytest.mark.parametrize(("f", "start"), [("x1 + x2", (0, 0)), ("-x1^2", 1), (lambda x: -x * x, 1)])
def test_an_unbounded_function_is_no_success(method, f, start):
    assert method(f, start, max_iter=1500).status in ("diverged", "max_iter", "max_eval")


@every_method
def test_a_constant_stops_soon(method):
    run = method(lambda x: 7, (1, 2))
    assert run.nfev < 300
    assert run.fun == 7


@every_method
@pytest.mark.parametrize("kind", [int, np.float32, float])
def test_any_kind_of_start_gives_the_same_run_and_is_left_alone(method, kind):
    start = np.array([0, 2], dtype=kind)
    assert np.array_equal(method(bowl, start).path, method(bowl, (0.0, 2.0)).path)
    assert start.tolist() == [0, 2]


@every_method
@pytest.mark.parametrize("start", [(1e-8, 1e-8), (3, 4)])
def test_a_tiny_start_or_one_at_the_minimum(method, start):
    run = method("(x1 - 3)^2 + (x2 - 4)^2", start)
    assert run.success
    assert_allclose(run.x, (3, 4), atol=1e-4)


@every_method
@pytest.mark.parametrize("start", [1, [1]])
@pytest.mark.parametrize(
    "f", ["(x - 2.3)^2", lambda x: math.cosh(x - 2.3), lambda x: (x - 2.3) ** 2]
)
def test_one_variable(method, f, start):
    run = method(f, start)
    assert run.x.shape == (1,)
    assert run.x[0] == pytest.approx(2.3, abs=1e-4)


@every_method
def test_untidy_functions_give_the_clean_run(method):
    def scribbles(x):
        value = bowl(x)
        x[:] = 99
        return value

    clean = method(bowl, (0, 0)).path
    for f in (scribbles, lambda x: np.array([bowl(x)]), lambda a, b: bowl((a, b))):
        assert np.array_equal(method(f, (0, 0)).path, clean)


@every_method
@pytest.mark.parametrize(("value", "words"), [(None, "None"), ([1, 2], "vector"), (1j, "complex")])
def test_a_value_that_is_no_real_number(method, value, words):
    with pytest.raises(TypeError, match=words):
        method(lambda x: value, (1, 2))


@every_method
def test_an_exception_in_f_gets_the_point_as_a_note(method):
    with pytest.raises(KeyError) as caught:
        method(lambda x: {}["a"], (1, 2))
    assert "(1, 2)" in caught.value.__notes__[0]


@every_method
def test_the_evaluation_limit_holds_wherever_it_falls(method):
    for limit in range(1, min(30, method(bowl, (0, 0)).nfev)):
        calls = []
        run = method(lambda x, calls=calls: calls.append(x) or bowl(x), (0, 0), max_eval=limit)
        assert (run.status, run.nfev, len(calls)) == ("max_eval", limit, limit)
        assert run.fun == bowl(run.x) <= bowl((0, 0))


@every_method
def test_maximising_keeps_the_users_sign(method):
    up, down = method(lambda x: -bowl(x), (0, 0), maximize=True), method(bowl, (0, 0))
    assert np.array_equal(up.path, down.path)
    assert [up.fun, *(s.fun for s in up.steps)] == [-down.fun, *(-s.fun for s in down.steps)]


@every_method
def test_convergence_is_tested_before_the_limits(method):
    free = method(bowl, (0, 0))
    assert method(bowl, (0, 0), max_iter=free.nit, max_eval=free.nfev).success
    assert method(bowl, (0, 0), max_iter=free.nit - 1).status == "max_iter"


@pytest.mark.parametrize(
    ("start", "options", "words"),
    [
        ([(0, 0), (1, 1), (2, 2)], {}, "collinear"),
        ([(0, 0), (1, 1), (0, 0)], {}, r"repeated vertex \(0, 0\)"),
        ([(0, 0), (1, 1)], {}, "3 vertices"),
        ([(0, 0), (1,), (0, 1)], {}, "differ in length"),
        ((0, math.nan), {}, "finite"),
        ("zero, zero", {}, "real numbers"),
        ((0, 0), {"beta": 1.5}, "beta .* below 1"),
        ((0, 0), {"gamma": 0.5}, "gamma .* above 1"),
        ((0, 0), {"eps": -1}, "eps .* at least 0"),
        ((0, 0), {"alpha": (0, 5)}, "alpha"),
        ((0, 0), {"rules": "scipy"}, "rules must be one of 'minho'"),
        ((0, 0), {"tol": 1}, "Did you mean eps"),
        ((1e20, 0), {"step": 1}, "lost in rounding"),
    ],
)
def test_a_bad_argument_is_named(start, options, words):
    with pytest.raises((ValueError, TypeError), match=words):
        nm.nelder_mead(bowl, start, **options)


def test_a_gradient_that_is_given_is_used_and_checked():
    run = nm.gradient_descent(lambda x: x @ x, (1, 2), alpha=0.25, gradient=lambda x: 2 * x)
    assert run.nfev == run.njev == run.nit + 1
    with pytest.raises(ValueError, match="one number for each of the 2 variables"):
        nm.gradient_descent(lambda x: x @ x, (1, 2), gradient=lambda x: 1.0)


@pytest.mark.parametrize("start", [(-2, 1), (-1.5, 0.2)])
def test_the_gradient_method_jams_on_a_kink(start):
    run = nm.gradient_descent("|x1 - 1| + |x1 - x2|", start)
    assert (run.status, run.nit) == ("stalled", 1)
    assert run.x[0] == pytest.approx(run.x[1], abs=1e-8)


def test_a_start_on_a_summit_is_no_success():
    assert nm.gradient_descent("cos(x1) + x2^2", (0, 0)).status == "stalled"


def test_running_a_method_loads_nothing_heavier_than_numpy():
    program = (
        "import sys, nmlib as nm; nm.powell(lambda x: x @ x, (1, 2)); "
        "print(*{'scipy', 'sympy', 'matplotlib', 'lark', 'ipywidgets'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program]).strip() == b""
