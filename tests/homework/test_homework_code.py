"""Code tasks: the cases, the report of a failure, and functions that misbehave."""

import ast
import json
import re
from contextlib import nullcontext, suppress
from itertools import islice

import numpy as np
import pytest
from pupils import TASKS, each_code_task
from workbook import ROOT, cells, mark, solve

import nmlib as nm
from nmcourse.homework import marking, sheets
from nmcourse.homework.code.calls import arguments
from nmcourse.homework.session import SELF_CHECK

WARM_UPS = ("hw01.zigzag", "hw01.descent", "hw05.explore", "hw06.search", "hw06.loop")
LESSONS = {"hw07": ["06", "08"], "hw08": ["01", "09", "10"]}  # the others have their own number


@each_code_task
def test_the_master_passes_whatever_the_secret(label):
    namespace = solve(label[:4])
    for secret in (SELF_CHECK, "graded:secret", "two"):
        assert mark(label, namespace, secret=secret).status == "right"


@pytest.mark.parametrize(
    ("old", "new", "lost"),
    [
        ("fr >= second_worst", "fr > second_worst", "ties"),
        ("f(simplex[-2])", "f(simplex[1])", "more variables"),
        ("gamma * (new", "2 * (new", "other factors"),
        ("f(xe) < best", "f(xe) < best - 0.01", "tiny and negative values"),
    ],
)
def test_a_fault_costs_the_kind_of_case_that_the_statement_names(old, new, lost):
    result = mark("hw02.step", solve("hw02", old=old, new=new))
    assert result.score == round(4 * 6 / 7, 2)
    assert [answer.label for answer in result.marking.mistakes] == [lost]
    assert lost in TASKS["hw02.step"].text({})


@pytest.mark.parametrize(
    "label", [k for k, task in TASKS.items() if any(c.rounds for c in getattr(task, "kinds", ()))]
)
def test_a_loop_with_a_limit_of_its_own_loses_the_long_run(label):
    task = TASKS[label]
    loop = solve(label[:4])[task.function].generator
    result = mark(label, {task.function: lambda *given: islice(loop(*given), 20)})
    assert [(a.label, a.slip) for a in result.marking.mistakes] == [("a long run", None)]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("f(new) >= second_worst", "f(new) >= min(second_worst, f(xbar))"),
        ("sorted(simplex, key=f)", "sorted(simplex, key=lambda x: round(f(x)))"),
    ],
)
def test_a_slip_that_fits_only_some_cases_is_not_named(old, new):
    result = mark("hw02.step", solve("hw02", old=old, new=new), secret=SELF_CHECK)
    assert (result.status, result.slips) == ("partial", ())


@each_code_task
def test_only_a_warm_up_can_be_passed_by_pasting_from_the_lesson(label):
    name, task = label[:4], TASKS[label]
    if label in WARM_UPS:
        assert task.points < next(t.points for t in sheets.load(name).tasks if t.key == task.key)
        return
    namespace = {"np": np, "nm": nm}
    lessons = [
        path.stem
        for number in LESSONS.get(name, [name[2:]])
        for path in (ROOT / "notebooks").glob(f"{number}_*.ipynb")
    ]
    assert lessons
    for lesson, cell in ((stem, cell) for stem in lessons for cell in cells(stem, "notebooks")):
        for node in ast.parse(re.sub(r"(?m)^[%!].*", "", cell)).body:
            if isinstance(node, ast.FunctionDef):
                node.decorator_list = []
                with suppress(NameError):
                    exec(ast.unparse(node), namespace)
                    pasted = mark(label, {task.function: namespace[node.name]})
                    assert pasted.status != "right", f"{node.name} in {lesson}"


def test_the_self_check_says_that_a_solver_will_not_count():
    from scipy.optimize import minimize_scalar as anything

    def line_minimum(f, x, d):
        return x + anything(lambda t: f(x + t * d), tol=1e-12).x * d

    def coordinates(f, x):
        yield from nm.gauss_seidel(f, x).path[1:]

    namespace = {"line_minimum": line_minimum, "coordinates": coordinates}
    for key, solver in [("search", "scipy.optimize.minimize_scalar"), ("loop", "nm.gauss_seidel")]:
        result = mark(f"hw06.{key}", namespace, secret=SELF_CHECK)
        assert result.score == 0 and f"calls {solver}, so it will not count" in result.feedback[1]


