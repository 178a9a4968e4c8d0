"""What was written against a release, or stored by one, still works.

`ead669c.zip` holds that release's notebooks without their pictures, its manual's pages, its flags,
its pinned variants, and a made-up class with the marks folder that it wrote. It never changes.
"""

import csv
import json
import re
import shutil
import subprocess
import sys
import textwrap
import zipfile
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

from nmlib.cli import main

RELEASE = zipfile.ZipFile(Path(__file__).with_name("ead669c.zip"))
PYTHON_BLOCK = re.compile(r"^( *)```python\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
GRADE = "grade hw03 submissions.zip --out marks --term 2027-spring --class-list class.csv"


def stored(folder):
    return [name for name in RELEASE.namelist() if name.startswith(f"{folder}/")]


def executed(name, folder):
    """A released notebook as it was stored, and as it is after a run today."""
    before, after = (nbformat.reads(RELEASE.read(name).decode(), 4) for _ in range(2))
    NotebookClient(after, timeout=300, resources={"metadata": {"path": folder}}).execute()
    return before, after


def printed(cell):
    return "".join(output.get("text", "") for output in cell.get("outputs", []))


def total(notebook):
    last = [cell for cell in notebook.cells if cell.cell_type == "code"][-1]
    return re.search(r"([\d.]+) (?:of|/) 20", last.outputs[-1].data["text/plain"])[1]


def command(line, folder):
    done = subprocess.run(
        [sys.executable, "-m", "nmlib", *line.split()],
        cwd=folder,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr


def rows(path, key):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return {row[key]: row for row in csv.DictReader(file)}


@pytest.fixture
def term(tmp_path):
    RELEASE.extractall(tmp_path, stored("term"))
    return tmp_path / "term"


@pytest.mark.parametrize("name", stored("notebooks"))
def test_a_lesson_runs_and_prints_the_same(name, tmp_path):
    before, after = executed(name, tmp_path)
    assert list(map(printed, after.cells)) == list(map(printed, before.cells))


@pytest.mark.parametrize("name", stored("solutions"))
def test_a_solution_earns_full_marks(name, tmp_path):
    assert total(executed(name, tmp_path)[1]) == "20"


@pytest.mark.parametrize("name", stored("exercises"))
def test_a_blank_exercise_runs_and_earns_nothing(name, tmp_path):
    assert total(executed(name, tmp_path)[1]) == "0"


@pytest.mark.parametrize("name", stored("docs"))
def test_the_manuals_examples_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = PYTHON_BLOCK.findall(RELEASE.read(name).decode())
    assert blocks
    namespace = {}
    for _, code in blocks:
        exec(textwrap.dedent(code), namespace)


def test_every_pinned_variant_is_still_pinned():
    today = json.loads(next(Path(__file__).parents[1].rglob("variants.json")).read_bytes())
    released = json.loads(RELEASE.read("variants.json"))
    assert {key: today[key] for key in released} == released


def test_every_command_keeps_its_flags():
    for name, flags in json.loads(RELEASE.read("commands.json")).items():
        options = main.commands[name].params
        assert set(flags) <= {flag for o in options for flag in (*o.opts, *o.secondary_opts)}


def test_the_course_is_copied_out_and_released(tmp_path):
    command("init course", tmp_path)
    command("release handouts hw03 --term 2027-spring", tmp_path)
    for name in stored("notebooks") + stored("exercises"):
        assert (tmp_path / "course" / name).is_file()
    assert "2027-spring" in (tmp_path / "handouts/hw03.ipynb").read_text(encoding="utf-8")


def test_a_marks_folder_keeps_its_marks_and_corrections(term):
    before = rows(term / "marks/grades.csv", "student")
    command(GRADE, term)
    after = rows(term / "marks/grades.csv", "student")
    assert after.keys() == before.keys()
    assert "Marked on paper" in after["3"]["note"]
    for student, row in before.items():
        kept = row.keys() - {"note"}  # its wording may change
        assert {key: after[student][key] for key in kept} == {key: row[key] for key in kept}


def test_a_marks_folder_fills_the_same_worksheet(term):
    command("gradebook marks/grades.csv worksheet.csv --out again.csv", term)
    released, today = (rows(term / name, "Identifier") for name in ("upload.csv", "again.csv"))
    filled = {key: row["Grade"] for key, row in released.items() if row["Grade"]}
    assert {key: row["Grade"] for key, row in today.items() if row["Grade"]} == filled


def test_a_released_notebook_is_graded_afresh(term):
    shutil.rmtree(term / "marks")
    command(GRADE, term)
    row = rows(term / "marks/grades.csv", "student")["20270002"]
    assert (row["status"], row["score"]) == ("graded", "20")
