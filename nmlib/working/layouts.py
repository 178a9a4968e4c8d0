"""Read a student's lines, in whichever of the right ways they are laid out."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from nmlib.working.asides import set_aside
from nmlib.working.decisions import Vague
from nmlib.working.description import FAILURES, Place, Values, Working, outcome
from nmlib.working.follow import Script, Walk, signed
from nmlib.working.forms import Numbers
from nmlib.working.frames import Frame, frames
from nmlib.working.numbers import is_numeric
from nmlib.working.plain import Unreadable, is_blank
from nmlib.working.rounding import agrees

# The result may be F's whatever the working is, but derivatives share their sign.
_SIGNED_WITH = {"fun": "fun", "hessian": "gradient", "y": "gradient"}


def read_script(
    working: Working, given: Mapping[Place, Any], truth: Values, strict: bool, free: bool
) -> tuple[Script, dict[Place, str]]:
    """The lines as the rules have them, and why each of the others cannot be read.

    If the layout is `free`, no statement or form has said just what each line is to hold.
    """
    script, unread = Script(working, {}), {}
    for place in sorted(given, key=script.position):
        try:
            _read(script, place, given[place])
        except Unreadable as error:
            if free and isinstance(error, Vague):
                called_for = outcome(Walk(script).exact, place)
                script.written[place] = called_for if called_for in error.among else error.among[0]
            elif not _read_longer(script, place, given[place]):
                unread[place] = str(error)
    _reorder(script)
    if not strict:
        _turn_simplices(script, truth)
    if not strict and getattr(working.data["f"], "sign", 1) < 0:
        script.either_sign = True
        _settle_signs(script, truth)
    if free:
        _settle_frames(script, truth)
        set_aside(script, given, truth)
    return script, {place: why for place, why in unread.items() if place not in script.aside}


def _read(script: Script, place: Place, answer: Any) -> None:
    line = script.working.lines[place[0]]
    form = line.form
    if isinstance(form, Numbers) and line.when is not None:
        form = replace(form, optional=True)
    if form and not is_blank(answer) and (answer is not None or getattr(form, "optional", False)):
        script.written[place] = form.read(answer)


def _read_longer(script: Script, place: Place, answer: Any) -> bool:
    """Read a list that has the line's spare row as well, and say whether it was one."""
    line = script.working.lines[place[0]]
    if line.spare is None or not isinstance(form := line.form, Numbers):
        return False
    row, spare = form.row, outcome(Walk(script).exact, place, line.spare)
    has_two_signs = signed(script.working, place) and script.working.data["f"].sign < 0
    with suppress(Unreadable):
        rows = replace(form, shape=(form.shape[0] + 1, *row.shape)).read(answer)
        for i, mine in enumerate(rows):
            if agrees(row, mine, [spare]) or (has_two_signs and agrees(row, -mine, [spare])):
                script.written[place] = np.delete(rows, i, axis=0)
                return True
    return False


def _reorder(script: Script) -> None:
    """Turn round what may be written from high to low, and the values written beside it."""
    turned = set()
    for (key, k), value in script.written.items():
        line = script.working.lines[key]
        if np.ndim(value) != 1:
            continue
        if getattr(line.form, "free", "") == "order" and (np.diff(value) < 0).all():
            turned.add((key, k))
        elif line.beside and ((line.beside, k) in turned or (line.beside, k) not in script.written):
            with suppress(*FAILURES):
                if (line.beside, k) in turned or _is_backwards(script, (key, k), turned):
                    turned.add((key, k))
    script.written.update({place: script.written[place][::-1] for place in turned})


def _is_backwards(script: Script, place: Place, turned: set[Place]) -> bool:
    """Whether more of some values are what the earlier lines lead to, if read from the end."""
    given = {p: value[::-1] if p in turned else value for p, value in script.written.items()}
    sizes, right = abs(given[place]), abs(Walk(Script(script.working, given)).exact.answer(place))
    ahead, back = (np.isclose(way, right, 0.01, 0.05).sum() for way in (sizes, sizes[::-1]))
    return bool(back > ahead or (back == len(sizes) and _nearer(sizes[::-1], sizes, right)))


