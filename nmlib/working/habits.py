"""Rivals that change every rule at once: what is handed on, a decision, or a datum."""

from collections.abc import Callable, Iterator
from typing import Any

from nmlib.working import rules as ops
from nmlib.working.description import Working
from nmlib.working.forms import Numbers
from nmlib.working.numbers import written
from nmlib.working.rivals import Rival, every_part
from nmlib.working.rules import Expr, as_expr
from nmlib.working.simplex import BY_SIZE
from nmlib.working.tools import ABS

Parts = list[tuple[str, Expr]]  # each with the key of its line


def habits(working: Working) -> Iterator[Rival]:
    parts = [(line.key, part) for line in working.lines.values() for part in every_part(line)]
    yield from _handed_on(working, [(key, e) for key, e in parts if e.op is ops.BEFORE])
    yield from _whatever_the_case(working, parts)
    words = "You compared values without their signs. A negative one is lower than any positive."
    if (unsigned := Rival(words, 0.25, _swaps(parts, _unsigned))).swaps:
        yield unsigned
    words = "You took the wrong one of two values for the better in every test. The lower f wins."
    if (backwards := Rival(words, 0.2, _swaps(parts, _backwards))).swaps:
        yield backwards
    yield from _misused_data(working)


def _swaps(parts: Parts, change: Callable[[Expr], Any]) -> dict[str, dict[Expr, Expr]]:
    swaps: dict[str, dict[Expr, Expr]] = {}
    for key, part in parts:
        if (new := change(part)) is not None:
            swaps.setdefault(key, {})[part] = as_expr(new)
    return swaps


def _handed_on(working: Working, parts: Parts) -> Iterator[Rival]:
    """A quantity is never brought up to date, or the next iteration takes another in its place."""
    keys, lines = working.keys(2), working.lines
    for item, words in {e.item: e.words for _, e in parts[::-1] if e.words}.items():
        if item not in keys or not isinstance(lines[item].form, Numbers):
            continue
        mine = [(key, part) for key, part in parts if part.item == item]
        told = f"You went back to what iteration 1 had for {words}."
        advice = "Each iteration goes on from the one before."
        yield Rival(f"{told} {advice}", 0.35, _swaps(mine, lambda part: part.args[0]))
        if lines[item].form != working.point:
            continue
        for other in (key for key in keys if key != item and lines[key].form == working.point):
            items = {item: other} | ({"fun": f"f_{other}"} if item == "x" else {})
            items = {old: new for old, new in items.items() if new in lines}
            some = [(key, part) for key, part in parts if part.item in items]
            swaps = _swaps(some, lambda e, items=items: e.but(item=items[e.item]))  # type: ignore[misc]
            told = f"You handed {lines[other].label} on to the next iteration"
            yield Rival(f"{told}, in place of {lines[item].label}.", 0.08, swaps, listed=False)


def _whatever_the_case(working: Working, parts: Parts) -> Iterator[Rival]:
    """An operation's lines are all worked, or all left out, although the decision is right."""
    operation = (e for _, e in parts if e.op is ops.EQUALS and e.args[0].op is ops.LOOK_UP)
    tests = {e for e in operation if e.args[0].item == "operation"}
    optional = {
        e for line in working.lines.values() if line.when is not None for e in line.when.walk()
    }
    for name in dict.fromkeys(e.args[1].item for _, e in parts if e in tests and e in optional):
        mine = [(key, e) for key, e in parts if e in tests and e.args[1].item == name]
        words = (
            f"You did the steps of “{written(name)}” where the operation does not call for them."
        )
        yield Rival(words, 0.1, _swaps(mine, lambda _: True), listed=False)


def _compares_values(part: Expr) -> bool:
    return part.op in (ops.LESS, ops.AT_MOST) and {arg.role for arg in part.args} == {"value"}


def _backwards(part: Expr) -> Expr | None:
    return part.op(*part.args[::-1]) if _compares_values(part) else None


def _unsigned(part: Expr) -> Expr | None:
    """Values are compared, and sorted, by their size alone."""
    if _compares_values(part):
        return part.op(*map(ABS, part.args))
    return next((instead for words, instead, *_ in part.mistakes if words == BY_SIZE), None)


def _misused_data(working: Working) -> Iterator[Rival]:
    numbers = _numbers(working)
    for key, part in factors_of(working).items():
        value, symbol = working.data[key], part.symbol
        given = f"The problem gives {symbol} = {written(value)}."
        if value not in (0, 1):
            words = f"You worked as if {symbol} were 1. {given}"
            yield Rival(words, 0.35 if part.role == "step" else 0.06, data={key: 1.0})
            words = f"You divided by {symbol} where the rule multiplies by it."
            yield Rival(words, 0.35 if part.role == "factor" else 0.06, data={key: 1 / value})
        if part.role == "factor" and 0 < value < 1 and value != 0.5:
            yield Rival(f"You used 1 − {symbol} for {symbol}. {given}", 0.27, data={key: 1 - value})
        for other in (other for other in numbers if working.data[other] != value):
            words = f"You used the value of {numbers[other].symbol} for {symbol}. {given}"
            yield Rival(words, 0.12, data={key: working.data[other]}, listed=False)


def factors_of(working: Working) -> dict[str, Expr]:
    """The problem's factors and steps, by their keys."""
    return {key: e for key, e in _numbers(working).items() if e.role in ("factor", "step")}


def _numbers(working: Working) -> dict[str, Expr]:
    data = (part for part in working.named if part.op is ops.LOOK_UP)
    return {e.item: e for e in data if isinstance(working.data.get(e.item), int | float)}
