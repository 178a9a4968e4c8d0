"""What holds of the methods on whole families of problems."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.optimize import rosen

import nmlib as nm
from every_method import EVERY_METHOD, METHODS
from nmlib.errors import InputError, InputTypeError

seeded = settings(max_examples=60, derandomize=True, deadline=None, database=None)


def quadratic(n, seed=0):
    """A tilted bowl, and its minimiser."""
    rng = np.random.default_rng(seed)
    turn = np.linalg.qr(rng.normal(size=(n, n)))[0]
    hessian, centre = turn * np.linspace(1, 8, n) @ turn.T, rng.normal(size=n)
    return lambda x: (x - centre) @ hessian @ (x - centre), centre


@pytest.mark.parametrize("method", METHODS, ids=lambda m: m.__name__)
@pytest.mark.parametrize("n", [1, 3, 6, 10])
def test_a_quadratic_is_solved(method, n):
    f, centre = quadratic(n)
    run = method(f, np.zeros(n))
    assert run.success
    assert_allclose(run.x, centre, atol=1e-4)


def wood(a, b, c, d):
    valleys = 100 * (b - a * a) ** 2 + (1 - a) ** 2 + 90 * (d - c * c) ** 2 + (1 - c) ** 2
    return valleys + 10 * (b + d - 2) ** 2 + (b - d) ** 2 / 10


@pytest.mark.parametrize(
    "method",
    [nm.nelder_mead, nm.hooke_jeeves, nm.rosenbrock_method, nm.dsc, nm.powell, nm.zangwill],
    ids=lambda m: m.__name__,
)
@pytest.mark.parametrize(
    ("f", "start", "minimiser"),
    [
        (rosen, (-1.2, 1), (1, 1)),
        ("(1.5 - x + x y)^2 + (2.25 - x + x y^2)^2 + (2.625 - x + x y^3)^2", (1, 1), (3, 0.5)),
        (wood, (-3, -1, -3, -1), (1, 1, 1, 1)),
        (
            "(x1 + 10x2)^2 + 5(x3 - x4)^2 + (x2 - 2x3)^4 + 10(x1 - x4)^4",
            (3, -1, 0, 1),
            (0, 0, 0, 0),
        ),
    ],
    ids=["banana", "beale", "wood", "singular"],
)
def test_standard_problems(method, f, start, minimiser):
    run = method(f, start)
    assert run.success
    assert_allclose(run.x, minimiser, atol=0.01)


@pytest.mark.parametrize("n", [2, 3, 4, 6])
@pytest.mark.parametrize("seed", range(3))
def test_basic_powell_finishes_a_quadratic_in_n_passes(n, seed):
    f, centre = quadratic(n, seed)
    run = nm.powell(f, np.zeros(n), rules="basic")
    assert_allclose(run.path[n], centre, atol=1e-5)
    assert not np.allclose(run.path[n - 1], centre, atol=1e-7)


@pytest.mark.parametrize("method", [nm.rosenbrock_method, nm.dsc], ids=lambda m: m.__name__)
def test_rotated_axes_stay_orthonormal(method):
    run = method(rosen, np.zeros(6), max_iter=400)
    assert sum(step.operation == "rotate" for step in run.steps) > 10
    for step in run.steps:
        assert_allclose(step.directions @ step.directions.T, np.eye(6), atol=1e-12)


def test_exact_gradient_steps_meet_at_right_angles():
    run = nm.gradient_descent(nm.problems.banana, (-1.2, 1), max_iter=50)
    units = np.array([s.gradient / np.linalg.norm(s.gradient) for s in run.steps])
    assert_allclose((units[1:] * units[:-1]).sum(axis=1), 0, atol=1e-4)


def test_steps_share_the_vertices_that_did_not_change():
    run = nm.nelder_mead(rosen, np.zeros(10), rules="standard", max_iter=300)
    assert len({id(v) for step in run.steps for v in step.polytope.vertices}) <= run.nfev


NASTY = [
    "x1^2 + x2^2", "|x1| + 10|x2 - x1^2|", "x1 + x2", "ln(x1) + x2^2", "1/x1 + x2^2", "0",
    "sqrt(x1 x2)", "-e^(x1 x2)", "e^(x1^2) + 1e300 x2^2", "tan(x1) + 1e-300 x2", "x1^x2",
    "sin(1e9 x1) + max(x2, 0)", "0/0",
]  # fmt: skip
coordinates = st.floats(-10, 10) | st.sampled_from([0.0, 1e-300, 1e-8, 1e8, 1e150, -1e308])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("method", EVERY_METHOD.values(), ids=EVERY_METHOD)
@seeded
@given(
    text=st.sampled_from(NASTY),
    start=st.tuples(coordinates, coordinates),
    limit=st.integers(1, 250),
    eps=st.sampled_from([0, 1e-6, 0.5, 1e9]),
    maximize=st.booleans(),
)
def test_any_problem_gives_an_honest_result(method, text, start, limit, eps, maximize):
    f, calls = nm.formula(text), []
    try:
        run = method(
            lambda x: calls.append(x) or f(x), start, max_eval=limit, eps=eps, maximize=maximize
        )
    except InputError as error:
        assert "lost in rounding" in str(error)
        return
    assert run.nfev == len(calls) <= limit
    if run.success:
        assert math.isfinite(run.fun)
        assert np.isfinite(run.x).all()
    if math.isfinite(f(start)):
        assert run.fun >= f(start) if maximize else run.fun <= f(start)
    assert "nan" not in str(nm.explain(run)) + str(nm.table(run))


junk = st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=3)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("method", METHODS, ids=lambda m: m.__name__)
@seeded
@given(data=st.data())
def test_any_argument_gives_a_run_or_an_error_that_names_it(method, data):
    name = data.draw(st.sampled_from(["start", *method.defaults]))
    value = data.draw(st.recursive(junk, lambda inner: st.lists(inner, max_size=3), max_leaves=6))
    arguments = {"start": (1, 2), "max_iter": 20, "max_eval": 200} | {name: value}
    try:
        run = method("(x1 - 1)^2", **arguments)
    except (InputError, InputTypeError) as error:
        assert name in str(error)
    else:
        assert math.isfinite(run.fun) or not run.success
