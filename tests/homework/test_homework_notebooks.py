"""The masters, the exercises that are made from them, and what a student sees in the notebook."""

import ast
import re
import shutil
from itertools import pairwise

import nbformat
import numpy as np
import pytest
from pupils import IDS, SHEETS, TASKS, TERM, class_keys
from workbook import ROOT, cells, mark, solve

import make_exercises
import nmlib as nm
from nmcourse.homework import marking, sheets
from nmcourse.homework.masters import student_copy

each_homework = pytest.mark.parametrize("name", sheets.NAMES)


@each_homework
def test_the_master_earns_full_marks_for_any_id(name):
    """So every variant is solvable, and by working that is not the key's."""
    labels = [k for k, task in TASKS.items() if k.startswith(name) and task.kind != "code"]
    for who in IDS[::2]:
        namespace = solve(name, who)
        for label in labels:
            result = mark(label, namespace, who)
            assert result.status == "right", (who, result.feedback)


@each_homework
def test_the_master_is_plain_numpy_and_explains_each_answer(name):
    for node in ast.walk(ast.parse("\n".join(cells(name)[1:]))):
        assert not isinstance(node, ast.Import | ast.ImportFrom)
    prose = "\n".join(cells(name, kind="markdown"))
    sections = re.split(r"^## \d.*", prose, flags=re.M)[1:]
    assert ["**Solution.**" in section for section in sections] == [True] * len(SHEETS[name].tasks)


@each_homework
def test_tasks_are_of_three_kinds_and_state_their_points(name):
    tasks, text = SHEETS[name].tasks, "\n".join(cells(name, "exercises", None))
    assert len(tasks) >= 5 and {task.kind for task in tasks} == {"hand", "code", "experiment"}
    assert re.findall(r"^## (\d+)\. (.*) \((\d+) points?\)$", text, re.M) == [
        (str(number), task.title, str(task.points)) for number, task in enumerate(tasks, 1)
    ]
    for call in ("show", "check"):
        assert re.findall(rf'hw\.{call}\("(\w+)"\)', text) == [task.key for task in tasks]
    variables = [variable for task in tasks for variable in task.names]
    assert len(set(variables)) == len(variables)
    blanks = re.findall(r"^(\w+) = \.\.\.", text, re.M)
    assert len(set(blanks)) == len(blanks)
    assert re.search(r"^if hw\.passed\(.*\n(.*\n)*?.*nm\.(plot|explore)\(", text, re.M)
    assert cells(name, "exercises")[-1] == "hw.total()"


@each_homework
def test_every_edition_is_worth_twenty_and_keeps_the_earlier_tasks(name):
    editions = [{task.key: task.points for task in s.tasks} for s in sheets.editions(name)]
    assert {sum(points.values()) for points in editions} == {20}
    assert all(old.keys() < new.keys() for old, new in pairwise(editions))
    with pytest.raises(ValueError, match="newer nmlib"):
        nm.homework.start(name, edition=len(editions) + 1)


def test_the_exercises_are_up_to_date():
    assert make_exercises.main(["--check"]) == 0, "run python tools/make_exercises.py"


def test_drift_on_either_side_is_caught_and_mended(tmp_path):
    for folder in ("solutions", "exercises"):
        (tmp_path / folder).mkdir()
        shutil.copy(ROOT / folder / "hw01.ipynb", tmp_path / folder)
    for folder in ("solutions", "exercises"):
        path = tmp_path / folder / "hw01.ipynb"
        path.write_bytes(path.read_bytes().replace(b"Homework 1", b"Homework 1!"))
        assert make_exercises.main(["--check"], tmp_path) == 1
        assert make_exercises.main([], tmp_path) == 0
        assert make_exercises.main(["--check"], tmp_path) == 0


