"""What the pictures and worked solutions of the further methods show."""

import json

import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_allclose

import nmlib as nm
from every_method import ONE_VARIABLE
from nmlib.views.stories import story_of

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


def marks(run, k, role):
    stages = story_of(run).frame(k)
    return [np.array(m.points) for s in stages for m in s.marks if m.role.endswith(role)]


@pytest.mark.parametrize("f", ["x1^2 + 3x2^2 + x1 x2", "x1^2 - 2x2^2 + x1 x2", "x1 + (x1 - x2)^2"])
def test_on_a_quadratic_the_models_contours_are_those_of_f(f):
    curves, f = marks(nm.newton(f, (2, 0.5), max_iter=1), 1, "model"), nm.formula(f)
    heights = [f(curve.T) for curve in curves]
    assert len(curves) >= 3
    assert max(map(np.ptp, heights)) < 1e-8
    assert any(height[0] == pytest.approx(f((2, 0.5))) for height in heights)


def test_the_quasi_newton_model_is_centred_on_the_whole_step():
    run = nm.quasi_newton("x1^4 + x2^2 + x1 x2", (1, 2), max_iter=3)
    ring = marks(run, 3, "model")[0][:-1]
    assert_allclose(ring.mean(axis=0), run.path[2] + run.steps[2].direction)


def test_dscs_parabola_passes_through_its_three_points_in_the_users_sign():
    run = nm.dsc_1d("x(60 - 2x)^2", 5, maximize=True)
    [curve] = marks(run, 1, "model")
    assert_allclose(np.polyval(np.polyfit(*curve.T, 2), [8, 12, 16]), [15488, 15552, 12544])


def test_armijos_inset_has_failures_above_the_line_and_the_step_below():
    run = nm.gradient_descent("x1^2 + 4x2^2", (4, 1), line_search="armijo", mu=0.45)
    items = story_of(run).inset_items(1)
    line = np.polyfit(*np.transpose(next(i.points for i in items if i.kind == "dashes")), 1)
    points = [(i.kind, *i.points[0]) for i in items if i.kind in ("cross", "dot")]
    assert [(kind, y > np.polyval(line, x)) for kind, x, y in points] == [
        ("cross", False),
        ("cross", False),
        ("dot", True),  # pixels count downwards
    ]
    assert len(nm.plot(run, iteration=1).figure.axes) == 2


def test_the_worked_solution_counts_from_one_in_the_problems_letters():
    run = nm.quasi_newton("max P(R, X) = 10^4 R/((R + 20)^2 + X^2)", (10, 5), update="dfp", eps=0.5)
    text = str(nm.explain(run))
    assert "$(R, X)^{(1)} = (10, 5)$" in text
    assert r"H^{(2)} = \begin{pmatrix}1.7269 & -0.3489 \cr -0.3489 & 1.1297\end{pmatrix}" in text
    assert "$t_{5} = t_{4} + 8" in str(nm.explain(nm.dsc_1d("max V(t) = t(60 - 2t)^2", 5)))


@pytest.mark.parametrize(("method", "start"), ONE_VARIABLE.values(), ids=ONE_VARIABLE)
@pytest.mark.parametrize("f", ["|x - 1|", "x - ln(x)", "0/0", "3", "-x", lambda x: x * x])
def test_one_variable_can_always_be_shown(method, start, f):
    explorer = nm.explore(method, f, start, max_iter=30)
    run = explorer.run
    assert "nan" not in str(nm.explain(run)) + str(nm.table(run))
    assert json.loads(explorer._canvas.film, parse_constant=pytest.fail)
    assert nm.explain(run).latex.isascii()
    assert nm.plot(run, iteration=min(1, run.nit)).get_xlabel() == "$x$"


def test_only_the_controls_that_act_are_shown():
    def shown(explorer):
        controls = explorer.sliders | explorer.controls
        names = {name for name, control in controls.items() if control.layout.display != "none"}
        return names - {"f", "start", "reset", "play", "iteration", "eps"}

    explorer = nm.explore(nm.newton, nm.problems.banana, (-1.2, 1))
    assert shown(explorer) == {"mu", "eta", "rules", "line_search"}
    explorer.sliders["eta"].value = 10
    assert explorer.run.steps[1].operation == "orthogonal"
    explorer.controls["rules"].value = "basic"
    assert shown(explorer) == {"rules"}
    for options, names in [
        ({}, {"alpha", "exact"}),
        ({"line_search": "armijo"}, {"mu", "line_search"}),
    ]:
        assert shown(nm.explore(nm.gradient_descent, "x^2", 1, **options)) == names
    matlab = nm.explore(nm.nelder_mead, "x^2 + y^2", (1, 1), rules="fminsearch")
    assert {"tol_x", "tol_fun"} <= shown(matlab)
