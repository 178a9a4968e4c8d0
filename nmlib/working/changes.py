"""General changes to a rule, which give the mistakes that no description lists."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

from nmlib.working import rules as ops
from nmlib.working.description import FAILURES, Line, Working
from nmlib.working.habits import factors_of
from nmlib.working.numbers import written
from nmlib.working.rivals import Rival, swapped
from nmlib.working.rules import Expr, Op, as_expr
from nmlib.working.tools import ABS, DOT, LARGEST, LENGTH, REVERSED, SMALLEST, SQUARE

Change = tuple[str, Expr]
STAND_IN = " in place of"  # in the words of each change that takes one quantity for another

# The weight of a general change by its words, where a mistake that a description lists has 1.
_WEIGHTS = {
    "iteration": 0.12,
    "a tie": 0.35,
    "in a case that calls": 0.1,
    "as if it were": 0.25,
    "the wrong way round": 0.15,
    "factor in place": 0.15,
    "": 0.06,
}

_KINDS = {"vector": "point", "slope": "point", "step": "length", "move": "length", "gain": "value"}


def general(working: Working, keys: Sequence[str]) -> list[Rival]:
    """Every small change to the rules of some lines, made alike in each line of their families.

    A change is told of the last of these lines that has it.
    """
    families, rank = {working.lines[key].family for key in keys}, {k: i for i, k in enumerate(keys)}
    order = {key: i for i, key in enumerate(working.lines)}
    truth, shapes = working.values(), {}
    unseen = {key for key, line in working.lines.items() if not line.form}
    for expr in working.named:
        with suppress(*FAILURES):
            shapes[expr.symbol, expr.words] = np.shape(expr.on(truth, 1))
    ready = {
        expr: max((order.get(e.item, -1) for e in expr.walk() if e.op is ops.LOOK_UP), default=-1)
        for expr in working.named
    }

    def lookalikes(part: Expr, line: Line) -> Iterator[Expr]:
        shape = shapes.get((part.symbol, part.words))
        for other in working.named if part.role else ():
            alike = (
                _kind(other) == _kind(part) and shapes.get((other.symbol, other.words), 0) == shape
            )
            late = line.opening and any(e.op is ops.BEFORE for e in other.walk())
            late |= other.op is ops.LOOK_UP and other.item in unseen
            if alike and not late and other.words != part.words and ready[other] < order[line.key]:
                yield other

    factors = list(factors_of(working).values())
    found: dict[Any, Rival] = {}
    for line in (line for line in working.lines.values() if line.family in families):
        parts = list(own_parts(line.rule))
        shown = (part.op.shown for part in parts if not part.symbol)
        pattern = line.family, *(shown if line.family == "f" else ())  # f is reached in many ways
        changes: list[tuple[Any, Expr, Change]]
        changes = [("", line.rule, change) for change in _results(line, factors)]
        outcomes = dict.fromkeys(e.item for part in parts for e in _decisions(part))
        for i, part in enumerate(parts):
            for j, old in enumerate(_decisions(part)):
                changes += [
                    ((i, j), old, _decided(old, new)) for new in outcomes if new != old.item
                ]
            changes += [(i, part, change) for change in _changes(part)]
            changes += [(i, part, change) for change in _stretched(part, factors)]
            if part.symbol and part.words and parts.index(part) == i:
                changes += [(i, part, c) for c in _stand_ins(part, lookalikes(part, line), order)]
            for j, arg in enumerate(() if part.symbol else part.args):
                if (
                    arg.symbol and arg.words and parts.count(arg) > 1
                ):  # in this one place, of several
                    for what, new in _stand_ins(arg, lookalikes(arg, line), order):
                        args = (*part.args[:j], new, *part.args[j + 1 :])
                        changes.append(((i, j), part, (what, part.but(args=args))))
        for where, part, (what, new) in changes:
            tag = pattern, where, what.partition(STAND_IN)[0]
            if tag not in found:
                found[tag] = Rival("", _weight(what, where), listed=False, change=what)
            if all(rank.get(line.key, -1) > rank.get(key, -1) for key in found[tag].swaps):
                found[tag].said = partial(_told, line, what, part, new)
            found[tag].swaps[line.key] = {part: new}  # type: ignore[index]
    return list(found.values())


def _kind(part: Expr) -> str:
    return _KINDS.get(part.role, part.role)


def _weight(what: str, where: Any) -> float:
    if what.startswith("kept the value"):
        return 0.2
    if what.startswith("took "):  # a quantity of another kind
        return 0.03
    if where == "" and STAND_IN not in what:  # a change to the result, which tells little
        return 0.02
    return _listed_weight(what.partition(" of ")[0])


@cache
def _listed_weight(what: str) -> float:
    return next(weight for words, weight in _WEIGHTS.items() if words in what)


def own_parts(rule: Expr) -> Iterator[Expr]:
    """A rule's parts, down to those that have a name."""
    yield rule
    for arg in () if rule.symbol else rule.args:
        yield from own_parts(arg)


