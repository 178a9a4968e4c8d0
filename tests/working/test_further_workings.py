"""The workings of the further methods: true to their generators, and quick to name a mistake."""

import re
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose

import nmlib as nm
from nmlib.working.lessons import SECTIONS
from nmlib.working.methods import dsc_1d, newton, quasi_newton
from nmlib.working.runs import working_of

PLANE = ["x1 x2^2 + (2 - x1)^2", "x1^4 + x2^4 - 4x1 x2", "sin(x1) cos(x2) + (x1^2 + x2^2)/10"]
LINE = ["x^2 + 2exp(-x)", "max((x - 1)^2, 1)", "x^4 - 3x^2 + x", "|x - 40|"]
KEYS = [
    *("x", "fun", "size", "operation", "gradient", "new_gradient", "direction", "alpha", "hessian"),
    *("newton_direction", "inverse_hessian", "step", "points", "values", "interval", "simplex"),
    "spread",
]
CASES = {
    "armijo": (nm.gradient_descent, PLANE, {"line_search": "armijo", "mu": 0.3}),
    "newton": (nm.newton, PLANE, {"eta": 0.05, "mu": 0.1}),
    "basic": (nm.newton, PLANE, {"rules": "basic"}),
    "newton-exact": (nm.newton, PLANE[1:], {"line_search": "exact"}),
    "bfgs": (nm.quasi_newton, PLANE, {}),
    "dfp": (nm.quasi_newton, PLANE, {"update": "dfp", "restart": True}),
    "dsc_1d": (nm.dsc_1d, LINE, {"step": 0.3}),
    "golden": (nm.golden_section, LINE, {}),
    "fminsearch": (nm.nelder_mead, PLANE, {"rules": "fminsearch", "tol_x": 0.1, "tol_fun": 0.1}),
}


def runs(name, count, maximize=False):
    method, formulas, options = CASES[name]
    size = 1 if method is nm.dsc_1d else 2
    for f in formulas:
        for start in np.random.default_rng(3).uniform(-2, 2, (count, size)).round(1):
            text = f"-({f})" if maximize else f
            yield method(text, start, eps=0.05, max_iter=4, maximize=maximize, **options)


def facts(step):
    """All that a step knows, by the keys of a working."""
    known = {key: getattr(step, key, None) for key in KEYS}
    if known["points"] is not None:
        known |= {"three": known.pop("points"), "g": known.pop("values")}
    for name, x, fun in step.tried:
        known |= {} if name in ("start", "shrink") else {name: x, f"f_{name}": fun}
    return {key: value for key, value in known.items() if value is not None}


@pytest.mark.parametrize("name", CASES)
def test_every_line_has_a_section_to_reread(name):
    lines = working_of(next(runs(name, 1))).lines.values()
    assert {line.topic for line in lines} - SECTIONS.keys() == set()


@pytest.mark.parametrize("name", CASES)
def test_a_working_gives_the_generators_steps(name):
    for run in runs(name, 8):
        working = working_of(run)
        values = working.values()
        for k, step in enumerate(run.steps, start=1):
            assert values["stop", k] == step.converged(0.05)
            known = facts(step)
            assert {key.strip("_0123456789") for key in known.keys() - working.lines.keys()} <= {
                *("trial", "f_trial", "double", "f_double")  # later than those that have a line
            }
            for key in known.keys() & working.lines.keys():
                if key == "operation":
                    assert values[key, k] == step.operation
                else:
                    assert_allclose(values.answer((key, k)), known[key], rtol=1e-4, atol=1e-5)


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("name", CASES)
def test_the_runs_own_steps_are_right_to_four_decimals(name, maximize):
    for run in runs(name, 2, maximize):
        keys = working_of(run).lines
        written = [
            {
                key: v if key == "operation" else np.round(v, 4)
                for key, v in known.items()
                if key in keys
            }
            for known in map(facts, run.steps[:3])
        ]
        assert nm.check(run, *written).ok


def slips(run, *written):
    answers = nm.check(run, *written).answers
    return [(a.name, a.iteration, a.slip) for a in answers if a.outcome == "wrong"]


PROFIT = "x1 x2/(1 + x1 x2) - 0.04x1 - 0.06x2"
POWER = "10^4 x/((x + 20)^2 + y^2)"


def test_the_courses_answers_rounded_by_hand_are_right():
    run = nm.quasi_newton(PROFIT, (2, 1), eps=0.1, maximize=True)
    assert nm.check(run, {"x": (2.0711, 1.1622)}, {"x": (2.3111, 1.6365), "stop": True}).ok
    run = nm.quasi_newton(POWER, (10, 5), update="dfp", eps=0.5, maximize=True)
    assert not nm.check(run, {}, {"x": (16.9672, 2.3545)}, {"x": (19.0402, 1.1263)}).ok


