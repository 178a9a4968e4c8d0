"""Find the line that a student's key means, and add one for a key that needs no new rule."""

import difflib
from contextlib import suppress
from dataclasses import replace
from typing import Any

from nmlib.errors import InputError
from nmlib.working.description import Working
from nmlib.working.forms import Numbers
from nmlib.working.plain import Unreadable
from nmlib.working.simplex import EACH


def key_table(working: Working) -> str:
    """Each key and what it stands for, one a line."""
    return "".join(f"\n  {key}: {working.lines[key].label}" for key in working.keys(1))


def key_for(working: Working, name: Any, k: int, value: Any) -> str:
    """The key of the line that `name` means in iteration k, given its plain value."""
    key = working.synonyms.get(name, name)
    if key in working.keys(k):
        return _or_twin(working, key, value)
    if key in working.keys(1):
        return _in_a_later_iteration(working, key)
    point = working.lines.get(str(key).removeprefix("f_"))
    if point and point.key in set(working.keys(k)) - {"x"} and _has_points(point.form):
        return _value_at(working, point.key)
    keys = working.keys(k)
    close = difflib.get_close_matches(
        str(name).lower(), [*keys, *working.synonyms], n=1, cutoff=0.5
    )
    raise InputError(
        f"Iteration {k} has no key {name!r}. "
        + "".join(f"Did you mean {working.synonyms.get(guess, guess)}? " for guess in close)
        + f"The keys are {', '.join(keys)}."
    )


def _has_points(form: Any) -> bool:
    return isinstance(form, Numbers) and form.role == "point"


def _or_twin(working: Working, key: str, value: Any) -> str:
    """The line's twin, if the value has that one's form and not its own."""
    twin = working.lines.get(working.lines[key].twin)
    for line in (working.lines[key], twin) if twin else ():
        with suppress(Unreadable):
            if line.form:
                line.form.read(value)
                return line.key
    return key


def _in_a_later_iteration(working: Working, key: str) -> str:
    """A table may begin every row with the simplex that it starts from."""
    line = working.lines[key]
    if line.again is None or not isinstance(line.form, Numbers):
        raise InputError(f"{key} is worked once, so it belongs in the first iteration's dict.")
    form = replace(line.form, free="rows" if key == "start_values" else "")
    again = replace(line, key=f"{key} again", form=form, rule=line.again, opening=False, asides=())
    working.put_after(key, replace(again, label=line.again.words))
    return again.key


def _value_at(working: Working, key: str) -> str:
    """f at a point or points where the method itself has no need of it."""
    line, new = working.lines[key], f"f_{key}"
    working.value(new, working[key], when=line.when, opening=line.opening, topic=line.topic)
    if rows := getattr(line.form, "shape", ())[:-1]:
        working.change(new, form=Numbers(rows, role="value"), rule=EACH(working.f, working[key]))
    working.put_after(key, working.lines[new])
    return new
