"""Set aside the lines that are true, but of something else than their key stands for.

A bracket may be given by its ends, or a simplex before it is sorted.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from nmlib.working.description import Aside, Place, Values, outcome
from nmlib.working.follow import Script, Walk, signed
from nmlib.working.plain import Unreadable
from nmlib.working.rounding import agrees


def set_aside(script: Script, given: Mapping[Place, Any], truth: Values) -> None:
    """Move such lines to `script.aside`, whether or not they could be read in their own form.

    The working must not go on from them as if they meant what their keys do. Where a mistake would
    give the same value, it must be seen to go on from the right one.
    """
    walk, lines = Walk(script), script.working.lines
    readings = {
        place: senses
        for place in given
        if lines[place[0]].asides and not (place in script.written and walk.is_true(place, truth))
        if (senses := _readings(script, place, given[place]))
    }
    if all(place in script.written and walk.holds(place) for place in readings):
        return
    rest, found = Walk(_without(script, list(readings))), dict[Place, tuple[Any, Aside]]()
    for place, each in readings.items():
        if place in script.written and _says(rest, place, script.written[place]):
            continue
        if sense := next((pair for pair in each if _says(rest, place, *pair)), None):
            found[place] = sense
    sure = [place for place, (_, aside) in found.items() if aside.sure]
    for places in filter(None, (list(found), sure)):
        other = _without(script, places)
        before, after = ({*filter(each.holds, other.written)} for each in (walk, Walk(other)))
        if before < after or (before == after and places == sure):
            script.aside = {place: (found[place][0], found[place][1].words) for place in places}
            script.written = other.written
            return


def _readings(script: Script, place: Place, answer: Any) -> list[tuple[Any, Aside]]:
    """The answer's value in each other sense that it can be read in, the sure ones first."""
    found = []
    for aside in sorted(script.working.lines[place[0]].asides, key=lambda aside: not aside.sure):
        with suppress(Unreadable, KeyError):
            found.append((aside.form.read(answer) if aside.form else script.written[place], aside))
    return found


def _without(script: Script, places: list[Place]) -> Script:
    return replace(script, written={p: v for p, v in script.written.items() if p not in places})


def _says(walk: Walk, place: Place, value: Any, aside: Aside | None = None) -> bool:
    """Whether a value is what a walk has for a line, or for one of its other meanings."""
    form = (aside and aside.form) or walk.working.lines[place[0]].form
    if np.shape(value) != getattr(form, "shape", ()):
        return False
    results = [outcome(each, place, aside and aside.rule) for each in (walk.exact, walk.as_written)]
    has_two_signs = walk.script.either_sign and signed(walk.working, place) and value is not None
    return agrees(form, value, results) or (has_two_signs and agrees(form, -value, results))