@each_homework
def test_an_exercise_holds_no_solution_and_no_output(name):
    notebook = nbformat.read(ROOT / "exercises" / f"{name}.ipynb", as_version=4)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)
    assert not re.search(r"SOLUTION|\*\*Solution|by_hand\(", nbformat.writes(notebook))


def test_an_unpaired_marker_is_refused():
    master = nbformat.read(ROOT / "solutions" / "hw01.ipynb", as_version=4)
    master.cells[7].source = master.cells[7].source.replace("### END SOLUTION", "", 1)
    with pytest.raises(ValueError, match=r"Cell 8.*pair up"):
        student_copy(master)


@each_homework
def test_an_untouched_exercise_runs_to_the_end_and_is_all_unanswered(name):
    namespace = {}
    for source in cells(name, "exercises"):
        exec(source, namespace)
    hw, tasks = namespace["hw"], SHEETS[name].tasks
    assert [m.status for m in hw.total().marks] == ["unanswered"] * len(tasks)
    assert all(namespace[n] is ... for t in tasks if t.kind != "code" for n in t.names)
    assert not any(re.search(r"@(?!nm\.method)", str(hw.show(task.key))) for task in tasks)


@pytest.mark.parametrize(
    ("label", "slider", "answers"),
    [
        ("hw01.limits", "alpha", ["alpha_limit", "alpha_fastest"]),
        ("hw02.reach", "gamma", ["gamma_best", "gamma_limit"]),
        ("hw05.longest", "step", ["longest_step"]),
        ("hw08.limits", "mu", ["mu_limit"]),
    ],
)
def test_the_sliders_of_an_experiment_reach_its_answers(label, slider, answers):
    notebook = opened(label[:4])
    cell = next(c for c in cells(label[:4], "exercises") if f'hw.data("{label[5:]}")' in c)
    exec(cell.replace("nm.explore", "explorer = nm.explore"), notebook)
    control = notebook["explorer"].sliders[slider]
    assert control.step <= 0.01
    assert all(control.min < key[a] < control.max for key in class_keys(label) for a in answers)


def opened(name="hw03", student_id="a1", **answers):
    """The variables of a notebook that has started a homework."""
    namespace = {"nm": nm, "STUDENT_ID": student_id, "TERM": "t", **answers}
    edition = SHEETS[name].edition if name in SHEETS else 1
    exec(f"hw = nm.homework.start({name!r}, STUDENT_ID, TERM, edition={edition})", namespace)
    return namespace


@each_homework
def test_hints_come_one_at_a_time(name):
    hw = opened(name)["hw"]
    for task in SHEETS[name].tasks:
        assert len(task.hints) >= 2
        for seen in (*range(1, len(task.hints) + 1), len(task.hints)):
            text = str(hw.hint(task.key))
            assert tuple(hint for hint in task.hints if hint in text) == task.hints[:seen]


def test_the_total_adds_up_and_lists_what_is_missing():
    notebook = opened()
    hw = notebook["hw"]
    data = hw.data("stopping")
    notebook["relative_size"] = solve("hw03")["relative_size"]
    notebook |= {"S_A": data.A[data.fA.argsort()], "size_A": 99, "values_ridge": (0, 0, 0)}
    assert [
        str(hw.check(key)).splitlines()[0] for key in ("size", "stopping", "ridge", "race")
    ] == [
        "✓ Right: 2 of 2 points",
        "◐ Partly right: 0.33 of 2 points",
        "✗ Not right yet: 0 of 3 points",
        "○ Not answered: 0 of 2 points",
    ]
    total = str(hw.total()).splitlines()
    assert total[0] == "Total: 2.33 of 20 points"
    assert total[3].endswith("Look again at size_A. Missing: stop_A, S_B, size_B, stop_B.")
    assert total[7].endswith("Not answered.") and len(total) == 8
    notebook["STUDENT_ID"] = "a2"
    assert "STUDENT_ID has changed" in str(hw.total())
    assert "practice numbers" in str(opened(student_id="Practice ")["hw"].total())


