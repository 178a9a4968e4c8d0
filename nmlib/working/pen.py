"""Slips of the pen: a value that is right but for the way in which one number was put down."""

from contextlib import suppress
from typing import Any, NamedTuple

from nmlib.working.description import FAILURES, Place
from nmlib.working.follow import Walk
from nmlib.working.forms import Numbers
from nmlib.working.numbers import flat, is_numeric
from nmlib.working.rounding import grain, slack

_SHIFTED = "One number is out by a power of ten, as if its decimal point had slipped."
_ROUNDED = "You rounded too far. Keep at least two decimals, or three significant figures."


class Pen(NamedTuple):
    words: str
    weight: float
    places: list[Place]
    is_slight: bool = False  # a slip in arithmetic could as well have given it


def slip_of_the_pen(walk: Walk, target: Place, wrong: list[Place]) -> Pen | None:
    """The slip in `target`, if it is one. Coarse rounding is one slip wherever it shows."""
    off = _numbers_off(walk, target)
    coarse = [place for place in wrong if _is_coarse(_numbers_off(walk, place))]
    numbers = [pair for place in coarse for pair in _numbers_off(walk, place)]
    if coarse[:1] == [target] and (len(numbers) > 2 or any(mine % 1 for mine, _ in numbers)):
        fine = sum(grain(v).min() < 0.1 for v in walk.script.written.values() if is_numeric(v))
        return Pen(_ROUNDED, 0.7 if len(numbers) > max(1, fine) else 0.2, coarse, len(numbers) == 1)
    if len(off) != 1:
        return None
    [(mine, right)] = off
    close = min(0.006, 0.02 * abs(right))
    if abs(mine + right) <= close:
        return Pen("One number has the wrong sign, and is otherwise right.", 0.3, [target])
    if (
        any(
            abs(mine / shift - right) <= close * min(1, 1 / shift) for shift in (10, 0.1, 100, 0.01)
        )
        and right
    ):
        return Pen(_SHIFTED, 0.2, [target])
    a, b = (f"{number:.{len(f'{mine:g}'.partition('.')[2])}f}" for number in (mine, right))
    if abs(mine) > 0.1 and any(
        a == b[:i] + b[i + 1] + b[i] + b[i + 2 :]
        for i in range(len(b) - 1)
        if b[i : i + 2].isdigit()
    ):
        return Pen("Two digits have changed places in one number.", 0.2, [target])
    return None


def _numbers_off(walk: Walk, place: Place) -> list[tuple[float, float]]:
    """Each wrong number of a line, with what it should be."""
    form, value = walk.working.lines[place[0]].form, walk.written(place)
    with suppress(*FAILURES):
        if isinstance(form, Numbers) and form.role != "count":
            right = walk.as_written.answer(place)
            if is_numeric(value) and is_numeric(right):
                pairs = zip(flat(value), flat(right), slack(form, flat(right)), strict=True)
                return [(mine, true) for mine, true, room in pairs if abs(mine - true) > room]
    return []


def _is_coarse(off: list[tuple[float, float]]) -> bool:
    def shortened(right: float) -> Any:
        right *= 1 + 1e-12
        return round(right, 1), int(right * 10) / 10, float(f"{right:.2g}"), round(right)

    def is_lost(mine: float, right: float) -> bool:
        return mine == 0 and abs(right) >= 0.1

    return bool(off) and all(a in shortened(b) and not is_lost(a, b) for a, b in off)
