"""Copy the course into a user's folder without ever overwriting their work."""

from pathlib import Path
from typing import Literal

from nmcourse.lab.files import course_folder

START = Path("notebooks", "00_start_here.ipynb")

Outcome = Literal["written", "same", "kept"]


def write_new(path: Path, content: bytes) -> Outcome:
    """Write a file unless one is there already; "kept" means that the one there differs."""
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.exists() or path.is_symlink():
        return "same" if path.is_file() and path.read_bytes() == content else "kept"
    file = path.open("xb")
    try:
        with file:
            file.write(content)
    except BaseException:
        path.unlink()  # or the next run would keep half a file as the user's work
        raise
    return "written"


def lay_out(folder: Path, *, solutions: bool = False) -> dict[Path, Outcome]:
    """Copy the course into `folder`, and say what became of each file, by relative path."""
    names = ["notebooks", "exercises"] + (["solutions"] if solutions else [])
    outcomes = {}
    for name in names:
        source = course_folder(name)
        for path in sorted(source.rglob("*")):
            relative = name / path.relative_to(source)
            if path.is_file() and not any(part[0] in "._" for part in relative.parts):
                outcomes[relative] = write_new(folder / relative, path.read_bytes())
    return outcomes
