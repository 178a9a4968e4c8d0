"""Set aside the lines that are true, but of something else than their key stands for.

A bracket may be given by its ends, or a simplex before it is sorted.
"""

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from nmlib.working.description import FAILURES, Aside, Place
from nmlib.working.follow import Script, Walk, signed
from nmlib.working.plain import Unreadable
from nmlib.working.rounding import agrees


def set_aside(script: Script, given: Mapping[Place, Any], unread: Collection[Place]) -> None:
    """Move such lines to `script.aside`, from those written and those `unread` in their own form.

    The working must not go on from them as if they meant what their keys do. Where a mistake would
    give the same value, it must be seen to go on from the right one.
    """
    lines = script.working.lines
    open_ = [place for place in (*script.written, *unread) if lines[place[0]].asides]
    written = Walk(script)
    if all(place in script.written and written.holds(place) for place in open_):
        return
    truth = Walk(Script(script.working, {}))
    open_ = [p for p in open_ if p in unread or not _says(truth, p, script, script.written[p])]
    rest, found = Walk(_without(script, open_)), dict[Place, tuple[Any, Aside]]()
    for place in open_:
        if place in script.written and _says(rest, place, script, script.written[place]):
            continue
        for aside in sorted(lines[place[0]].asides, key=lambda aside: not aside.sure):
            with suppress(Unreadable, KeyError):
                value = aside.form.read(given[place]) if aside.form else script.written[place]
                if _says(rest, place, script, value, aside):
                    found.setdefault(place, (value, aside))
    for places in (list(found), [place for place in found if found[place][1].sure]):
        others = [place for place in script.written if place not in places]
        before, after = (
            {*filter(w.holds, others)} for w in (written, Walk(_without(script, places)))
        )
        if before < after or (before == after and all(found[p][1].sure for p in places)):
            script.aside = {place: (found[place][0], found[place][1].words) for place in places}
            script.written = _without(script, places).written
            return


def _without(script: Script, places: list[Place]) -> Script:
    return replace(script, written={p: v for p, v in script.written.items() if p not in places})


def _says(walk: Walk, place: Place, script: Script, value: Any, aside: Aside | None = None) -> bool:
    """Whether a value is what a walk has for a line, or for one of its other meanings."""
    form = (aside and aside.form) or walk.working.lines[place[0]].form
    results = []
    for values in (walk.exact, walk.as_written):
        with suppress(*FAILURES):
            results.append(aside.rule.on(values, place[1]) if aside else values.answer(place))
    has_two_signs = script.either_sign and signed(walk.working, place) and value is not None
    signs = [value, np.negative(value)] if has_two_signs else [value]
    fits = np.shape(value) == getattr(form, "shape", ())
    return fits and any(agrees(form, each, results) for each in signs)
