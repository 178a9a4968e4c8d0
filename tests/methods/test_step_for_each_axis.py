"""Hooke-Jeeves and Rosenbrock's method take a step for each axis."""

import numpy as np
import on_paper
import pytest
from test_ties import agrees, floats, problems

import nmlib as nm

BOTH = pytest.mark.parametrize("method", [nm.hooke_jeeves, nm.rosenbrock_method])
F = "(x - 2)^2 + 3(y - x)^2"


def test_the_runs_follow_the_fractions():
    for paper, f, start, steps, text in problems("{}"):
        given = {"start": floats(start), "step": floats(steps), "max_iter": 12}
        for rules in ("standard", "lodz"):
            worked = on_paper.hooke_jeeves(paper, start, steps, rules)
            assert agrees(nm.hooke_jeeves(f, rules=rules, **given), worked), text
        assert agrees(nm.rosenbrock_method(f, **given), on_paper.rosenbrock(paper, start, steps))


@BOTH
@pytest.mark.parametrize("step", [[0.5, 0.2], [[0.5], [0.2]], "(0,5; 0,2)", np.array([0.5, 0.2])])
def test_steps_are_read_as_a_point_is(method, step):
    run = method(F, (0, 0), step=step)
    assert run.options["step"] == (0.5, 0.2)
    assert run.x == pytest.approx((2, 2), abs=1e-4)


@BOTH
@pytest.mark.parametrize(
    ("step", "cause"),
    [((1, 1, 1), "3 numbers"), ((1, 0), "(above|not be) 0"), ((1, 1e-30), "rounding")],
)
def test_bad_steps_are_refused(method, step, cause):
    with pytest.raises(ValueError, match=cause):
        method(F, (1, 1), step=step)


def test_only_rosenbrocks_steps_have_a_sign():
    # Both first trials gain: f falls from 17 to 10 and to 9.25.
    bowl = "(x + 4)^2 + (y - 1)^2"
    run = nm.rosenbrock_method(bowl, (0, 0), step=(-1, 0.5), max_iter=1)
    assert run.x.tolist() == [-1, 0.5] and run.steps[0].size == 3
    assert nm.check(run, {"x": (-1, 0.5), "lengths": (-3, 1.5)}).ok
    assert nm.rosenbrock_method(bowl, (0, 0), step=-1, max_iter=1).x.tolist() == [-1, 0]
    with pytest.raises(ValueError, match="above 0"):
        nm.hooke_jeeves(bowl, (0, 0), step=(-1, 0.5))


@BOTH
def test_the_views_show_each_step(method):
    run = method(F, (0, 0), step=(0.5, 0.2), eps=0.01)
    assert r"\lambda = (0.5, 0.2)" in str(nm.explain(run))
    assert "largest" in str(nm.table(run))
    explorer = nm.explore(method, F, (0, 0), step=(0.5, 0.2), ranges={"step": (0.1, 1)})
    explorer.sliders["step2"].value = 0.3
    assert explorer.run.options["step"] == (0.5, 0.3)
    explorer.controls["reset"].click()
    assert (explorer.sliders["step2"].value, explorer.sliders["step2"].description) == (0.2, "λ₂")
