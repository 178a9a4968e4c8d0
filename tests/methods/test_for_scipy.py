"""Our methods inside `scipy.optimize.minimize`."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import Bounds, OptimizeWarning, minimize

import nmlib as nm
from every_method import METHODS


def bowl(x, a=1.0, b=2.0):
    return (x[0] - a) ** 2 + 3 * (x[1] - b) ** 2


def slope(x, a=1.0, b=2.0):
    return np.array([2 * (x[0] - a), 6 * (x[1] - b)])


@pytest.mark.parametrize("method", METHODS, ids=lambda m: m.__name__)
def test_args_and_tol_give_the_direct_run(method):
    result = minimize(bowl, (0, 0), args=(3, -1), method=nm.for_scipy(method), tol=1e-3)
    run = method(lambda x: bowl(x, 3, -1), (0, 0), eps=1e-3)
    assert (result.success, result.status, result.nfev, result.nit) == (True, 0, run.nfev, run.nit)
    assert_allclose(result.x, (3, -1), atol=0.02)


@pytest.mark.parametrize(("f", "jac"), [(bowl, slope), (lambda x: (bowl(x), slope(x)), True)])
def test_jac_replaces_the_differences(f, jac):
    result = minimize(f, (0, 0), jac=jac, method=nm.for_scipy(nm.gradient_descent, alpha=0.1))
    assert result.nfev == result.njev == result.nit + 1
    assert_allclose(result.x, (1, 2), atol=1e-5)


def test_limits():
    method = nm.for_scipy(nm.nelder_mead)
    by_iterations = minimize(bowl, (0, 0), method=method, options={"maxiter": 4})
    by_calls = minimize(bowl, (0, 0), method=method, options={"maxfev": 9, "rules": "lodz"})
    assert (by_iterations.nit, by_iterations.success) == (4, False)
    assert (by_calls.nfev, by_calls.success, by_calls.run.options["rules"]) == (9, False, "lodz")


def test_both_forms_of_callback():
    points, values, method = [], [], nm.for_scipy(nm.hooke_jeeves)

    def stop_soon(intermediate_result):
        values.append(intermediate_result.fun)
        if len(values) == 2:
            raise StopIteration

    whole = minimize(bowl, (0, 0), method=method, callback=points.append)
    stopped = minimize(bowl, (0, 0), method=method, callback=stop_soon)
    assert np.array_equal(points, whole.run.path[1:])
    assert values == [bowl(x) for x in points[:2]]
    assert (stopped.nit, stopped.status, stopped.success) == (2, 99, False)


@pytest.mark.parametrize(
    "given",
    [
        {"bounds": [(0, 1)] * 2},
        {"bounds": Bounds(0, 1)},
        {"constraints": {"type": "eq", "fun": sum}},
    ],
)
def test_bounds_and_constraints_are_refused(given):
    with pytest.raises(ValueError, match=f"cannot honour {next(iter(given))}"):
        minimize(bowl, (0, 0), method=nm.for_scipy(nm.powell), **given)


def test_unknown_keywords_are_ignored_with_scipys_warning():
    method = nm.for_scipy(nm.nelder_mead)
    with pytest.warns(OptimizeWarning, match="xatol, adaptive"):
        result = minimize(bowl, (0, 0), method=method, options={"xatol": 1, "adaptive": True})
    assert result.nfev == method(bowl, np.zeros(2), new_in_scipy=None).nfev


def test_limits_may_be_infinite():
    options = {"maxiter": np.inf, "maxfev": np.inf}
    assert minimize(bowl, (0, 0), method=nm.for_scipy(nm.powell), options=options).success


@pytest.mark.parametrize("method", METHODS, ids=lambda m: m.__name__)
def test_the_result_can_be_pickled(method):
    for f in (lambda x, a: bowl(x, a), bowl):
        result = minimize(f, (0, 0), args=(3,), method=nm.for_scipy(method), tol=1e-3)
        again = pickle.loads(pickle.dumps(result))
        assert (again.x.tolist(), again.run.method) == (result.x.tolist(), method)
        assert str(nm.table(again.run)) == str(nm.table(result.run))
    assert again.run.f((3, 2)) == 0


def test_the_result_of_a_local_method_can_be_pickled():
    @nm.method
    def descent(f, x, alpha=0.1):
        while True:
            x = x - alpha * f.gradient(x)
            yield x

    result = minimize(bowl, (0, 0), method=nm.for_scipy(descent))
    assert repr(pickle.loads(pickle.dumps(result)).run) == repr(result.run)
