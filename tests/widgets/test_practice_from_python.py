"""nm.practise, sent the messages that its page sends."""

import json
import random
from functools import partial

import numpy as np
import pytest

import nmlib as nm
from every_method import EVERY_METHOD, ONE_VARIABLE
from nmlib.errors import InputError
from nmlib.widgets.practice import problems
from nmlib.working.fair import unfair
from nmlib.working.numbers import written

METHODS = EVERY_METHOD | {name: method for name, (method, _) in ONE_VARIABLE.items()}
METHODS["newton-basic"] = partial(nm.newton, rules="basic")
LECTURE = (nm.nelder_mead, "|x1*x2| + x2^2", [(-1, 1), (1, 0), (-1, -1)])
OPENING = [["2"], ["0"], ["2"]], "(1, 0) (-1, 1) (-1, -1)", ["0", "1/2"], ["1", "2"], ["6"]


@pytest.fixture(autouse=True)
def seeded(monkeypatch):
    monkeypatch.setattr(problems, "Random", lambda: random.Random(1))


def send(form, do, *values):
    for value in values or [None]:
        form._form._handle_custom_msg({"do": do, "value": value}, [])
    return page(form)


def page(form):
    return json.loads(form._form.state)


def said(form):
    return " ".join(page(form)["said"][1])


def on_paper(form):
    """The right answer to the open question, to three decimals."""
    attempt = form._attempt
    question = attempt.now
    if question.fork:
        return attempt.choices()[question.fork.index(question.line)]
    value = attempt.truth[question.place]
    return written(value) if attempt.choices() else np.round(value, 3).astype(str).tolist()


@pytest.mark.parametrize("name", METHODS)
def test_a_fair_problem_is_drawn_and_can_be_finished(name, monkeypatch):
    monkeypatch.setattr(problems, "_ENOUGH", 0.1)
    method = METHODS[name]
    form = nm.practise(getattr(method, "func", method), **getattr(method, "keywords", {}))
    assert not unfair(form.run, form.run.nit)
    assert np.atleast_2d(form.run.start).any(axis=1).all()
    while not page(form)["finish"]:
        assert send(form, "hint")["said"][1]
        answer = on_paper(form)
        assert answer in form._attempt.choices() or not form._attempt.choices()
        assert send(form, "answer", answer)["said"][0] == "right", said(form)
    assert page(form)["finish"][1].endswith("right first time.")
    reached = page(form)["marks"]
    assert any(np.allclose(x[: len(form.run.x)], form.run.x) for _, xs, _ in reached for x in xs)


def test_the_lectures_example_with_its_slips():
    form = nm.practise(*LECTURE, eps=1.2)
    send(form, "answer", *OPENING[:2])
    state = send(form, "answer", ["-1/3", "0"])
    assert "You included the worst vertex in the centroid" in said(form)
    assert ["failed", [[-1 / 3, 0]], ""] in state["marks"]
    assert "cannot be read" in send(form, "answer", ["a", "b"])["said"][1][0]
    state = send(form, "answer", *OPENING[2:])
    assert [label for _, _, label in state["marks"]] == ["", "x̄", "x_r"]
    assert send(form, "answer", "the outside contraction")["said"][0] == "wrong"
    assert "contraction" in said(form)
    send(form, "answer", "the inside contraction")
    send(form, "show")
    assert said(form).endswith("= (−0.5, −0.25).")
    while not page(form)["finish"]:
        send(form, "answer", on_paper(form))
    assert "(1, 0), where f = 0" in page(form)["finish"][0]
    assert page(form)["finish"][1].endswith("2 put right, 1 shown.")
    assert len(send(form, "again")["rows"]) == 1


def test_the_page_is_the_same_whichever_point_comes_next():
    """Three problems that expand, keep the reflection, and contract."""
    forks, kinds = [], set()
    for f in ("x1 + 2*x2", "(x1 - 1)^2 + x2^2 / 4", "x1^2 + 2*x2^2 - x1/2"):
        form = nm.practise(nm.nelder_mead, f, [(0, 0), (1, 0), (0, 1)])
        while not form._attempt.now.fork:
            send(form, "show")
        kinds.add(form.run.steps[0].operation)
        rows = page(form)["rows"]
        forks.append((rows[-1], [row["label"] for row in rows], len(page(form)["marks"])))
    assert len(kinds) == 3
    assert forks[0] == forks[1] == forks[2]


def test_a_hint_gives_the_rule_but_not_the_result():
    form = nm.practise(*LECTURE)
    send(form, "answer", *OPENING[:3])
    send(form, "hint")
    assert "x̄ + α·(x̄ − X₃)" in said(form) and "X₃ = (−1, −1), the worst vertex" in said(form)
    assert "(1, 2)" not in said(form) + json.dumps(page(form)["rows"])


def test_successive_problems_meet_other_cases_under_the_same_text():
    form = nm.practise(nm.nelder_mead, rules="coppe", max_iter=1, maximize=True)
    met, texts, functions = set(), set(), set()
    for _ in range(4):
        assert (form.run.nit, form.run.options["rules"]) == (1, "coppe")
        assert page(form)["problem"][0].startswith("Maximise F = −")
        met.add(form.run.steps[0].operation), texts.add(repr(form)), functions.add(form.run.f.text)
        send(form, "next")
    assert (len(met), len(functions), len(texts)) == (4, 4, 1)
    assert form._repr_mimebundle_()["image/png"].startswith(b"\x89PNG")


@pytest.mark.parametrize("value", ["-7", "7"])
def test_a_maximum_takes_either_sign(value):
    form = nm.practise(nm.hooke_jeeves, "10 - x1^2 - 2*x2^2", (1, 1), maximize=True)
    assert send(form, "answer", ["1", "1"], [value])["said"][0] == "right"


def test_only_what_is_missing_is_drawn():
    form = nm.practise(nm.hooke_jeeves, "x^2 + 2*y^2 + z^2 - x*y", max_iter=1)
    send(form, "next")
    assert (form.run.f.text, len(form.run.x)) == ("x^2 + 2*y^2 + z^2 - x*y", 3)
    assert nm.practise(nm.dsc_1d, start=2, max_iter=1).run.start.tolist() == [2]


def test_what_cannot_be_practised_is_refused():
    @nm.method
    def mine(f, x):
        yield x

    with pytest.raises(InputError, match="mine has no hand working"):
        nm.practise(mine)
    with pytest.raises(TypeError, match="Did you mean rules"):
        nm.practise(nm.nelder_mead, rule="lodz")
    with pytest.raises(InputError, match="no iteration to practise"):
        nm.practise(nm.gradient_descent, "x1^2 + x2^2", (0, 0))


def test_a_wrong_point_that_is_too_far_off_to_draw_is_said_to_be():
    form = nm.practise(*LECTURE)
    send(form, "answer", *OPENING[:2])
    assert "outside the picture" not in " ".join(send(form, "answer", ["0", "1"])["said"][1])
    assert "outside the picture" in " ".join(send(form, "answer", ["40", "-30"])["said"][1])


def test_the_labels_that_are_read_aloud_are_plain_text():
    form = nm.practise(nm.gradient_descent, "x1^2 + 4x2^2", (2, 1))
    assert send(form, "answer", ["4", "8"])["rows"][-1]["main"]["label"] == "the gradient's length"
