"""Ways to carry a wrong line on faithfully that following the written lines does not see."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from nmlib.working.description import FAILURES, Place, Values, outcome
from nmlib.working.follow import Walk
from nmlib.working.function import Minimand
from nmlib.working.numbers import is_numeric, same
from nmlib.working.rivals import Rival
from nmlib.working.rounding import agrees, grain
from nmlib.working.rules import CONSTANT, as_expr

_HIDDEN = 0.005  # the most that rounding to two decimals hides


def carries_on(walk: Walk, slip: Place, place: Place) -> bool:
    """Whether the line at `place` is wrong only because the earlier one at `slip` is."""
    if not is_numeric(walk.written(slip)) or slip in walk.script.invented:
        return False
    form, value = walk.working.lines[place[0]].form, walk.written(place)
    remembered = [outcome(other.exact, place) for other in _with_own_values(walk, slip)]
    return agrees(form, value, remembered) or agrees(form, value, _with_digits(walk, slip, place))


def is_reused(walk: Walk, slip: Place, place: Place) -> bool:
    """Whether the wrong value at `slip` gives the line at `place`, if used for its equal there.

    One quantity may come up again by another name, as an interval's length does as b − a.
    """
    uses = list(_uses(walk, slip, place))
    ways = [[use] for use in uses]  # among round numbers, some parts are equal only by chance
    if len(uses) > 1:
        ways.insert(0, uses)
    form, value = walk.working.lines[place[0]].form, walk.written(place)
    return any(agrees(form, value, Walk(walk.script, way).results(place)) for way in ways)


def _uses(walk: Walk, slip: Place, place: Place) -> Iterator[Rival]:
    """The wrong value for each part on the way to `place` that equals what `slip` should say."""
    script, right, wrong = walk.script, outcome(walk.exact, slip), walk.written(slip)
    if slip in script.invented or not (is_numeric(right) and is_numeric(wrong) and np.any(right)):
        return
    for key, k in [place, *sorted(walk.sources(place) - script.written.keys())]:
        if not k or script.position((key, k)) <= script.position(slip):
            continue
        with suppress(*FAILURES):
            for part in walk.exact.rule((key, k)).reached(walk.exact, k):
                if part.op is not CONSTANT and same(outcome(walk.exact, (key, k), part), right):
                    yield Rival("", 1, {key: {part: as_expr(wrong)}}, only=(k,))


def _with_digits(walk: Walk, slip: Place, place: Place) -> list[Any]:
    """What a line may come to, if a wrong value to two decimals had more in the calculator."""
    value = np.asarray(walk.script.written[slip], dtype=float)
    if value.size > 12 or grain(value).min() != 0.01:
        return []

    def result(hidden: Any) -> Any:
        written = walk.script.written | {slip: (value + hidden.reshape(value.shape))[()]}
        return outcome(Walk(replace(walk.script, written=written)).exact, place)

    steps = _HIDDEN * np.eye(value.size)
    usual, results = result(0 * value), [result(step) for step in (*steps, *-steps)]
    if not all(is_numeric(r) and np.shape(r) == np.shape(usual) for r in (usual, *results)):
        return results
    gaps = np.abs(np.array(results) - usual)
    reach = np.minimum(gaps[: value.size], gaps[value.size :]).sum(axis=0)  # a jump counts alone
    return [usual - reach, usual + reach, *results]


def _with_own_values(walk: Walk, slip: Place) -> Iterator[Walk]:
    """A wrong value of f was used again where the same point came up."""
    f, line, points = walk.working.data["f"], walk.working.lines[slip[0]], list[Any]()
    if line.family != "f" or not isinstance(f, Minimand):
        return

    def noting(x: Any) -> float:
        points.append(x)
        return f.value(x)

    def remembering(x: Any) -> float:
        same = (v for p, v in zip(points, own, strict=True) if np.abs(p - x).max() <= _HIDDEN)
        return float(next(same, f.value(x)))

    own = f.sign * np.ravel(walk.written(slip))
    with suppress(*FAILURES):
        walk.exact.answer(slip)  # now only the line itself is left to call f
        values = Values(walk.working, data={"f": replace(f, value=noting)})
        values.known = dict(walk.exact.known)
        line.rule.on(values, slip[1])
    if len(points) == len(own):
        yield Walk(walk.script, [Rival("", 1, data={"f": replace(f, value=remembering)})])
