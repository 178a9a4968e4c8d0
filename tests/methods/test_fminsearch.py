"""MATLAB's fminsearch, against Minho's figures and SciPy, which was modelled on it."""

import numpy as np
import pytest
from scipy.optimize import fmin, rosen

import nmlib as nm


def fminsearch(f, start, **options):
    return nm.nelder_mead(f, start, rules="fminsearch", **options)


def test_the_figures_of_the_course():
    run = fminsearch("max(|x1|, |x2 - 1|)", (1, 1))
    assert (run.fun, run.nfev) == (pytest.approx(3.372e-5, abs=5e-9), 80)
    run = fminsearch("max(x1^2 + x2^4, (2 - x1)^2 + (2 - x2)^2, 2exp(x2 - x1))", (2, 2))
    assert (run.success, run.nfev) == (True, 103)


@pytest.mark.parametrize("start", [(-1.2, 1), (0, 0), (3, -2), (0.5, 0, 2), (1.3, 0.7, 0.8, 1.9)])
@pytest.mark.parametrize(("tol_x", "tol_fun"), [(1e-4, 1e-4), (0.1, 1e-6), (1e-7, 1)])
def test_every_digit_and_count_is_scipys(start, tol_x, tol_fun):
    run = fminsearch(rosen, start, tol_x=tol_x, tol_fun=tol_fun)
    x, fun, nit, nfev, _ = fmin(
        rosen, start, xtol=tol_x, ftol=tol_fun, full_output=True, disp=False
    )
    assert (run.x.tolist(), run.fun, run.nit, run.nfev) == (x.tolist(), fun, nit, nfev)


def test_the_table_is_matlabs_log():
    lines = repr(nm.table(fminsearch(nm.problems.banana, (-1.2, 1)))).splitlines()
    assert [line.split() for line in lines[:4]] == [
        ["Iteration", "Func-count", "min", "f(x)", "Procedure"],
        ["0", "1", "24.2"],
        ["1", "3", "20.05", "initial", "simplex"],
        ["2", "5", "5.1618", "expand"],
    ]


def test_the_limits_are_200_for_each_variable():
    start = np.arange(8) - 3.5
    run = fminsearch(rosen, start, tol_x=0, tol_fun=0)
    assert run.status == "max_eval"
    assert run.steps[-2].nfev < 1600 <= run.nfev  # MATLAB finishes the iteration
    assert fminsearch(rosen, start, tol_x=0, tol_fun=0, max_eval=9000).nit == 1600


def test_a_tolerance_is_at_least_ten_ulp():
    assert fminsearch("(x - 3)^2 + 1", 1, tol_x=0, tol_fun=0).success


def test_eps_sets_both_tolerances_and_other_rules_refuse_them():
    assert fminsearch(rosen, (0, 0), eps=0.01, tol_x=1).steps[-1].tolerances == (1, 0.01)
    with pytest.raises(ValueError, match="are for rules='fminsearch'"):
        nm.nelder_mead(rosen, (0, 0), tol_x=0.1)
