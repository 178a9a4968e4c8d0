"""DSC in one variable and golden section, with the awkward inputs that the other methods get."""

import math
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize, minimize_scalar

import nmlib as nm
from every_method import ONE_VARIABLE

pytestmark = pytest.mark.filterwarnings("error")
both = pytest.mark.parametrize(("method", "start"), ONE_VARIABLE.values(), ids=ONE_VARIABLE)


def dip(x):
    return math.cosh(x - 2.3) + float(x) / 10


def test_dsc_as_examined():
    run = nm.dsc_1d("x(60 - 2x)^2", 5, eps=0.5, maximize=True)
    assert_allclose(run.path.ravel(), [5, 10.08333, 10.00385], atol=5e-6)
    assert (run.success, run.steps[-1].size) == (True, 0.5)
    run = nm.dsc_1d("max((x - 1)^2, 1)", 4, step=0.5, eps=0.5)
    assert_allclose(run.path.ravel(), [4, 1.115, 1.615], atol=5e-4)


def on_paper(f, x, delta):
    """One iteration of DSC in fractions: the vertex and Δ."""
    way = 1 if f(x + delta) <= f(x) else -1 if f(x - delta) <= f(x) else 0
    three = [x - delta, x, x + delta]
    if way:
        xs = [x, x + way * delta]
        while f(xs[-1]) <= f(xs[-2]):
            xs.append(xs[-1] + 2 * (xs[-1] - xs[-2]))
        a, b, c = xs[-3:]
        m = (b + c) / 2
        three = sorted([a, b, m] if f(b) <= f(m) else [b, m, c])
    (f1, f2, f3), gap = map(f, three), three[1] - three[0]
    return three[1] + (gap * (f1 - f3) / (2 * (f3 - 2 * f2 + f1)) if f1 + f3 > 2 * f2 else 0), gap


@pytest.mark.parametrize(
    "f", [lambda x: x * x - 3 * x, lambda x: abs(x - 1), lambda x: x**4 - 2 * x * x]
)
def test_dsc_agrees_with_fractions_ties_and_all(f):
    for tenths in range(-30, 31):
        for delta in map(Fraction, ("0.1", "0.2", "0.6")):
            x = Fraction(tenths, 10)
            run = nm.dsc_1d(lambda v: f(float(v)), float(x), step=float(delta), max_iter=2)
            for step in run.steps:
                (x, gap), delta = on_paper(f, x, delta), delta / 2
                assert (step.x[0], step.size) == pytest.approx((x, gap), abs=1e-9)


def test_a_spacing_equal_to_eps_stops():
    assert nm.dsc_1d("x^2", 0.01, step=3, beta=0.1, eps=0.3).nit == 2  # 0.1 × 3 > 0.3 in floats


def test_three_equal_values_and_a_constant_get_a_sentence():
    run = nm.dsc_1d("max(x^2, 9)", -2.5, max_iter=1)
    assert (run.steps[0].operation, run.steps[0].values.tolist()) == ("middle", [9, 9, 9])
    assert "The three values are equal" in str(nm.explain(run))
    assert "stays level" in nm.dsc_1d("7", 0).message
    assert nm.dsc_1d("-x^2", 1).status == "diverged"
    assert "level here" in nm.dsc_1d("x^2 + 1", 3, eps=0).message


def test_golden_section_shrinks_by_the_golden_ratio_for_one_evaluation():
    run = nm.golden_section("x^2 + 2exp(-x)", (0, 2), eps=0.3)
    expected = [(0, 1.2361), (0, 0.7639), (0.2918, 0.7639), (0.4721, 0.7639)]
    assert_allclose([step.interval for step in run.steps], expected, atol=5e-5)
    assert [step.nfev for step in run.steps] == [3, 4, 5, 6]


@pytest.mark.parametrize("half", [0.3, 0.7, 1.1, 2.9])
def test_golden_section_keeps_the_right_part_in_a_tie(half):
    run = nm.golden_section("x^2 - 2.2x", (1.1 - half, 1.1 + half), max_iter=1)
    assert run.steps[0].operation == "keep_right"


@pytest.mark.parametrize("start", [(6, 0), [[0], [6]], "[0, 6]", "(0; 6)", np.array([0, 6])])
def test_an_interval_in_any_form(start):
    assert np.array_equal(nm.golden_section(dip, start).path, nm.golden_section(dip, (0, 6)).path)


def test_golden_section_on_hard_intervals():
    assert nm.golden_section("(x - 2)^4", (-1e12, 1e12)).x[0] == pytest.approx(2, abs=1e-6)
    assert "never moved" in nm.golden_section("x^2", (1, 2)).message
    assert nm.golden_section("x^2", (1, 2), eps=0).status == "stalled"


@pytest.mark.parametrize(
    ("method", "start"),
    [(nm.dsc_1d, (1, 2)), *((nm.golden_section, s) for s in (1, (1, 1), (1, 2, 3)))],
)
def test_a_start_of_the_wrong_kind_is_named(method, start):
    with pytest.raises(ValueError, match="start must be"):
        method("x^2", start)


@both
@pytest.mark.parametrize(
    "f", [dip, lambda x: abs(x - 1.7), lambda x: x - np.log(x), lambda x: x**4 - 9 * x]
)
def test_the_minimum_is_scipys(method, start, f):
    expected = minimize_scalar(f, bounds=(0.25, 6), options={"xatol": 1e-9}).x
    run = method(f, start)
    assert run.success
    assert run.x.tolist() == pytest.approx([expected], abs=2e-6)


@both
def test_awkward_functions(method, start):
    assert method(lambda x: math.nan, start).status == "undefined"
    up, down = method(lambda x: -dip(x), start, maximize=True), method(dip, start)
    assert (up.path.tolist(), up.fun) == (down.path.tolist(), -down.fun)
    with pytest.raises(TypeError, match="None"):
        method(lambda x: None, start)
    for limit in range(1, 20):
        run = method(dip, start, max_eval=limit)
        assert (run.status, run.nfev, run.fun) == ("max_eval", limit, dip(run.x[0]))


@both
def test_scipy_can_call_them(method, start):
    ours, best = nm.for_scipy(method), 2.3 - math.asinh(0.1)
    assert minimize(lambda x: dip(x[0]), start, method=ours).x[0] == pytest.approx(best, abs=1e-6)
    assert minimize_scalar(dip, bracket=(0, 6), method=ours).x == pytest.approx(best, abs=1e-6)
