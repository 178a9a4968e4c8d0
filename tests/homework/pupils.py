"""Simulated students, and the class of variants that the tests share.

NMLIB_CLASS_SIZE=1000 runs the same tests on a thousand IDs, which takes some minutes.
"""

import os
from decimal import ROUND_DOWN, ROUND_HALF_EVEN, ROUND_HALF_UP, Decimal
from functools import cache

import numpy as np
import pytest

from nmcourse.homework import sheets
from nmcourse.homework.hand_task import HandTask
from nmcourse.homework.variants.exact import as_floats
from nmlib.working.description import Values
from nmlib.working.plain import plain

IDS = [f"a{number:05}" for number in range(int(os.environ.get("NMLIB_CLASS_SIZE", 24)))]
TERM = "test-term"
SHEETS = {name: sheets.latest(name) for name in sheets.NAMES}
TASKS = {f"{name}.{task.key}": task for name, sheet in SHEETS.items() for task in sheet.tasks}

each_hand_task = pytest.mark.parametrize("label", [k for k, t in TASKS.items() if t.kind != "code"])
each_code_task = pytest.mark.parametrize("label", [k for k, t in TASKS.items() if t.kind == "code"])


@cache
def exact_data(label, student_id):
    return SHEETS[label[:4]].variant(TASKS[label], student_id, TERM)


class Floats:
    """A student's data and right answers, from the exact working."""

    def __init__(self, task, data):
        self.data, self.exact = data, task.exact(data)

    def __getitem__(self, name):
        value = self.data[name] if name in self.data else self.exact[name]
        if isinstance(value, np.ndarray):
            return value.astype(float)
        return value if isinstance(value, bool) else as_floats(value)

    __getattr__ = __getitem__


@cache
def class_keys(label):
    return [Floats(TASKS[label], exact_data(label, who)) for who in IDS]


def verdicts(task, data, answers):
    found = HandTask.mark(task, data, {name: plain(value) for name, value in answers.items()})
    return dict(zip(task.asked, found.marking.answers, strict=True))


def is_number(value):
    return isinstance(value, int | float | np.number | np.ndarray) and not isinstance(value, bool)


def rounded(value, rule=ROUND_HALF_UP):
    def one(x):
        return float(Decimal(f"{x:.10f}").quantize(Decimal("0.01"), rule))

    return np.vectorize(one)(value)[()] if is_number(value) else value


def worked(task, data, habit):
    """The answers of a student for whom `habit(name, value)` is (what is written, what is used)."""
    names, written = {place: name for name, place in task.asked.items()}, {}

    def keep(place, work):
        if place not in names:
            return work()
        written[names[place]], used = habit(names[place], work())
        return used

    values = Values(task.describe(data), keep=keep)
    for place in names:
        if values.applies(place):
            values[place]
    return {name: written.get(name) for name in task.asked}


def figures(value):
    return np.vectorize(lambda x: float(f"{x:.3g}"))(value)[()] if is_number(value) else value


HABITS = {
    "rounds and carries": lambda name, value: (rounded(value),) * 2,
    "rounds halves to even": lambda name, value: (rounded(value, ROUND_HALF_EVEN),) * 2,
    "keeps the digits in the calculator": lambda name, value: (rounded(value), value),
    "writes all digits but carries two": lambda name, value: (value, rounded(value)),
    "cuts off after two decimals": lambda name, value: (rounded(value, ROUND_DOWN),) * 2,
    "keeps three figures": lambda name, value: (figures(value),) * 2,
}
