"""Find a mistake that hides within the allowance for rounding, in working with many decimals."""

from copy import copy
from dataclasses import replace

from nmlib.working.description import Place, outcome
from nmlib.working.follow import Script, Walk
from nmlib.working.forms import Numbers
from nmlib.working.numbers import is_numeric
from nmlib.working.rivals import listed
from nmlib.working.rounding import agrees, grain

_CLEAR = 6  # the right value must be this many times as far off as a rival's may be


def closer_look(walk: Walk, wrong: list[Place]) -> Script | None:
    """The script with some lines judged to their last digit, if a common mistake gives them."""
    script, digits = walk.script, dict[str, float]()
    for (key, _), value in script.written.items():
        if is_numeric(value) and (spacing := float(grain(value).min())) <= 1e-3:
            digits[key] = min(digits.get(key, 1.0), max(0.6 * spacing, 1.5e-4))
    if not digits:
        return None
    passed = [place for place in script.written if place not in wrong]
    roughly = Walk(_judged_to(script, {key: _CLEAR * room for key, room in digits.items()}))
    truth, lines = script.working.values(), roughly.working.lines
    near = [
        place
        for place in passed
        if place[0] in digits and not roughly.holds(place)
        if not agrees(lines[place[0]].form, walk.written(place), [outcome(truth, place)])
    ]
    if not near:
        return None
    closely, keys = _judged_to(script, digits), {key for key, _ in walk.sources(near[0])}
    for rival in listed(script.working):
        bears = rival.weight >= 1 and rival.swaps.keys() & {near[0][0], *keys}
        if bears and all(map(Walk(closely, [rival]).holds, near + passed)):
            return _judged_to(script, {key: digits[key] for key, _ in near})
    return None


def _judged_to(script: Script, tolerances: dict[str, float]) -> Script:
    working = copy(script.working)
    working.lines = dict(working.lines)
    for key, tolerance in tolerances.items():
        if isinstance(form := working.lines[key].form, Numbers):
            working.change(key, form=replace(form, tolerance=tolerance, close=True))
    return replace(script, working=working, invented=set(script.invented))
