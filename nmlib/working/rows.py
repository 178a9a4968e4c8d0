"""Tables differ in where a row begins. Find the iteration that each entry belongs to."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from nmlib.working.description import Column, Line, Place, Values, Working, outcome
from nmlib.working.follow import Walk
from nmlib.working.layouts import read_script
from nmlib.working.numbers import same
from nmlib.working.plain import Unreadable
from nmlib.working.rounding import agrees
from nmlib.working.rules import as_expr

_AT_FIRST = " at first"


class _Reading(NamedTuple):
    """How the entries fare with some columns moved."""

    columns: list[Column]
    rank: tuple[int, int]  # the fewer entries fail, and the more is in their favour, the lower
    merits: set[tuple[Place, str]]  # of the entries that belong to an iteration, and are no copies


@np.errstate(all="ignore")
def placed(working: Working, given: Mapping[Place, Any], last: int) -> dict[Place, Place]:
    """Where each entry belongs, in a run that is over after iteration `last`.

    A whole column moves or none of it. A value that was never brought up to date looks the same as
    one a row late, so some line of an iteration must come right by the move.
    """
    truth = working.values()

    def read(columns: list[Column]) -> _Reading:
        places = _moved(given, columns)
        script = read_script(working, {places[p]: given[p] for p in given}, truth, False, True)[0]
        walk, entries = Walk(script), [p for p in given if places[p] in script.written]
        merits = {(p, "holds") for p in entries if walk.holds(places[p])}
        merits |= {(p, "true") for p in entries if walk.is_true(places[p], truth)}
        fails = len(given) - len(script.aside) - len({p for p, _ in merits})
        merits = {(p, merit) for p, merit in merits if places[p][1] <= last}
        stale = {p for p in given if places[p] != p and given.get((p[0], p[1] - 1)) == given[p]}
        shown = {(p, m) for p, m in merits if _AT_FIRST not in places[p][0] and p not in stale}
        return _Reading(columns, (fails + len(given) * _overruns(walk), -len(merits)), shown)

    late, early = ([c for c in working.columns if c.rows == rows] for rows in (1, -1))
    firsts = {key: first for column in late for key, first in column.first.items()}
    groups = [late, early]
    if ("x", 1) in given:  # the first row may hold only the start
        groups.append([Column(1, dict.fromkeys(key for key, _ in given) | firsts)])
    groups = [[column for column in group if _may_move(column, given, truth)] for group in groups]
    if not any(groups) or not (usual := read([])).rank[0]:
        return _moved(given, [])
    _add_first_row(working, {key: firsts.get(key) for key, k in given if k == 1})
    best = usual
    for group in filter(None, groups):
        found = read(group)
        for column in list(found.columns):
            if fewer := [other for other in found.columns if other is not column]:
                found = min(found, read(fewer), key=lambda reading: reading.rank)
        if found.rank < best.rank and found.merits - usual.merits:
            best = found
    return _moved(given, best.columns)


def _may_move(column: Column, given: Mapping[Place, Any], truth: Values) -> bool:
    """A late column begins with the data. One entry far down it is too little to go by."""
    rows = {k for key, k in given if key in column.first}
    for key in (key for key in column.first if column.rows > 0 and (key, 1) in given):
        form, first = truth.lines[key].form, outcome(truth, (key, 1), as_expr(column.first[key]))
        if first is None and given[key, 1] is None:
            continue
        with suppress(Unreadable):
            signs = [first, -first] if isinstance(first, np.ndarray) and key == "fun" else [first]
            if form and any(agrees(form, form.read(given[key, 1]), [each]) for each in signs):
                continue
        return False
    has_first = any(first is not None for first in column.first.values())
    return bool(rows) and (1 in rows or len(rows) > 1 or not has_first)


def _overruns(walk: Walk) -> bool:
    """Whether a step is taken after the stopping test has held."""
    written = walk.script.written
    return any(
        ("x", k + 1) in written and not same(written["x", k + 1], outcome(walk.exact, ("x", k)))
        for (key, k), value in written.items()
        if key == "stop" and value is True
    )


def _moved(given: Mapping[Place, Any], columns: list[Column]) -> dict[Place, Place]:
    rows = {key: column.rows for column in columns for key in column.first}
    moved = {(key, k): k - rows.get(key, 0) for key, k in given}
    return {p: (p[0], k) if k else (p[0] + _AT_FIRST, 1) for p, k in moved.items()}


def _add_first_row(working: Working, firsts: dict[str, Any]) -> None:
    """The first entry of a late column is of no iteration, and has a line of its own."""
    for key, first in reversed(firsts.items()):
        line, new = working.lines[key], key + _AT_FIRST
        working.put_after("", Line(new, "", new, line.form, as_expr(first), line.topic, new))
