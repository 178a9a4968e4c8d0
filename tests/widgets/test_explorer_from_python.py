"""Every control of every explorer, moved from Python."""

import json
from unittest import mock

import numpy as np
import pytest

import nmlib as nm
from every_method import METHODS

P = nm.problems


@pytest.fixture
def explorer():
    return nm.explore(nm.nelder_mead, "|x1*x2| + x2^2", [(-1, 1), (1, 0), (-1, -1)], eps=1.2)


def film(explorer):
    """What the browser holds once it has asked for every frame that it lacks."""
    canvas, replies = explorer._canvas, []
    content = json.loads(canvas.film, parse_constant=pytest.fail)
    number, frames = content.pop("number"), content["frames"]
    every = range(len(content["trails"]))
    with mock.patch.object(canvas, "send", replies.append):
        for k in (k for k in every if str(k) not in frames):
            canvas._handle_custom_msg({"film": number, "missing": k}, [])
            content |= json.loads(replies.pop()["frames"], parse_constant=pytest.fail)
            frames |= content["frames"]
            assert content.pop("number") == number
    return content | {"frames": [frames[str(k)] for k in every]}


def sentences(explorer, k):
    return " ".join(text for _, text, _, _ in film(explorer)["frames"][k][1])


@pytest.mark.parametrize("method", METHODS, ids=lambda m: m.__name__)
def test_every_slider_reruns_the_method_and_redraws(method):
    explorer, options = nm.explore(method, P.banana, (-1.2, 1), max_iter=12), {"max_iter": 12}
    symbols = {"alpha": "α", "beta": "β", "gamma": "γ", "eps": "ε", "mu": "μ", "eta": "η"}
    if method is nm.gradient_descent:  # it has μ only where a line search is chosen
        del symbols["mu"]
    assert explorer.sliders.keys() == {*symbols, "step"} & method.defaults.keys() | {"iteration"}
    for name, slider in explorer.sliders.items():
        if name != "iteration":
            before = film(explorer)
            slider.value = options[name] = 0.8 * slider.value
            assert np.array_equal(explorer.run.path, method(P.banana, (-1.2, 1), **options).path)
            assert film(explorer) != before or name in ("mu", "eta")  # a little may decide nothing
            assert slider.description == symbols.get(name, slider.description)
            assert slider.continuous_update
    counter = explorer.sliders["iteration"]
    assert counter.max == explorer.run.nit == len(film(explorer)["frames"]) - 1
    first = explorer._repr_mimebundle_()["image/png"]
    counter.value = 3
    assert explorer._repr_mimebundle_()["image/png"] != first


@pytest.mark.parametrize("method", METHODS, ids=lambda m: m.__name__)
def test_both_ends_of_every_slider_are_allowed(method):
    explorer = nm.explore(method, P.quadratic, (0, 0), max_iter=10)
    for name, slider in explorer.sliders.items():
        for end in (slider.min, slider.max):
            slider.value = 10.0**end if name in ("eps", "eta") else end
            assert explorer._message.value == ""


def test_the_picture_holds_the_stages_and_the_deciding_sentence(explorer):
    operation, stages, *_ = film(explorer)["frames"][2]
    marks = [(role, points) for stage in stages for role, points, _ in stage[2]]
    assert operation == "shrink"
    assert ("centroid", [[0.25, -0.125]]) in marks
    assert ("tried", [[-0.375, 0.4375]]) in marks
    assert "0.3555 ≥ f(X_{2}) = 0.1875$: refuse it" in sentences(explorer, 2)


def test_the_rule_set(explorer):
    explorer.controls["rules"].value = "standard"
    assert explorer.run.steps[1].operation == "contract_inside"


def test_the_gradient_explorer_switches_between_exact_and_fixed():
    explorer = nm.explore(nm.gradient_descent, P.quadratic, (0, 0), eps=0.01)
    assert explorer.controls["exact"].value
    assert [item[1] for item in film(explorer)["frames"][1][2]].count("curve") == 1
    explorer.sliders["alpha"].value = 0.26
    assert (explorer.controls["exact"].value, explorer.run.status) == (False, "diverged")
    explorer.controls["exact"].value = True
    assert explorer.run.nit == 11


def test_the_browsers_echo_of_a_value_changes_nothing(explorer):
    explorer.sliders["beta"].value = 1 / 3
    explorer.sliders["beta"].set_state({"value": 0.33})
    explorer.sliders["eps"].set_state({"value": 1.2000000000000002})
    explorer.sliders["alpha"].set_state({"value": 1.5000000000000002})
    assert [explorer.run.options[name] for name in ("beta", "eps", "alpha")] == [1 / 3, 1.2, 1.5]


def test_dragging_a_vertex_and_a_start(explorer):
    explorer._canvas.dragged = [1, 2.0, 0.5]
    assert explorer.run.initial.simplex.tolist() == [[2, 0.5], [-1, 1], [-1, -1]]
    assert explorer.controls["start"].value == "(-1, 1), (2, 0.5), (-1, -1)"
    other = nm.explore(nm.hooke_jeeves, P.sphere, (1, 1))
    other._canvas.dragged = [0, -2.0, 3.0]
    assert other.run.initial.x.tolist() == [-2, 3]


