"""Simulated students, and the class of variants that the tests share.

NMLIB_CLASS_SIZE=1000 runs the same tests on a thousand IDs, which takes some minutes.
"""

import os
from decimal import ROUND_HALF_EVEN, ROUND_HALF_UP, Decimal
from functools import cache

import numpy as np
import pytest

from nmcourse.homework import sheets
from nmcourse.homework.hand.chain import Scope, Working
from nmcourse.homework.hand.follow import judge
from nmcourse.homework.plain import plain
from nmcourse.homework.variants.exact import as_floats

IDS = [f"a{number:05}" for number in range(int(os.environ.get("NMLIB_CLASS_SIZE", 24)))]
TERM = "test-term"
SHEETS = {name: sheets.editions(name)[-1] for name in sheets.NAMES}
TASKS = {f"{name}.{task.key}": task for name, sheet in SHEETS.items() for task in sheet.tasks}

each_chain_task = pytest.mark.parametrize(
    "label", [k for k, t in TASKS.items() if t.kind != "code"]
)
each_code_task = pytest.mark.parametrize("label", [k for k, t in TASKS.items() if t.kind == "code"])


@cache
def exact_data(label, student_id):
    return SHEETS[label[:4]].variant(TASKS[label], student_id, TERM)


def class_data(label):
    """The data of each student, as floats."""
    return [{k: as_floats(v) for k, v in exact_data(label, who).items()} for who in IDS]


def class_keys(label):
    return [Working(TASKS[label].chain, data) for data in class_data(label)]


def answers_of(task, working):
    return {name: working[name] for name in task.names}


def verdicts(task, data, answers):
    found = judge(task.chain, data, {name: plain(value) for name, value in answers.items()})
    return {verdict.quantity.name: verdict for verdict in found}


def is_number(value):
    return isinstance(value, int | float | np.number | np.ndarray) and not isinstance(value, bool)


def rounded(value, rule=ROUND_HALF_UP):
    def one(x):
        return float(Decimal(f"{x:.10f}").quantize(Decimal("0.01"), rule))

    return np.vectorize(one)(value)[()] if is_number(value) else value


def worked(task, data, habit):
    """The answers of a student for whom `habit(name, value)` is (what is written, what is used)."""
    used, written = dict(data), {}
    for quantity in task.chain:
        used[quantity.name] = quantity.rule(Scope(used, quantity.links))
        if quantity.form:
            written[quantity.name], used[quantity.name] = habit(quantity.name, used[quantity.name])
    return written


HABITS = {
    "rounds and carries": lambda name, value: (rounded(value),) * 2,
    "rounds halves to even": lambda name, value: (rounded(value, ROUND_HALF_EVEN),) * 2,
    "keeps the digits in the calculator": lambda name, value: (rounded(value), value),
    "writes all digits but carries two": lambda name, value: (value, rounded(value)),
}