def _turn_simplices(script: Script, truth: Values) -> None:
    """Right simplices may all be listed worst first. One alone may be a misunderstanding."""
    given, lines = script.written, script.working.lines
    values_of = {"simplex": "values", "start_simplex": "sorted_values"}
    listed = [place for place in given if place[0] in values_of]
    with suppress(*FAILURES):
        turned = (agrees(lines["simplex"].form, given[p][::-1], [truth[p]]) for p in listed)
        if listed[1:] and all(turned):
            beside = [place for key, k in listed if (place := (values_of[key], k)) in given]
            given.update({place: given[place][::-1] for place in listed + beside})


def _settle_signs(script: Script, truth: Values) -> None:
    """Find the lines that tell of F and not of −F. Either will do, if each kind keeps to one."""
    families: dict[str, list[Place]] = {}
    for place, value in script.written.items():
        if signed(script.working, place) and value is not None:
            family = _SIGNED_WITH.get(place[0], script.working.lines[place[0]].family)
            families.setdefault(family, []).append(place)
    own = Walk(script).as_written
    for family, places in sorted(families.items(), key=lambda item: item[0] != "f"):
        value, role = script.written[places[0]], script.working.lines[places[0][0]].form.role  # type: ignore[union-attr]
        values = own if family in ("f", "fun") else truth
        with suppress(*FAILURES):
            if family not in ("f", "fun") and role == "value" and "f" in families:
                flip = families["f"][0] in script.flipped
            else:
                flip = _nearer(-value, value, values.answer(places[0]))
            script.flipped |= set(places) if flip else set()
    for places in families.values():  # after a mistake, the right values are no guide
        other = replace(script, flipped=script.flipped ^ set(places))
        sound = sum(map(Walk(script).holds, places))
        if sound < len(places) and sum(map(Walk(other).holds, places)) > sound:
            script.flipped = other.flipped


def _settle_frames(script: Script, truth: Values) -> None:
    """Find the searches that have another t. One line alone may be a mistake, so two must agree,
    unless it is the direction or an earlier search had that kind of t."""
    seen = set[str]()

    def merit(other: Script, k: int) -> int:
        walk, places = Walk(other), [place for place in other.written if place[1] == k]
        return sum(walk.holds(place) + walk.is_true(place, truth) for place in places)

    walk = Walk(script)
    for k, search in product(sorted({k for _, k in script.written}), script.working.searches):
        own = {key: v for key in search.keys if is_numeric(v := script.written.get((key, k)))}
        if not (failing := [(key, k) for key in own if not walk.holds((key, k))]):
            continue
        direction = own.get("direction", own.get("move"))
        tried = []
        for kind, frame in frames(search, walk.exact, k, direction).items():
            other = _converted(script, [(key, k) for key in own], frame)
            if Walk(other).holds(failing[0]):
                gain = merit(other, k) - merit(script, k)
                if gain >= (1 if kind in seen else 3 - (direction is not None)):
                    tried.append((gain, kind, frame, other.written))
        if tried:
            _, kind, frame, script.written = max(tried, key=lambda each: each[0])
            script.frames |= {(key, k): (frame, value) for key, value in own.items()}
            walk, seen = Walk(script), seen | {kind}


def _converted(script: Script, places: list[Place], frame: Frame) -> Script:
    """With some lines in the rules' t. Rounding is allowed for in the student's, not scaled up."""
    other = replace(script, written=dict(script.written))
    for place in places:
        form, value = script.working.lines[place[0]].form, script.written[place]
        right = outcome(Walk(other).exact, place)
        is_right = is_numeric(right) and agrees(form, value, [frame.of(form, right)])
        other.written[place] = right[()] if is_right else frame.inverse.of(form, value)
    _reorder(other)
    return other


def _nearer(first: Any, second: Any, right: Any) -> bool:
    return bool(np.abs(first - right).sum() < np.abs(second - right).sum())
