"""The lecturer's copy of a lesson, with the type-along cells emptied to their prompts."""

import copy
import itertools
import os
import re
from pathlib import Path
from urllib.parse import quote

import nbformat
from nbformat import NotebookNode

from nmcourse.lab.files import course_folder
from nmlib.errors import InputError

TYPE_ALONG = "type-along"
OUTPUT_ONLY = "output-only"  # the slide shows its output and hides its code

# The start of a Markdown link whose target is a file beside the notebook.
RELATIVE_LINK = re.compile(r"\]\((?=[\w./%-]+\.[a-z]+[)#])(?!/)")


def find_lesson(name: str, folder: Path) -> Path:
    """Find a lesson by number or name: the copy under `folder`, or else the course's own."""
    lessons = {
        path.stem: path
        for place in (course_folder("notebooks"), folder / "notebooks")
        for path in sorted(place.glob("[0-9][0-9]_*.ipynb"))
    }
    wanted = Path(name.strip()).name.removesuffix(".ipynb")
    for stem, path in lessons.items():
        if wanted == stem or wanted.zfill(2) == stem[:2] != "00":
            return path
    choices = ", ".join(stem for stem in lessons if stem[:2] != "00")
    raise InputError(f"There is no lesson {name!r}. Give the number of one of: {choices}.")


def read_lesson(path: Path) -> NotebookNode:
    """Read a lesson, which the lecturer may have edited."""
    try:
        lesson: NotebookNode = nbformat.reads(path.read_text(encoding="utf-8-sig"), as_version=4)
    except (ValueError, AttributeError, nbformat.ValidationError):
        raise InputError(f"{path} cannot be read as a notebook.") from None
    return lesson


def prompt(source: str) -> str:
    """Return the comment lines that open a cell, and an empty line to type on."""
    comments = itertools.takewhile(lambda line: line.startswith("#"), source.lstrip().splitlines())
    return "".join(f"{line}\n" for line in comments)


def is_illustration(cell: NotebookNode) -> bool:
    """Say whether a code cell's stored output serves in class without being run again."""
    tags = cell.metadata.get("tags", [])
    return OUTPUT_ONLY in tags and TYPE_ALONG not in tags and "explore(" not in cell.source


def live_copy(lesson: NotebookNode, way_back: str = ".") -> NotebookNode:
    """Return the copy to type in. `way_back` leads from its folder to the lessons, for links."""
    live = copy.deepcopy(lesson)
    for cell in live.cells:
        if cell.cell_type == "markdown" and way_back != ".":
            cell.source = RELATIVE_LINK.sub(f"]({quote(way_back)}/", cell.source)
        elif cell.cell_type == "code":
            if not is_illustration(cell):
                cell.outputs, cell.execution_count = [], None
            if TYPE_ALONG in cell.metadata.get("tags", []):
                cell.source = prompt(cell.source)
    return live


def live_file(lesson: Path, target: Path, folder: Path) -> bytes:
    """Return the content of `target`, whose links lead to the lessons under `folder`."""
    try:
        way_back = Path(os.path.relpath(folder / "notebooks", target.parent)).as_posix()
    except ValueError:  # another drive on Windows
        way_back = "."
    text: str = nbformat.writes(live_copy(read_lesson(lesson), way_back))
    return f"{text}\n".encode()
