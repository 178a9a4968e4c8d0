"""`@nm.method`, and the mistakes that get typed in front of a class."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import nmlib as nm

QUADRATIC = "x1^2 + 4x2^2 - 8x1 - 16x2"


@nm.method
def descent(f, x, alpha=0.1):
    while True:
        x = x - alpha * f.gradient(x)
        yield x


@nm.method(step=(0.1, 2))
def compass(f, x, step=1.0):
    while True:
        best = min([x, *(x + step * np.eye(len(x))), *(x - step * np.eye(len(x)))], key=f)
        if best is x:
            step /= 2
        x = best
        yield x


@nm.method
def contract(f, simplex):
    while True:
        simplex = (simplex + min(simplex, key=f)) / 2
        yield simplex


def test_it_takes_the_same_steps_as_the_built_in_method():
    own, ours = descent(QUADRATIC, (0, 0)), nm.gradient_descent(QUADRATIC, (0, 0), alpha=0.1)
    assert isinstance(own, nm.Run)
    assert own.success
    assert np.array_equal(own.path[:40], ours.path[:40])
    assert own.njev == own.nit


def test_limits_and_maximising():
    assert descent(QUADRATIC, (0, 0), max_iter=3).nit == 3
    assert compass(QUADRATIC, (0, 0), max_eval=12).nfev == 12
    assert descent(QUADRATIC, (0, 0), alpha=0.3).status == "diverged"
    assert descent("5 - (x - 2)^2", 0, maximize=True).fun == pytest.approx(5)
    assert repr(descent("5 - (x - 2)^2", 0, maximize=True)).endswith("F = 5")


def test_a_step_just_too_long_diverges_soon_but_momentum_may_go_uphill():
    run = descent(QUADRATIC, (0, 0), alpha=0.26)
    assert run.status == "diverged" and run.nit < 40

    @nm.method
    def heavy_ball(f, x):
        velocity = 0 * x
        while True:
            velocity = 0.999 * velocity - 1e-4 * f.gradient(x)
            x = x + velocity
            yield x

    run = heavy_ball("x^2", 1, max_iter=1000)
    assert run.status == "max_iter"
    assert np.all(np.diff([step.fun for step in run.steps[120:200]]) > 0)


def test_a_failed_search_that_stays_put_has_not_converged():
    assert_allclose(compass("(x1 - 0.3)^2 + (x2 + 0.2)^2", (0, 0)).x, (0.3, -0.2), atol=1e-5)


def test_a_point_changed_in_place_is_recorded_as_it_was():
    @nm.method
    def halve(f, x):
        while True:
            x /= 2
            yield x

    assert halve("x^2", 8, max_iter=3).path.ravel().tolist() == [8, 4, 2, 1]


def test_a_simplex_is_sorted_and_stops_on_its_size():
    run = contract("x1^2 + x2^2", [(4, 0), (0, 0), (0, 2)], eps=0.5)
    assert run.steps[0].simplex.tolist() == [[0, 0], [0, 1], [2, 0]]
    assert (run.nit, run.success) == (3, True)


def test_it_works_in_every_view():
    explorer = nm.explore(compass, QUADRATIC, (0, 0))
    assert (explorer.sliders["step"].min, explorer.sliders["step"].max) == (0.1, 2)
    explorer.sliders["step"].value = 2
    assert explorer.run.steps[0].x.tolist() == [0, 2]
    assert nm.table(explorer.run).rows[1]["f"] == -16
    assert nm.plot(explorer.run).get_title() == "compass"
    assert list(nm.compare([descent, compass], QUADRATIC, (0, 0)).runs) == ["descent", "compass"]
    assert "x = x - alpha * f.gradient(x)" in str(nm.source(descent))


def never_yields(f, x):
    while True:
        x = x - 0.1 * f.gradient(x)
    yield x


def yields_the_value(f, x):
    yield f(x)


def yields_nothing(f, x):
    yield


def yields_a_pair(f, x):
    yield x, f(x)


def calls_f_on_a_number(f, x):
    yield x + f(x[0])


@pytest.mark.parametrize(
    ("generator", "words"),
    [
        (never_yields, "without a yield"),
        (yields_the_value, r"must yield a point of shape \(2,\)"),
        (yields_nothing, "yielded None"),
        (yields_a_pair, "must yield a point"),
        (calls_f_on_a_number, "a point has 2 numbers"),
    ],
)
def test_a_mistake_gets_a_short_message(generator, words):
    with pytest.raises(ValueError, match=words) as caught:
        nm.method(generator)(QUADRATIC, (0, 0))
    assert len(str(caught.value)) < 200


def test_return_in_place_of_yield():
    with pytest.raises(TypeError, match="must `yield`"):
        nm.method(lambda f, x: x)
