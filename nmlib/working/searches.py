"""What the workings of the methods that search along a set of directions share."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from nmlib.working.description import Search, Working
from nmlib.working.expansions import UNMIXED
from nmlib.working.forms import COUNT, Numbers
from nmlib.working.numbers import low
from nmlib.working.rotation import axes_in_a_table
from nmlib.working.rules import Expr, Op, as_expr, cases
from nmlib.working.tools import DOT, LENGTH, WHOLE_STEP, exact_step, norm, stack, stopping, total

Step = Callable[[str, Expr, Expr], Expr]
"""Adds the lines of one search, given its name, its start and its direction, and returns its t."""

_ALONE = "You searched each direction from the same old point. Each starts where the last ended."
_BACKWARDS = "You subtracted t·d. The new point is p + t·d."
_LOST, _ADDED = ", and lost the earlier moves.", ", and added the moves up."
_WITHIN = Op("", lambda t, most: np.clip(t, -most, most))


def begin(f: Any, start: Any, topic: str) -> tuple[Working, Expr]:
    """A working, and the point where its iteration starts."""
    w = Working(f, len(start))
    w.topic = topic
    first = w.given("start", start, "x⁰", "the start", "point")
    return w, w.before("x", first, "p₀", "the point where the iteration starts")


def exactly(w: Working, first: Any) -> Step:
    """Searches for the best step. A computer's would begin with a trial of the `first`."""

    def step(name: str, x: Expr, d: Expr) -> Expr:
        t = exact_step(w, (f"g_{name}", f"t_{name}"), "t", x, d)
        best, right = w.lines[t.item].rule, "Go to the lowest point on the line, however far."
        ahead, behind = (w.at(x + way * d) < w.at(x) for way in (first, -first))
        ways = {
            f"You moved no further than the step λ. {right}": _WITHIN(best, first),
            f"You tried one step λ each way, as Hooke-Jeeves does. {right}": (
                cases(ahead, first, behind, -first, 0.0)
            ),
        }
        w.change(t.item, rule=best.mistaken(ways, 0.35))
        keys = f"g_{name}", t.item
        if name == "move":  # it may be scaled as written or unwritten, or searched from its start
            w.searches += [Search(d, None, (name, *keys)), Search(d, as_expr(1), keys)]
        else:
            w.searches.append(Search(d, DOT(x, d), keys))
        return t

    return step


def sweep(
    w: Working, origin: Expr, directions: list[Expr], step: Step, called: str = "directions"
) -> list[tuple[Expr, Expr]]:
    """Search along each direction in turn. Returns each point reached, with its value."""
    here, reached = origin, []
    lost, added = (_ALONE.replace(".", more, 1) for more in (_LOST, _ADDED))
    for i, direction in enumerate(directions, 1):
        words = f"You searched the {called} in reverse order."
        d = direction.mistaken({words: directions[-i]}, 1 if called == "axes" else 0.35)
        start = here.mistaken({_ALONE: origin}).mistaken({lost: origin, added: origin}, 0.6)
        words = "You set the other variables to 0 in a search. They keep their values."
        t = step(str(i), start.mistaken({words: DOT(here, d) * d}, 0.3, UNMIXED), d)
        ways = {
            "You gave the move t·d as the point, without adding where it started.": t * d,
            "You took the step t for the new coordinate. Add it to the old one.": (
                here + (t - DOT(here, d)) * d
            ),
        }
        if i > 1:
            ways["You searched along one direction only. An iteration takes them all."] = here
        turn = Op("", lambda _, values, k, i=i: (k - i) % len(directions) == 0, lazy=True)()
        words = "You counted each search as an iteration. An iteration takes all the directions."
        ways[words] = cases(turn, here + t * d, here)
        words = "You gave the new coordinate as t. It is the step: the new less the old."
        rule = w.lines[f"t_{i}"].rule
        w.change(f"t_{i}", rule=rule.mistaken({words: rule + DOT(here, d)}, 0.6))
        rule = (here.mistaken({lost: origin, added: origin}, 0.6) + t * d).mistaken(ways, 0.6)
        rule = rule.mistaken({_BACKWARDS: here - t * d}, 0.3)
        label = f"the point after search {i}"
        here = w.line(f"after_{i}", f"p{low(i)}", label, w.point, rule, family="after")
        reached.append((here, w.value(f"f_after_{i}", here)))
    if len(reached) > 1:
        legs = total([point - origin for point, _ in reached])
        reached[-1] = here.mistaken({added: origin + legs}, 0.6), reached[-1][1]
    return reached


def total_move(
    w: Working, origin: Expr, points: list[Expr], directions: Sequence[Expr] = ()
) -> Expr:
    """The line `move`, from the origin to the last of the points."""
    last, right = points[-1], "It runs from where the iteration began to the last point."
    ways = {
        f"You took the total move backwards. {right}": origin - last,
        f"You took the last point itself for the total move. {right}": last,
        f"You measured the total move from the start x⁰. {right}": last - w["start"],
    }
    ways[f"You scaled the total move to length 1. {right}"] = (last - origin) / LENGTH(
        last - origin
    )
    if len(points) > 1:
        ways[f"You took the last leg for the total move. {right}"] = last - points[-2]
    if len(points) > 2:
        ways[f"You left the first leg out of the total move. {right}"] = last - points[0]
    steps = stack([w[f"t_{i + 1}"] for i in range(w.n)])
    rare = {f"You listed the steps t as the total move, whatever the directions. {right}": steps}
    if directions:
        rare[f"You added the directions for the total move, without their steps. {right}"] = total(
            list(directions)
        )
    rule = (last - origin).mistaken(ways).mistaken(rare, 0.3)
    return w.line("move", "m", "the total move", w.vector, rule)


