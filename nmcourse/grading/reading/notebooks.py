"""Reading the code of a submitted notebook. Metadata plays no part."""

import hashlib
import json
import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from nmcourse.grading.reading.decoding import decode, tidy
from nmcourse.homework import marking
from nmlib.errors import InputError

OTHER_KINDS = {
    b"%PDF": "a PDF",
    b"PK\x03\x04": "a zip or an office document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"<": "a web page",
}


@dataclass(frozen=True)
class Cell:
    """A code cell. `number` counts every cell from 1, as JupyterLab's status bar does."""

    number: int
    code: str
    result: str = ""  # the start of its stored result, as plain text
    count: int = 0  # its place in the order in which the student ran the cells

    def __str__(self) -> str:
        lines = [line.strip() for line in self.code[:2000].splitlines() if line.strip()]
        first = tidy(next((line for line in lines if not line.startswith("#")), ""))
        return f"cell {self.number} ({first[:30]}{'…' * (len(first) > 30)})"


def homework_name(text: str) -> str:
    """Accept hw03, HW3 or 3."""
    number = re.fullmatch(r"(?:hw)?0*(\d{1,2})", text.strip().lower())
    name = f"hw{int(number[1]):02}" if number else text
    if name not in marking.NAMES:
        raise InputError(f"There is no homework {text!r}. Choose from {', '.join(marking.NAMES)}.")
    return name


def read_cells(data: bytes) -> list[Cell]:
    """Return the code cells, or raise InputError saying what the file is instead."""
    for start, kind in OTHER_KINDS.items():
        if data.lstrip().startswith(start):
            raise InputError(f"The file is {kind}, not a notebook.")
    text = decode(data).text.encode(errors="replace").decode().strip().rstrip("\x00\x1a")
    if not text:
        raise InputError("The file is empty.")
    if not text.startswith("{"):
        raise InputError("The file is not a notebook.")
    try:
        cells = _cells(json.loads(text, strict=False))
    except (ValueError, RecursionError) as error:
        where = f" (line {error.lineno})" if isinstance(error, json.JSONDecodeError) else ""
        raise InputError(f"The notebook's JSON is cut short or damaged{where}.") from None
    if not isinstance(cells, list) or not all(isinstance(cell, dict) for cell in cells):
        raise InputError("The file is JSON, but not a notebook.")
    found = []
    for number, cell in enumerate(cells, 1):
        if cell.get("cell_type") == "code":
            try:
                code = _text(cell.get("source") or "")
            except TypeError:
                raise InputError(f"The notebook is damaged: cell {number} holds no text.") from None
            if code.strip():
                found.append(Cell(number, code, *_stored_result(cell)))
    return found


def _text(lines: Any) -> str:
    return re.sub(r"\r\n?", "\n", "".join(lines))


def _stored_result(cell: dict[str, Any]) -> tuple[str, int]:
    """Outputs may be missing or of any shape; the notebook is marked all the same."""
    with suppress(LookupError, TypeError, ValueError, OverflowError):
        for output in cell["outputs"]:
            if output["output_type"] == "execute_result":
                return _text(output["data"]["text/plain"])[:5000], int(cell["execution_count"] or 0)
    return "", 0


def _cells(notebook: dict[str, Any]) -> object:
    """Validation would refuse notebooks that Jupyter opens, so nbformat only converts old ones."""
    if "worksheets" in notebook:
        import nbformat

        try:
            return nbformat.convert(nbformat.reader.reads(json.dumps(notebook)), 4).cells
        except Exception:
            return None
    return notebook.get("cells")


def fingerprint(cells: list[Cell]) -> str:
    """The same for two notebooks with the same code."""
    return hashlib.sha256(json.dumps([cell.code.strip() for cell in cells]).encode()).hexdigest()


def written_value(cells: list[Cell], variable: str) -> str:
    """What the last line such as `TERM = "2027"` says, for a notebook that did not get that far."""
    line = re.compile(rf"""^{variable} ?= ?(?:"([^"\n]*)"|'([^'\n]*)'|(\w+) *(?:#.*)?$)""", re.M)
    values = ["".join(groups) for cell in cells for groups in line.findall(cell.code)]
    return tidy(values[-1][:300]) if values else ""


def written_homeworks(cells: list[Cell]) -> list[str]:
    """The homeworks that the notebook's code says it starts."""
    call = re.compile(r"""homework\.start\(\s*["'](hw\d\d)["']""")
    return [name for cell in cells for name in call.findall(cell.code)]
