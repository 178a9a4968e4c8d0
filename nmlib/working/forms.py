"""The forms that an answer can take, and how each is read from a plain value."""

import re
import unicodedata
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from nmlib.working import typed
from nmlib.working.decisions import Choice, Operation, YesNo
from nmlib.working.plain import Unreadable, is_text

_HUGE = 1e100
_AXIS = re.compile("[dex]_?([1-9₁-₉])")
_NOTHING = (
    "none",
    "not needed",
    "nenhum",
    "brak",
    "-",
    "–",
    "—",
    "n/a",
    "does not exist",
    "não existe",
    "nie istnieje",
)


@dataclass(frozen=True)
class Numbers:
    """A number, a point or a list of points, right to within `tolerance` at most.

    The `role` "point" is drawn, and a "value" or a "slope" changes sign with f. `free` names what
    may differ in a right answer: the "order" (high to low), the order of the "rows", or each row's
    "sign", its "length", or its "scale", which is both.
    """

    shape: tuple[int, ...] = ()
    tolerance: float = 0.011
    role: str = ""
    free: str = ""
    optional: bool = False  # None stands for "this iteration does not need it"
    fine: bool = False  # nobody would shorten it: it is given so, or a test turns on its end
    close: bool = False  # it is judged to `tolerance` alone, as its writer kept every digit
    polynomial: bool = False  # the coefficients may be typed as a polynomial in α
    first: int | None = None  # it counts directions from this number, and may be typed as "d1"

    @property
    def row(self) -> "Numbers":
        """The form of one of its rows."""
        return replace(self, shape=self.shape[1:], free=self.free.replace("rows", ""))

    @property
    def wanted(self) -> str:
        """The form in words."""
        if not self.shape:
            text = "one number"
        elif len(self.shape) == 1:
            text = f"{self.shape[0]} numbers" if self.shape[0] > 1 else "one number"
        else:
            rows = "rows" if self.role == "slope" else "points"
            text = f"{self.shape[0]} {rows} of {self.shape[1]} numbers"
        return f"{text}, or None" if self.optional else text

    def read(self, value: Any) -> Any:
        """A float or an array of this shape, or None where that is allowed."""
        if self.optional and (value is None or is_text(value, _NOTHING)):
            return None
        found = _shaped(value, self.shape)
        one = _shaped(value, ()) if found is None else None
        if one is not None and (self.role == "step" or (self.role == "slope" and one == 0)):
            found = np.full(self.shape, one)  # one step for all the axes, or the zero vector
        if self.first is not None and is_text(value) and (name := _AXIS.fullmatch(value.strip())):
            found = unicodedata.digit(name[1]) - 1 + self.first
        if found is None and self.polynomial and is_text(value):
            found = typed.coefficients(value, self.shape[0])
        for count in range(3, self.shape[0]) if self.polynomial and found is None else ():
            if lower := _shaped(value, (count,)):  # along some lines, the highest powers vanish
                found = [0.0] * (self.shape[0] - count) + lower
        if found is None and len(self.shape) == 2 and self.shape[0] != self.shape[1]:
            columns = _shaped(value, self.shape[::-1])  # vertices side by side, as on the slides
            found = columns and np.transpose(columns)
        if found is None:
            raise Unreadable(f"I expected {self.wanted}.{self._about_commas(value)}")
        numbers = np.array(found, dtype=float)
        if not (abs(numbers) < _HUGE).all():
            raise Unreadable(f"I expected {self.wanted}, of a size below 10¹⁰⁰.")
        return numbers if self.shape else float(numbers)

    def _about_commas(self, value: Any) -> str:
        size = self.shape[-1] if self.shape else 1
        lists = value if len(self.shape) == 2 and isinstance(value, list) else [value]
        if any(isinstance(row, list) and size < len(row) <= 2 * size for row in lists):
            return ' Python reads 0,5 as the tuple (0, 5): write 0.5, or "0,5" in quotes.'
        return ""


Form = Numbers | Operation | Choice | YesNo

NUMBER = Numbers()
COUNT = Numbers(tolerance=1e-9, role="count")


def _shaped(value: Any, shape: tuple[int, ...]) -> Any:
    """The value as nested lists of this shape, or None."""
    if isinstance(value, list) and shape == (len(value),) and {*map(type, value)} == {float}:
        return value if all(abs(number) < 1e308 for number in value) else None  # the usual case
    for _ in range(3):  # [[1, 2]] for a point, or [1] for an entry of a column
        if isinstance(value, list) and len(value) == 1 and shape[:1] != (1,):
            value = value[0]
    if is_text(value):
        if len(shape) == 2:
            return typed.rows(value, *shape)
        return typed.numbers(value, shape[0]) if shape else typed.number(value)
    if not shape:
        is_number = isinstance(value, int | float) and not isinstance(value, bool)
        return float(value) if is_number and abs(value) < 1e308 else None
    if not isinstance(value, list):
        return _shaped([value], shape) if {*shape} == {1} else None
    if len(value) != shape[0]:
        return None
    items = [_shaped(item, shape[1:]) for item in value]
    return None if any(item is None for item in items) else items