def along_move(
    w: Working, origin: Expr, last: Expr, move: Expr, step: Step, when: Expr | None = None
) -> Expr:
    """Search along the total move, where `when` holds. Returns the rule for the new point."""
    before = set(w.lines)
    words = "You searched along the total move from its beginning. Go on from the last point."
    start = last.mistaken({words: origin})
    t = step("move", start, move)
    w.change("t_move", unit=LENGTH(move))  # as the distance gone
    for key in w.lines.keys() - before if when is not None else ():
        w.change(key, when=when)
    ways = {
        "You added the last step to the point where the iteration began.": origin + t * move,
        WHOLE_STEP.replace(".", ", along the total move."): last + move,
    }
    words = "You found a distance along the total move, but multiplied the whole move by it."
    rare = {words: last + t * LENGTH(move) * move, _BACKWARDS: last - t * move}
    rule = (start + t * move).mistaken(ways).mistaken(rare, 0.3)
    words = "You ended the iteration without the search along the total move."
    rule = rule.mistaken({words: last}, 3 if when is None else 2)  # or a test may have failed
    return rule if when is None else cases(when, rule, last)


def renewed(directions: list[Expr], move: Expr, dropped: Expr) -> Expr:
    """The directions without the one that is `dropped`, and with the total move at the end."""
    each = [(dropped.is_(i), _without(directions, move, i)) for i in range(len(directions))]
    return cases(*(part for option in each[:-1] for part in option), each[-1][1])


def _without(directions: list[Expr], move: Expr, dropped: int) -> Expr:
    kept = directions[:dropped] + directions[dropped + 1 :]
    ways = {
        "You put the total move first among the directions. The others move up, and it joins at "
        "the end.": stack([move, *kept]),
        "You kept the old directions. The total move takes the place of one.": stack(directions),
    }
    if len(directions) > 2:
        words = (
            "You put the total move in the place of the direction that left. It joins at the end."
        )
        ways[words] = stack([*directions[:dropped], move, *directions[dropped + 1 :]])
    return stack([*kept, move]).mistaken(ways)


def oldest(w: Working, start: Expr) -> Expr:
    """The rule for the direction that leaves, where that is the first."""
    points = [start, *(w[f"after_{i + 1}"] for i in range(w.n))]
    best = Op("", lambda *values: float(np.diff(values).argmin()))(*map(w.at, points))
    others = {
        "You dropped the last direction.": as_expr(w.n - 1.0),
        "You dropped the direction of the largest gain, as Powell's standard method does.": best,
    }
    kin = "You dropped the wrong direction. It is the oldest, d₁, that leaves."
    return as_expr(0.0).mistaken(others, kin=kin)


def directions_line(w: Working, rule: Expr, free: str = "scale") -> Expr:
    form = Numbers((w.n, w.n), role="vector", free=free)
    label = "the directions for the next iteration"
    line = w.line("directions", "the directions", label, form, rule)
    axes_in_a_table(w)
    return line


def dropped_line(w: Working, directions: list[Expr], rule: Expr, **more: Any) -> Expr:
    """The direction that leaves. A `Step` counts from 0, but students count from 1."""
    label = 'the direction that leaves, as "d1" or counted from 0'
    line = w.line("dropped", "dropped", label, replace(COUNT, first=0), rule, **more)
    w.aside("dropped", "counted from 1", line + 1, sure=True, form=COUNT)
    row = Op("", lambda rows, i: rows[int(i)])(stack(directions), line)
    form = replace(w.vector, free="scale")
    w.aside("dropped", "that direction itself", row, sure=True, form=form)
    return line


def finish(w: Working, size: Expr, label: str, eps: Any) -> Working:
    """The lines `size` and `stop`."""
    size = w.line("size", "size", label, Numbers(role="length"), size)
    stopping(w, size <= w.given("eps", eps, "ε", "the precision", "length"))
    w.late(x=w["start"])
    w.late(fun=w.at(w["start"]))
    for i in range(1, w.n + 1):
        w.synonyms |= {f"{letter}{i}": f"after_{i}" for letter in "pde"} | {f"t{i}": f"t_{i}"}
    return w


def distance(w: Working, origin: Expr, x: Expr, fun: Expr) -> Expr:
    """How far the iteration moved."""
    words = "You measured the change in f. The stopping test measures how far x moved."
    right, last = "It runs from where the iteration began to its new point.", w[f"after_{w.n}"]
    ways = {
        "You measured the distance from the start x⁰.": LENGTH(x - w["start"]),
        "You measured the last search's move only.": LENGTH(
            x - (last if "t_move" in w.lines or w.n == 1 else w[f"after_{w.n - 1}"])
        ),
        "You measured the move before the search along it.": LENGTH(last - origin),
        "You measured the length of the new point.": LENGTH(x),
    }
    rule = norm(x - origin).mistaken({words: w.at(origin) - fun})
    return rule.mistaken({f"{words} {right}": way for words, way in ways.items()}, 0.6)