def _told(line: Line, what: str, part: Expr, new: Expr) -> str:
    label = re.split(", (?![^⟨]*⟩)", line.label)[0]
    sentence = f"For {label}, you {what}."
    rule = _case_with(line.rule, part)
    changed = swapped(rule, {part: new})
    if new.op is _FIRST:
        return f"{sentence} Work it out again each time."
    if "in a case that calls" in what:
        return sentence
    if "as if it were" in what:
        return f"{sentence} That does not go with the operation."
    for mine, right in ((changed.text(), rule.text()), (new.text(), part.text())):
        if right and mine != right and len(right) < 60 and " otherwise " not in mine + right:
            return f"{sentence} Your numbers fit {mine}, where the rule has {right}."
    return sentence


def _case_with(rule: Expr, part: Expr) -> Expr:
    """Of a rule with cases, the one test or result that has the part."""
    if rule is part or rule.symbol or rule.op not in (ops.CASES, ops.UNLESS):
        return rule
    return _case_with(next(arg for arg in rule.args[::-1] if part in arg.walk()), part)


def _decisions(e: Expr) -> list[Expr]:
    """The results of some cases, where they are decisions."""
    results = (*e.args[1::2], e.args[-1]) if e.op is ops.CASES and not e.symbol else ()
    return [r for r in results if r.op is ops.CONSTANT and isinstance(r.item, str)]


def _decided(old: Expr, new: str) -> Change:
    return f"chose “{written(new)}” in a case that calls for “{old.text()}”", as_expr(new)


def _stand_ins(part: Expr, others: Iterable[Expr], order: Mapping[str, int]) -> Iterator[Change]:
    """The wrong vertex, value or coefficient, or a stale one."""
    for other in others:
        how = "used" if other.role == part.role else "took"
        yield f"{how} {other.words} in place of {part.words}", other
    old = f"{part.symbol} of the iteration before"
    if part.op is ops.BEFORE:
        first = replace(part.args[0], symbol=f"{part.symbol} of iteration 1")
        yield f"used the old value from iteration 1 in place of {part.words}", first
    stale = Expr(_STALE, (part,), symbol=old)
    if any(e.op is ops.BEFORE or (e.op is ops.LOOK_UP and e.item in order) for e in part.walk()):
        yield f"used the previous iteration's value in place of {part.words}", stale
    if part.role == "factor":
        yield f"used 1 − {part.symbol} in place of {part.symbol}", 1 - part
    if part.role in ("point", "vector", "slope"):
        yield f"gave {part.words} the wrong sign", -part
    if part.role in ("vector", "slope"):
        yield f"scaled {part.words} to length 1", part / LENGTH(part)
        yield f"took the change in {part.words} in place of its value", part - stale
    if part.role in ("step", "move", "value"):
        yield f"dropped the sign of {part.words}", ABS(part)


def _changes(e: Expr) -> Iterator[Change]:
    """A sign, swapped operands, a term or factor dropped, brackets lost, another comparison."""
    if e.symbol:
        return
    if e.op is ops.CONSTANT and type(e.item) is int:
        for number in {e.item - 1, e.item + 1, 2 * e.item} - {0, e.item}:
            yield f"used {number} in place of {e.item}", as_expr(number)
    elif e.op is ops.NEGATE:
        yield "lost a minus sign", e.args[0]
    elif e.op.shown in (LARGEST.shown, SMALLEST.shown):
        other = SMALLEST if e.op is LARGEST else LARGEST
        yield "mixed up the largest and the smallest", replace(e, op=other)
    elif e.op is DOT:
        yield "multiplied the two lengths for a scalar product", _SIGNED(e, *map(LENGTH, e.args))
    elif e.op is SQUARE and e.args[0].op is ops.SUBTRACT:
        yield "squared a difference term by term", ops.SUBTRACT(*map(SQUARE, e.args[0].args))
    elif e.op is ops.BOTH:
        for i, test in enumerate(e.args):
            yield f"left out condition {2 - i} of the test", test
    elif e.op is ops.CASES:
        for i in range(0, len(e.args) - 1, 2):
            said, before, after = e.args[i].text(), e.args[:i], e.args[i + 2 :]
            if e.args[i].op is ops.EQUALS:
                if e.args[i].args[0].item == "operation" and len(e.args) == 3:
                    name = e.args[i].args[1].text()
                    yield f"went on as if it were a case of “{name}”", e.args[1]
                    yield f"went on as if it were no case of “{name}”", e.args[2]
            else:
                yield f"went on as if “{said}” never held", ops.cases(*before, *after)
                yield f"went on as if “{said}” always held", ops.cases(*before, e.args[i + 1])
    elif len(e.args) == 2:
        yield from _binary(e, *e.args)


