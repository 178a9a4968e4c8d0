"""Code tasks: the cases, the report of a failure, and functions that misbehave."""

import json
from collections import Counter
from contextlib import nullcontext

import numpy as np
import pytest
from pupils import TASKS, each_code_task
from workbook import mark, solve

import nmlib as nm
from nmcourse.homework import marking
from nmcourse.homework.code.calls import arguments
from nmcourse.homework.session import SELF_CHECK


@each_code_task
def test_cases_reach_every_branch_and_the_master_passes(label):
    task, namespace = TASKS[label], solve(label[:4])
    for secret in (SELF_CHECK, "one", "two"):
        reached = Counter(case.branch for case in task.cases(secret))
        assert set(reached) == set(task.branches) and min(reached.values()) >= 2
        assert mark(label, namespace, secret=secret).status == "right"


def test_no_line_to_search_has_a_flat_bottom():
    task = TASKS["hw06.search"]
    for secret in range(60):
        for case in task.cases(str(secret)):
            f, _, d = arguments(case.given, lambda f: f).values()
            lowest = case.expected
            assert min(f(lowest + d / 100), f(lowest - d / 100)) > f(lowest) + 1e-9


@each_code_task
def test_a_function_that_does_nothing_earns_nothing(label):
    task = TASKS[label]

    def echo(*given):
        start = given[min(1, len(given) - 1)]
        return iter([start] * 20) if task.rounds else start

    result = mark(label, {task.function: echo})
    assert (result.status, result.score, result.slips) == ("wrong", 0, ())


@each_code_task
def test_each_loop_is_built_with_nm_method(label):
    task, namespace = TASKS[label], solve(label[:4])
    assert isinstance(namespace[task.function], type(nm.method(_still))) == bool(task.rounds)


def _still(f, x):
    yield x


def test_the_smallest_failing_case_is_shown_and_can_be_pasted():
    right = solve("hw02")["minho_step"]
    wrong = solve("hw02", old="(simplex + simplex[0]) / 2", new="simplex / 2")["minho_step"]
    result = mark("hw02.step", {"minho_step": wrong})
    assert (result.score, result.slips) == (0, ())
    given = eval(result.feedback[2], {"np": np, "nm": nm, "minho_step": lambda *given: given})
    assert not np.allclose(wrong(*given), right(*given))

    def size(simplex):
        return np.size(simplex), np.abs(simplex).sum()

    def fails(f, simplex, *factors):
        if not np.allclose(wrong(f, simplex, *factors), right(f, simplex, *factors)):
            sizes.append(size(simplex))

    sizes = []
    mark("hw02.step", {"minho_step": fails})
    assert len(sizes) > 1 and size(given[1]) == min(sizes)


def never_yields(f, x, alpha):
    while True:
        x = x - alpha * f.gradient(x)
    yield x


def yields_once(f, x, alpha):
    yield x - alpha * f.gradient(x)


def raises(f, x, alpha):
    yield x[9]


@pytest.mark.parametrize(
    ("function", "report"),
    [
        (never_yields, "still calling f"),
        (yields_once, "too soon"),
        (raises, "IndexError"),
        (lambda f, x, alpha: x, "no `yield`"),
        (lambda f, x: x, "TypeError"),
        (0.1, "TypeError"),
    ],
)
def test_a_broken_loop_is_reported(function, report):
    result = mark("hw01.descent", {"descent": function})
    assert result.score == 0 and report in result.feedback[-1]


def test_right_code_in_another_style_passes(capsys):
    def descent(g, point, *, alpha):
        yield list(point)
        while True:
            print(point, np.float64(1) / 0)
            point -= alpha * g.gradient(*point)
            yield point

    assert mark("hw01.descent", {"descent": descent}).status == "right"
    assert not capsys.readouterr().out


def test_the_self_checks_answers_earn_nothing_in_grading():
    known = {str(c.given["simplex"]): c.expected for c in TASKS["hw03.size"].cases(SELF_CHECK)}
    namespace = {"relative_size": lambda simplex: known[str(simplex.tolist())]}
    assert mark("hw03.size", namespace, secret=SELF_CHECK).status == "right"
    request = json.loads(json.dumps(marking.request("hw03", "a1", "t", SELF_CHECK)))
    collected = marking.collect(request, namespace, nullcontext)
    assert not any(m.score for m in marking.mark("hw03", "a1", "t", SELF_CHECK, collected))
