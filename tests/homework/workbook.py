"""Run a homework notebook's code without a kernel, and without its pictures."""

from contextlib import nullcontext
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import nbformat
import numpy as np
from pupils import SHEETS, TASKS, TERM, exact_data

import nmlib as nm
from nmcourse.homework import marking
from nmcourse.homework.variants.exact import as_floats

ROOT = Path(__file__).parents[2]


@cache
def cells(name, folder="solutions", kind="code"):
    notebook = nbformat.read(ROOT / folder / f"{name}.ipynb", as_version=4)
    return [cell.source for cell in notebook.cells if kind in (cell.cell_type, None)]


@cache
def _program(name, until, old, new):
    sources = [cell for cell in cells(name)[2:-1] if not cell.startswith("if hw.passed")]
    source = "\n".join(cell.partition("nm.explore(")[0] for cell in sources)
    source = source.partition(f'hw.check("{until}")')[0]
    assert old in source
    return compile(source.replace(old, new), name, "exec")


def solve(name, student_id="a00000", until=None, old="", new=""):
    """The variables that a master sets, up to the check of a task and with `old` changed to `new`.

    It has NumPy, `@nm.method` and the tasks' data, so it cannot reach a solver or the key.
    """

    def data(key):
        given = exact_data(f"{name}.{key}", student_id)
        return SimpleNamespace(**{k: as_floats(value) for k, value in given.items()})

    hw = SimpleNamespace(data=data, show=str, check=lambda *key, **more: None)
    namespace = {"np": np, "nm": SimpleNamespace(method=nm.method), "hw": hw}
    with np.errstate(all="ignore"):
        exec(_program(name, until, old, new), namespace)
    return namespace


def mark(label, namespace, student_id="a00000", secret="secret"):
    """The mark that one task gets for these variables."""
    task = TASKS[label]
    collected = marking.collect(marking.request_for([task], secret), namespace, nullcontext)
    if task.kind == "code":
        return marking.mark_task(SHEETS[label[:4]], task, student_id, TERM, secret, collected)
    return task.mark(exact_data(label, student_id), collected["answers"])
