"""Submissions marked per minute beside nbgrader, and time and memory as the class grows.

    python benchmarks/grading.py [--count 30] [--sizes 50 500] [--nbgrader PATH]

Unless --nbgrader names an `nbgrader` program, one is installed from the package index into a
scratch environment. Both tools mark one class's copies of hw03 in this Python, on all cores:
nbgrader works on one submission at a time, so it gets a process and a share of the class for each
core. For nbgrader, test cells replace the self-checks. Seven students in ten make mistakes.
"""

import argparse
import compileall
import csv
import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
import venv
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import nbformat
import psutil

from nmcourse.grading.marking.pool import cores
from nmcourse.grading.running.sandbox import PACKAGES
from nmcourse.homework import marking
from nmcourse.homework.masters import student_copy
from nmcourse.homework.own.notebook import read_master
from nmlib.working.plain import plain

HOMEWORK, TERM = "hw03", "benchmark"
# Each mistake is a piece of the solution, and what the student has in its place.
MINIMISED = ("-data.f(x)", "data.f(x)")
CENTROID_OF_ALL = ("(best + middle) / 2", "(best + middle + worst) / 3")
REFLECTED_BACK = ("xr = 2 * xbar - worst", "xr = xbar - worst")
MISCALCULATED = ("size_1 = size_of(S_2)", "size_1, fr_1 = size_of(S_2), fr_1 + 0.37")
ABSOLUTE_SIZE = (" / max(1, np.linalg.norm(S[0]))", "")
GUESSED = ("size_2 = size_of(S_3)", "xr_2, ft_2, size_2 = (1.3, -4.7), 8.1, 0.77")
LEFT_BLANK = ("operation_ridge, new_ridge, fnew_ridge = working[5:]", "")
FAULTY_CODE = ("f(contracted) < f(simplex[-2])", "f(contracted) < f(simplex[-1])")
STUDENTS = (
    (),
    (MINIMISED,),
    (CENTROID_OF_ALL,),
    (),
    (MISCALCULATED,),
    (ABSOLUTE_SIZE, LEFT_BLANK),
    (),
    (REFLECTED_BACK, ABSOLUTE_SIZE),
    (FAULTY_CODE,),
    (GUESSED,),
)
BLANK = re.compile(r"^(\w+) = \.\.\.", re.MULTILINE)
CHECK = re.compile(r'^hw\.(?:check\("(\w+)"\)|check\(.*|total\(\))$', re.MULTILINE)
SHOWN = re.compile(r"^(hw\.|nm\.explore|if hw\.passed.*\n).*", re.MULTILINE)


@cache
def handed_in(student: int) -> nbformat.NotebookNode:
    """The released notebook with the student's functions, and their numbers to two decimals."""
    master = read_master(HOMEWORK)
    for cell in master.cells:
        cell.source = cell.source.replace('ID = "practice"', f'ID = "{10_000 + student}"')
        cell.source = cell.source.replace('TERM = "practice"', f'TERM = "{TERM}"')
    for right, wrong in STUDENTS[student % len(STUDENTS)]:
        cell = next(c for c in master.cells if c.cell_type == "code" and right in c.source)
        cell.source = cell.source.replace(right, wrong)
    sources = {cell.id: cell.source for cell in master.cells if cell.cell_type == "code"}
    paper: dict[str, Any] = {}
    for source in sources.values():
        exec(SHOWN.sub("", source), paper)

    def typed(blank: re.Match[str]) -> str:
        text = json.dumps(plain(paper.get(blank[1])))
        value = json.loads(text, parse_float=lambda number: round(float(number), 2))
        return f"{blank[1]} = {value!r}" if blank[1] in paper else blank[0]

    book = student_copy(master, TERM)
    for cell in book.cells:
        is_function = "replace this line" in cell.source and cell.cell_type == "code"
        cell.source = sources[cell.id] if is_function else BLANK.sub(typed, cell.source)
    return book


def for_nbgrader(book: nbformat.NotebookNode) -> nbformat.NotebookNode:
    """The same cells, with a test cell for each `hw.check`, and nbgrader's metadata."""
    points = {task.key: task.points for task in marking.outline(HOMEWORK)}
    cells: list[nbformat.NotebookNode] = []

    def add(source: str, **role: Any) -> None:
        name = f"cell-{len(cells)}"
        flags = {"grade": False, "solution": False, "locked": False, "task": False} | role
        metadata = {"nbgrader": {"schema_version": 3, "grade_id": name, **flags}}
        cells.append(nbformat.v4.new_code_cell(source, id=name, metadata=metadata))

    for cell in book.cells:
        if cell.cell_type != "code":
            cells.append(cell)
            continue
        add(CHECK.sub("", cell.source), solution=True)
        for key in filter(None, CHECK.findall(cell.source)):
            add(f'assert hw.passed("{key}")', grade=True, locked=True, points=points[key])
    kernel = {"name": "benchmark", "display_name": "Python", "language": "python"}
    return nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel})


def write(path: Path, book: nbformat.NotebookNode) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(book), encoding="utf-8")