def test_a_check_is_the_same_kind_of_result_as_nm_check():
    notebook = opened(size_A=99)
    data = notebook["hw"].data("stopping")
    notebook["S_A"] = data.A[data.fA.argsort()]
    result = notebook["hw"].check("stopping")
    assert isinstance(result, type(nm.check(nm.gradient_descent("x1^2", [1]), {})))
    assert (result.ok, result.score, result.points) == (False, 0.33, 2)
    assert [(a.name, a.iteration, a.outcome) for a in result.answers[:3]] == [
        ("S_A", 1, "right"),
        ("size_A", 1, "wrong"),
        ("stop_A", 1, "blank"),
    ]
    right = f"{result.answers[1].right:.4f}".rstrip("0")
    assert right in marking.feedback_html(result.mark)
    hidden = marking.feedback_html(result.mark, reveal=False)
    assert right not in hidden + result._repr_html_() + repr(result)


@pytest.mark.parametrize(
    ("key", "typed", "meant"),
    [
        ("maximum", "xbar1", "xbar_1"),
        ("maximum", "opertion_2", "operation_2"),
        ("stopping", "s_a", "S_A"),
        ("size", "relative_sise", "relative_size"),
    ],
)
def test_a_misspelt_variable_is_asked_about(key, typed, meant):
    notebook = opened(**{typed: 1, "data": 2})
    for result in (notebook["hw"].check(key), notebook["hw"].total()):
        assert re.findall("You set.*", str(result)) == [f"You set {typed}. Did you mean {meant}?"]


def test_an_iteration_can_be_checked_before_the_next_is_begun():
    master = solve("hw03", "a1")
    hw = opened(TERM=TERM, **{name: master[name] for name in TASKS["hw03.maximum"].names[:12]})[
        "hw"
    ]
    assert str(hw.check("maximum", iteration=1)).startswith("✓ Right, up to the end of iteration 1")
    assert str(hw.check("maximum")).startswith("◐ Right so far")
    with pytest.raises(ValueError, match="from 1 to 2"):
        hw.check("maximum", iteration=3)


def test_a_loop_that_fails_points_to_the_faulty_function_that_it_calls():
    notebook = opened(np=np)
    for cell in cells("hw03"):
        if re.search(r"def (contract_or_shrink|relative_size|iterate|minho)\(", cell):
            exec(cell.partition("hw.check")[0].replace("+ simplex[0]) / 2", "+ 1) / 2"), notebook)
    assert re.findall("It uses.*", str(notebook["hw"].check("loop"))) == [
        "It uses your contract_or_shrink, which is not right yet. Mend task 4 first."
    ]


def test_the_first_check_warns_of_the_practice_id():
    hw = opened(student_id="practice")["hw"]
    assert ["practice numbers" in str(hw.check(key)) for key in ("ridge", "size")] == [True, False]
    assert "practice" not in str(opened()["hw"].check("ridge"))


def test_a_students_text_stays_text():
    html = opened(S_A="<img src=x>: <i>")["hw"].check("stopping")._repr_html_()
    assert "&lt;img" in html and "<img" not in html and "<i>" not in html


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: opened("hw9"), "no homework 'hw9'"),
        (lambda: opened(student_id=" "), "STUDENT_ID is empty"),
        (lambda: opened(student_id=...), "STUDENT_ID must be text"),
        (lambda: opened()["hw"].check(1), 'Its tasks are "maximum"'),
    ],
)
def test_a_wrong_call_says_what_is_allowed(mistake, message):
    with pytest.raises((ValueError, TypeError), match=message):
        mistake()


@pytest.mark.parametrize(
    "collected",
    [None, {"answers": 1, "calls": []}, {"answers": {"S_A": {"odd": 1}}, "calls": {"loop": [1]}}],
)
def test_marking_takes_any_json(collected):
    assert [m.score for m in marking.mark("hw03", "a1", "t", "s", collected)] == [0] * 7