def _stretched(e: Expr, factors: Iterable[Expr]) -> Iterator[Change]:
    """A move from a point is multiplied by one of the problem's factors, where it has none."""
    if e.op in (ops.ADD, ops.SUBTRACT) and e.role == "point" and not e.symbol:
        for factor in factors:
            yield f"multiplied the move by {factor.symbol} too", e.op(e.args[0], factor * e.args[1])


def _binary(e: Expr, a: Expr, b: Expr) -> Iterator[Change]:
    if e.op in (ops.ADD, ops.SUBTRACT):
        adds = e.op is ops.ADD
        yield (
            ("subtracted where the rule adds", a - b)
            if adds
            else ("added where the rule subtracts", a + b)
        )
        if not adds:
            yield "subtracted the wrong way round", b - a
            yield "dropped the signs of a difference", ABS(e)
            yield "subtracted two numbers without their signs", ABS(a) - ABS(b)
            yield "added the sizes of two numbers for their difference", ABS(a) + ABS(b)
        if not adds and e.role == "point":
            yield "scaled a difference of two points to length 1", e / LENGTH(e)
        yield "left out the last term", a
        yield "left out the first term", b if adds else -b
        if b.op is ops.MULTIPLY and not b.symbol:
            yield "applied the factor to both terms", b.args[0] * e.op(a, b.args[1])
            yield "applied the factor to the wrong term", e.op(b.args[0] * a, b.args[1])
        if b.op is ops.DIVIDE and not b.symbol:
            yield "put the first term over the fraction bar too", e.op(a, b.args[0]) / b.args[1]
        if a.op is ops.MULTIPLY and not a.symbol:
            yield "applied the first factor to both terms", a.args[0] * e.op(a.args[1], b)
    elif e.op is ops.MULTIPLY:
        yield "left out a factor", b
        yield "left out the second factor", a
        yield "divided where the rule multiplies", b / a
        yield "added where the rule multiplies", a + b
        yield "subtracted where the rule multiplies", b - a
        yield "applied a factor twice", a * e
        if b.op in (ops.ADD, ops.SUBTRACT) and not b.symbol:
            yield "multiplied only the first term in the brackets", b.op(a * b.args[0], b.args[1])
            yield "multiplied only the last term in the brackets", b.op(b.args[0], a * b.args[1])
    elif e.op is ops.DIVIDE:
        yield "did not divide", a
        yield "multiplied where the rule divides", a * b
        yield "turned a quotient upside down", b / a
        if a.op in (ops.ADD, ops.SUBTRACT) and not a.symbol:
            yield "divided only the last term", a.op(a.args[0], a.args[1] / b)
    elif e.op in (ops.LESS, ops.AT_MOST):
        if e.op is ops.LESS:
            yield "let a tie pass a test that needs a strictly lower value", a <= b
        else:
            yield "let a tie fail a test that allows equal values", a < b
        yield "made a comparison the wrong way round", b < a
        yield "compared absolute values", e.op(ABS(a), ABS(b))


def _results(line: Line, factors: Iterable[Expr]) -> Iterator[Change]:
    """Changes to a line's whole result."""
    rule, shape = line.rule, getattr(line.form, "shape", None)
    if shape is None:
        return
    if not line.opening:
        yield "kept the value that it had in the first iteration", _FIRST(rule)
    for factor in factors if getattr(line.form, "role", "") in ("length", "step") else ():
        yield f"multiplied by {factor.symbol} too", factor * rule
    yield "reversed the sign", -rule
    yield "dropped every minus sign", ABS(rule)
    yield "have twice the right value", 2 * rule
    yield "have half the right value", rule / 2
    if shape and shape[0] > 1:
        yield "wrote the entries in reverse order", REVERSED(rule)
    for i in range(shape[0] if len(shape) == 1 and 1 < shape[0] < 6 else 0):
        for what, times in (("reversed the sign of", -1), ("doubled", 2), ("halved", 0.5)):
            scales = np.where(np.arange(shape[0]) == i, times, 1)
            yield f"{what} entry {i + 1}", Op("{0}", scales.__mul__)(rule)


def _stale(expr: Expr, values: Any, k: int) -> Any:
    """A part's value an iteration ago, unless it is a line which that iteration did not have."""
    part, then = expr.args[0], max(1, k - 1)
    return part.on(
        values, k if part.op is ops.LOOK_UP and not values.applies((part.item, then)) else then
    )


_SIGNED = Op("±{1}·{2}", lambda product, a, b: np.sign(product) * a * b, 3)
_STALE = Op("", _stale, lazy=True)
_FIRST = Op("", lambda expr, values, k: expr.args[0].on(values, 1), lazy=True)
