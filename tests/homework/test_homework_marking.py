"""By-hand marking: rounding, slips, follow-through, and what must earn nothing."""

import random

import numpy as np
import pytest
from pupils import (
    HABITS,
    IDS,
    TASKS,
    answers_of,
    class_data,
    each_chain_task,
    is_number,
    rounded,
    verdicts,
    worked,
)

from nmcourse.homework.hand.chain import Working, slips_of
from nmcourse.homework.hand.forms import Numbers, Operation
from nmcourse.homework.plain import plain
from nmcourse.homework.variants.functions import Function, quadratic


def differs(a, b):
    if is_number(a) and is_number(b):
        return np.abs(a - b).max() > 1e-9
    return is_number(a) or is_number(b) or a != b


@each_chain_task
def test_the_two_decimal_student_is_right(label):
    task, coin = TASKS[label], random.Random(1)
    habits = HABITS | {"mixes them": lambda *given: coin.choice([*HABITS.values()])(*given)}
    for who, data in zip(IDS, class_data(label), strict=True):
        for habit, write in habits.items():
            found = verdicts(task, data, worked(task, data, write))
            faults = {name: v.outcome for name, v in found.items() if v.outcome != "right"}
            assert not faults, (who, habit)


@each_chain_task
def test_a_slip_fails_is_named_and_costs_one_answer(label):
    task = TASKS[label]
    for who, data in zip(IDS, class_data(label), strict=True):
        key = Working(task.chain, data)
        for slip in slips_of(task.chain):
            answers = answers_of(task, Working(task.chain, data, slip))
            changed = [name for name in task.names if differs(answers[name], key[name])]
            if not changed:
                continue
            found = verdicts(task, data, answers)
            lost = [name for name, verdict in found.items() if not verdict.earns]
            assert lost == changed[:1], (who, slip.title)
            named = found[changed[0]].slip
            assert named, (who, slip.title)
            if named != slip:  # only right if the two slips give the same value here
                twin = Working(task.chain, data, named)[changed[0]]
                assert not differs(rounded(twin), rounded(answers[changed[0]])), (who, slip.title)


@each_chain_task
def test_a_small_error_costs_one_answer_and_names_no_slip(label):
    task, coin = TASKS[label], random.Random(2)
    for who, data in zip(IDS, class_data(label), strict=True):
        key = Working(task.chain, data)
        sizeable = [n for n in task.names if is_number(key[n]) and np.abs(key[n]).max() >= 0.2]
        if not sizeable:
            continue
        victim = coin.choice(sizeable)

        def write(name, value, victim=victim):
            if name == victim:
                value = np.array(value, dtype=float)
                value.flat[0] += 0.7371 if np.abs(value).max() > 10 else 0.1371
            return value, value

        found = verdicts(task, data, worked(task, data, write))
        assert [name for name, v in found.items() if not v.earns] == [victim], who
        if found[victim].slip:  # by chance, the error gives just what that slip would
            fit = Working(task.chain, data, found[victim].slip)[victim]
            assert np.abs(fit - write(victim, key[victim])[0]).max() < 0.06


@each_chain_task
def test_no_slip_is_named_for_a_value_that_fits_none(label):
    task, coin = TASKS[label], random.Random(5)
    for who, data in zip(IDS, class_data(label), strict=True):
        key = Working(task.chain, data)
        asked = [q for q in task.chain if q.form and q.slips and is_number(key[q.name])]
        if not asked:
            continue
        victim = coin.choice(asked)
        known = [Working(task.chain, data, slip)[victim.name] for slip in (None, *victim.slips)]
        known = [value for value in known if is_number(value)]
        near_miss = coin.choice(known) + coin.choice((-0.3, 0.3, 1, -2))
        if all(np.abs(near_miss - value).max() > 0.25 for value in known):
            found = verdicts(task, data, answers_of(task, key) | {victim.name: near_miss})
            assert (found[victim.name].outcome, found[victim.name].slip) == ("wrong", None), who


def filled(task, number, word):
    def value(form):
        if isinstance(form, Numbers):
            return np.fromfunction(np.vectorize(lambda *_: number()), form.shape or (1,))
        if isinstance(form, Operation):
            return [word] * form.count if form.count else word
        return word == "reflect"

    return {quantity.name: value(quantity.form) for quantity in task.chain if quantity.form}


@each_chain_task
def test_zeros_and_made_up_values_earn_nothing(label):
    task, coin = TASKS[label], random.Random(3)
    for who, data in zip(IDS, class_data(label), strict=True):
        word = coin.choice(["reflect", "shrink", "expand", "contract inside"])
        zeros = verdicts(task, data, filled(task, lambda: 0, word))
        assert not any(verdict.earns for verdict in zeros.values()), who
        for number in (lambda: 1, lambda: coin.uniform(-3, 3)):
            found = verdicts(task, data, filled(task, number, word))
            assert "followed" not in [verdict.outcome for verdict in found.values()], who
        nothing = verdicts(task, data, dict.fromkeys(task.names))
        assert not any(verdict.earns for verdict in nothing.values()), who


@each_chain_task
def test_working_on_from_an_invented_value_earns_no_follow_through(label):
    task, coin = TASKS[label], random.Random(4)
    for who, data in zip(IDS, class_data(label), strict=True):
        key = Working(task.chain, data)
        numbers = [name for name in task.names if is_number(key[name])]
        if not numbers:
            continue
        victim = coin.choice(numbers)
        invented = key[victim] * 0 + coin.choice((0, 4 * np.abs(key[victim]).max() + 11))

        def write(name, value, victim=victim, invented=invented):
            return (invented if name == victim else value,) * 2

        with np.errstate(all="ignore"):
            found = verdicts(task, data, worked(task, data, write))
        if not found[victim].slip:  # now and then, a slip gives just this value
            assert "followed" not in [verdict.outcome for verdict in found.values()], (who, victim)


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
    assert result.slips == ("another lecture's acceptance rule",)
    assert result.score == round(7 * 21 / 22, 2)
    assert "shrink" not in "\n".join(result.feedback)


def test_feedback_finds_the_first_wrong_step_and_keeps_the_answer_back():
    result = mark_exercise({"fr_2": 3.9, "ft_2": 0.45, "size_2": ...})
    lines = {line.split()[1].rstrip(":"): line for line in result.feedback}
    assert "the first wrong step" in lines["fr_2"]
    assert lines["ft_2"].startswith("✗") and "first" not in lines["ft_2"]
    assert "not answered" in lines["size_2"] and "not marked" in lines["stop_2"]
    assert result.slips == ()
    assert not any(key in "".join(result.feedback) for key in ("3.43", "3.44", "0.355", "1.118"))


def test_a_bare_decimal_comma_is_explained():
    assert "tuple" in "".join(mark_exercise({"ft_1": (0, 19)}).feedback)