def test_no_line_to_search_has_a_flat_bottom():
    task = TASKS["hw06.search"]
    for secret in range(6):
        for case in task.cases(str(secret)):
            f, _, d = arguments(case.given).values()
            lowest = case.expected
            assert min(f(lowest + d / 100), f(lowest - d / 100)) > f(lowest) + 1e-9 * abs(f(lowest))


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


def test_a_failing_case_is_shown_and_can_be_pasted():
    right = solve("hw02")["minho_step"]
    wrong = solve("hw02", old="(simplex + simplex[0]) / 2", new="simplex / 2")["minho_step"]
    result = mark("hw02.step", {"minho_step": wrong})
    assert 0 < result.score < result.points
    given = eval(
        result.marking.mistakes[0].worked, {"np": np, "nm": nm, "minho_step": lambda *given: given}
    )
    assert not np.allclose(wrong(*given), right(*given))


def test_only_the_self_check_tells_the_right_result_of_a_case():
    for secret in (SELF_CHECK, "graded:secret"):
        result = mark("hw03.size", {"relative_size": lambda simplex: -1}, secret=secret)
        assert ("expected" in marking.feedback_html(result, reveal=False)) == (secret == SELF_CHECK)
        assert "should be" in marking.feedback_html(result)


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
    assert result.score == 0 and report in result.marking.mistakes[0].detail


MARGIN = "x = y if f(y := line_minimum(f, x, axis)) < f(x) - 1e-8 else x"


@pytest.mark.parametrize(
    ("label", "old", "new", "lost"),
    [
        ("hw06.dsc", "if g(step) < g(0) else", "if g(step) < g(-step) else", "a fall both ways"),
        ("hw05.explore", "f(trial) < f(x)", "round(f(trial), 8) < round(f(x), 8)", "tiny"),
        ("hw08.backtrack", "alpha * slope:", "alpha * slope + 1e-15:", "tiny"),
        ("hw01.step", "not d.any()", "np.allclose(d, 0)", "very flat"),
        ("hw01.zigzag", "while True:", "while f(x) > 0:", "a long run"),
        ("hw03.loop", "<= eps:", "<= eps + 1e-9:", "a small start"),
        ("hw08.backtrack", "alpha * slope:", "alpha * slope and alpha > 1e-6:", "too long"),
        ("hw01.zigzag", "while True:", "while abs(f.gradient(x)).max() > 1e-7:", "a long run"),
        ("hw01.zigzag", "while True:", "while f.gradient(x).all():", "two variables"),
        ("hw02.loop", "while True:", "while len(set(map(f, simplex))) > 1:", "a long run"),
        ("hw05.explore", "< f(x):", "< f(x) * (1 - 1e-12):", "ties"),
        ("hw05.explore", "< f(x):", "< f(x) != f(x + step * axis):", "ties"),
        ("hw06.dsc", "2 * h) < g(b):", "2 * h) <= g(b):", "ties"),
        ("hw06.loop", "x = line_minimum(f, x, axis)", MARGIN, "tiny"),
        ("hw08.loop", "if g @ d >= 0:", "if g @ d >= -1e-8:", "tiny steps"),
        ("hw08.loop", "while True:", "while abs(f.gradient(x)).max() > 1e-8:", "tiny steps"),
        ("hw08.direction", "(hessian)) < 1e-9", "(hessian)) == 0", "singular or nearly"),
        ("hw08.direction", "(hessian)) < 1e-9", "(hessian)) < 0.001", "singular or nearly"),
    ],
)
def test_a_near_miss_of_the_statement_loses_marks(label, old, new, lost):
    result = mark(label, solve(label[:4], old=old, new=new))
    assert any(lost in answer.label for answer in result.marking.mistakes)


def test_an_exact_step_may_use_the_hessian():
    def exact_step(f, x):
        g = f.gradient(x)
        return x - g @ g / (g @ f.hessian(x) @ g) * g if g.any() else x

    assert mark("hw01.step", {"exact_step": exact_step}).status == "right"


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
