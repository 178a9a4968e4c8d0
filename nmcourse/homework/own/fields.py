"""Taking values out of a definition, so that every mistake in it is told with its place."""

import difflib
import re
import reprlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from nmlib.errors import InputError, InputTypeError

Place = tuple[str | int, ...]  # such as ("task", 0, "numbers", "a")
REQUIRED: Any = object()
_KINDS = {
    str: "text in quotes",
    int: "a whole number",
    float: "a number",
    list: "a list in [ ]",
    dict: "a table",
}


class Mistake(InputError):
    """Something wrong at a place in a definition."""

    def __init__(self, place: Place, what: str) -> None:
        super().__init__(what)
        self.place = place


class Table:
    """A table of a definition, which may have only the `known` keys."""

    def __init__(self, data: object, place: Place, known: Sequence[str] | None = None) -> None:
        if not isinstance(data, dict):
            raise Mistake(place, f"This must be a table, not {reprlib.repr(data)}.")
        self.data, self.place = data, place
        for key in data:
            if known is not None and key not in known:
                raise self.mistake(key, f"There is no such key here. {choose_from(key, known)}")

    def mistake(self, key: str, what: str) -> Mistake:
        return Mistake((*self.place, key), what)

    @contextmanager
    def at(self, key: str) -> Iterator[None]:
        """Lay the library's complaints in this block to one key."""
        try:
            yield
        except Mistake:
            raise
        except (InputError, InputTypeError) as error:
            raise self.mistake(key, str(error)) from None

    def get(self, key: str, kind: type, example: str, default: Any = REQUIRED) -> Any:
        if key not in self.data:
            if default is REQUIRED:
                raise Mistake(self.place, f"Add a line such as {key} = {example}")
            return default
        value = self.data[key]
        if not (is_number(value) if kind is float else type(value) is kind):
            wanted = f"{_KINDS[kind]}, as in {key} = {example}"
            raise self.mistake(key, f"This must be {wanted}, not {reprlib.repr(value)}.")
        if kind is str and re.search(r"[\0-\x09\x0b-\x1f]", value):
            raise self.mistake(
                key,
                "This holds a tab or a control character. Between double quotes, \\f, \\t, \\r and "
                "\\b stand for those, so put text with backslashes between 'single quotes'.",
            )
        return value.strip() if kind is str else value

    def whole(self, key: str, low: int, high: int, default: Any = REQUIRED) -> int:
        value: int = self.get(key, int, str(low + 1), default)
        if not low <= value <= high:
            raise self.mistake(key, f"This must be from {low} to {high}, not {value}.")
        return value

    def name(self, key: str, example: str, default: Any = REQUIRED) -> str:
        """A word that can name a variable, a column and a file on any system."""
        value: str = self.get(key, str, f'"{example}"', default)
        if not re.fullmatch(r"[a-z][a-z0-9_]{0,29}", value):
            raise self.mistake(
                key,
                "This must be up to 30 small letters a to z, digits and _, starting with a letter, "
                f'as in "{example}", not {reprlib.repr(value)}.',
            )
        return value


def is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e12


def choose_from(given: object, known: Sequence[str]) -> str:
    close = difflib.get_close_matches(str(given).lower(), known, n=1)
    return "".join(f"Did you mean {name}? " for name in close) + f"Choose from {', '.join(known)}."
