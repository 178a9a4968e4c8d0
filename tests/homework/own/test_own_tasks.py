"""A task of the teacher's own, for every method: its variants, its marks and its fairness."""

import json
import re
import tomllib
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest

import nmlib as nm
from nmcourse.homework.own.fields import Mistake
from nmcourse.homework.own.numbers import filled_formula, written
from nmcourse.homework.own.own_task import USUAL
from nmcourse.homework.own.problem import METHODS
from nmcourse.homework.own.review import review
from nmcourse.homework.own.sheet import from_definition
from nmlib.methods.loop.solver import Method

HERE = Path(__file__).parent
DEFINITION = tomllib.loads((HERE / "every_method.toml").read_text(encoding="utf-8"))
SHEET = from_definition(DEFINITION)
every_task = pytest.mark.parametrize("task", SHEET.tasks, ids=lambda task: task.key)
LECTURE = {
    "method": "nelder_mead",
    "formula": "|x1*x2| + x2^2",
    "start": [[-1, 1], [1, 0], [-1, -1]],
    "iterations": 1,
}


def definition(**task):
    task = {"key": "q", "points": 10, **task}
    return {"format": "nmlib-homework-1", "name": "own", "task": [task]}


def test_every_method_can_be_set_and_is_tried_here():
    assert set(METHODS) == {name for name in nm.__all__ if isinstance(getattr(nm, name), Method)}
    assert set(METHODS) == set(USUAL) == {task["method"] for task in DEFINITION["task"]}
    manual = (HERE.parents[2] / "docs/own-homework.md").read_text(encoding="utf-8")
    listed = dict(re.findall(r"^\| `(\w+)` \| (`.*`) \|$", manual, re.MULTILINE))
    assert {name: re.sub("[`,]", "", listed[name]) for name in USUAL} == USUAL


@every_task
def test_the_variants_and_the_variables_are_pinned(task):
    """Students hold these. What changes them, in a method's working or in `unfair`, is a break."""
    drawn = [SHEET.variant(task, f"student {k}", "2027")["numbers"] for k in range(8)]
    found = {
        "variables": " ".join(task.names),
        "numbers": "; ".join(" ".join(map(written, numbers.values())) for numbers in drawn),
    }
    pinned = json.loads((HERE / "own_variants.json").read_bytes())
    assert found == pinned.get(task.key), json.dumps({task.key: found})


@every_task
def test_the_key_earns_full_marks_and_agrees_with_the_method(task):
    names = {"nm": nm, "TASKS": DEFINITION}
    exec("hw = nm.homework.start(TASKS, 'student 0', '2027')", names)
    hw = names["hw"]
    assert hw.check(task.key).score == 0
    names |= {answer.name: answer.right for answer in hw.check(task.key).answers}
    assert hw.check(task.key).score == task.points
    data = hw.data(task.key)
    run = task.problem.method(data.f, data.start, **data.options)
    assert run.nit == task.problem.iterations
    for name, (line, k) in task.asked.items():
        if line in ("x", "simplex", "hessian", "interval"):
            assert np.allclose(names[name], getattr(run.steps[k - 1], line), atol=1e-5)
    assert run.f.latex in str(hw.show(task.key))


def test_a_slip_is_named_and_followed_through():
    """By hand: the centroid of all three is (−1/3, 0), so x_r = (1/3, 1) and f = 4/3."""
    ask = ["start_values", "centroid", "reflect", "f_reflect"]
    [task] = from_definition(definition(**LECTURE, ask=ask, gap=0)).tasks
    answers = [[2.0, 0.0, 2.0], [-0.33, 0.0], [0.33, 1.0], 1.33]
    mark = task.mark(task.variant(None), dict(zip(task.names, answers, strict=True)))
    assert [a.outcome for a in mark.marking.answers] == ["right", "wrong", "follows", "follows"]
    assert (mark.score, mark.slips) == (7.5, ("You included the worst vertex in the centroid",))


RANGE = {"a": {"from": 1, "to": 30}}
DESCENT = {"method": "gradient_descent", "iterations": 2, "numbers": RANGE}


@pytest.mark.parametrize(
    ("task", "reason"),
    [
        (LECTURE, "not fair.*tie"),
        (LECTURE | {"formula": "a (x1^2 + x2^2)", "numbers": RANGE}, "30 like this.*tie.*a = "),
        (DESCENT | {"formula": "a x1^2 + a x2^2", "start": [1, 2]}, "ends after 1 iteration"),
        (DESCENT | {"formula": "ln(-x1) + x2", "start": ["a", 2]}, "ends after 0 iterations"),
        (DESCENT | {"formula": "x1^2 + 3x2^2", "start": ["1000a", 900]}, "awkward to write"),
        (DESCENT | {"formula": "x1^2 + 2x2^2 + a", "start": [4, 2]}, "too alike"),
        (
            DESCENT
            | {"formula": "x1^2 + 2x2^2", "start": ["a", 2], "numbers": {"a": {"choose": [3, 4]}}},
            "too few fair variants: 2 of the 2",
        ),
        (
            LECTURE | {"start": "(a, 1), (1, 0), (0, 3)", "numbers": RANGE, "operations": ["leap"]},
            "No variant that was tried does leap. Choose from contract_inside",
        ),
    ],
)
def test_unfair_variants_are_refused_with_the_reason(task, reason):
    with pytest.raises(Mistake, match=f"(?s){reason}"):
        review(from_definition(definition(**task)).tasks[0])


def test_listed_operations_give_everyone_the_same_work():
    simplex = next(task for task in DEFINITION["task"] if task["key"] == "simplex")
    sheet = from_definition(
        definition(**simplex | {"iterations": 1, "operations": ["Contract inside"]})
    )
    runs = [sheet.variant(sheet.tasks[0], str(k), "t")["run"] for k in range(4)]
    assert {run.steps[0].operation for run in runs} == {"contract_inside"}


@pytest.mark.parametrize(
    ("typed", "a", "meant"),
    [
        ("a x1^2 + a*x2", 1, "x1^2 + x2"),
        ("x1^2 + a x1 x2 + x2", 0, "x1^2 + x2"),
        ("(x - a)^2 + 2a x", -2, "(x + 2)^2 - 4x"),
        ("a^2 x - x/a", -1, "(-1)^2 x + x"),
        (r"\frac{a}{x} + tan(a x²) + 1e2", "0.50", r"\frac{0.5}{x} + tan(0.5x^2) + 100"),
        ("max(a, x) + x^a", 3, "max(3, x) + x^3"),
    ],
)
def test_a_filled_formula_reads_as_a_teacher_would_write_it(typed, a, meant):
    f, g = filled_formula(typed, {"a": Decimal(a)}), nm.formula(meant)
    point = [0.7, -1.3][: g.n]
    assert (f.latex, f(point)) == (g.latex, pytest.approx(g(point)))
    assert f.gradient(point) == pytest.approx(g.gradient(point))
