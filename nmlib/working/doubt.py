"""The benefit of the doubt: a mistake in an unwritten line may spoil several written ones."""

from contextlib import suppress
from dataclasses import replace
from itertools import product

import numpy as np

from nmlib.working.causes import perhaps
from nmlib.working.changes import own_parts
from nmlib.working.description import FAILURES, Line, Place
from nmlib.working.follow import Walk
from nmlib.working.forms import Numbers
from nmlib.working.numbers import is_numeric
from nmlib.working.rules import BEFORE
from nmlib.working.weighing import Finding


def doubted(
    walk: Walk, wrong: list[Place], findings: dict[Place, Finding], strict: bool
) -> set[Place]:
    """The wrong lines that cannot be shown to be new mistakes.

    A weak name that leaves such lines unexplained is in doubt too, and is withdrawn in `findings`.
    Where marks are at stake, a number must rest on a rule that was seen to be broken; or else it
    must itself show work, and no firm name may precede it.
    """
    found, lines = set[Place](), walk.working.lines
    each = {place: findings.get(place, Finding([place])) for place in wrong}
    new = [p for p in wrong if each[p].places[0] == p and p not in walk.script.invented][:12]
    unfitted = [place for place in wrong if not (each[place].causes and each[place].firm)]
    unseen = {place: _unseen(walk, place, strict) for place in new}
    for place in () if strict else _of_another_function(walk, new):
        unseen[place].add(("the function", True))

    def broken(finding: Finding) -> set[tuple[object, bool]]:
        """A rule that is broken for no known reason may be so where it is not written, too."""
        family = lines[finding.places[0][0]].family
        return set() if finding.slip or family == "f" else {(family, True)}

    def may_come_of(mine: Finding, other: Finding) -> bool:
        a, b = mine.places[0], other.places[0]
        shared = unseen[a] & (unseen[b] | broken(other)) | unseen[b] & broken(mine)
        is_number = is_numeric(walk.written(b))
        if not any(can_show or not is_number for _, can_show in shared):
            return False
        if mine.slip and a[0] == b[0]:
            return False  # a misunderstood line that is wrong again leaves no doubt
        if other.slip:
            made_in = other.source and lines[other.source[0]].family
            return not mine.slip and (not other.firm or (made_in, True) in shared)
        if strict and is_number and unseen[b].isdisjoint(broken(mine)):
            return not (mine.slip and mine.firm) and _shows(walk, b)
        return True

    for i, first in enumerate(new):
        mine = each[first]
        later = [each[p] for p in new[i + 1 :] if p not in found and may_come_of(mine, each[p])]
        if first in found or not later or not _is_earnest(walk, unfitted, first):
            continue
        found.update(place for other in later for place in other.places)
        has_numbers = any(is_numeric(walk.written(other.places[0])) for other in later)
        causes = [cause for f in (mine, *later) if f.slip for cause in f.causes]
        if causes and has_numbers and not (mine.slip and mine.firm):
            guess = Finding(mine.places, detail=perhaps(causes[:2]))
            findings |= dict.fromkeys(mine.places, replace(guess, telling=mine.telling))
    return found


def _unseen(walk: Walk, place: Place, strict: bool) -> set[tuple[object, bool]]:
    """Where a line can go wrong unseen, and whether numbers can go wrong there or only decisions.

    That is in the families of the unwritten lines that it rests on and, unless marks are at stake,
    in the parts of its own rule, which other lines may share.
    """
    lines, sources = walk.working.lines, walk.sources(place)
    for rule in lines[place[0]].also if place[1] > 1 else ():
        sources |= walk.sources((rule.item, place[1] - 1)) if rule.op is BEFORE else set()
    keys = {key for key, k in sources if k and (key, k) not in walk.script.written}
    line = lines[place[0]]
    parts = () if strict or line.family == "f" else own_parts(line.rule)
    thoughts = {(part, True) for part in parts if part.args and not part.symbol}
    return {(lines[key].family, bool(lines[key].form)) for key in keys} | thoughts


def _of_another_function(walk: Walk, wrong: list[Place]) -> list[Place]:
    """The wrong lines that rest on f, if most such are wrong: f may be misread in any way."""
    if not wrong[1:]:
        return []
    given, iterations = walk.script.written, range(1, wrong[-1][1] + 2)
    # A line that f reaches only through a decision would be the same for many an f.
    decisions = [key for key, line in walk.working.lines.items() if not _measures(line)]
    stops = [*given, *product(decisions, iterations)]
    uses = [p for p in given if is_numeric(given[p]) and ("f", 0) in walk.sources(p, stops)]
    broken = [place for place in uses if place in wrong]
    return broken if broken and 2 * len(broken) > len(uses[uses.index(broken[0]) :]) else []


def _measures(line: Line) -> bool:
    return isinstance(line.form, Numbers) and line.form.role != "count"


def _is_earnest(walk: Walk, wrong: list[Place], first: Place) -> bool:
    """Whether most lines from this one on show work, as invented numbers seldom would."""
    script = walk.script
    lines = [
        place
        for place, value in script.written.items()
        if is_numeric(value) and script.position(place) >= script.position(first)
    ]
    shown = [p for p in lines if p not in script.invented and (p not in wrong or _shows(walk, p))]
    return 2 * len(shown) > len(lines)


def _shows(walk: Walk, place: Place) -> bool:
    """Whether a wrong line is right in part, or is a new point that is no higher than the last."""
    with suppress(*FAILURES):
        value, right = walk.written(place), walk.as_written.answer(place)
        gaps = np.abs(value[:, None] - right).max(2) if np.ndim(value) == 2 else abs(value - right)
        if np.min(gaps) < 0.011:
            return True
        if place[0] == "x":
            f, k = walk.working.data["f"], place[1]
            last = walk.as_written["x", k - 1] if k > 1 else walk.working.data["start"]
            return bool(f(value) <= min(map(f, np.reshape(last, (-1, len(value))))))
    return False
