"""The students' copies of the homework for one term."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import nbformat

from nmcourse.grading.files import write_whole
from nmcourse.grading.reading.notebooks import homework_name
from nmcourse.homework import marking
from nmcourse.homework.masters import student_copy
from nmcourse.lab.files import course_folder
from nmlib.errors import InputError


def write_copies(folder: Path, term: str, homeworks: Sequence[str] = ()) -> Iterator[str]:
    """Write the copies into `folder`, and yield a line about each."""
    term = term.strip()
    if not term or not term.isprintable():
        raise InputError("The term must be one line of text, such as --term 2027-spring.")
    copies = {}
    for name in [homework_name(name) for name in homeworks] or marking.NAMES:
        for master in course_folder("solutions").glob(f"{name}*.ipynb"):
            if master.stem == name or name not in copies:
                copy = student_copy(nbformat.read(master, as_version=4), term)
                copies[name] = (folder / master.name, (nbformat.writes(copy) + "\n").encode())
    differing = [
        path.name for path, data in copies.values() if path.exists() and path.read_bytes() != data
    ]
    if differing:
        raise InputError(
            f"{folder} already holds a different {', '.join(differing)}, so nothing was written. "
            "Choose another folder, or move those files away."
        )
    for path, data in copies.values():
        write_whole(path, data)
        yield f"Wrote {path}"
    yield f'Hand these out, and mark them with --term "{term}".'
