"""By-hand marking: rounding, slips, follow-through, and what must earn nothing."""

import random
from itertools import pairwise

import numpy as np
import pytest
from pupils import HABITS, IDS, TASKS, class_keys, each_hand_task, is_number, verdicts, worked

from nmcourse.homework.variants.functions import Function, quadratic
from nmlib.working.decisions import Operation
from nmlib.working.forms import Numbers
from nmlib.working.plain import plain

HAND = [label for label, task in TASKS.items() if task.kind == "hand"]
FEW = len(IDS) // 8  # a wrong answer sets off a search, which takes a while


@each_hand_task
def test_a_student_who_rounds_is_right(label):
    task, coin = TASKS[label], random.Random(1)
    mixed = [*HABITS.values()][:4]
    habits = HABITS | {"mixes them": lambda *given: coin.choice(mixed)(*given)}
    for who, key in zip(IDS[: 2 * FEW], class_keys(label), strict=False):
        for habit, write in habits.items():
            found = verdicts(task, key.data, worked(task, key.data, write))
            faults = {name: v.outcome for name, v in found.items() if v.outcome != "right"}
            assert not faults, (who, habit)


@each_hand_task
def test_one_error_costs_one_answer_however_far_off_and_gets_no_name(label):
    task, coin = TASKS[label], random.Random(2)
    for k, key in enumerate(class_keys(label)[:FEW]):
        numbers = [name for name in task.asked if is_number(key[name])]
        victim = coin.choice(numbers or [None])

        def write(name, value, victim=victim, error=(0.7371, 61.7371)[k % 2]):
            if name == victim:
                value = np.array(value, dtype=float)
                value.flat[-1] += error
            return value, value

        found = verdicts(task, key.data, worked(task, key.data, write))
        lost = {name: answer.slip for name, answer in found.items() if not answer.earns}
        assert lost == ({victim: None} if victim else {}), IDS[k]


def test_each_rule_that_is_wrong_at_every_use_costs_once():
    task = TASKS["hw01.exact"]

    def write(name, value):
        wrong = {"norm": 1.37 * np.array(value), "x": value + 0.7371}
        return (wrong.get(name.partition("_")[0], value),) * 2

    for key in class_keys("hw01.exact")[:FEW]:
        found = verdicts(task, key.data, worked(task, key.data, write))
        assert [name for name, answer in found.items() if not answer.earns] == ["norm_0", "x_1"]


def test_a_function_misread_in_an_unknown_way_costs_once():
    """The lists of values only repeat the wrong ones, and do not show that f is known."""
    task = TASKS["hw03.maximum"]
    f = Function([[-1, "abs", [[1, [0, 1]]]], [-1, "plain", [[1, [1, 1]]]]])
    data = {"f": f, "start": [[1, 2], [3, 3], [2, 4]], "eps": 0.1}
    data |= {"alpha": 1, "beta": 0.5, "gamma": 2}

    def write(name, value):
        if name.startswith(("values", "fr", "ft")):
            value = value + 0.1371 * np.sqrt(1 + np.abs(value))  # this keeps their order
        return value, value

    found = verdicts(task, data, worked(task, data, write))
    assert [name for name, answer in found.items() if not answer.earns] == ["values_1"]


def filled(task, number, word):
    def value(form):
        if isinstance(form, Numbers):
            return np.fromfunction(np.vectorize(lambda *_: number()), form.shape or (1,))
        return word if isinstance(form, Operation) else word == "reflect"

    answers = {name: value(task.pattern.lines[key].form) for name, (key, _) in task.asked.items()}
    return {name: plain(answers.get(name, [word] * 8)) for name in task.names}


