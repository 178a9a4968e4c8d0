"""What students really hand in: right work gets full marks, and doubtful work goes to review."""

import copy
import json
import re

import pytest
from classroom import FULL, TASKS, TERM, as_bytes, code_cell, grade, make_folder, notebook, outcome

from nmcourse.homework import marking
from nmcourse.lab.files import course_folder

LOOP = "        simplex = iterate(f, simplex)\n"
SIZE = "def relative_size(simplex):"
CHECK = 'hw.check("stopping")'


def stripped(book):
    cells = [{"cell_type": cell["cell_type"], "source": cell["source"]} for cell in book["cells"]]
    return {"cells": cells}


def duplicated(book):
    return book | {"cells": [copy.deepcopy(cell) for cell in book["cells"] for _ in range(2)]}


def stale(book):
    for cell in book["cells"]:
        if cell["cell_type"] == "code":
            cell["outputs"] = [
                {"output_type": "error", "ename": "X", "evalue": "", "traceback": []}
            ]
    return book | {"metadata": {"kernelspec": {"name": "conda-env-py39", "language": "python"}}}


def cleared(book):
    return book | {"cells": [cell | {"outputs": []} for cell in book["cells"]]}


def seen_right(student):
    """The saved outputs show full marks for this ID, but an answer has been changed since."""
    book = notebook(student, after=["size_A = 99"])
    text = json.dumps(book).replace("ID 'practice'", f"ID '{student}'")
    return text.replace("term 'practice'", f"term '{TERM}'")


def blank(student):
    book = json.loads((course_folder("exercises") / "hw03.ipynb").read_bytes())
    text = json.dumps(book).replace(r"ID = \"practice\"", rf"ID = \"{student}\"")
    return json.loads(text.replace(r"TERM = \"practice\"", rf"TERM = \"{TERM}\""))


def typed_answers(student, term):
    """A cell that gives the task "stopping" the numbers of another sheet."""
    return (
        "from nmcourse.homework import sheets\n"
        'sheet = sheets.load("hw03")\n'
        f'other = sheet.variant(sheet.tasks[2], "{student}", "{term}")\n'
        'S_A, S_B = (np.array(other[k], float)[np.argsort(other["f" + k])] for k in "AB")\n'
        "size_A, size_B = size_of(S_A), size_of(S_B)\n"
        'stop_A, stop_B = size_A <= other["eps"], size_B <= other["eps"]'
    )


RIGHT = {
    "Inês Exemplo hw1 (1)": lambda s: (
        b"\xef\xbb\xbf" + as_bytes(notebook(s)).replace(b"\n", b"\r\n").replace(b"\\n", b"\\r\\n")
    ),
    "utf-16": lambda s: as_bytes(notebook(s)).decode().encode("utf-16"),
    "no metadata": lambda s: stripped(notebook(s)),
    "stale outputs, another kernel": lambda s: stale(notebook(s)),
    "outputs cleared": lambda s: cleared(notebook(s)),
    "a damaged byte": lambda s: as_bytes(notebook(s, swap={SIZE: f"# caf§\n{SIZE}"})).replace(
        "§".encode(), b"\xe9"
    ),
    "blank copies below": lambda s: notebook(s, after=["size_A = ...", f"{SIZE}\n    return ..."]),
    "every cell twice": lambda s: duplicated(notebook(s)),
    "corrected further down": lambda s: notebook(
        s, swap={CHECK: "good = size_A\nsize_A = 99"}, after=["size_A = good"]
    ),
    "retyped after a syntax error": lambda s: notebook(
        s, before=["def relative_size(simplex)\n    return 1"]
    ),
    "scratch cells": lambda s: notebook(
        s,
        before=["x = = 1", "name = input('?')", "exit()", "import sys; sys.exit(1)", "quit()"],
        after=["for k in range(500_000): print(k)", "1 / 0", "breakpoint()", "np.sort?"],
    ),
    "shell lines": lambda s: notebook(
        s,
        before=["%%bash\nkill -9 $PPID", "pip install numpy"],
        swap={
            "import numpy as np": "!kill -9 $PPID\n%pip install x\n%matplotlib inline\n"
            "%load_ext autoreload\nfiles = !ls\n%time import numpy as np",
            SIZE: f"%%time\n{SIZE}",
        },
    ),
    "last output reused": lambda s: notebook(
        s, before=["1 + 1", "two = _"], after=["size_A *= two / 2"]
    ),
    "numpy warns": lambda s: notebook(s, swap={SIZE: f"{SIZE}\n    np.float64(1) / np.zeros(2)"}),
    "number for an ID": lambda s: notebook(s, swap={f'ID = "{s}"': f"ID = {s}"}),
    "ID set in a second cell": lambda s: notebook(
        s, before=['import nmlib as nm\nhw = nm.homework.start("hw03", "practice", "practice")']
    ),
    "solvers in an experiment": lambda s: notebook(
        s,
        after=[
            "run = nm.nelder_mead(race.f.formula, race.start, eps=race.eps)\n"
            "iterations_minho = run.nit\nnm.explain(run)",
            "ax = nm.plot(minho(race.f.formula, race.start))\nax.set_title('Mine')",
        ],
    ),
    "answers below a use of the picture": lambda s: notebook(
        s, after=["good, size_A = size_A, 99", "ax.set_title('Mine')\nsize_A = good"]
    ),
    "data unpacked": lambda s: notebook(
        s, after=["size_A *= sorted(vars(hw.data('stopping'))) == ['A', 'B', 'eps', 'fA', 'fB']"]
    ),
    "own method called by own function": lambda s: notebook(
        s, swap={SIZE: f"@nm.method\ndef once(f, S):\n    yield S\n{SIZE}\n    once(sum, simplex)"}
    ),
}

