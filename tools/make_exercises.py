"""Write exercises/ from the masters in solutions/. With --check, only say whether they agree."""

import argparse
import sys
from pathlib import Path

import nbformat

from nmcourse.homework.masters import student_copy

ROOT = Path(__file__).resolve().parent.parent


def exercise_text(master: Path) -> str:
    """The file that a master gives."""
    return str(nbformat.writes(student_copy(nbformat.read(master, as_version=4)))) + "\n"


def main(arguments: list[str], root: Path = ROOT) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="write nothing; fail if any differs")
    check = parser.parse_args(arguments).check
    stale = 0
    for master in sorted((root / "solutions").glob("hw*.ipynb")):
        target, text = root / "exercises" / master.name, exercise_text(master)
        if target.exists() and target.read_text(encoding="utf-8") == text:
            continue
        stale += 1
        if check:
            print(f"exercises/{master.name} is out of date: run python tools/make_exercises.py")
        else:
            target.parent.mkdir(exist_ok=True)
            target.write_text(text, encoding="utf-8", newline="\n")
            print(f"Wrote exercises/{master.name}")
    return 1 if check and stale else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
