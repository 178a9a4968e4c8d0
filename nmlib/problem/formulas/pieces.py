"""A token of a formula, and the errors that point at one."""

import re
from dataclasses import dataclass

from nmlib.errors import InputError

ENDS_A_TERM = {"NUMBER", "CONSTANT", "VARIABLE", "CLOSE", "SHUT"}
STARTS_A_TERM = {"NUMBER", "CONSTANT", "VARIABLE", "OPEN", "FUNCTION", "FRAC", "BAR"}


@dataclass(slots=True)
class Piece:
    """One token, which stands from `position` up to `end` in the text."""

    kind: str
    text: str
    position: int
    end: int
    inside: int = -1  # the index of the bracket around it
    partner: int = -1  # for a bracket that opens, the index of the one that closes it
    index: str = ""  # how a variable's number was attached: "" for x2, or "_", "(", "[" or "{"

    def touches(self, following: "Piece") -> bool:
        return self.end == following.position


def mistake(text: str, position: int, what: str) -> InputError:
    """An error that points at a place in the formula."""
    begin = max(0, position - 40)
    excerpt = re.sub(r"\s", " ", text[begin : position + 40])
    pointer = " " * (position - begin) + "^"
    return InputError(f"{what}\nAt character {position + 1} of the formula:\n{excerpt}\n{pointer}")


def two_readings(text: str, position: int, one: str, other: str) -> InputError:
    return mistake(text, position, f"This has two readings. Write {one} or {other}.")
