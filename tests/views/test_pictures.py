"""`nm.plot` and `nm.animate`."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from PIL import Image

import nmlib as nm
from every_method import METHODS

P = nm.problems
pytestmark = pytest.mark.filterwarnings("error")


def drawn_points(ax):
    lines = [line.get_xydata() for line in ax.lines]
    lines += [s for c in ax.collections if hasattr(c, "get_segments") for s in c.get_segments()]
    return {tuple(point) for line in lines for point in line.tolist()}


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


@pytest.mark.parametrize("method", METHODS, ids=lambda m: m.__name__)
def test_the_path_holds_every_iterate_within_the_window(method):
    run = method(P.quadratic, (0, 0), max_iter=12)
    ax = nm.plot(run)
    assert set(map(tuple, run.path.tolist())) <= drawn_points(ax)
    for values, (low, high) in zip(run.path.T, (ax.get_xlim(), ax.get_ylim()), strict=True):
        assert low < values.min() <= values.max() < high


def test_a_simplex_run_is_labelled_with_the_start_as_given():
    runs = [nm.nelder_mead("(x1 - 3)^2 + x2^2", start) for start in ((0, 0), (-2, 1))]
    assert legend(nm.plot(runs))[:2] == ["from (0, 0)", "from (-2, 1)"]


def test_one_iteration_shows_what_was_tried():
    ax = nm.plot(nm.nelder_mead(P.exercise, P.exercise.start, eps=1.2), iteration=2)
    assert {(0.25, -0.125), (1.5, -1.25), (-0.375, 0.4375), (0, 0.5)} <= drawn_points(ax)
    assert ax.get_title() == "Iteration 2: shrink"


def test_hooke_jeeves_shows_failed_probes_and_pattern_moves():
    assert {"failed", "pattern move"} <= set(legend(nm.plot(nm.hooke_jeeves(P.quadratic, (0, 0)))))


def test_several_runs_are_labelled_by_what_differs():
    ax = plt.subplots()[1]
    runs = [nm.gradient_descent(P.quadratic, (0, 0), alpha=alpha) for alpha in (None, 0.1)]
    assert nm.plot(*runs, ax=ax) is ax
    assert legend(ax)[:2] == ["exact α", "α = 0.1"]


def test_convergence_is_the_gap_to_the_known_minimum():
    run = nm.hooke_jeeves(P.quadratic, (0, 0), max_iter=2)
    assert nm.plot(run, kind="convergence").lines[0].get_ydata().tolist() == [32, 13, 1]


def test_one_variable_and_many():
    run = nm.gradient_descent("x^2", 2, alpha=0.25, max_iter=2)
    assert {(2, 4), (1, 1), (0.5, 0.25)} <= drawn_points(nm.plot(run))
    run = nm.powell(lambda x: x @ x, (1, 2, 3, 4))
    assert np.array_equal([line.get_ydata() for line in nm.plot(run).lines], run.path.T)


@pytest.mark.parametrize("kind", ["path", "surface", "convergence", "coordinates"])
@pytest.mark.parametrize("f", ["x1 + x2", "0/0", "5", "x1 - ln(x1) + x2^2"])
def test_failed_and_odd_runs_can_be_drawn(f, kind):
    ax = nm.plot({"$a_ \\b": nm.nelder_mead(f, (2, 1), max_iter=300)}, kind=kind)
    ax.figure.canvas.draw()
    assert np.isfinite([*ax.get_xlim(), *ax.get_ylim()]).all()


@pytest.mark.parametrize(
    ("options", "words"),
    [({"kind": "map"}, "kind"), ({"window": (2, 1)}, "window"), ({"iteration": 99}, "iteration")],
)
def test_bad_options(options, words):
    with pytest.raises(ValueError, match=words):
        nm.plot(nm.powell(P.sphere, (1, 1)), **options)


def test_a_film_has_a_frame_an_iteration_up_to_its_limit(tmp_path):
    run = nm.nelder_mead(P.banana, (-1.2, 1), max_iter=5)
    for frames, expected in [(60, 6), (3, 3)]:
        with Image.open(nm.animate(run, tmp_path / "a run.gif", frames=frames)) as film:
            assert film.n_frames == expected
    with pytest.raises(ValueError, match=r"\.gif"):
        nm.animate(run, tmp_path / "notes.ipynb")