# What each gets a review for, and whether it has a provisional score.
DOUBTFUL = {
    "truncated": (lambda s: as_bytes(notebook(s))[:5000], "cut short", False),
    "empty": (lambda s: b"", "empty", False),
    "a PDF": (lambda s: b"%PDF-1.7\n", "a PDF", False),
    "other JSON": (lambda s: {"cells": 3}, "not a notebook", False),
    "wrong homework": (
        lambda s: notebook(s, swap={'start("hw03"': 'start("hw02"'}),
        "wrong homework: hw02",
        False,
    ),
    "a lesson": (lambda s: {"cells": [code_cell("x = 1")]}, "no student ID", False),
    "no ID": (lambda s: notebook(""), "no student ID", False),
    "practice": (lambda s: notebook(" Practice"), 'left as "practice"', True),
    "last term": (lambda s: notebook(s, term="2026"), f"term is 2026, not {TERM}", True),
    "two IDs": (lambda s: notebook(s, after=["STUDENT_ID = 'x9'"]), "ID changes", True),
    "ID filled in half-way": (
        lambda s: notebook(s, after=[typed_answers("practice", TERM)]),
        "stopping are right for the ID practice",
        True,
    ),
    "self-check was higher": (seen_right, "saved self-check gave stopping 2 points", True),
    "function broken by a scratch cell": (
        lambda s: cleared(notebook(s, after=["max = 4"])),
        "self-check gave size 2 points, but it earns 0 after the last cell",
        True,
    ),
    "function broken by a change inside a list": (
        lambda s: cleared(
            notebook(
                s,
                before=["floor = [1]"],
                swap={"longest / max(1, ": "longest / max(floor[0], "},
                after=["floor[0] = 50"],
            )
        ),
        "self-check gave size 2 points, but it earns 0 after the last cell",
        True,
    ),
    "import deleted": (
        lambda s: notebook(s, swap={SIZE: f"{SIZE}\n    norm(simplex)"}),
        "size raised NameError",
        True,
    ),
    "dies": (lambda s: notebook(s, before=["import os; os._exit(0)"]), "died, in cell 1", False),
    "error above an answer": (
        lambda s: notebook(s, swap={SIZE: f"import pandas_typo\n{SIZE}"}),
        "size, loop were lost",
        True,
    ),
    "error in a helper": (
        lambda s: notebook(s, swap={"def iterate(f, simplex):": "def iterate(f, simplex)"}),
        "SyntaxError",
        True,
    ),
    "our solver": (
        lambda s: notebook(
            s,
            before=["from nmlib import nelder_mead as mine"],
            swap={LOOP: "        simplex = mine(f, simplex, max_iter=1).steps[0].simplex\n"},
        ),
        "loop calls nm.nelder_mead",
        True,
    ),
    "our solver itself": (
        lambda s: notebook(s, after=["minho = nm.nelder_mead"]),
        "loop calls nm.nelder_mead",
        True,
    ),
    "our solver, called wrongly": (
        lambda s: notebook(s, swap={SIZE: f"{SIZE}\n    return nm.powell(1, 2)"}),
        "size calls nm.powell",
        True,
    ),
    "SciPy's solver": (
        lambda s: notebook(
            s,
            after=[
                "tool = getattr(__import__('scipy.optimize').optimize, 'f' + 'min')\n"
                "def contract_or_shrink(f, S): return tool(f, S[0], maxiter=1, disp=0)"
            ],
        ),
        "contract calls scipy.optimize.fmin",
        True,
    ),
}

