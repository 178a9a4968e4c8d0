"""A teacher's own file, from the manual's example to marks, feedback and exam papers."""

import json
import re
import shutil
import subprocess
import zipfile
from pathlib import Path

import nbformat
import pytest
from classroom import TERM, code_cell, grade, moodle, nmlib, outcome, zipped

from nmcourse.grading.reading.homework_file import HomeworkFile
from nmcourse.homework import marking
from nmlib.errors import InputError

MANUAL = (Path(__file__).parents[2] / "docs/own-homework.md").read_text(encoding="utf-8")
AWKWARD = r"Łucja's 100% & ação: $5 _a_ *b* <i>#1</i> \input{x} ~^ @f α ≤ x₁ 語"
EXAMPLE = re.search(r"```toml\n(.*?)```", MANUAL, re.DOTALL)[1]
FILE = EXAMPLE.replace("Squares", "{t} " + AWKWARD.replace("\\", "\\\\")) + (
    '\n[[task]]  # a private remark\nuse = "hw03/size"\nkey = "code"\npoints = 3\n'
)
SIZE = """def relative_size(S):
    return max(np.linalg.norm(x - S[0]) for x in S) / max(1, np.linalg.norm(S[0]))"""


def saved(folder, text, encoding="utf-8"):
    (folder / "week5.toml").write_bytes(text.encode(encoding))
    return folder / "week5.toml"


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    folder = tmp_path_factory.mktemp("own")
    said = nmlib("release", folder, saved(folder, FILE), "--term", TERM)
    assert "valley: about" in said and re.findall(r"Its text has (\S+),", said) == ["{t}"]
    return folder


def handed_in(folder, student, change=lambda answers: None, swap=("", "")):
    """The released notebook, with the right answers typed in to two decimals."""
    book = json.loads((folder / "week5.ipynb").read_bytes())
    sheet, answers = HomeworkFile(folder / "week5.toml").sheet, {}
    for mark in marking.mark(sheet, student, TERM, "", {}, ["stopping", "valley", "box"]):
        answers |= {answer.name: answer.right for answer in mark.marking.answers}
    answers = json.loads(json.dumps(answers), parse_float=lambda text: round(float(text), 2))
    change(answers)
    for cell in book["cells"]:
        source = "".join(cell["source"]).replace('ID = "practice"', f'ID = "{student}"')
        fill = lambda blank: f"{blank[1]} = {answers[blank[1]]!r}"  # noqa: E731
        cell["source"] = re.sub(r"^(\w+) = \.\.\.", fill, source, flags=re.M).replace(*swap)
    book["cells"].append(code_cell(SIZE))
    return book


def test_the_notebook_runs_without_the_file_and_keeps_text_as_text(released, tmp_path, monkeypatch):
    book = nbformat.read(released / "week5.ipynb", 4)
    nbformat.validate(book)
    assert "private" not in json.dumps(book) and "SOLUTION" not in json.dumps(book)
    monkeypatch.chdir(tmp_path)
    names = {}
    for cell in book.cells:
        if cell.cell_type == "code":
            exec(cell.source, names)
    assert "Total: 0 of 15 points" in repr(names["hw"].total())
    text = str(names["hw"].show("box")).split("\n")[0].removeprefix("**By hand.**")
    assert not set("$*_\\") & set(text) and "<i>" not in text and "{s}" not in text
    nmlib("release", released, released / "week5.toml", "--term", TERM)  # the same bytes again


def test_a_class_is_marked_by_the_teachers_file_alone(released, tmp_path):
    def slip(answers):
        answers["valley_2_size"] += 1

    files = {
        moodle("Aluna Exemplo", 1): handed_in(released, "a1"),
        moodle("Student Two", 2): handed_in(released, "a2", slip),
        moodle("Student Three", 3): handed_in(released, "a3", slip, ("'points': 6", "'points': 9")),
        moodle("Student Four", 4): handed_in(released, "a4", slip, ("'coppe'", "'lodz'")),
        moodle("Student Five", 5): handed_in(released, "a5", swap=("'week5'", "'week6'")),
    }
    (tmp_path / "in.zip").write_bytes(zipped(files))
    out = tmp_path / "marks"
    rows = grade(tmp_path / "in.zip", out, homework=released / "week5.toml", key="student")
    less = round(15 - 6 / 22, 2)
    assert [outcome(rows[f"a{k}"]) for k in range(1, 6)] == [
        *[("graded", 15), ("graded", less), ("graded", less), ("review", less), ("review", None)]
    ]
    assert "not those of your file" in rows["a4"]["note"]
    assert "wrong homework: week6" in rows["a5"]["note"]

    canvas = "Student,ID,SIS User ID,Section,Homework 5 (70),Week 5: valleys (71)\n"
    canvas += 'Points Possible,,,,10,30\n"Exemplo, Aluna",1,a1,A,,\n'
    (tmp_path / "canvas.csv").write_text(canvas)
    nmlib("gradebook", out / "grades.csv", tmp_path / "canvas.csv", "--out", tmp_path / "up.csv")
    assert re.search(r"a1,A,,30(\.0+)?$", (tmp_path / "up.csv").read_text(encoding="utf-8"), re.M)
    nmlib("feedback", out, "--out", tmp_path / "feedback.zip")
    with zipfile.ZipFile(tmp_path / "feedback.zip") as archive:
        page = archive.read(next(name for name in archive.namelist() if "Two" in name)).decode()
    assert "valley_2_size" in page and "<i>#1" not in page


