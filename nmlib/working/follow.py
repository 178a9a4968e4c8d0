"""Follow a student's working as an examiner does: judge each line by their own earlier lines."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, partial
from typing import Any

import numpy as np

from nmlib.working.description import FAILURES, Place, Values, Working
from nmlib.working.forms import Numbers
from nmlib.working.frames import Frame
from nmlib.working.numbers import is_numeric
from nmlib.working.rivals import Rival, rules_under
from nmlib.working.rounding import SHORTENINGS, agrees, is_far
from nmlib.working.rules import BEFORE


def signed(working: Working, place: Place) -> bool:
    """Whether a line changes its sign with f."""
    return getattr(working.lines[place[0]].form, "role", "") in ("value", "slope")


@dataclass
class Script:
    """What a student wrote, in the order of the working.

    The lines in `flipped` are those of F where the working has f = −F. Those in `invented` are
    not carried on. Those in `frames` were written with another t, and those set `aside` in another
    sense than their keys have; both keep the values as typed.
    """

    working: Working
    written: dict[Place, Any]
    flipped: set[Place] = field(default_factory=set)
    invented: set[Place] = field(default_factory=set)
    frames: dict[Place, tuple[Frame, Any]] = field(default_factory=dict)
    aside: dict[Place, tuple[Any, str]] = field(default_factory=dict)
    either_sign: bool = False  # whether the student may choose between F and −F

    def position(self, place: Place) -> tuple[int, int]:
        return place[1], self._order[place[0]]

    def is_finer_than(self, shorten: Callable[[Any], Any]) -> bool:
        """Whether some value of f is written with more digits than that would leave."""
        return shorten in self._too_coarse

    @cached_property
    def with_units(self) -> set[Place]:
        """The written lines that may be given in either of two units."""
        return {place for place in self.written if self.working.lines[place[0]].unit is not None}

    @cached_property
    def _too_coarse(self) -> list[Callable[[Any], Any]]:
        lines, given = self.working.lines, self.written.items()
        values = [v for (key, _), v in given if lines[key].family == "f" and is_numeric(v)]
        return [way for way in SHORTENINGS if any(np.max(abs(way(v) - v)) > 1e-9 for v in values)]

    @cached_property
    def _order(self) -> dict[str, int]:
        return {key: i for i, key in enumerate(self.working.lines)}


class Walk:
    """One reading of a script, by the right rules or by those of some `rivals`.

    We cannot see whether a value was carried on with all the calculator's digits, as written, or
    shortened. So there is a copy of the working for each way, made only when the ones before it
    fail, and an answer may lie anywhere among their results.
    """

    def __init__(self, script: Script, rivals: Sequence[Rival] = ()) -> None:
        self.script, self.working, self.rivals = script, script.working, rivals
        self.rules = rules_under(self.working, rivals)
        self.data = {key: value for rival in rivals for key, value in rival.data.items()}
        self.flipped = script.flipped
        for rival in rivals:
            if rival.flip is not None:
                self.flipped = {p for p in script.written if rival.flip and signed(self.working, p)}
        self.worked = 0  # the lines worked so far, by which a search limits its effort
        self._converted = set[Place]()
        self.exact = self._copy(self._with_all_digits)

    def written(self, place: Place) -> Any:
        """The student's value, as one of f."""
        value = self.script.written.get(place)
        return 0.0 - value if place in self.flipped and value is not None else value

    @cached_property
    def as_written(self) -> Values:
        return self._copy(partial(self._shortened, None))

    @cached_property
    def _rounded(self) -> list[Values]:
        return [self._copy(partial(self._shortened, way)) for way in SHORTENINGS]

    @cached_property
    def _loosely(self) -> list[Values]:
        """The workings where lines take another right value: all those that have one, or one
        line that has several."""
        lines, keep = self.working.lines.values(), self._with_all_digits
        ways = [{line.key: line.also[0] for line in lines if line.loose == 1}]
        ways += [{n.key: way} for n in lines if n.loose > 1 for way in n.also[: n.loose]]
        return [Values(self.working, way | self.rules, self.data, keep) for way in ways if way]

    def holds(self, place: Place) -> bool:
        """Whether a written line follows from those before it."""
        form, value = self.working.lines[place[0]].form, self.written(place)
        right = any(agrees(form, value, results) for results in self._right_ways(place))
        return right or self.is_endless(place)

    def is_true(self, place: Place, truth: Values) -> bool:
        """Whether a written line is what faultless working has, whatever came before it."""
        with suppress(*FAILURES):
            form = self.working.lines[place[0]].form
            return agrees(form, self.written(place), [truth.answer(place)])
        return False

    def is_endless(self, place: Place) -> bool:
        """Whether a mistake of sign leaves the line's search with no end, so that any will do."""
        if any(rival.serious for rival in self.rivals):
            try:
                self.exact.answer(place)
            except FAILURES as error:
                return isinstance(error, ArithmeticError)
        return False

    def results(self, place: Place, rule: Any = None) -> list[Any]:
        """What the line should say, for each way of carrying values."""
        results = _answers([self.exact, self.as_written], place, rule)
        if self.rivals and all(is_far(self.written(place), result) for result in results):
            return results  # rounding seldom goes so far, and a search has many rivals to try
        return results + _answers(self._rounded, place, rule)

    def _right_ways(self, place: Place) -> Iterator[list[Any]]:
        yield _answers([self.exact], place)
        yield _answers([self.exact, self.as_written], place)
        yield (usual := self.results(place))
        is_changed = place in self.rules or place[0] in self.rules
        line = self.working.lines[place[0]]
        # An earlier line may always be copied.
        others = [rule for rule in line.also if not is_changed or rule.op is BEFORE]
        if line.unit is not None:
            others += [rule * line.unit for rule in (self.exact.rule(place), *others)]
        for rule in others:
            yield self.results(place, rule)
        for values in self._loosely:
            yield _answers([values], place)
        if self.script.with_units:
            yield from self._in_other_unit(place)
        is_lost = self.rivals and all(is_far(self.written(place), result) for result in usual)
        if is_numeric(self.script.written[place]) and not is_lost:
            yield usual + _answers(self._mixtures(place), place)

    def _in_other_unit(self, place: Place) -> Iterator[list[Any]]:
        """A wrong value does not show which of its two units it is written in."""
        for other in self.exact.inputs(place) & self.script.with_units:
            if not self.holds(other):
                with suppress(*FAILURES):
                    values = self._copy(self._with_all_digits)
                    values.known = self.exact.known | {other: self.exact[other] / self._unit(other)}
                    yield _answers([values], place)

    def _mixtures(self, place: Place) -> Iterator[Values]:
        """Some inputs were carried on rounded, and the others with all their digits.

        Values that only choose a point are rounded alike, or a tie could go either way.
        """
        inputs = [p for p in self.exact.inputs(place) if p[1]]
        if getattr(self.working.lines[place[0]].form, "role", "") == "point":
            inputs = [p for p in inputs if not signed(self.working, p)]
        with suppress(*FAILURES):  # the calculator still held the values at the written points
            shown = (p for p in inputs if p in self.script.written and signed(self.working, p))
            held = {p: self.as_written.answer(p) for p in shown}
            forms = {p: self.working.lines[p[0]].form for p in held}
            if held and all(agrees(forms[p], self.written(p), [held[p]]) for p in held):
                mixed = self._copy(partial(self._shortened, None))
                mixed.known = self.as_written.known | held
                yield mixed
        for first, second in ((self.exact, self._rounded[0]), (self._rounded[0], self.exact)):
            for other in inputs if 1 < len(inputs) < 6 else ():
                with suppress(*FAILURES):
                    mixed = Values(self.working, self.rules, self.data, first.keep)
                    mixed.known = first.known | {other: second[other]}
                    yield mixed

    def _copy(self, keep: Callable[[Place, Callable[[], Any]], Any]) -> Values:
        return Values(self.working, self.rules, self.data, keep)

    def _carried(self, place: Place) -> Any:
        self.worked += 1
        return None if place in self.script.invented else self.written(place)

    def _with_all_digits(self, place: Place, work: Callable[[], Any]) -> Any:
        value, line = self._carried(place), self.working.lines[place[0]]
        if value is None:
            return work()
        if isinstance(form := line.form, Numbers):
            with suppress(*FAILURES):
                if agrees(_fixed(form) if form.free else form, value, [own := work()]):
                    return own
                if line.unit is not None and agrees(form, value, [own * self._unit(place)]):
                    self._converted.add(place)
                    return own
        return value

    def _unit(self, place: Place) -> Any:
        unit = self.working.lines[place[0]].unit
        return 1 if unit is None else unit.on(self.exact, place[1])

    def _shortened(self, shorten: Any, place: Place, work: Callable[[], Any]) -> Any:
        value = self._carried(place)
        if value is not None and place in self.script.with_units:
            self.exact[place]  # which finds out whether it is written in the other unit
            value = value / self._unit(place) if place in self._converted else value
        if value is not None and self._ties_with_start(place):
            value = self.exact[place]  # the start's value is not written, so it has all its digits
        value = work() if value is None else value
        form = self.working.lines[place[0]].form
        if shorten and getattr(form, "role", "") == "value" and self.script.is_finer_than(shorten):
            return value  # or values that were written down as different could tie
        is_written = isinstance(form, Numbers) and not form.fine
        if shorten and is_written and np.asarray(value).dtype.kind == "f":
            return shorten(value)
        return value

    def _ties_with_start(self, place: Place) -> bool:
        start, line = self.exact.data.get("start", ()), self.working.lines[place[0]]
        if line.family != "f" or np.shape(start) != (self.working.n,):
            return False
        value = self.exact[place]
        return isinstance(value, float) and abs(value - self.exact.data["f"](start)) < 1e-12

    def sources(self, place: Place, shown: Iterable[Place] | None = None) -> set[Place]:
        """All that a line rests on, back as far as the lines `shown`: by default, those written."""
        stops = set(self.script.written if shown is None else shown) - self.script.invented
        found, pending = set[Place](), [place]
        while pending:
            for source in self.exact.inputs(pending.pop()) - found:
                found.add(source)
                if source[1] and source not in stops:
                    pending.append(source)
        return found


@cache
def _fixed(form: Numbers) -> Numbers:
    return replace(form, free="")


def _answers(copies: Iterable[Values], place: Place, rule: Any = None) -> list[Any]:
    results = []
    for values in copies:
        with suppress(*FAILURES):
            results.append(values.answer(place, rule))
    return results
