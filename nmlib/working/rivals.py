"""Make every rival of a working's rules: what a student might follow in place of the right one."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, lru_cache, partial
from typing import Any

import numpy as np

from nmlib.working import rules as ops
from nmlib.working.description import FAILURES, Line, Working
from nmlib.working.numbers import written
from nmlib.working.rules import Expr, Op, as_expr
from nmlib.working.tools import ABS, LARGEST, SMALLEST

Swaps = Mapping[Expr, Expr]
Change = tuple[str, Expr]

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


@dataclass(eq=False)
class Rival:
    """A mistake. `weight` says how common it is thought to be.

    It `swaps` parts of some lines' rules, in every iteration or `only` in some, or replaces some
    `data`. `flip` says whether the student's values are then those of −f. A `serious` mistake
    removes the point of the problem.
    """

    said: str | Callable[[], str]  # few of the general rivals ever need their words
    weight: float
    swaps: Mapping[str, Swaps] = field(default_factory=dict)
    data: Mapping[str, Any] = field(default_factory=dict)
    only: tuple[int, ...] = ()
    flip: bool | None = None
    kin: str = ""
    topic: str = ""
    serious: bool = False
    listed: bool = True  # or it is one of the many general changes

    @cached_property
    def words(self) -> str:
        return self.said if isinstance(self.said, str) else self.said()


def rules_under(working: Working, rivals: Sequence[Rival]) -> dict[Any, Expr]:
    """The rules that these rivals change: by key, or by place for one iteration only.

    The test of whether a line is needed is at (key, its iteration or 0, "when").
    """
    rules: dict[Any, Expr] = {}
    for only in {k for rival in rivals for k in rival.only or (0,)}:
        active = [rival for rival in rivals if not rival.only or only in rival.only]
        for key in {key for rival in active for key in rival.swaps}:
            swaps = {old: new for rival in active for old, new in rival.swaps.get(key, {}).items()}
            line = working.lines[key]
            if (rule := _swapped(line.rule, swaps)) is not line.rule:
                rules[(key, only) if only else key] = rule
            if line.when is not None and (when := _swapped(line.when, swaps)) is not line.when:
                rules[key, only, "when"] = when
    return rules


def _swapped(rule: Expr, swaps: Swaps) -> Expr:
    def change(part: Expr) -> Expr | None:
        if part not in swaps:
            return None
        rest = {old: new for old, new in swaps.items() if old is not part}
        return _swapped(swaps[part], rest) if rest else swaps[part]

    return rule.changed(change, swaps.keys())


def listed(working: Working) -> list[Rival]:
    """The mistakes that the description lists: made throughout, in a family, or in a line."""
    return list(_listed(*working.lines.values()))


@lru_cache(maxsize=16)
def _listed(*lines: Line) -> list[Rival]:
    found: dict[tuple[str, str], Rival] = {}
    for line in lines:
        for part in _every_part(line):
            for words, instead, weight, kin in part.mistakes:
                for scope, share in (("", 1), (line.family, 0.5), (f"only {line.key}", 0.15)):
                    if not (rival := found.get((words, scope))):
                        rival = found[words, scope] = Rival(words, weight * share, kin=kin)
                    rival.swaps.setdefault(line.key, {})[part] = instead  # type: ignore[attr-defined]
    # A mistake in what to try next cannot be made in the verdict alone: the tries would show.
    unseen = {line.key for line in lines if not line.form}
    whole = {w for (w, scope), r in found.items() if not scope and unseen & r.swaps.keys()}
    kept = (
        rival
        for (words, scope), rival in found.items()
        if not (scope and words in whole and rival.swaps.keys() == {"operation"})
    )
    widest_first = sorted(kept, key=lambda rival: -rival.weight)
    return list({(r.words, *r.swaps): r for r in reversed(widest_first)}.values())[::-1]


def _every_part(line: Line) -> Iterator[Expr]:
    yield from line.rule.walk()
    yield from () if line.when is None else line.when.walk()


def throughout(working: Working) -> Iterator[Rival]:
    """Mistakes in every rule at once: a quantity never brought up to date, or a datum misused."""
    stale: dict[str, Rival] = {}
    for line in working.lines.values():
        for part in _every_part(line):
            if part.op is ops.BEFORE and part.item in working.keys(2) and part.role:
                words = (
                    f"You went back to what iteration 1 had for {part.words}. "
                    "Each iteration goes on from the one before."
                )
                swaps = stale.setdefault(part.item, Rival(words, 0.35)).swaps
                swaps.setdefault(line.key, {})[part] = part.args[0]  # type: ignore[attr-defined]
    yield from stale.values()
    data = {
        part.item: part
        for part in working.named
        if part.op is ops.LOOK_UP and part.role in ("factor", "step")
        if isinstance(working.data.get(part.item), int | float)
    }
    for key, part in data.items():
        value, symbol = working.data[key], part.symbol
        if value not in (0, 1):
            words = (
                f"You worked as if {symbol} were 1. The problem gives {symbol} = {written(value)}."
            )
            yield Rival(words, 0.35 if part.role == "step" else 0.06, data={key: 1.0})
            words = f"You divided by {symbol} where the rule multiplies by it."
            yield Rival(words, 0.35 if part.role == "factor" else 0.06, data={key: 1 / value})


def general(working: Working, families: Iterable[str]) -> list[Rival]:
    """Every small change to the rules of some families of lines, made alike in each line."""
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
            alike = other.role == part.role and shapes.get((other.symbol, other.words), 0) == shape
            late = line.opening and any(e.op is ops.BEFORE for e in other.walk())
            late |= other.op is ops.LOOK_UP and other.item in unseen
            if alike and not late and other.words != part.words and ready[other] < order[line.key]:
                yield other

    found: dict[Any, Rival] = {}
    for line in (line for line in working.lines.values() if line.family in families):
        parts = list(_parts(line.rule))
        pattern = line.family, tuple(part.op.shown for part in parts if not part.symbol)
        changes: list[tuple[Any, Expr, Change]] = [("", line.rule, c) for c in _results(line)]
        outcomes = dict.fromkeys(e.item for part in parts for e in _decisions(part))
        for i, part in enumerate(parts):
            for j, old in enumerate(_decisions(part)):
                changes += [
                    ((i, j), old, _decided(old, new)) for new in outcomes if new != old.item
                ]
            changes += [(i, part, change) for change in _changes(part)]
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
            tag = pattern, where, what.partition(" in place of")[0]
            if tag not in found:
                said = partial(_told, line, what, part, new)
                found[tag] = Rival(said, _weight(what, where), listed=False)
            found[tag].swaps[line.key] = {part: new}  # type: ignore[index]
    return list(found.values())


def _weight(what: str, where: Any) -> float:
    if what.startswith("kept the value"):
        return 0.2
    if where == "" and " in place of" not in what:  # a change to the result, which tells little
        return 0.02
    return _listed_weight(what.partition(" of ")[0])


@cache
def _listed_weight(what: str) -> float:
    return next(weight for words, weight in _WEIGHTS.items() if words in what)


def _parts(rule: Expr) -> Iterator[Expr]:
    """A rule's parts, down to those that have a name."""
    yield rule
    for arg in () if rule.symbol else rule.args:
        yield from _parts(arg)


