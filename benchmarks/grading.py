"""Submissions marked per minute beside nbgrader, and time and memory as the class grows.

    python benchmarks/grading.py [--count 30] [--sizes 50 500] [--nbgrader PATH]

Unless --nbgrader names an `nbgrader` program, one is installed from the package index into a
scratch environment. Both tools run the same code cells of hw03 in this Python, on all cores:
nbgrader works on one submission at a time, so it gets a process and a share of the class for each
core. For nbgrader each `hw.check` becomes a test cell. Every second student makes a slip.
"""

import argparse
import csv
import json
import os
import re
import subprocess
import sys
import tempfile
import time
import venv
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

from nmcourse.grading.marking.pool import cores
from nmcourse.homework import marking
from nmcourse.lab.files import course_folder

HOMEWORK, TERM = "hw03", "benchmark"
SLIP = ("-data.f(x)", "data.f(x)")
SOLUTION = "### BEGIN SOLUTION"
CHECK = re.compile(r'^hw\.check\("(\w+)"\)$', re.MULTILINE)


def equivalent_notebook() -> dict[str, Any]:
    """The master, with the metadata that nbgrader needs and nmlib ignores."""
    book = json.loads((course_folder("solutions") / f"{HOMEWORK}.ipynb").read_bytes())
    points = {task.key: task.points for task in marking.outline(HOMEWORK)}
    cells: list[dict[str, Any]] = []

    def add(source: str, **role: Any) -> None:
        name = f"cell-{len(cells)}"
        flags = {"grade": False, "solution": False, "locked": False, "task": False} | role
        metadata = {"nbgrader": {"schema_version": 3, "grade_id": name, **flags}} if role else {}
        blank = {"cell_type": "code", "outputs": [], "execution_count": None}
        cells.append(blank | {"id": name, "metadata": metadata, "source": source})

    for cell in book["cells"]:
        source = "".join(cell["source"])
        if cell["cell_type"] != "code":
            cells += [] if SOLUTION in source else [cell]  # students do not get the explanations
        elif check := CHECK.search(source):
            add(CHECK.sub("", source), solution=True)
            add(f'assert hw.passed("{check[1]}")', grade=True, locked=True, points=points[check[1]])
        elif SOLUTION in source:
            add(source, solution=True)
        else:
            add(source)
    kernel = {"name": "benchmark", "display_name": "Python", "language": "python"}
    return book | {"cells": cells, "metadata": {"kernelspec": kernel}}


def write_submission(path: Path, book: dict[str, Any], student: int | None) -> None:
    text = json.dumps(book)
    if student is not None:
        for name, value in (("STUDENT_ID", 10_000 + student), ("TERM", TERM)):
            text = text.replace(rf"{name} = \"practice\"", rf"{name} = \"{value}\"")
        if student % 2:
            assert SLIP[0] in text
            text = text.replace(*SLIP)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


def measure(commands: Sequence[tuple[list[str], Path]], log: Path) -> tuple[float, float]:
    """Run commands side by side. Return the seconds, and the peak MB of all their processes."""
    beside = str(Path(commands[0][0][0]).parent)  # nbgrader calls its own `alembic` program
    path = os.pathsep.join([beside, os.environ.get("PATH", os.defpath)])
    env = os.environ | {"PATH": path, "JUPYTER_PATH": str(log.parent / "jupyter")}
    with log.open("wb") as output:
        started, peak = time.perf_counter(), 0
        running = [
            psutil.Popen(command, cwd=folder, env=env, stdout=output, stderr=output)
            for command, folder in commands
        ]
        while waiting := [process for process in running if process.poll() is None]:
            with suppress(psutil.Error):
                family = [p for top in waiting for p in (top, *top.children(recursive=True))]
                peak = max(peak, sum(process.memory_info().rss for process in family))
            time.sleep(0.1)
        seconds = time.perf_counter() - started
    if any(process.returncode for process in running):
        raise SystemExit(log.read_text(errors="replace")[-3000:])
    return seconds, peak / 2**20


def check_marks(scores: list[float], count: int) -> None:
    """A tool that did not really mark the class has no speed worth reporting."""
    full = sum(task.points for task in marking.outline(HOMEWORK))
    perfect = sum(score == full for score in scores)
    if len(scores) != count or perfect != (count + 1) // 2 or min(scores) < full / 2:
        raise SystemExit(f"Unexpected marks: {scores}")


