"""Reading a teacher's homework file, and saying on which line a mistake in it stands."""

import re
import tomllib
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from nmcourse.grading.reading.decoding import decode
from nmcourse.homework.own.fields import Mistake, Place
from nmcourse.homework.own.sheet import OwnSheet, from_definition
from nmlib.errors import InputError

MOST_BYTES = 50_000
_HINTS = {
    r"[“”„‘’]": "Use straight quotes, not curly ones.",
    r'"[^"]*\\': "Put text with backslashes between 'single quotes'.",
    r"=\s*-?\d+,\d": "Write decimals with a point, as in 0.5.",
    r"[\[,=]\s*-?\.\d": "Write 0.5, not .5.",
    r"[−–]\d": "Write a minus sign as -.",
    r"=\s*(True|False)\b": "Write true and false in small letters.",
    r"^\s*\[task\]": "Begin each task with [[task]], in double brackets.",
    r"^[^\"']*=\s*\(": 'Put a point in square brackets, or in quotes: [0, 1] or "(0, 1)".',
    r"^[^\"']*=[^\"']*[a-zA-Z/][^\"']*$": "Put text, formulas and names of numbers in quotes.",
}


def is_homework_file(name: str) -> bool:
    """Whether this names a file, and not one of the course's homeworks."""
    return ".toml" in name.lower() or (bool(Path(name).suffix) and Path(name).is_file())


class HomeworkFile:
    """`sheet` is the homework, and `remarks` is what the teacher should hear about the file."""

    def __init__(self, path: Path, encoding: str | None = None) -> None:
        self.path = path
        if path.stat().st_size > MOST_BYTES:
            raise InputError(f"{path} is too large to be a homework file.")
        try:
            decoded = decode(path.read_bytes(), encoding)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        guess = f"{path} is not UTF-8, and was read as {decoded.encoding}. Check its accents."
        self.remarks = [guess] * decoded.guessed
        text = decoded.text.encode(errors="replace").decode().rstrip("\x00\x1a")
        text = re.sub("[\u200b\ufeff]", "", re.sub("[\xa0\u202f]", " ", text))
        self._lines = re.split(r"\r+\n|\r|\n", unicodedata.normalize("NFC", text))
        with self.naming_places():
            self.sheet: OwnSheet = from_definition(self._parse())

    def _parse(self) -> dict[str, Any]:
        try:
            return tomllib.loads("\n".join(self._lines))
        except RecursionError:
            raise InputError(f"{self.path} has too many brackets within brackets.") from None
        except ValueError as error:
            what, _, where = str(error).partition(" (at ")
            number = int(found[1]) if (found := re.match(r"line (\d+)", where)) else 0
            line = self._lines[number - 1][:200]
            hint = next((hint for sign, hint in _HINTS.items() if re.search(sign, line)), "")
            if "overwrite" in what:
                hint = "This is set twice. Is a line [[task]] missing above it?"
            place = f"line {number}" if number else "at its end"
            raise InputError(
                f"{self.path}, {place}: this is not TOML ({what}). {hint}\n    {line}".rstrip()
            ) from None

    @contextmanager
    def naming_places(self) -> Iterator[None]:
        """Tell a mistake with the file, the line, the task and the key."""
        try:
            yield
        except Mistake as mistake:
            place, parts = mistake.place, [str(self.path)]
            if line := self._line(place):
                parts.append(f"line {line}")
            if place[1:] and isinstance(place[1], int):
                parts, place = [*parts, f"task {place[1] + 1}"], place[2:]
            parts += [".".join(map(str, place))] * bool(place)
            raise InputError(f"{', '.join(parts)}: {mistake}") from None

    def _line(self, place: Place) -> int:
        """The line of a place, or of the nearest that holds it, from 1. TOML keeps no lines."""
        heads = [k for k, line in enumerate(self._lines) if re.match(r"\s*\[\[\s*task\s*]]", line)]
        ends, found = [*heads, len(self._lines)], -1
        end = ends[0]
        if place[1:] and isinstance(task := place[1], int):
            if task >= len(heads):
                return 0
            found, end, place = heads[task], ends[task + 1], place[2:]
        for key in place:
            sets = re.compile(rf"""(^|[^#]*[{{,.\[])\s*["']?{re.escape(str(key))}["']?\s*[=.\]]""")
            found = next(
                (k for k in range(max(found, 0), end) if sets.match(self._lines[k])), found
            )
        return found + 1
