"""Zangwill's method by hand: the next axis that gains, then Powell's basic method."""

from dataclasses import replace
from typing import Any

import numpy as np

from nmlib.problem.vectors import norm
from nmlib.working import searches
from nmlib.working.decisions import Choice
from nmlib.working.description import Working
from nmlib.working.forms import COUNT
from nmlib.working.function import lowest
from nmlib.working.rotation import named_axes
from nmlib.working.rules import Op, cases
from nmlib.working.tools import ABS, LARGEST, LENGTH, stack

NEW, NONE = "new_direction", "no_gain"
_OPERATION = Choice(((NONE, "no |none|stop|sem |brak"), (NEW, "new|replac|swap|drop|nov")))


def _turns(f: Any, x: Any, last: float, eps: float) -> Any:
    """The next axis to move x by more than ε, the longest move before it, and the x reached."""
    longest, axes = 0.0, np.eye(len(x))
    for turn in range(len(x)):
        i = int(last + turn) % len(x)
        move = lowest(f, x, axes[i]) * axes[i]
        if norm(move) > eps * (1 + 1e-7) or turn == len(x) - 1:
            break
        x, longest = x + move, max(longest, norm(move))
    return np.array([i + 1, longest, *x])


def _passed_over(x: Any, turns: Any, axis: float) -> Any:
    """The longest idle move and the x reached. Whoever takes another axis has made none."""
    return turns[1:] if axis == turns[0] else np.array([0, *x])


def describe(f: Any, start: Any, *, step: Any = 1, eps: Any = 1e-6, **_: Any) -> Working:
    w, origin = searches.begin(f, start, "zangwill")
    directions, search = named_axes(w, "d", "direction"), searches.exactly(w, step)
    precision = w.given("eps", eps, "ε", "the precision", "length")
    before = w.before("axis", 0.0, "the last axis", "the axis of the last iteration")
    turns = w.line("turns", "", "", None, Op("", _turns)(w.f, origin, before, precision))
    idle = "You took the next axis although it gives no gain. Pass on to one that does."
    ways = {
        "You began every iteration along the first axis. The axes take turns.": 1.0,
        idle: (following := Op("{0}", lambda last: last % w.n + 1)(before)),
        "You stopped when one axis gave no gain. It takes n such in a row.": following,
    }
    ways["You took the axes in the wrong order. They take turns from the first."] = Op(
        "{0}", lambda last: (last - 2) % w.n + 1 if last else w.n
    )(before)
    ways["You took the steepest axis first. The axes take turns."] = Op(
        "", lambda f, x: 1.0 + abs(f.gradient(x)).argmax()
    )(w.f, origin)
    rule = Op("the next axis in turn that gives a gain", lambda turns, last: turns[0])(
        turns, before
    )
    kin = "You began along the wrong axis. They take turns, and one with no gain is passed over."
    label = "the axis to search first, counted from 1"
    number = w.line("axis", "i", label, replace(COUNT, first=1), rule.mistaken(ways, kin=kin))
    axis = w.name(Op("", lambda i: np.eye(w.n)[int(i) - 1])(number), "eᵢ", "the axis")
    w.aside("axis", "that axis as a vector", axis, sure=True, form=w.vector)
    own = Op("", lambda rows, i: rows[int(i) - 1])(stack(directions), number)
    axis = axis.mistaken(
        {"You began along the direction dᵢ. It is the axis that comes first.": own}
    )
    passed = Op("", _passed_over)(origin, turns, number)
    here = w.name(Op("", lambda row: row[1:])(passed), "p₀", "the point where the axis is searched")
    t = search("axis", here, axis)
    words = "You left out the search along an axis, as Powell's basic method does. It comes first."
    first = w.line(
        "after_axis",
        "q",
        "the point after the axis",
        w.point,
        (here + t * axis).mistaken({words: origin}),
    )
    w.value("f_after_axis", first)
    rule = cases(ABS(t) <= Op("{0}", lambda eps: eps * (1 + 1e-7))(precision), NONE, NEW)
    rule = rule.mistaken({idle: NEW})
    goes_on = w.line("operation", "operation", "the operation", _OPERATION, rule).is_(NEW)
    earlier = set(w.lines)
    points = [point for point, _ in searches.sweep(w, first, directions, search)]
    move = searches.total_move(w, origin, [first, *points], directions)
    rule = searches.along_move(w, origin, points[-1], move, search)
    dropped = searches.dropped_line(w, directions, searches.oldest(w, first))
    renewed = searches.renewed(directions, move, dropped)
    tested = "You kept the directions and skipped the total move. Only Powell has a test for that."
    rule = rule.mistaken({tested: points[-1]}, 0.35)
    renewed = renewed.mistaken({tested: stack(directions)}, 0.35)
    for key in w.lines.keys() - earlier:
        w.change(key, when=goes_on)
    w.value("fun", w.line("x", "x_new", "the new point", w.point, cases(goes_on, rule, first)))
    searches.directions_line(w, cases(goes_on, renewed, stack(directions)))
    size = LARGEST(ABS(t), Op("0", lambda row: row[0])(passed))
    words = "You measured the whole iteration's move. Zangwill's test is on the move along an axis."
    size = size.mistaken({words: LENGTH(w["x"] - origin)})
    return searches.finish(w, size, "the longest move along an axis", eps)