def test_exam_papers_differ_compile_and_keep_text_as_text(released, tmp_path):
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not installed.")
    said = nmlib("exam", released / "week5.toml", "--out", tmp_path, "--versions", 3)
    assert "need a computer: code" in said and "cannot print 語" in said
    papers = {path.stem[6:]: path.read_text(encoding="utf-8") for path in tmp_path.glob("*.tex")}
    assert sorted(papers) == ["A", "A-key", "B", "B-key", "C", "C-key"]
    assert len({re.search("Start from the vertices.*", papers[v])[0] for v in "ABC"}) == 3
    assert re.search(r"\\\[V.*", papers["B"])[0] in papers["B-key"]
    assert "Centroid" in papers["A-key"] and "Centroid" not in papers["A"]
    assert r"100\% \& ação: \$5 \_a\_ {*}b{*}" in papers["A"] and r"\input" not in papers["A"]
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-draftmode"]
    for name in ("week5-A.tex", "week5-A-key.tex"):
        ran = subprocess.run([*command, name], cwd=tmp_path, capture_output=True, check=False)
        assert ran.returncode == 0 and b"Overfull" not in ran.stdout, ran.stdout[-1000:]
    again = ("exam", released / "week5.toml", "--out", tmp_path, "--versions", 1)
    assert "nothing was written" in nmlib(*again, "--label", "resit", fails=True)


@pytest.mark.parametrize(
    ("encoding", "newline"), [("utf-8-sig", "\r\n"), ("utf-16", "\r"), ("cp1250", "\n")]
)
def test_the_file_reads_the_same_however_it_was_saved(encoding, newline, tmp_path):
    text = EXAMPLE.replace("valleys", "wąwozy i przełęcze")
    clean = HomeworkFile(saved(tmp_path, text)).sheet.definition
    file = HomeworkFile(saved(tmp_path, text.replace("\n", newline), encoding))
    assert (file.sheet.definition, bool(file.remarks)) == (clean, encoding == "cp1250")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("homework-1", "homework-2", "line 1, format: .*newer nmlib"),
        ('name = "week5"', 'name = "../week5"', "line 2, name: .*small letters"),
        ('name = "week5"', "name = “week5”", "line 2: .*straight quotes"),
        ("hw03/stopping", "hw03/stoping", r"line 7, task 1, use: .*mean hw03/stopping\?"),
        ("points = 6", "point = 6", r"line 12, task 2, point: .*mean points\?"),
        ("points = 6", "", "line 9, task 2: Add a line such as points"),
        ("points = 6", 'points = "6"', "line 12, task 2, points: .*whole number"),
        ("nelder_mead", "Nelder-Mead", r"line 13, task 2, method: .*mean nelder_mead\?"),
        ("eps = 0.5", "eps = -1", "line 14, task 2, options.eps: .*at least 0"),
        ("eps = 0.5", "eps = 0,5", "line 14: .*decimals with a point"),
        ("eps = 0.5", "max_iter = 9", "line 14, task 2, options.max_iter: .*no such key"),
        ("b x2^2", "bx2^2", r"line 19, task 2, numbers.b: .*b\*x1"),
        ("b x2^2", "b (x2^2", "line 15, task 2, formula: .*never closed"),
        ("b x2^2", r"b \frac{x2}{2}", "line 15, task 2, formula: .*single quotes"),
        ("b x2^2", "b __import__('os')", "line 15, task 2, formula: "),
        ('"q + 2"', '"k + 2"', "line 16, task 2, start: .*k"),
        ("{ from = 1, to = 4 }", "[1, 4]", "line 18, task 2, numbers.a: Write a range"),
        ("from = 1, to = 4", "from = 4, to = 1", "line 18, task 2, numbers.a: .*goes up"),
        ("from = 1, to = 4", "from = 1, to = inf", "line 18, task 2, numbers.a.to: .*a number"),
        ('start = "p"', 'start = ["p", 5]', "line 31, task 3, start: .*2 numbers"),
        (', ["p", "q + 2"]]', "]", "line 16, task 2, start: .*3 vertices"),
        ('[[task]]\nkey = "box"', 'key = "box"', r"line 24: .*\[\[task\]\] missing"),
        ('key = "box"', 'key = "valley"', "line 25, task 3, key: Task 2 has this key"),
        ('key = "box"', 'key = "score"', "line 25, task 3, key: grades.csv has"),
        ("iterations = 1", 'iterations = 1\nask = ["vortex"]', r"line 33, task 3, ask: .*vertex\?"),
        ('"hw03/stopping"', '"hw02/two"\n[[task]]\nuse = "hw03/maximum"', "line 8, task 2: .*both"),
    ],
)
def test_a_mistake_is_told_with_its_place(old, new, message, tmp_path):
    assert old in EXAMPLE
    with pytest.raises(InputError, match=f"week5.toml, {message}"):
        HomeworkFile(saved(tmp_path, EXAMPLE.replace(old, new, 1)))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("hw03/stopping", "hw03/loop", "line 7, task 1, use: This task builds on hw03/contract"),
        ("iterations = 2", "iterations = 1\ngap = 500", "line 9, task 2: valley has too few fair"),
        ("iterations = 2", 'iterations = 1\noperations = ["expnad"]', "Did you mean expand?"),
    ],
)
def test_a_refused_release_writes_nothing(old, new, message, tmp_path):
    file = saved(tmp_path, EXAMPLE.replace(old, new))
    assert message in nmlib("release", tmp_path / "out", "hw01", file, "--term", TERM, fails=True)
    assert not (tmp_path / "out").exists()
