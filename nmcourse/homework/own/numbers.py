"""The numbers that differ from one student to the next, and putting them into a formula."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal

from nmcourse.homework.own.fields import Mistake, Table, is_number
from nmlib.problem.formulas import Formula
from nmlib.problem.formulas.tree import Node

MOST_VALUES = 1000
Drawn = Mapping[str, Decimal]

_NAME = re.compile(r"(?![ex]\Z|x\d)[^\W\d_]\d?")
# A name stands by itself, or after a number as in 2a. It is no part of sin, \pi, x_a or 1e3.
_WORD = re.compile(r"\\[a-zA-Z]+|\d+\.?\d*(?:[eE][-+]?\d+)?|[^\W\d_⁰¹²³⁴⁵⁶⁷⁸⁹][^\W⁰¹²³⁴⁵⁶⁷⁸⁹]*")
_ZERO, _ONE = Node("number", value=0.0), Node("number", value=1.0)


def read_ranges(table: Table) -> dict[str, list[Decimal]]:
    """The values that each number may take, in the order in which variants are drawn."""
    ranges = {}
    for name in sorted(table.data):
        if not _NAME.fullmatch(name):
            raise table.mistake(
                name, "Name a number with one letter, or a letter and a digit, but not e or x."
            )
        if not isinstance(table.data[name], dict):
            raise table.mistake(
                name,
                f"Write a range as {name} = {{ from = 1, to = 5 }}, or a few values as "
                f"{name} = {{ choose = [1, 2, 5] }}.",
            )
        keys = ["choose"] if "choose" in table.data[name] else ["from", "to", "step", "except"]
        ranges[name] = _values(Table(table.data[name], (*table.place, name), keys))
    return ranges


def _values(table: Table) -> list[Decimal]:
    def listed(key: str) -> set[Decimal]:
        values = table.get(key, list, "[1, 2]", [])
        if not all(map(is_number, values)):
            raise table.mistake(key, f"This must be a list of numbers, as in {key} = [1, 2].")
        return {Decimal(str(value)) for value in values}

    values = listed("choose")
    if "choose" not in table.data:
        low, high = (Decimal(str(table.get(key, float, "1"))) for key in ("from", "to"))
        step = Decimal(str(table.get("step", float, "0.5", 1)))
        if step <= 0 or high < low:
            raise Mistake(table.place, "A range goes up: from ≤ to, and step above 0.")
        if (high - low) / step >= MOST_VALUES:
            raise Mistake(table.place, f"This has over {MOST_VALUES} values. Take a longer step.")
        if (high - low) % step:
            what = f"Steps of {step} from {low} do not land on {high}. Give a step that does."
            raise Mistake(table.place, what)
        values = {low + k * step for k in range(int((high - low) / step) + 1)} - listed("except")
    if not values:
        raise Mistake(table.place, "This leaves no value to choose.")
    return sorted(values)


def written(value: Decimal) -> str:
    return f"{value.normalize() + 0:f}"


def names_in(text: str) -> set[str]:
    return set(_WORD.findall(text))


def fill(text: str, drawn: Drawn) -> str:
    """The text with each number's value for its name, in brackets unless it stands alone."""

    def value(word: re.Match[str]) -> str:
        if word[0] not in drawn:
            return word[0]
        before, after = text[: word.start()].rstrip()[-1:], text[word.end() :].lstrip()[:1]
        alone = before in "([,;" and after in ")],;"
        return written(drawn[word[0]]) if alone else f"({written(drawn[word[0]])})"

    return _WORD.sub(value, text)


def filled_formula(text: str, drawn: Drawn) -> Formula:
    """The formula with these numbers, shown as a teacher would write it: no 1·x, + 0 or − (−2)."""
    formula = Formula(fill(text, drawn))
    formula.tree = _tidy(formula.tree)
    return formula


def _tidy(node: Node) -> Node:
    args = [_tidy(arg) for arg in node.args]
    if node.op == "neg":
        return _negated(args[0])
    if node.op == "add":
        return _joined(node, [arg for arg in args if not _is(arg, 0)], _ZERO)
    if node.op == "pow" and _is(args[1], 1):
        return args[0]
    if node.op not in ("mul", "div"):
        return replace(node, args=tuple(args))
    minus = sum(arg.op == "neg" for arg in args) % 2
    args = [arg.args[0] if arg.op == "neg" else arg for arg in args]
    if node.op == "div":
        args[1:] = [arg for arg in args[1:] if not _is(arg, 1)]
    else:
        args = [part for arg in args for part in (arg.args if arg.op == "mul" else [arg])]
        factor = math.prod(arg.value for arg in args if _is(arg))
        args = [replace(_ONE, value=factor)] * (factor != 1) + [a for a in args if not _is(a)]
    product = _ZERO if args and _is(args[0], 0) else _joined(node, args, _ONE)
    return _negated(product) if minus else product


def _is(node: Node, value: float | None = None) -> bool:
    """Whether the node is a plain number, or this one."""
    return node.op == "number" and not node.name and value in (None, node.value)


def _negated(node: Node) -> Node:
    if node.op == "neg":
        return node.args[0]
    return node if _is(node, 0) else Node("neg", (node,), depth=node.depth + 1)


def _joined(node: Node, args: list[Node], empty: Node) -> Node:
    return replace(node, args=tuple(args)) if len(args) > 1 else args[0] if args else empty
