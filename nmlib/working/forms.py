"""The forms that an answer can take, and how each is read from a plain value."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Any

import numpy as np

from nmlib.working import typed
from nmlib.working.plain import MAX_TEXT

_HUGE = 1e100
_NOTHING = ("none", "not needed", "nenhum", "brak", "-", "–", "—", "n/a")
_FILLER = (
    r"a|an|the|to|towards?|and|is|it|we|i|keep|kept|accept\w*|best|worst|point|vertex|simplex|step"
    r"|para|o|na|do|aceit\w*|direc\w*"
)
_STEMS = {
    "reflect": r"refle[ctx]\w*|odbi\w*",
    "expand": r"expan[ds]\w*|ekspans\w*",
    "shrink": r"shr[iau]nk\w*|encolh\w*|redu[ck]\w*",
    "contract": r"contra[cti]\w*|kontrak\w*",
    "inside": r"in|inside|inner|inwards?|intern\w*|interior|negativ\w*|wewn\w*",
    "outside": r"out|outside|outer|outwards?|extern\w*|exterior|positiv\w*|zewn\w*",
}
_AFFIRMED = r"(?<!not )(?<!non )(?<!not a )(?<!not an )\b"
_STOPS = r"stop\w*|converge[ds]|para|parar|pare"
_GOES_ON = rf"continu\w+|(?:go|goes|carry) on|keep going|(?:not|don t|doesn t|nao) (?:{_STOPS})"
_YES_NO = {
    True: rf"(?:(?:yes|y|true|sim|verdadeiro|tak|{_STOPS}) )+",
    False: rf"(?:(?:no|n|false|nao|falso|nie|(?<!\w )not(?= $)|{_GOES_ON}) )+",
}
_IDLE = r"so|we|it|the|method|algorithm|do|does|has|yet|here|now|ainda"


class Unreadable(ValueError):
    """An answer is not of the form that was asked for. The message says what would be."""


@dataclass(frozen=True)
class Numbers:
    """A number, a point or a list of points, right to within `tolerance` at most.

    The `role` "point" is drawn, and a "value" or a "slope" changes sign with f. `free` names what
    may differ in a right answer: the "order" (high to low), or each row's "sign" or "scale".
    """

    shape: tuple[int, ...] = ()
    tolerance: float = 0.011
    role: str = ""
    free: str = ""
    optional: bool = False  # None stands for "this iteration does not need it"
    fine: bool = False  # nobody would shorten it: it is given so, or a test turns on its end
    close: bool = False  # it is judged to `tolerance` alone, as its writer kept every digit
    polynomial: bool = False  # the coefficients may be typed as a polynomial in α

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
        if self.optional and (value is None or _is_text(value, _NOTHING)):
            return None
        found = _shaped(value, self.shape)
        if found is None and self.role == "step" and (one := _shaped(value, ())) is not None:
            found = np.full(self.shape, one)  # one step for all the axes
        if found is None and self.polynomial and _is_text(value):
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


@dataclass(frozen=True)
class Operation:
    """The name of a simplex operation, or a list of `count` such names."""

    count: int = 0
    contraction: str = ""  # what "contract" alone means, in a lecture that has only one
    wanted = '"reflect", "expand", "contract outside", "contract inside" or "shrink"'

    def read(self, value: Any) -> Any:
        """The library's name for the operation, or a tuple of names."""
        if not self.count:
            return self._one(value)
        if _is_text(value):
            value = re.split(r"[,;\n]", value.strip(" \n,;"))
        if not isinstance(value, list) or len(value) != self.count:
            raise Unreadable(f"I expected a list of {self.count} operations.")
        return tuple(self._one(item) for item in value)

    def _one(self, value: Any) -> str:
        words = [word for word in _words(value) if not re.fullmatch(_FILLER, word)]
        found = {
            next((name for name, stem in _STEMS.items() if re.fullmatch(stem, word)), "?")
            for word in words
        }
        if found == {"contract"}:
            if not self.contraction:
                raise Unreadable('Say which contraction: "contract inside" or "contract outside".')
            return self.contraction
        if found - {"contract"} in ({"inside"}, {"outside"}):
            return "contract_inside" if "inside" in found else "contract_outside"
        if found in ({"reflect"}, {"expand"}, {"shrink"}):
            return found.pop()
        raise Unreadable(f"I expected {self.wanted}.")


@dataclass(frozen=True)
class Choice:
    """One of a few decisions. Each name comes with a pattern that finds it in a student's words.

    The first pattern that is found counts, so the more particular ones come first.
    """

    names: tuple[tuple[str, str], ...]

    @property
    def wanted(self) -> str:
        *others, last = (f'"{name.replace("_", " ")}"' for name, _ in self.names)
        return f"{', '.join(others)} or {last}" if others else last

    def read(self, value: Any) -> str:
        """The library's name for the decision."""
        text = " ".join(_words(value))
        for name, pattern in self.names:
            if text == name.replace("_", " ") or re.search(rf"{_AFFIRMED}(?:{pattern})", text):
                return name
        raise Unreadable(f"I expected {self.wanted}.")


@dataclass(frozen=True)
class YesNo:
    """The outcome of a test."""

    wanted = 'True or False, or "yes" or "no"'

    def read(self, value: Any) -> bool:
        """True or False."""
        text = "".join(f"{word} " for word in _words(value) if not re.fullmatch(_IDLE, word))
        for answer, pattern in _YES_NO.items():
            if value is answer or (len(text) < 40 and re.fullmatch(pattern, text)):
                return answer
        raise Unreadable(f"I expected {self.wanted}.")


Form = Numbers | Operation | Choice | YesNo

NUMBER = Numbers()
COUNT = Numbers(tolerance=1e-9, role="count")


def _is_text(value: Any, among: tuple[str, ...] = ()) -> bool:
    if not isinstance(value, str) or len(value) > MAX_TEXT:
        return False
    return not among or value.strip().lower() in among


def _words(value: Any) -> list[str]:
    if not _is_text(value):
        return []
    letters = unicodedata.normalize("NFKD", value).casefold()
    return re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))


def _shaped(value: Any, shape: tuple[int, ...]) -> Any:
    """The value as nested lists of this shape, or None."""
    if isinstance(value, list) and shape == (len(value),) and {*map(type, value)} == {float}:
        return value if all(abs(number) < 1e308 for number in value) else None  # the usual case
    for _ in range(3):  # [[1, 2]] for a point, or [1] for an entry of a column
        if isinstance(value, list) and len(value) == 1 and shape[:1] != (1,):
            value = value[0]
    if _is_text(value):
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
