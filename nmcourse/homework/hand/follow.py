"""Mark a chain as an examiner does: judge each answer by the student's own earlier answers."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import permutations, product
from typing import Any

import numpy as np

from nmcourse.homework.hand.chain import Chain, Quantity, Rule, Scope, Slip, Working
from nmcourse.homework.hand.forms import COUNT, Unreadable
from nmcourse.homework.plain import BLANK, is_blank


@dataclass(frozen=True)
class Verdict:
    """What one answer is: right, followed, wrong, unreadable, unsupported or blank."""

    quantity: Quantity
    outcome: str
    slip: Slip | None = None
    detail: str = ""
    carried: bool = False  # later answers were judged by this one

    @property
    def earns(self) -> bool:
        """Whether the answer gets its share of the points."""
        return self.outcome in ("right", "followed")


def judge(chain: Chain, data: dict[str, Any], answers: dict[str, Any]) -> list[Verdict]:
    """A verdict on each quantity that the chain asks for. The answers are plain values."""
    with np.errstate(all="ignore"):
        verdicts = _Walk(chain, data, follow=True).through(answers)
        unexplained = sum(v.outcome == "wrong" and not v.slip for v in verdicts)
        if unexplained > max(2, sum(v.outcome != "blank" for v in verdicts) / 4):  # guesswork
            verdicts = _Walk(chain, data, follow=False).through(answers)
    return verdicts


class _Walk:
    """One pass along a chain.

    We cannot see whether a student carried a value on as written, with all the calculator's
    digits, or rounded to two decimals with halves going up or to even. So the pass keeps a copy
    of the working for each way, and accepts what lies between their results. The calculator's
    digits are only known to lie in a range, so they get a copy for each end of it.
    """

    def __init__(self, chain: Chain, data: dict[str, Any], follow: bool) -> None:
        self.chain, self.follow = chain, follow
        self.key = Working(chain, data)
        self.copies = [dict(data) for _ in range(5)]  # the first is as written
        self.inexact: set[str] = set()  # names on which the copies differ
        self.astray: set[str] = set()  # names whose value rests on a mistake that we follow
        self.unshown: set[str] = set()  # names for which we had to put in our own value
        self.invented: set[str] = set()  # those of them that rest on a value beyond belief
        self.made: set[Slip] = set()

    def through(self, answers: dict[str, Any]) -> list[Verdict]:
        verdicts = [self._visit(q, answers.get(q.name, BLANK)) for q in self.chain]
        return [verdict for verdict in verdicts if verdict.quantity.form]

    def _visit(self, quantity: Quantity, answer: Any) -> Verdict:
        name, key = quantity.name, self.key[quantity.name]
        expected, inputs = self._results(quantity, quantity.rule)
        astray = bool(inputs & self.astray)
        if not (astray and expected):
            expected.append(key)
        self._carry(name, expected[0], expected, astray)
        if inputs & self.invented:
            self.invented.add(name)
        if quantity.form is None:
            if inputs & self.unshown:
                self.unshown.add(name)
            return Verdict(quantity, "blank")

        self.unshown.add(name)
        if is_blank(answer) or (answer is None and not getattr(quantity.form, "optional", False)):
            return Verdict(quantity, "blank")
        try:
            value = quantity.form.read(answer)
        except Unreadable as error:
            return Verdict(quantity, "unreadable", detail=str(error))
        could_be_guessed = not _is_numeric(value) or quantity.form is COUNT
        if could_be_guessed and inputs & self.unshown:
            return Verdict(quantity, "unsupported")

        verdict, meant = self._compare(quantity, value, expected, inputs)
        if meant:
            self._carry(name, value, meant, verdict.outcome != "right")
            self.unshown.remove(name)
            self.invented.discard(name)
        else:
            self.invented.add(name)
        return replace(verdict, carried=bool(meant))

    def _compare(
        self, quantity: Quantity, value: Any, expected: list[Any], inputs: set[str]
    ) -> tuple[Verdict, list[Any]]:
        """The verdict, and the values that the student may have meant if we carry theirs on."""
        key, tolerance = self.key[quantity.name], getattr(quantity.form, "tolerance", 0)
        if _between(value, [key], tolerance):
            return Verdict(quantity, "right"), [key] if inputs & self.astray else expected
        for results in self._right_ways(quantity, expected, inputs):
            if _between(value, results, tolerance):
                return Verdict(quantity, "followed" if inputs & self.astray else "right"), results
        follow = self.follow and not inputs & self.invented
        slipped = {slip: self._results(quantity, rule)[0] for slip, rule in quantity.slips.items()}
        if fits := [slip for slip in slipped if _between(value, slipped[slip], tolerance)]:
            fits.sort(key=lambda slip: min(_gap(value, result) for result in slipped[slip]))
            again = [slip for slip in fits if slip in self.made and follow]  # paid for once
            slip = (again or fits)[0]
            self.made.update(fits)
            verdict = Verdict(quantity, "followed" if again else "wrong", slip)
            return verdict, slipped[slip] if follow else []
        believable = follow and _believable(value, expected[0], tolerance)
        detail = _first_difference(value, expected[0])
        return Verdict(quantity, "wrong", detail=detail), [value] if believable else []

    def _right_ways(
        self, quantity: Quantity, expected: list[Any], inputs: set[str]
    ) -> Iterator[list[Any]]:
        """The results of right working, the usual way first."""
        yield expected
        if quantity.also:
            yield self._results(quantity, quantity.also)[0]
        names = sorted(inputs & self.inexact)
        if len(names) > 1:  # some of them may have been rounded, and others not
            mixtures = (
                self.copies[0] | {name: ways[name] for name, ways in zip(names, pick, strict=True)}
                for pick in product(self.copies[1:4], repeat=len(names))
            )
            yield expected + self._results(quantity, quantity.rule, mixtures)[0]

    def _results(
        self, quantity: Quantity, rule: Rule, copies: Iterable[dict[str, Any]] | None = None
    ) -> tuple[list[Any], set[str]]:
        """What a rule gives for each way of carrying values, and the names that it read."""
        results, inputs = [], set()
        for values in copies or self.copies:
            scope = Scope(values, quantity.links)
            try:
                result = rule(scope)
            except (ArithmeticError, TypeError, ValueError, IndexError):
                continue  # the student's own values lead nowhere, say to a division by zero
            finally:
                inputs |= scope.read
            if not _is_numeric(result) or np.isfinite(result).all():
                results.append(result)
            if not inputs & self.inexact:
                break
        return results, inputs

    def _carry(self, name: str, value: Any, meant: list[Any], astray: bool) -> None:
        ways = [value] * len(self.copies)
        if _is_numeric(value):
            gaps = [_gap(value, m) for m in meant]
            near = [m for m, gap in zip(meant, gaps, strict=True) if gap <= max(min(gaps), 0.005)]
            ways[1:3] = min(near, key=np.sum), max(near, key=np.sum)
            ways[3:] = np.round(value * (1 + 1e-12), 2), np.round(value, 2)
            if np.ptp(ways, axis=0).max() > 0:
                self.inexact.add(name)
        for values, way in zip(self.copies, ways, strict=True):
            values[name] = way
        (self.astray.add if astray else self.astray.discard)(name)


def _is_numeric(value: Any) -> bool:
    return isinstance(value, int | float | np.number | np.ndarray) and not isinstance(value, bool)


def _gap(a: Any, b: Any) -> float:
    """The largest difference between two values' numbers, less rounding noise."""
    return round(np.abs(a - b).max(), 9) if _is_numeric(a) and _is_numeric(b) else np.inf