@pytest.mark.parametrize(("asked", "used"), [("bfgs", "dfp"), ("dfp", "bfgs")])
def test_the_other_update_is_named(asked, used):
    run, other = (nm.quasi_newton("x1^2 + 4x2^2", (4, 0.3), update=u) for u in (asked, used))
    second = other.steps[1]
    written = {"H": second.inverse_hessian.round(4), "d": second.direction.round(4)}
    [(_, k, slip)] = slips(run, {}, written)
    assert (k, slip) == (2, f"You used the {used.upper()} update. This run has {asked.upper()}.")


def test_four_decimals_tell_updates_apart_that_two_cannot():
    run, other = (nm.quasi_newton("x1^2 + 2x2^2", (1, 3), update=u) for u in ("bfgs", "dfp"))
    mine, right = other.steps[1].inverse_hessian, run.steps[1].inverse_hessian
    assert 0.002 < np.abs(mine - right).max() < 0.011
    [(_, _, slip)] = slips(run, {}, {"H": mine.round(4)})
    assert "DFP update" in slip
    for written in (mine.round(2), right.round(4), (right + 0.0031).round(4)):
        assert nm.check(run, {}, {"H": written}).ok


@pytest.mark.parametrize(
    ("run", "written", "words"),
    [
        # ∇f = (−0.3, −1.968) and d_N = (−0.5505, −0.4879), which leads uphill.
        (
            nm.newton(PLANE[1], (0.5, 0.2)),
            [{"direction": (-0.5505, -0.4879)}],
            "missed a safeguard",
        ),
        (nm.newton(PLANE[1], (0.5, 0.2)), [{"direction": (0.3, 1.968)}], "Reverse d instead"),
        (nm.newton("x^2", 0.1, eta=0.1), [{"operation": "descendente"}], "missed a safeguard"),
        (
            nm.gradient_descent(nm.problems.quadratic, (0, 0), line_search="armijo", mu=0.3),
            [{"bound_3": 0, "alpha": 0.25}],
            "any step that lowered f",
        ),
        (nm.dsc_1d("-x(60 - 2x)^2", 5), [{"points": (8, 12, 16), "x": 13.9167}], "wrong side"),
        (nm.dsc_1d("-x(60 - 2x)^2", 5), [{"double_1": 7, "double_2": 9}], "from the start"),
        (nm.dsc_1d("-x(60 - 2x)^2", 5, eps=0.5), [{}, {"size": 0.5, "stop": False}], "Δ = ε"),
        (nm.dsc_1d("-x(60 - 2x)^2", 5), [{}, {"ahead": 11.0833}], "kept the same δ"),
        (nm.golden_section(LINE[0], (0, 2)), [{"interval": (0.764, 2)}], "higher inner point"),
    ],
)
def test_a_mistake_is_named(run, written, words):
    assert re.search(words, slips(run, *written)[0][2])


def test_a_near_miss_in_armijos_test_is_not_excused_as_rounding():
    feedback = nm.check(nm.newton(PLANE[0], (1, 1)), {"alpha": 1, "x": (2, -1)})  # 2 > 1.995
    assert [answer.outcome for answer in feedback.answers] == ["wrong", "follows"]


class Quartic:
    """x₁x₂² + (2 − x₁)², on fractions."""

    def __call__(self, x):
        return x[0] * x[1] ** 2 + (2 - x[0]) ** 2

    def gradient(self, x):
        return np.array([x[1] ** 2 - 2 * (2 - x[0]), 2 * x[0] * x[1]])

    def hessian(self, x):
        return np.array([[Fraction(2), 2 * x[1]], [2 * x[1], 2 * x[0]]])


def test_the_workings_stay_exact_on_fractions():
    one, mu = Fraction(1), Fraction(1, 1000)
    for method, describe in (
        (nm.newton, newton.describe),
        (nm.quasi_newton, quasi_newton.describe),
    ):
        x = describe(Quartic(), np.array([3 * one, one]), mu=mu).values()["x", 3]
        assert {type(v) for v in x} == {Fraction}
        assert_allclose(x.astype(float), method(PLANE[0], (3, 1)).steps[2].x)
    box = dsc_1d.describe(lambda x: -x * (60 - 2 * x) ** 2, np.array([5 * one]), step=one)
    assert box.values()["x", 1][0] == Fraction(121, 12)
