"""What a student's working says for a rival that fits it: how much shows, and the part of luck."""

import math
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from nmlib.working.description import Place, outcome
from nmlib.working.follow import Walk
from nmlib.working.forms import Numbers
from nmlib.working.numbers import is_numeric, same
from nmlib.working.rivals import Rival
from nmlib.working.rounding import aligned, grain
from nmlib.working.rules import CASES

Trial = tuple[Rival, ...]


class Fit(NamedTuple):
    """Rivals that together give the wrong lines at `places`."""

    rivals: Trial
    places: list[Place]
    chance: float  # that wrong numbers would come so close to these by luck
    in_numbers: bool  # the evidence is more than decisions and orders
    support: float = 1.0  # below 1 where the working does not show what these rivals would

    @property
    def weight(self) -> float:
        return weight_of(self.rivals)

    @property
    def odds(self) -> float:
        return self.weight * self.support / self.chance

    @property
    def words(self) -> str:
        return " Also: ".join(rival.words for rival in self.rivals)


class Evidence:
    """The working round a `target`, which is one of the `wrong` lines. The `sound` ones follow."""

    def __init__(self, walk: Walk, target: Place, sound: list[Place], wrong: list[Place]) -> None:
        self.walk, self.script, self.target = walk, walk.script, target
        self.sound, self.wrong = sound, wrong
        self.sources = walk.sources(target)
        unwritten = (p for p in self.sources if p[1] and p not in self.script.written)
        self.suspects = sorted([target, *unwritten], key=self.script.position)
        # How many lines that lead to the target could have been written, and were not.
        self.unshown = sum(bool(walk.working.lines[key].form) for key, _ in self.suspects[:-1])
        self._rights: dict[Place, Any] = {}
        self._choices: dict[Place, bool] = {}

    def is_pinned(self, fit: Fit) -> bool:
        """Whether a known mistake is made thoroughly."""
        is_known = len(fit.rivals) == 1 and fit.rivals[0].listed and not fit.rivals[0].only
        return is_known and self.is_thorough(fit)

    def is_thorough(self, fit: Fit) -> bool:
        """Whether it gives several wrong numbers or lines, as one slip in arithmetic would not."""
        if len(fit.places) > 1 or not is_numeric(value := self.walk.written(self.target)):
            return len(fit.places) > 1
        return int(np.count_nonzero(self._differs(self.target, value))) > 1

    def _walk(self, trial: Trial) -> Walk:
        return Walk(self.script, (*self.walk.rivals, *trial))

    def _has_digits(self, walk: Walk) -> bool:
        """Numbers of many decimals that rest on written lines alone must be met in those too."""
        value, form = walk.written(self.target), walk.working.lines[self.target[0]].form
        if self.unshown or not (isinstance(form, Numbers) and is_numeric(value)) or form.free:
            return True
        results = [r for r in walk.results(self.target)[:2] if np.shape(r) == form.shape]
        gaps = [(abs(value - r) * (grain(value) <= 1e-3)).max() for r in results if is_numeric(r)]
        room = 0.003 + 5e-4 * np.abs(value).max()
        return not room < min(gaps, default=0) < 20 * room  # further off, it holds in another way

    def _support(self, walk: Walk, trial: Trial, in_numbers: bool) -> float:
        """Less for a mistake in numbers that are not there, or for points that are not."""
        lines, given, k = walk.working.lines, self.script.written, self.target[1]
        seen = any(rival.serious for rival in trial) or any(
            key == self.target[0] or not isinstance(lines[key].form, Numbers)
            for key, _ in self.suspects
            if any(key in rival.swaps for rival in trial)
        )
        decided = any(
            not same(outcome(walk.exact, place), outcome(self.walk.exact, place))
            for place in self.suspects
            if place[0] == "operation"
        )
        direct = in_numbers and all(r.listed for r in trial) and self._flows(walk, trial)
        hidden = not seen and (decided or not direct)
        hidden |= any(not r.listed and not any(lines[key].form for key in r.swaps) for r in trial)
        points = [
            (key, k)
            for key, line in lines.items()
            if getattr(line.form, "role", "") == "point" and not line.opening
            if self.script.position((key, k)) < self.script.position(self.target)
        ]
        extra = [p for p in points if lines[p[0]].when is not None]
        is_full = len(points) > len(extra) and all(p in given or p in extra for p in points)
        tried = [p for p in extra if outcome(walk.exact, p) is not None] if is_full else []
        missing = bool(tried) and given.keys().isdisjoint(tried)
        # A rival weighs more than 1 because it tells so much where it shows, as at a tie.
        changed = {key for key, _ in self.suspects if any(key in rival.swaps for rival in trial)}
        shows = not in_numbers or self.target[0] in changed
        shows = shows or not any(lines[key].form for key in changed)
        return 0.25**hidden * 0.3**missing / (1 if shows else max(1, weight_of(trial)))

    def _flows(self, walk: Walk, trial: Trial) -> bool:
        """Whether the numbers that rivals change go into the target, and not only into a test."""
        result, position = outcome(walk.exact, self.target), self.script.position
        changed = [p for p in self.suspects if any(p[0] in rival.swaps for rival in trial)]
        for place in changed[::-1][:3]:
            value, form = outcome(walk.exact, place), walk.working.lines[place[0]].form
            picks = getattr(form, "role", "point") in ("point", "count")
            if getattr(form, "fine", False) or (picks and self._is_a_case(place, value)):
                return True  # a test or a choice is all that this line is for
            if not is_numeric(value):
                return True
            nudged = self._walk(trial).exact
            known = walk.exact.known.items()
            nudged.known = {p: v for p, v in known if position(p) < position(place)}
            nudged.known[place] = value + 1e-4 * (1 + np.sin(1 + value))
            if not same(outcome(nudged, self.target), result):
                return True
        return not changed and (not trial[0].data.get("f") or self._shows_f)

    @cached_property
    def _shows_f(self) -> bool:
        """Whether f goes into the target's numbers, and not only into the tests on the way."""
        f = self.walk.exact.data["f"]
        nudged = replace(
            f,
            value=lambda x: (value := f.value(x)) + 1e-2 * np.sin(value),  # in the same order
            slope=lambda x: f.slope(x) * 1.0001 + 1e-4,
            bend=lambda x: f.bend(x) * 1.0003,
            found=(),
        )
        walk = self._walk((Rival("", 1, data={"f": nudged}),))
        return not same(outcome(walk.exact, self.target), outcome(self.walk.exact, self.target))

    def _is_a_case(self, place: Place, value: Any) -> bool:
        """Whether a value is a decision, a count, or what some case of the line's rule gives."""
        line = self.walk.working.lines[place[0]]
        if not is_numeric(value) or getattr(line.form, "role", "") == "count":
            return True
        results = (*line.rule.args[1::2], line.rule.args[-1]) if line.rule.op is CASES else ()
        return any(same(outcome(self.walk.exact, place, result), value) for result in results)

    def _right(self, place: Place) -> Any:
        """What the student's own lines lead to; where no such line is called for, another value."""
        if place not in self._rights:
            right, value = outcome(self.walk.exact, place), self.walk.written(place)
            comparable = is_numeric(right) and np.shape(right) == np.shape(value)
            self._rights[place] = right if comparable else value + 1.0
        return self._rights[place]

    def _is_round(self, value: Any) -> bool:
        """Whether it is off by a round amount. Only another such can be taken for it by luck."""
        steps = self._error(self.target, value) * 80
        return bool(np.abs(steps - np.round(steps)).max() < 1e-6)

    def _error(self, place: Place, value: Any) -> Any:
        return np.round(value - self._right(place), 3)

    def _differs(self, place: Place, value: Any) -> Any:
        gap, form = np.abs(value - self._right(place)), self.walk.working.lines[place[0]].form
        if isinstance(form, Numbers) and form.close:
            return gap > form.tolerance
        rounded = grain(self.walk.written(place)) == 0.01
        return gap > 0.002 * np.abs(value) + np.where(rounded, 0.005, 1e-3)

    def _is_choice(self, place: Place) -> bool:
        if place not in self._choices:
            self._choices[place] = self._is_one_of_few(place)
        return self._choices[place]

    def _is_one_of_few(self, place: Place) -> bool:
        """Whether a wrong answer is one of few: a decision, a count, another case, an order."""
        if self._is_a_case(place, value := self.walk.written(place)):
            return True
        if np.ndim(value) != 2 or not self._differs(place, value).any():
            return False
        return bool(
            (np.abs(value[:, None] - self._right(place)).max(axis=2).min(axis=0) < 0.011).all()
        )

    def _chance(self, walk: Walk, places: list[Place]) -> float:
        """How likely wrong numbers, as round as these, are to come so close to a walk's."""
        chance, counted = 1.0, set[float]()
        for place in (place for place in places if not walk.is_endless(place)):
            value, form = walk.written(place), walk.working.lines[place[0]].form
            if self._is_choice(place) or not isinstance(form, Numbers):
                chance *= 0.3
                continue
            near = [r for r in walk.results(place) if is_numeric(r) and np.shape(r) == form.shape]
            gaps = [np.abs(aligned(form, value, result) - result) for result in near]
            right = self._right(place)
            spread = 2 * max(np.abs(value).max(), min(np.abs(right).max(), 1e6), 1e-3)
            spacing = np.clip(grain(right).min(), grain(value) / 4, grain(value))  # as a slip's
            odds = np.maximum(spacing, 4 * min(gaps, key=np.max, default=0)) / spread
            # A slip in arithmetic is out by a round amount.
            error = self._error(place, self.walk.written(place))
            odds = np.maximum(odds, grain(error) / (4 + 4 * np.abs(error)))
            differs = self._differs(place, self.walk.written(place))
            chance *= (
                0.35 if counted.issuperset(np.abs(np.extract(differs, value))) and counted else 1
            )
            for number, odd in zip(
                np.extract(differs, value), np.extract(differs, odds), strict=True
            ):
                if abs(number) not in counted:  # a number that is copied on is no new evidence
                    chance *= min(0.5, float(odd))
                    counted.add(abs(number))
        return max(chance, 1e-200)


def weight_of(trial: Trial) -> float:
    return math.prod(rival.weight for rival in trial) / 8.0 ** (len(trial) - 1)