def run_nmlib(scratch: Path, count: int) -> tuple[float, float]:
    folder, book = Path(tempfile.mkdtemp(dir=scratch)), equivalent_notebook()
    for student in range(count):
        write_submission(folder / "in" / f"{student}.ipynb", book, student)
    command = [sys.executable, "-m", "nmlib", "grade", HOMEWORK, "in", "--out", "out"]
    measured = measure([([*command, "--term", TERM], folder)], scratch / "nmlib.log")
    if "NOT isolated" in (scratch / "nmlib.log").read_text(errors="replace"):
        raise SystemExit(
            "The benchmark is for isolated grading, and bubblewrap does not work here."
        )
    with (folder / "out" / "grades.csv").open(encoding="utf-8-sig") as file:
        rows = [row for row in csv.DictReader(file) if row["status"] == "graded"]
    check_marks([float(row["score"]) for row in rows], count)
    return measured


def run_nbgrader(scratch: Path, count: int, program: str) -> tuple[float, float]:
    kernel = scratch / "jupyter" / "kernels" / "benchmark" / "kernel.json"
    kernel.parent.mkdir(parents=True)
    argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    kernel.write_text(json.dumps({"argv": argv, "display_name": "Python", "language": "python"}))
    courses, book = (
        [scratch / f"course{k}" for k in range(min(cores(), count))],
        equivalent_notebook(),
    )
    for k, course in enumerate(courses):
        write_submission(course / "source" / HOMEWORK / "sheet.ipynb", book, None)
        for student in range(k, count, len(courses)):
            path = course / "submitted" / str(student) / HOMEWORK / "sheet.ipynb"
            write_submission(path, book, student)

    def in_each(*arguments: str) -> tuple[float, float]:
        return measure([([program, *arguments], c) for c in courses], scratch / "nbgrader.log")

    in_each("generate_assignment", HOMEWORK)
    measured = in_each("autograde", HOMEWORK)
    in_each("export")
    tables = [(course / "grades.csv").read_text().splitlines() for course in courses]
    check_marks([float(row["score"]) for lines in tables for row in csv.DictReader(lines)], count)
    return measured


def install_nbgrader(scratch: Path) -> str:
    venv.create(scratch / "nbgrader", with_pip=True)
    programs = scratch / "nbgrader" / "bin"
    pip = [str(programs / "python"), "-m", "pip", "--disable-pip-version-check"]
    subprocess.run([*pip, "install", "--quiet", "nbgrader==0.9.6"], check=True)
    return str(programs / "nbgrader")


def main(arguments: Sequence[str] = ()) -> None:
    """Print rows of a Markdown table: what, ours, beside, ratio, target."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--count", type=int, default=30, help="submissions for the comparison")
    parser.add_argument("--sizes", type=int, nargs=2, default=(50, 500), help="two class sizes")
    parser.add_argument("--nbgrader", help="an nbgrader program that is already installed")
    options = parser.parse_args(arguments)
    with tempfile.TemporaryDirectory() as name:
        scratch, count = Path(name), options.count
        program = options.nbgrader or install_nbgrader(scratch)
        version = subprocess.check_output([program, "--version"], text=True).split()[-1]
        theirs = 60 * count / run_nbgrader(scratch, count, program)[0]
        ours = 60 * count / run_nmlib(scratch, count)[0]
        print(
            f"| Grading {count} submissions on {cores()} cores, isolated | {ours:.0f} a minute "
            f"| nbgrader {version}: {theirs:.0f} a minute | {ours / theirs:.1f} times faster "
            "| at least 5 |",
            flush=True,
        )
        few, many = options.sizes
        (short, low), (long, high) = run_nmlib(scratch, few), run_nmlib(scratch, many)
        print(
            f"| Time to grade {many} | {long:.1f} s | {few}: {short:.1f} s "
            f"| {long / short:.1f} times as long | at most {many / few:g} (linear) |\n"
            f"| Peak memory for {many}, all processes | {high:.0f} MB | {few}: {low:.0f} MB "
            f"| {high / low:.2f} times as much | flat |"
        )


if __name__ == "__main__":
    main(sys.argv[1:])