def test_zooming_draws_contours_for_the_new_view(explorer):
    explorer._canvas.view = [[0.99, 1.01], [-0.01, 0.01]]
    ground = json.loads(explorer._canvas.ground)
    assert np.allclose(ground["box"], [[0.987, 1.013], [-0.013, 0.013]])
    assert all(ground["paths"])


@pytest.mark.parametrize("typed", ["(2, 0.5)", "2; 0,5", "[2, .5]", " 2, 0.5 "])
def test_typing_a_function_and_a_start(explorer, typed):
    explorer.controls["f"].value = "(x1 − 3)² + x2²"
    explorer.controls["start"].value = typed
    assert explorer.run.f((2, 0.5)) == 1.25
    assert [2, 0.5] in explorer.run.initial.simplex.tolist()


@pytest.mark.parametrize(
    ("control", "typed", "words"),
    [
        ("f", "x1 + <b>", "&lt;b&gt;"),
        ("f", "x3", "only 2"),
        ("start", "here", "must be a point"),
        ("start", "(0, 0), (1, 1), (2, 2)", "collinear"),
    ],
)
def test_a_bad_entry_shows_a_message_and_keeps_the_picture(explorer, control, typed, words):
    good, run, picture = explorer.controls[control].value, explorer.run, explorer._canvas.film
    explorer.controls[control].value = typed
    assert words in explorer._message.value
    assert (explorer.run, explorer._canvas.film) == (run, picture)
    explorer.controls[control].value = good
    assert explorer._message.value == ""


def test_reset(explorer):
    picture, view = film(explorer), explorer._canvas.view
    explorer.sliders["gamma"].value = 3
    explorer.controls["rules"].value = "lodz"
    explorer.controls["f"].value = "x1^2 + x2^4"
    explorer.controls["start"].value = "(5, 5)"
    explorer.controls["f"].value = "("
    explorer.controls["reset"].click()
    assert (film(explorer), explorer._canvas.view) == (picture, view)
    assert (explorer.sliders["gamma"].value, explorer.controls["rules"].value) == (2, "minho")
    assert (explorer.controls["f"].value, explorer._message.value) == ("|x1*x2| + x2^2", "")


def test_the_flowchart_lights_the_branch_taken():
    explorer = nm.explore(nm.nelder_mead, P.exercise, P.exercise.start, eps=1.2, flowchart=True)
    boxes = {tag for kind, tag, _, _ in film(explorer)["inset"][2] if kind == "box"}
    lit = {tag for stage in film(explorer)["frames"][2][1] for tag in stage[3]}
    assert boxes - lit == {"expand", "keep", "contract_outside"}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("method", METHODS, ids=lambda m: m.__name__)
@pytest.mark.parametrize(
    ("f", "start"),
    [("|x|", 2.3), ("x + y", (0, 0)), ("0/0", (1, 1)), ("3", (1, 1)), (lambda x: x @ x, (1, 2, 3))],
)
def test_odd_runs_give_json_that_a_browser_can_read(method, f, start):
    explorer = nm.explore(method, f, start, max_iter=200)
    assert len(film(explorer)["frames"]) == explorer.run.nit + 1
    assert json.loads(explorer._canvas.ground, parse_constant=pytest.fail)
    assert all(low < high for low, high in explorer._canvas.view)


def test_a_slider_sends_only_the_frame_on_show_and_the_rest_follow():
    explorer = nm.explore(nm.gradient_descent, P.banana, (-1.2, 1), alpha=0.001, iteration=300)
    stale = json.loads(explorer._canvas.film)["number"]
    explorer.sliders["alpha"].value = 0.0005
    assert list(json.loads(explorer._canvas.film)["frames"]) == ["300"]
    assert "x^{(500)} = x^{(499)} + αd" in sentences(explorer, 500)
    with mock.patch.object(explorer._canvas, "send", pytest.fail):
        explorer._canvas._answer(None, {"film": stale, "missing": 0}, [])


def test_a_reader_without_a_kernel_gets_a_picture_and_the_result(explorer):
    bundle = explorer._repr_mimebundle_()
    assert bundle["text/plain"].endswith("9 evaluations\nx = (1, 0), f = 0")
    assert len(bundle["image/png"]) > 10_000


@pytest.mark.parametrize("name", ["alpha", "iteration"])
def test_a_slider_is_sent_its_new_ends_before_its_new_value(explorer, name):
    assert list(explorer.sliders[name].get_state(["value", "min", "max"]))[-1] == "value"


def test_a_run_that_meets_its_limit_says_so_in_words():
    explorer = nm.explore(nm.nelder_mead, P.banana, (-1.2, 1), max_iter=3)
    assert film(explorer)["caption"].startswith("Stopped after 3 iterations")


def test_the_view_that_fits_follows_a_slider():
    explorer = nm.explore(nm.nelder_mead, P.quadratic, (0, 0), iteration=5)
    before = film(explorer)["fit"]
    explorer.sliders["step"].value = explorer.sliders["step"].max
    after = film(explorer)["fit"]
    low, high = np.transpose(after)
    vertices = np.vstack([step.simplex for step in explorer.run.steps])
    assert after != before
    assert np.all((low < vertices) & (vertices < high))
