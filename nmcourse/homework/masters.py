"""Make the students' copy of a master notebook."""

import ast
import copy
import json
import re
from typing import TYPE_CHECKING

from nmcourse.homework import sheets
from nmcourse.homework.hand_task import HandTask
from nmcourse.homework.variants.draws import normalise
from nmlib.errors import InputError

if TYPE_CHECKING:
    from nbformat import NotebookNode

_REGION = re.compile(
    r"^([ \t]*)(?:<!-- )?### BEGIN SOLUTION.*\n((?:.*\n)*?)[ \t]*(?:<!-- )?### END SOLUTION.*",
    re.MULTILINE,
)
_MARKER = re.compile(r"### (?:BEGIN|END) SOLUTION")


def student_copy(master: "NotebookNode", term: str = "practice") -> "NotebookNode":
    """The master with its solutions cut out, its outputs cleared and the term filled in.

    A solution gives way to a line `name = ...` for each answer that it sets, or to the empty
    body of a function. A text cell that is all solution is dropped.
    """
    if not normalise(term):
        raise InputError('The term is empty. Give it a label, such as "2026-autumn".')
    notebook = copy.deepcopy(master)
    notebook.metadata.pop("widgets", None)
    labels = _labels(notebook)
    term_line = f"TERM = {json.dumps(term, ensure_ascii=False)}"
    for number, cell in enumerate(notebook.cells, 1):
        code = cell.cell_type == "code"
        regions = _REGION.findall(cell.source)
        if len(_MARKER.findall(cell.source)) != 2 * len(regions):
            raise InputError(f"Cell {number}: its BEGIN and END SOLUTION lines do not pair up.")
        if not code:
            cell.source = _REGION.sub("", cell.source).strip()
            continue
        source = _REGION.sub(lambda region: _stub(region[1], region[2], labels), cell.source)
        cell.source = re.sub(r'^TERM = "[^"\n]*"', lambda _: term_line, source, flags=re.M)
        cell.outputs, cell.execution_count = [], None
        cell.metadata.pop("execution", None)
    notebook.cells = [cell for cell in notebook.cells if cell.source]
    return notebook


def _labels(notebook: "NotebookNode") -> dict[str, str]:
    """What each answer of the notebook's homework is, by variable."""
    code = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code")
    started = re.search(r'homework\.start\("(\w+)"', code)
    if not started:
        raise InputError("This is not a homework: no cell calls nm.homework.start.")
    tasks = [task for task in sheets.latest(started[1]).tasks if isinstance(task, HandTask)]
    return {name: label for task in tasks for name, label in task.labels.items()}


def _stub(indent: str, solution: str, labels: dict[str, str]) -> str:
    if indent:
        word = "yield" if re.search(r"\byield\b", solution) else "return"
        return f"{indent}{word} ...  # replace this line with your code"
    names = (node for node in ast.walk(ast.parse(solution)) if isinstance(node, ast.Name))
    assigned = {node.id for node in names if isinstance(node.ctx, ast.Store)}
    return "\n".join(f"{name} = ...  # {text}" for name, text in labels.items() if name in assigned)
