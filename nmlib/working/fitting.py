"""Try rivals against a student's working: which of them give a wrong line."""

from collections.abc import Iterable, Iterator, Set
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from nmlib.working.description import FAILURES, Place, outcome
from nmlib.working.evidence import Evidence, Fit, Trial, weight_of
from nmlib.working.follow import Walk
from nmlib.working.forms import Numbers
from nmlib.working.numbers import flat, is_numeric, same, written
from nmlib.working.rivals import Rival
from nmlib.working.rounding import aligned, grain
from nmlib.working.rules import BEFORE, Expr, as_expr

ONCE = 0.15  # the weight of a mistake in one iteration only, as a share of its weight throughout


class Trials(Evidence):
    """The search for what gives the `target`, a `wrong` line, and spoils no `sound` one."""

    def __init__(
        self, walk: Walk, target: Place, sound: list[Place], wrong: list[Place], effort: int
    ) -> None:
        super().__init__(walk, target, sound, wrong)
        self._cost = getattr(walk.working.data["f"], "cost", [0])
        self._effort = effort + self._cost[0]
        # Lines that are right, though they do not follow from the student's own.
        self.stray = [p for p in self.script.written if p not in sound and not walk.holds(p)]
        self.stray = [place for place in self.stray if place not in wrong]
        self.seen: dict[bytes, float] = {}  # values wrong where the target is, and their weights
        self._usuals: dict[Place, tuple[Any, Set[Expr]]] = {}
        self._active: set[Rival] = set()  # the rivals that change anything on the way

    @property
    def effort(self) -> int:
        """What is left, in values of f. A line worked costs about as much as three."""
        return self._effort - self._cost[0]

    def bears_on(self, rival: Rival) -> bool:
        if rival.swaps:
            meets = any(key in rival.swaps for key, _ in self.suspects)
            return meets and all(_apart(rival, made) for made in self.walk.rivals if not made.only)
        if rival.serious and self.script.either_sign:  # it changes how signed lines are read
            return True
        return not rival.data or any((key, 0) in self.sources for key in rival.data)

    def go_together(self, a: Rival, b: Rival) -> bool:
        """Whether a student could follow both, and it would show."""
        return _apart(a, b) and not (a.data and b.data) and not self._active.isdisjoint((a, b))

    def fitting(self, trials: Iterable[Trial], reserve: int = 0) -> Iterator[Fit]:
        """The trials come commonest first, so those far rarer than a full fit need not be made."""
        floor = 0.0
        for trial in trials:
            self._effort -= 8
            if self.effort < reserve or weight_of(trial) < floor:
                return
            if not self._comes_near(trial):
                continue
            if fit := self._fit(trial):
                yield fit
                if len(trial) == 1 and len(fit.places) == len(self.wrong):
                    floor = max(floor, min(1, fit.weight * fit.support) / 7)
            elif len(trial) == 1:
                yield from self._now_and_then(trial[0])

    def _now_and_then(self, rival: Rival) -> Iterator[Fit]:
        """The mistake made in one iteration, or in just those where the target's line is wrong."""
        times = [(k,) for k in sorted({k for key, k in self.suspects if key in rival.swaps})[-3:]]
        again = tuple(k for key, k in self.wrong if key == self.target[0] and key in rival.swaps)
        for only in times + [again] * (len(again) > 1):
            if fit := self._fit((replace(rival, only=only, weight=rival.weight * ONCE),)):
                yield fit

    def unwritten(self) -> Fit | None:
        """A wrong value in one line that was not written down, if it gives several wrong lines."""
        value, fits = self.walk.written(self.target), []
        for key, k in self.suspects[-12:-1] if is_numeric(value) and self.wrong[1:] else ():
            line, right = self.walk.working.lines[key], outcome(self.walk.exact, (key, k))
            if not (isinstance(line.form, Numbers) and is_numeric(right)) or np.size(right) > 6:
                continue

            def rival(guess: Any, line: Any = line, k: int = k) -> Trial:
                guess = guess.reshape(line.form.shape) + 0.0
                words = (
                    f"Your numbers fit {written(guess)} for {line.label} in iteration {k}, "
                    "so look at that line again."
                )
                return (Rival(words, 1, {line.key: {line.rule: as_expr(guess)}}, only=(k,)),)

            def miss(guess: Any, rival: Any = rival) -> Any:
                return np.ravel(outcome(self._walk(rival(guess)).exact, self.target) - value)

            with suppress(*FAILURES):
                guess = np.ravel(right)
                for _ in range(2):  # Newton's method; most rules are linear
                    off = miss(guess)
                    slopes = [(miss(guess + h) - off) * 1e4 for h in 1e-4 * np.eye(len(guess))]
                    if not np.isfinite(slopes).all():
                        raise OverflowError
                    guess = guess - np.linalg.lstsq(np.transpose(slopes), off, rcond=1e-6)[0]
                fit = self._fit(rival(guess))
                if fit and self._chance(self._walk(fit.rivals), fit.places[1:]) < 0.05:
                    fits.append(fit)
        best = [fit for fit in fits if len(fit.places) == max(len(f.places) for f in fits)]
        if len(best) > 1:
            words = "These lines share one mistake, in a line that you did not give."
            return best[0]._replace(rivals=(replace(best[0].rivals[0], said=words),))
        return best[0] if best else None

    def _comes_near(self, trial: Trial) -> bool:
        """A quick look at the target alone, which spares most rivals a whole walk."""
        if all(rival.swaps for rival in trial) and not self._goes_round(trial):
            base, position = self.walk.exact, self.script.position
            walk = None
            for place in (p for p in self.suspects if any(p[0] in r.swaps for r in trial)):
                self._effort -= 3
                usual, parts = self._usual(place)
                if all(parts.isdisjoint(rival.swaps.get(place[0], ())) for rival in trial):
                    continue
                walk = walk or self._walk(trial)
                mine = outcome(base, place, walk.exact.rule(place))
                if (place[0], 0, "when") in walk.rules or not same(usual, mine):
                    first = position(place)  # all before it is as it was
                    walk.exact.known = {p: v for p, v in base.known.items() if position(p) < first}
                    break
            else:
                return False
        else:
            walk = self._walk(trial)
            if not any(r.swaps for r in trial) and not all(map(walk.holds, self._witnesses)):
                self._effort -= 3 * walk.worked
                return False
        result, value = outcome(walk.exact, self.target), walk.written(self.target)
        self._effort -= 3 * walk.worked
        if len(trial) == 1:
            self._active.add(trial[0])
        form = walk.working.lines[self.target[0]].form
        if walk.is_endless(self.target):
            return True
        if not (is_numeric(value) and isinstance(form, Numbers)):
            return same(result, value)
        if not is_numeric(result) or np.shape(result) != form.shape:
            return False
        off, is_round, share = self._marks
        alike = self._differs(self.target, result).tolist() == off
        if alike and (not is_round or self._is_round(result)):
            key = (result + 0.0).round(6).tobytes()
            self.seen[key] = max(weight_of(trial), self.seen.get(key, 0))
        mine, theirs = flat(aligned(form, value, result)), flat(result)
        reach = share * (max(map(abs, theirs)) + 1)
        return all(abs(a - b) <= reach for a, b in zip(mine, theirs, strict=True))

    @cached_property
    def _witnesses(self) -> list[Place]:
        """Sound lines of earlier iterations. Most rivals of the data spoil one, and soon."""
        earlier = (place for place in self.sound if place[1] < self.target[1])
        return sorted(earlier, key=self.script.position)[:12]

    @cached_property
    def _marks(self) -> tuple[Any, bool, float]:
        """Which numbers of the target are off, whether roundly, and how near a rival must be."""
        value = self.walk.written(self.target)
        exact = grain(value).min() < 1e-3  # so many digits were not carried on from few
        off = self._differs(self.target, value).tolist()
        return off, self._is_round(value), 0.02 if exact else 0.06

    def _usual(self, place: Place) -> tuple[Any, Set[Expr]]:
        """What a line's rule gives, and the parts of it in which a change can matter."""
        if place not in self._usuals:
            base, line = self.walk.exact, self.walk.working.lines[place[0]]
            parts: Set[Expr] = line.rule.walk()
            with suppress(*FAILURES):
                parts = (
                    line.rule.reached(base, place[1]) if base.rule(place) is line.rule else parts
                )
            if line.when is not None:
                parts = parts | line.when.walk()
            self._usuals[place] = outcome(base, place, base.rule(place)), parts
        return self._usuals[place]

    def _goes_round(self, trial: Trial) -> bool:
        """Whether the target's rule now reads a line of the last iteration that it did not."""
        if self.target[1] == 1 or not any(r.listed and len(r.swaps) > 1 for r in trial):
            return False
        keys = {key for key, _ in self.sources}
        return any(
            new.op is BEFORE and new.item not in keys
            for rival in trial
            for key, _ in self.suspects
            for new in rival.swaps.get(key, {}).values()
        )

    def _fit(self, trial: Trial) -> Fit | None:
        walk, fit = self._walk(trial), None
        if walk.holds(self.target) and self._has_digits(walk) and all(map(walk.holds, self.sound)):
            later = self.wrong[self.wrong.index(self.target) :]
            places = [place for place in later if walk.holds(place)]
            chance = self._chance(walk, places) * 0.1 ** sum(map(walk.holds, self.stray))
            in_numbers = not all(map(self._is_choice, places))
            support = self._support(walk, trial, in_numbers)
            # A rule that is followed throughout gives its lines, if it is what the student had.
            keys = {key for rival in trial if not rival.only for key in rival.swaps}
            if any(place[0] in keys and place not in places for place in later):
                support /= 4
            is_whole = chance < 0.01 and (places == later or not walk.is_endless(self.target))
            if is_whole or not any(map(walk.is_endless, places)):  # where any value would do
                fit = Fit(trial, places, chance, in_numbers, support)
        self._effort -= 3 * walk.worked + 10 * len(self.sound)
        return fit


def _apart(a: Rival, b: Rival) -> bool:
    return all(a.swaps[key].keys().isdisjoint(b.swaps.get(key, ())) for key in a.swaps)
