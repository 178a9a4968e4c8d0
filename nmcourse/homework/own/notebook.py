"""The students' notebook for a teacher's own homework. It carries the definition with it."""

import ast
import pprint
import re
from typing import Any

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from nmcourse.homework import sheets
from nmcourse.homework.masters import student_copy
from nmcourse.homework.own.fields import Mistake
from nmcourse.homework.own.markup import as_markdown
from nmcourse.homework.own.own_task import OwnTask
from nmcourse.homework.own.sheet import OwnSheet
from nmcourse.lab.files import course_folder

MODEL = "hw03"  # the master that lends its opening and closing cells
HOW = """\
**How it works.** Put your student ID in the cell with `STUDENT_ID`, leave the term as your \
teacher set it, and run the notebook from the top. The ID decides your numbers.

- Replace each `...` with your answer. `0.25`, `(1, -0.5)`, `"5/34"` and `"1; -0,5"` all count. \
Keep at least two decimals, and you may carry rounded values forward.
- `hw.check` marks a task at once, as often as you like. A slip costs its own points only: later \
steps that follow from it keep theirs.
- If you are stuck, run `hw.hint("{key}")` in a new cell, with the name of your task."""


def own_copy(sheet: OwnSheet, term: str) -> nbformat.NotebookNode:
    model = student_copy(read_master(MODEL), term)
    set_up = next(k for k, cell in enumerate(model.cells) if "homework.start(" in cell.source)
    definition = pprint.pformat(sheet.definition, width=96, sort_dicts=False, compact=True)
    opening = [
        f"# {one_line(sheet.title)}",
        as_markdown(sheet.text),
        HOW.format(key=sheet.tasks[0].key),
    ]
    cells = [
        new_markdown_cell("\n\n".join(filter(None, opening))),
        *model.cells[1:set_up],
        new_code_cell(
            f"# The tasks as your teacher set them. Do not change this cell.\nTASKS = {definition}",
            metadata={"jupyter": {"source_hidden": True}},
        ),
        new_code_cell(
            re.sub(r"start\(.*\)", "start(TASKS, STUDENT_ID, TERM)", model.cells[set_up].source)
        ),
    ]
    for number, task in enumerate(sheet.tasks):
        points = f"{task.points} point{'s' * (task.points != 1)}"
        cells.append(new_markdown_cell(f"## {number + 1}. {one_line(task.title)} ({points})"))
        if isinstance(task, OwnTask):
            cells += [new_code_cell(f'hw.show("{task.key}")'), new_code_cell(task.blanks())]
        else:
            cells += _borrowed(sheet, number)
    cells += _sections(model)[-1]
    for number, cell in enumerate(cells):
        cell["id"] = f"cell-{number}"  # so that a second release writes the same bytes
    return new_notebook(cells=cells, metadata=model.metadata)


def one_line(title: str) -> str:
    return as_markdown(" ".join(title.split()))


def read_master(name: str) -> nbformat.NotebookNode:
    return nbformat.read(course_folder("solutions") / f"{name}.ipynb", as_version=4)


def _sections(notebook: nbformat.NotebookNode) -> list[list[Any]]:
    """The cells of each task and of the total, each from its heading on."""
    cells = notebook.cells
    heads = [k for k, c in enumerate(cells) if c.cell_type == "markdown" and c.source[:3] == "## "]
    return [cells[first:last] for first, last in zip(heads, [*heads[1:], len(cells)], strict=True)]


def _borrowed(sheet: OwnSheet, number: int) -> list[Any]:
    """The cells of one of the course's tasks, whose code must find what it calls above it."""
    task = sheet.tasks[number]
    homework, key = sheet.borrowed[task.key]
    master, siblings = read_master(homework), sheets.latest(homework).tasks
    place = [sibling.key for sibling in siblings].index(key)
    code = "\n".join(c.source for c in _sections(master)[place] if c.cell_type == "code")
    called = {node.id for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Name)}
    above = {name for earlier in sheet.tasks[:number] for name in earlier.names}
    for sibling in siblings[:place]:
        if task.kind == sibling.kind == "code" and set(sibling.names) & called - above:
            what = f"This task builds on {homework}/{sibling.key}. Put that one above it."
            raise Mistake(("task", number, "use"), what)
    heading, *cells = _sections(student_copy(master))[place]
    if introduction := heading.source.partition("\n")[2].strip():
        cells.insert(0, new_markdown_cell(introduction))
    for cell in cells:
        cell.source = re.sub(rf'(hw\.\w+\()"{key}"', rf'\1"{task.key}"', cell.source)
    return cells
