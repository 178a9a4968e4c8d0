"""Experiments of many runs."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import nmlib as nm
from every_method import EVERY_METHOD
from nmlib.studies import progress

P = nm.problems


def test_compare_gives_each_method_the_options_that_it_has():
    methods = [nm.nelder_mead, (nm.powell, {"rules": "basic"}), nm.hooke_jeeves]
    comparison = nm.compare(methods, P.banana, (-1.2, 1), beta=0.4, eps=1e-3)
    assert list(comparison.runs) == ["Nelder-Mead", "Powell's method, basic", "Hooke-Jeeves"]
    alone = nm.hooke_jeeves(P.banana, (-1.2, 1), beta=0.4, eps=1e-3)
    assert comparison.table.rows[2]["evaluations"] == alone.nfev
    assert len(comparison.figure().get_axes()) == 4


def test_an_exact_gradient_costs_what_differences_would():
    by_formula, by_function = (
        nm.compare([nm.gradient_descent], f, (0, 0), alpha=0.1, max_iter=10).table
        for f in (P.quadratic, lambda x: P.quadratic(x))
    )
    assert by_formula.rows[0]["evaluations"] == by_function.rows[0]["evaluations"] == 11 * 5
    assert "2n = 4" in str(by_formula)


@pytest.mark.parametrize("start", [(1,), (1, 1, 1)])
def test_compare_in_other_dimensions(start):
    comparison = nm.compare({"a": nm.dsc, "b": nm.spendley}, lambda x: x @ x, start)
    assert len(comparison.figure().get_axes()[-1].lines) == 2


def test_a_sweep_over_options_holds_each_runs_outcome():
    alphas, betas = [0.5, 1, 2], [0.3, 0.6]
    sweep = nm.sweep(nm.nelder_mead, P.banana, (0, 0), alpha=alphas, beta=betas, eps=1e-3)
    expected = [
        [nm.nelder_mead(P.banana, (0, 0), alpha=a, beta=b, eps=1e-3).nfev for b in betas]
        for a in alphas
    ]
    assert sweep.nfev.tolist() == expected
    assert (sweep.plot().get_xlabel(), sweep.plot().get_ylabel()) == ("α", "β")


def test_failed_runs_are_marked():
    sweep = nm.sweep(nm.gradient_descent, P.quadratic, (0, 0), alpha=[0.1, 0.2, 0.3, 0.4])
    assert sweep.success.tolist() == [True, True, False, False]
    marks = {line.get_label(): line.get_xdata().tolist() for line in sweep.plot().lines}
    assert marks["diverged"] == [2, 3]


def test_a_sweep_over_starts_says_which_minimum_each_finds():
    sweep = nm.sweep(nm.powell, "(x1^2 - 1)^2 + x2^2", x1=[-1.5, 0.8, 1.3], x2=[-1, 1], step=0.1)
    places, which = sweep.minima()
    assert_allclose([x for x, _, _ in places], [(1, 0), (-1, 0)], atol=1e-5)
    assert which.tolist() == [[1, 1], [0, 0], [0, 0]]
    assert "2 places" in sweep._repr_mimebundle_()["text/plain"]


@pytest.mark.parametrize(("delay", "shown"), [(0, True), (1e6, False)])
def test_the_progress_bar_waits(monkeypatch, capsys, delay, shown):
    monkeypatch.setattr(progress, "DELAY", delay)
    nm.sweep(nm.powell, P.sphere, (1, 1), step=[1, 2])
    assert ("0/2" in capsys.readouterr().err) == shown


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: nm.sweep(nm.powell, P.sphere, (1, 1)), "one or two options"),
        (lambda: nm.sweep(nm.powell, P.sphere, step=[1, 2]), "needs a start"),
        (lambda: nm.sweep(nm.nelder_mead, P.sphere, (1, 1), beta=[0.5, 2]), "beta"),
        (lambda: nm.compare(nm.powell, P.sphere, (1, 1)), "must be a list"),
        (lambda: nm.compare([nm.powell], P.sphere, (1, 1), gamma=2), "'gamma'"),
        (lambda: nm.probe(nm.powell("0/0", (1, 1))), "no answer to probe"),
        (lambda: nm.probe((1, 1)), "run must be"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises((ValueError, TypeError), match=words):
        call()


def test_probe_exposes_mckinnons_case():
    finding = nm.probe(nm.nelder_mead(P.mckinnon, P.mckinnon.start, rules="standard"))
    assert finding.found
    assert_allclose([*finding.x, finding.fun], [0, -0.5, -0.25], atol=1e-6)


@pytest.mark.parametrize("sign", [1, -1])
def test_probe_exposes_gauss_seidel_on_a_kink(sign):
    run = nm.gauss_seidel(f"{sign}(|x1 - 1| + 3|x1 - x2|)", (-1, -1), maximize=sign < 0)
    assert (run.success, run.fun) == (True, 2 * sign)
    assert_allclose(nm.probe(run).x, (1, 1), atol=1e-5)


def test_probe_sees_past_a_steep_variable():
    run = nm.gauss_seidel("(x1 - 20)^2 + 1e12(x2 - x1/1000)^2", (25, 0.025))
    assert run.success
    assert nm.probe(run).fun < 1 < run.fun


@pytest.mark.parametrize("method", EVERY_METHOD.values(), ids=EVERY_METHOD)
@pytest.mark.parametrize("f", [P.quadratic, "|x1 - 0.3| + 2|x2|", "(x1 - x2)^2"])
def test_probe_raises_no_false_alarm_and_claims_no_proof(method, f):
    run = method(f, (1.1, 2.7), max_iter=2000)
    at_a_minimum = run.fun < (-32 if f is P.quadratic else 0) + 1e-5
    finding = nm.probe(run)
    assert finding.found != at_a_minimum
    if at_a_minimum:
        assert "no proof" in repr(finding)
        assert np.array_equal(finding.x, run.x)
