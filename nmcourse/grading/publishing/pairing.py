"""Finding a row of the marks again, after a spreadsheet or another run has changed it."""

import re
from collections.abc import Callable, Hashable, Sequence

from nmcourse.grading.reading.people import id_key, words_of
from nmcourse.grading.reading.senders import sender_of

Line = dict[str, str]  # one row by column name, with numbers as `format_number` writes them


def _account(line: Line) -> Hashable:
    sender = sender_of(line["file"])
    return sender and sender.account


SAME_ROW: tuple[Callable[[Line], Hashable], ...] = (
    lambda line: (line["file"], id_key(line["student"]), line.get("name")),
    lambda line: line["file"],
    lambda line: words_of(line["file"]),
    lambda line: re.sub(r"[^!->@-~]", "", line["file"]),  # without letters that became "?"
    _account,
    lambda line: id_key(line["student"]),
    lambda line: not line["file"] and words_of(line.get("name", "")),  # if the ID was rounded
)


def pair(old: Sequence[Line], new: Sequence[Line]) -> dict[int, int]:
    """Match rows that are the same one, in any order. Returns the old place by the new place."""
    pairs: dict[int, int] = {}
    for key in SAME_ROW:
        before = _unique(old, key, set(pairs.values()))
        after = _unique(new, key, set(pairs))
        pairs |= {after[value]: before[value] for value in before.keys() & after.keys()}
    return pairs


def _unique(
    lines: Sequence[Line], key: Callable[[Line], Hashable], taken: set[int]
) -> dict[Hashable, int]:
    places: dict[Hashable, list[int]] = {}
    for place, line in enumerate(lines):
        if place not in taken and (value := key(line)):
            places.setdefault(value, []).append(place)
    return {value: found[0] for value, found in places.items() if len(found) == 1}