def _between(value: Any, bounds: list[Any], tolerance: float) -> bool:
    """Whether each number of the value lies within the range of the bounds, or nearly."""
    if not _is_numeric(value):
        return any(not _is_numeric(bound) and bound == value for bound in bounds)
    stack = np.array([bound for bound in bounds if _is_numeric(bound)])
    if not len(stack):
        return False
    low, high = stack.min(axis=0) - tolerance, stack.max(axis=0) + tolerance
    return bool(((low <= value) & (value <= high)).all())


def _believable(value: Any, expected: Any, tolerance: float) -> bool:
    """Whether a wrong value could come from honest working.

    It could if it is in the wrong order, if signs are lost, if it is a little off throughout, or if
    just one of its numbers is wrong and not absurd. Zero never could.
    """
    if not _is_numeric(value) or not _is_numeric(expected):
        return value is not None and expected is not None
    if np.ndim(value) == 2:
        orders = permutations(expected)
        if any(_between(value, [np.array(order)], tolerance) for order in orders):
            return True
    scale = np.abs(expected).max()
    error = np.abs(value - expected)
    near = (error <= max(scale / 2, min(scale, 1))) | (np.abs(value + expected) <= tolerance)
    lone = np.count_nonzero(error > tolerance) == 1 and error.max() <= max(2 * scale, 10)
    return bool(np.any(value) and (lone or np.all(near)))


def _first_difference(value: Any, expected: Any) -> str:
    if not isinstance(value, tuple):
        return ""
    place = next(k for k, pair in enumerate(zip(value, expected, strict=True)) if len({*pair}) > 1)
    return f"The first entry to look at again is number {place + 1}."