def _told(line: Line, what: str, part: Expr, new: Expr) -> str:
    sentence = f"For {line.label.partition(', ')[0]}, you {what}."
    changed = _swapped(line.rule, {part: new})
    if new.op is _FIRST:
        return f"{sentence} Work it out again each time."
    if "in a case that calls" in what:
        return sentence
    if "as if it were" in what:
        return f"{sentence} That does not go with the operation."
    for mine, right in ((changed.text(), line.rule.text()), (new.text(), part.text())):
        if right and mine != right and len(right) < 60:
            return f"{sentence} Your numbers fit {mine}, where the rule has {right}."
    return sentence


def _decisions(e: Expr) -> list[Expr]:
    """The results of some cases, where they are decisions."""
    results = (*e.args[1::2], e.args[-1]) if e.op is ops.CASES and not e.symbol else ()
    return [r for r in results if r.op is ops.CONSTANT and isinstance(r.item, str)]


def _decided(old: Expr, new: str) -> Change:
    return f"chose “{written(new)}” in a case that calls for “{old.text()}”", as_expr(new)


def _stand_ins(part: Expr, others: Iterable[Expr], order: Mapping[str, int]) -> Iterator[Change]:
    """The wrong vertex, value or coefficient, or a stale one."""
    for other in others:
        yield f"used {other.words} in place of {part.words}", other
    old = f"{part.symbol} of the iteration before"
    if part.op is ops.BEFORE:
        first = replace(part.args[0], symbol=f"{part.symbol} of iteration 1")
        yield f"used the old value from iteration 1 in place of {part.words}", first
    if any(e.op is ops.BEFORE or (e.op is ops.LOOK_UP and e.item in order) for e in part.walk()):
        stale = Expr(_STALE, (part,), symbol=old)
        yield f"used the previous iteration's value in place of {part.words}", stale
    if part.role == "factor":
        yield f"used 1 − {part.symbol} in place of {part.symbol}", 1 - part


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
        yield "left out the last term", a
        yield "left out the first term", b if adds else -b
        if b.op is ops.MULTIPLY and not b.symbol:
            yield "applied the factor to both terms", b.args[0] * e.op(a, b.args[1])
            yield "applied the factor to the wrong term", e.op(b.args[0] * a, b.args[1])
    elif e.op is ops.MULTIPLY:
        yield "left out a factor", b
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


def _results(line: Line) -> Iterator[Change]:
    """Changes to a line's whole result."""
    rule, shape = line.rule, getattr(line.form, "shape", None)
    if shape is None:
        return
    if not line.opening:
        yield "kept the value that it had in the first iteration", _FIRST(rule)
    yield "reversed the sign", -rule
    yield "dropped every minus sign", ABS(rule)
    yield "have twice the right value", 2 * rule
    yield "have half the right value", rule / 2
    if shape and shape[0] > 1:
        yield "wrote the entries in reverse order", Op("{0}", lambda v: v[::-1])(rule)
    for i in range(shape[0] if len(shape) == 1 and 1 < shape[0] < 6 else 0):
        for what, factor in (("reversed the sign of", -1), ("doubled", 2), ("halved", 0.5)):
            factors = np.where(np.arange(shape[0]) == i, factor, 1)
            yield f"{what} entry {i + 1}", Op("{0}", factors.__mul__)(rule)


def _stale(expr: Expr, values: Any, k: int) -> Any:
    """A part's value an iteration ago, unless it is a line which that iteration did not have."""
    part, then = expr.args[0], max(1, k - 1)
    return part.on(
        values, k if part.op is ops.LOOK_UP and not values.applies((part.item, then)) else then
    )


_STALE = Op("", _stale, lazy=True)
_FIRST = Op("", lambda expr, values, k: expr.args[0].on(values, 1), lazy=True)
