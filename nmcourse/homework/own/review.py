"""Whether a task's variants are fair to a class. Unfair ones are never drawn, but must be few."""

import itertools
import math
import re
from collections import Counter

from nmcourse.homework.own import numbers
from nmcourse.homework.own.fields import Mistake, choose_from
from nmcourse.homework.own.own_task import OwnTask
from nmcourse.homework.task import Data
from nmcourse.homework.variants.draws import Draws
from nmlib.working.numbers import is_numeric
from nmlib.working.rounding import agrees

TRIED, ENOUGH = 200, 30  # draws are tried until so many are fair
LEAST_SHARE, LEAST_VARIANTS, MOST_COPIED = 0.05, 10, 0.5


def review(task: OwnTask) -> str:
    """Say what the variants are like, or raise a Mistake that says why they will not do."""
    names = dict.fromkeys(re.findall(r"(?<![\w}^])\{([^\W\d]\w?)\}", task.statement))
    return _variants(task) + "".join(
        f"\n  Its text has {{{name}}}, which is not one of its numbers, and is shown as it stands."
        for name in names
        if name not in task.problem.ranges
    )


def _variants(task: OwnTask) -> str:
    ranges, place = task.problem.ranges, task.problem.table.place
    every = math.prod(map(len, ranges.values()))
    fair, objections = _try(task, every)
    tried = len(fair) + len(objections)
    variants = round(every * len(fair) / tried)
    if not ranges:
        if objections:
            raise Mistake(place, f"{task.key} is not fair. {objections[0]}")
        return f"{task.key}: it has no numbers to draw, so it is the same for everyone."
    if len(fair) < LEAST_SHARE * tried or variants < LEAST_VARIANTS:
        raise Mistake(
            place,
            f"{task.key} has too few fair variants: {len(fair)} of the {tried} "
            f"{'that there are' if tried == every else 'tried'}. It needs {LEAST_VARIANTS} in all, "
            f"and one in {1 / LEAST_SHARE:g}.{_commonest(objections)}\n"
            "Widen or move the ranges, change the start, or ask for fewer iterations.",
        )
    pairs = list(zip(fair, fair[len(fair) // 2 :], strict=False))
    copied = sum(_in_common(task, *pair) for pair in pairs) / len(pairs)
    if copied > MOST_COPIED:
        raise Mistake(
            place,
            f"The variants of {task.key} are too alike: two students share {copied:.0%} of their "
            "answers. Put a number into the start, or where it changes the steps.",
        )
    about = "about " * (tried < every)
    line = (
        f"{task.key}: {about}{variants:,} fair variants, which share {copied:.0%} of their answers."
    )
    ways = Counter(", ".join(step.operation for step in data["run"].steps) for data in fair)
    if len(ways) > 1:
        shares = [f"{way} ({times / len(fair):.0%})" for way, times in ways.most_common(3)]
        line += f"\n  Their operations differ, unless you set `operations`: {'; '.join(shares)}"
        line += "; …" if len(ways) > 3 else "."
    return line


def _try(task: OwnTask, every: int) -> tuple[list[Data], list[str]]:
    ranges, draws = task.problem.ranges, Draws("review")
    choices = (task.problem.draw(draws) for _ in range(TRIED))
    if every <= TRIED:
        each = draws.shuffled(list(itertools.product(*ranges.values())))
        choices = (dict(zip(ranges, values, strict=True)) for values in each)
    fair, objections, met = [], [], set[str]()
    for drawn in choices:
        data, objection = task.consider(drawn)
        met.update(step.operation for step in (data["run"].steps if data else ()))
        values = ", ".join(f"{name} = {numbers.written(value)}" for name, value in drawn.items())
        if objection:
            objections.append(f"{objection}{f' That is with {values}.' * bool(values)}")
        else:
            fair.append(data)
        if len(fair) == ENOUGH:
            break
    for unmet in (name for name in task.operations if met and name not in met):
        what = f"No variant that was tried does {unmet}. {choose_from(unmet, sorted(met))}"
        raise task.problem.table.mistake("operations", what)
    return fair, objections


def _commonest(objections: list[str]) -> str:
    kinds: dict[str, list[str]] = {}
    for objection in objections:
        kinds.setdefault(re.split(r":|, but| That is", objection)[0], []).append(objection)
    largest = sorted(kinds.values(), key=len, reverse=True)[:3]
    return "".join(f"\n  {len(alike)} like this: {alike[0]}" for alike in largest)


def _in_common(task: OwnTask, mine: Data, theirs: Data) -> float:
    """The share of one variant's numerical answers that are right in the other too."""
    working = task.describe(mine)
    right, copied = working.values(), task.describe(theirs).values()
    same = [
        agrees(working.lines[place[0]].form, copied.answer(place), [right.answer(place)])
        for place in task.asked.values()
        if is_numeric(right.answer(place))
    ]
    return sum(same) / max(1, len(same))