def measure(
    commands: Sequence[tuple[list[str], Path]], log: Path, memory: bool = False
) -> tuple[float, float]:
    """Run commands side by side. Return the seconds, and the peak MB of all their processes.

    Watching the `memory` takes processor time from them, so it is done only if asked for.
    """
    beside = str(Path(commands[0][0][0]).parent)  # nbgrader calls its own `alembic` program
    path = os.pathsep.join([beside, os.environ.get("PATH", os.defpath)])
    env = os.environ | {"PATH": path, "JUPYTER_PATH": str(log.parent / "jupyter")}
    with log.open("wb") as output:
        started, peak = time.perf_counter(), 0
        running = [
            subprocess.Popen(command, cwd=folder, env=env, stdout=output, stderr=output)
            for command, folder in commands
        ]
        with ThreadPoolExecutor(len(running)) as threads:
            ends = [threads.submit(process.wait) for process in running]
            while wait(ends, 0.1 if memory else None).not_done:
                with suppress(psutil.Error):
                    family = psutil.Process().children(recursive=True)
                    peak = max(peak, sum(process.memory_info().rss for process in family))
        seconds = time.perf_counter() - started
    if any(process.returncode for process in running):
        raise SystemExit(log.read_text(errors="replace")[-3000:])
    return seconds, peak / 2**20


def check_marks(scores: dict[int, float], count: int) -> None:
    """A tool that did not really mark the class has no speed worth reporting."""
    full = marking.total(HOMEWORK)
    expected = {student: not STUDENTS[student % len(STUDENTS)] for student in range(count)}
    if {student: score == full for student, score in scores.items() if score} != expected:
        raise SystemExit(f"Unexpected marks: {scores}")


def run_nmlib(scratch: Path, count: int, memory: bool = False) -> tuple[float, float]:
    folder = Path(tempfile.mkdtemp(dir=scratch))
    for student in range(count):
        write(folder / "in" / f"{student}.ipynb", handed_in(student))
    command = [sys.executable, "-m", "nmlib", "grade", HOMEWORK, "in", "--out", "out"]
    command += ["--term", TERM, "--require-isolation"]
    measured = measure([(command, folder)], scratch / "nmlib.log", memory)
    with (folder / "out" / "grades.csv").open(encoding="utf-8-sig") as file:
        rows = [row for row in csv.DictReader(file) if row["status"] == "graded"]
    check_marks({int(Path(row["file"]).stem): float(row["score"]) for row in rows}, count)
    return measured


def run_nbgrader(scratch: Path, count: int, program: str) -> tuple[float, float]:
    kernel = scratch / "jupyter" / "kernels" / "benchmark" / "kernel.json"
    kernel.parent.mkdir(parents=True)
    argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    kernel.write_text(json.dumps({"argv": argv, "display_name": "Python", "language": "python"}))
    courses = [scratch / f"course{k}" for k in range(min(cores(), count))]
    for k, course in enumerate(courses):
        write(course / "source" / HOMEWORK / "sheet.ipynb", for_nbgrader(handed_in(0)))
        for student in range(k, count, len(courses)):
            path = course / "submitted" / str(student) / HOMEWORK / "sheet.ipynb"
            write(path, for_nbgrader(handed_in(student)))

    def in_each(*arguments: str) -> tuple[float, float]:
        return measure([([program, *arguments], c) for c in courses], scratch / "nbgrader.log")

    in_each("generate_assignment", HOMEWORK)
    measured = in_each("autograde", HOMEWORK)
    in_each("export")
    tables = [(course / "grades.csv").read_text().splitlines() for course in courses]
    rows = [row for lines in tables for row in csv.DictReader(lines)]
    check_marks({int(row["student_id"]): float(row["score"]) for row in rows}, count)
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
    for package in PACKAGES:  # as an install does, so that no kernel of nbgrader's has to
        compileall.compile_dir(package, quiet=1)
    with tempfile.TemporaryDirectory() as name:
        scratch, count = Path(name), options.count
        program = options.nbgrader or install_nbgrader(scratch)
        version = subprocess.check_output([program, "--version"], text=True).split()[-1]
        # Our run is short, and a machine's speed drifts: so it is timed on both sides of theirs.
        times = [run_nmlib(scratch, count)[0] for _ in range(3)]
        theirs = 60 * count / run_nbgrader(scratch, count, program)[0]
        times += [run_nmlib(scratch, count)[0] for _ in range(3)]
        ours = 60 * count / statistics.mean(times)
        print(
            f"| Grading {count} submissions on {cores()} cores, isolated | {ours:.0f} a minute "
            f"| nbgrader {version}: {theirs:.0f} a minute | {ours / theirs:.1f} times faster "
            "| at least 15 |",
            flush=True,
        )
        few, many = options.sizes
        (short, low), (long, high) = (run_nmlib(scratch, n, memory=True) for n in (few, many))
        print(
            f"| Time to grade {many} | {long:.1f} s | {few}: {short:.1f} s "
            f"| {long / short:.1f} times as long | at most {many / few:g} (linear) |\n"
            f"| Peak memory for {many}, all processes | {high:.0f} MB | {few}: {low:.0f} MB "
            f"| {high / low:.2f} times as much | flat |"
        )


if __name__ == "__main__":
    main(sys.argv[1:])