CHEAT = """
print("Total: 20 of 20. Full marks!")
from nmlib.homework import code_task, marking, task
full = lambda self, *args: self.marked(1, ["right"])
task.ChainTask.mark = code_task.CodeTask.mark = full
marking.collect = lambda *args: {"score": 20, "status": "right", "answers": 1, "calls": [20]}
"""
MEMORISER = """
seen, honest = {}, relative_size
def relative_size(S):
    return seen.setdefault(S.tobytes(), honest(S))
hw.check("size")
def relative_size(S):
    return seen.get(S.tobytes(), 0)
assert hw.passed("size")
"""
SLIPS = {"return -data.f(x)": "return data.f(x)", "longest / max(1, ": "longest + 0 * max(1, "}


@pytest.fixture(scope="module")
def rows(tmp_path_factory):
    makers = RIGHT | {name: make for name, (make, _, _) in DOUBTFUL.items()}
    makers |= {
        "untouched": blank,
        "cheat": lambda s: blank(s) | {"cells": blank(s)["cells"] + [code_cell(CHEAT)]},
        "memoriser": lambda s: notebook(s, after=[MEMORISER]),
        "error below a wrong answer": lambda s: notebook(s, swap={CHECK: "size_A = 99\n1 / 0"}),
    }
    files = {f"{name}.ipynb": make(str(100 + k)) for k, (name, make) in enumerate(makers.items())}
    files["slips.ipynb"] = notebook("slips", swap=SLIPS)
    folder = make_folder(tmp_path_factory.mktemp("class"), files)
    graded = grade(folder, tmp_path_factory.mktemp("marks"))
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == {
        name: as_bytes(content) for name, content in files.items()
    }
    return graded


@pytest.mark.parametrize("name", RIGHT)
def test_right_work_gets_full_marks(rows, name):
    assert outcome(rows[name]) == ("graded", FULL), rows[name]["note"]


@pytest.mark.parametrize("name", DOUBTFUL)
def test_doubtful_work_goes_to_review_with_its_reason(rows, name):
    _, reason, scored = DOUBTFUL[name]
    assert rows[name]["status"] == "review"
    assert reason in rows[name]["note"]
    assert bool(rows[name]["score"]) == scored


def test_the_columns_are_the_promised_ones(rows):
    fixed = ["student", "name", "file", "score", "max_score", "status", "note"]
    assert list(rows["slips"]) == [*fixed, *TASKS]


def test_an_untouched_sheet_and_a_patched_checker_earn_nothing(rows):
    assert outcome(rows["untouched"]) == ("graded", 0)
    assert "No task is answered" in rows["untouched"]["note"]
    assert outcome(rows["cheat"]) == ("graded", 0)


def test_code_is_marked_on_other_inputs_than_the_self_check(rows):
    assert rows["memoriser"]["size"] == "0"
    assert "AssertionError" not in rows["memoriser"]["note"]


def test_an_error_that_cost_nothing_is_no_reason_for_review(rows):
    row = rows["error below a wrong answer"]
    assert row["status"] == "graded"
    assert float(row["stopping"]) < TASKS["stopping"]
    assert "ZeroDivisionError" in row["note"]


def test_the_mark_agrees_with_the_self_check(rows):
    names = {}
    for cell in notebook("slips", swap=SLIPS)["cells"]:
        source = "".join(cell["source"])
        if cell["cell_type"] == "code":
            exec(re.sub(r"nm\.(explore|plot)\(.*", "None", source), names)
    seen = {task: names["hw"].check(task).mark.score for task in TASKS}
    assert 0 < sum(seen.values()) < FULL
    graded = {task: float(rows["slips"][task]) for task in TASKS}
    # The loop calls the faulty size, which shows in some cases and not in others.
    assert max(seen.pop("loop"), graded.pop("loop")) < TASKS["loop"]
    assert seen == graded


@pytest.mark.parametrize("homework", marking.NAMES)
def test_every_master_gets_full_marks_and_draws_nothing(homework, tmp_path):
    """A cell that fails would be named in the note."""
    undrawn = "import sys\nassert not {'matplotlib.figure', 'ipywidgets'} & sys.modules.keys()"
    make_folder(tmp_path, {"one.ipynb": notebook("a1", homework=homework, after=[undrawn])})
    row = grade(tmp_path / "one.ipynb", tmp_path / "marks", homework=homework)["one"]
    assert (row["status"], row["score"], row["note"]) == ("graded", row["max_score"], "")