@each_hand_task
def test_zeros_and_made_up_values_earn_nothing(label):
    task, coin = TASKS[label], random.Random(3)
    for key in class_keys(label)[: FEW // 2]:
        word = coin.choice(["reflect", "shrink", "expand", "contract inside"])
        assert task.mark(key.data, filled(task, lambda: 0, word)).score == 0
        assert task.mark(key.data, dict.fromkeys(task.names)).score == 0
        for number in (lambda: 1, lambda: coin.uniform(-3, 3)):
            found = task.mark(key.data, filled(task, number, word)).marking.answers
            assert "follows" not in [answer.outcome for answer in found]


@pytest.mark.parametrize("label", HAND)
def test_a_classmates_answers_earn_less_than_half(label):
    task, keys = TASKS[label], class_keys(label)[: FEW + 1]
    scores = [
        mark(label, mine.data, {name: theirs[name] for name in task.names}).score
        for mine, theirs in pairwise(keys)
    ]
    assert np.mean(scores) < task.points / 2, scores


def test_each_of_several_decisions_earns_its_share():
    task, key = TASKS["hw02.decide"], class_keys("hw02.decide")[0]
    right = [key[name] for name in task.asked]
    assert task.mark(key.data, {"operations": "; ".join(right)}).score == 2
    wrong = [*right[:7], "expand" if right[7] == "shrink" else "shrink"]
    result = task.mark(key.data, {"operations": wrong})
    assert result.score == 1.75 and "operations (pair 8)" in result.feedback[0]
    assert "list of 8" in "".join(task.mark(key.data, {"operations": right[:7]}).feedback)


@pytest.mark.parametrize(
    ("label", "changes"),
    [
        ("hw06.golden", {"bracket_golden": np.flip, "interval_1": np.flip}),
        ("hw06.parabola", {"three_dsc": np.flip, "g_dsc": np.flip}),
        ("hw06.powell", {"next_directions": np.negative}),
        ("hw06.powell", {"next_directions": lambda d: d / np.linalg.norm(d, axis=1)[:, None]}),
    ],
)
def test_an_answer_that_is_right_in_another_form_is_right(label, changes):
    for key in class_keys(label)[:FEW]:
        answers = {name: changes.get(name, np.asarray)(key[name]) for name in TASKS[label].names}
        assert mark(label, key.data, answers).status == "right"


SLIDE = {
    "grad_0": (-8, -16),
    "norm_0": 17.89,
    "d_0": (8, 16),
    "g_0": "1088α² − 320α",
    "alpha_0": 0.147,
    "x_1": (1.18, 2.35),
    "grad_1": (-5.64, 2.80),
    "norm_1": 6.30,
    "d_1": (5.64, -2.80),
    "g_1": "63.17α² − 39.65α − 23.56",
    "alpha_1": 0.3138,
    "x_2": (2.95, 1.47),
}
GRADIENT_EXAMPLE = {"f": quadratic(1, 4, 0, -8, -16), "start": [0, 0]}


def mark(label, data, answers):
    return TASKS[label].mark(data, {name: plain(value) for name, value in answers.items()})


@pytest.mark.parametrize(
    "change",
    [
        {},
        {"alpha_1": 0.3125, "x_2": (2.94, 1.47)},
        {"alpha_0": "5/34", "g_1": (63.17, -39.65, -23.56)},
        {"g_1": (63.78, -39.86, -23.53), "alpha_1": "5/16", "x_2": "50/17; 25/17"},
    ],
)
def test_the_slide_earns_full_marks(change):
    assert mark("hw01.exact", GRADIENT_EXAMPLE, SLIDE | change).status == "right"


@pytest.mark.parametrize("change", [{"alpha_1": 0.33}, {"x_1": (1.23, 2.35)}, {"norm_0": 17.95}])
def test_more_than_rounding_is_wrong(change):
    assert mark("hw01.exact", GRADIENT_EXAMPLE, SLIDE | change).status == "partial"


EXERCISE = {
    "values_1": (2, 0, 2),
    "S_1": "(1,0), (-1,1), (-1,-1)",
    "xbar_1": "0; 0,5",
    "xr_1": (1, 2),
    "fr_1": 6,
    "xt_1": (-0.5, -0.25),
    "ft_1": 0.1875,
    "operation_1": "inside contraction",
    "S_2": [(1, 0), (-0.5, -0.25), (-1, 1)],
    "fS_2": (0, 0.1875, 2),
    "size_1": 2.2361,
    "stop_1": False,
    "xbar_2": (0.25, -0.125),
    "xr_2": (1.5, -1.25),
    "fr_2": 3.4375,
    "xt_2": (-0.375, 0.4375),
    "ft_2": 0.3555,
    "operation_2": "Shrink",
    "S_3": [(1, 0), (0.25, -0.125), (0, 0.5)],
    "fS_3": (0, 0.0469, 0.25),
    "size_2": 1.118,
    "stop_2": "yes",
}


def mark_exercise(change):
    f = Function([[-1, "abs", [[1, [0, 1]]]], [-1, "plain", [[1, [1, 1]]]]])
    data = {"f": f, "start": [[-1, 1], [1, 0], [-1, -1]], "eps": 1.2}
    return mark("hw03.maximum", data | {"alpha": 1, "beta": 0.5, "gamma": 2}, EXERCISE | change)


def test_the_lectures_exercise_earns_full_marks():
    assert mark_exercise({}).score == 7


def test_scipys_second_step_is_named_and_followed_through():
    result = mark_exercise(
        {
            "operation_2": "contract inside",
            "S_3": [(1, 0), (-0.5, -0.25), (-0.375, 0.4375)],
            "fS_3": (0, 0.1875, 0.3555),
            "size_2": 1.5207,
            "stop_2": False,
        }
    )
    assert "a contraction" in result.slips[0] and len(result.slips) == 1
    assert result.score == round(7 * 21 / 22, 2)
    assert "shrink" not in "\n".join(result.feedback)


def test_feedback_finds_the_first_wrong_step_and_keeps_the_answer_back():
    result = mark_exercise({"fr_2": 3.9, "ft_2": 0.45, "size_2": ...})
    answers = {answer.name: answer for answer in result.marking.answers}
    assert [answer.name for answer in result.marking.mistakes] == ["fr_2", "ft_2"]
    assert "Fix first: fr_2" in result.feedback[0]
    assert answers["size_2"].outcome == "blank" and "Not marked" in answers["stop_2"].detail
    assert result.slips == ()
    assert not any(key in "".join(result.feedback) for key in ("3.43", "3.44", "0.355", "1.118"))


def test_a_bare_decimal_comma_is_explained():
    assert "tuple" in "".join(mark_exercise({"ft_1": (0, 19)}).feedback)
