"""Try rivals against a student's working: which give a wrong line, and how closely."""

import math
from collections.abc import Iterable, Iterator, Set
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from nmlib.working.description import FAILURES, Place, Values
from nmlib.working.follow import Walk
from nmlib.working.forms import Numbers
from nmlib.working.numbers import flat, is_numeric, shape, written
from nmlib.working.rivals import Rival
from nmlib.working.rounding import aligned, grain
from nmlib.working.rules import BEFORE, CASES, Expr, as_expr

ONCE = 0.15  # the weight of a mistake in one iteration only, as a share of its weight throughout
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
        return _weight(self.rivals)

    @property
    def odds(self) -> float:
        return self.weight * self.support / self.chance

    @property
    def words(self) -> str:
        return " Also: ".join(rival.words for rival in self.rivals)


class Trials:
    """The search for what gives the `target`, a `wrong` line, and spoils no `sound` one."""

    def __init__(
        self, walk: Walk, target: Place, sound: list[Place], wrong: list[Place], effort: int
    ) -> None:
        self.walk, self.script, self.target = walk, walk.script, target
        self.sound, self.wrong, self._effort = sound, wrong, effort
        self._cost = getattr(walk.working.data["f"], "cost", [0])
        self._effort += self._cost[0]
        self.sources = walk.sources(target)
        unwritten = (p for p in self.sources if p[1] and p not in self.script.written)
        self.suspects = sorted([target, *unwritten], key=self.script.position)
        # How many lines that lead to the target could have been written, and were not.
        self.unshown = sum(bool(walk.working.lines[key].form) for key, _ in self.suspects[:-1])
        # Lines that are right, though they do not follow from the student's own.
        self.stray = [p for p in self.script.written if p not in sound and not walk.holds(p)]
        self.stray = [place for place in self.stray if place not in wrong]
        self.seen: dict[bytes, float] = {}  # values wrong where the target is, and their weights
        self._rights: dict[Place, Any] = {}
        self._usuals: dict[Place, tuple[Any, Set[Expr]]] = {}
        self._choices: dict[Place, bool] = {}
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

    def is_pinned(self, fit: Fit) -> bool:
        """Whether a known mistake is made thoroughly."""
        is_known = len(fit.rivals) == 1 and fit.rivals[0].listed and not fit.rivals[0].only
        return is_known and self.is_thorough(fit)

    def is_thorough(self, fit: Fit) -> bool:
        """Whether it gives several wrong numbers or lines, as one slip in arithmetic would not."""
        if len(fit.places) > 1 or not is_numeric(value := self.walk.written(self.target)):
            return len(fit.places) > 1
        return int(np.count_nonzero(self._differs(self.target, value))) > 1

    def fitting(self, trials: Iterable[Trial], reserve: int = 0) -> Iterator[Fit]:
        """The trials come commonest first, so those far rarer than a full fit need not be made."""
        floor = 0.0
        for trial in trials:
            self._effort -= 8
            if self.effort < reserve or _weight(trial) < floor:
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

    def _walk(self, trial: Trial) -> Walk:
        return Walk(self.script, (*self.walk.rivals, *trial))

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
            self.seen[key] = max(_weight(trial), self.seen.get(key, 0))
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
            if chance < 0.01 or not any(map(walk.is_endless, places)):
                fit = Fit(trial, places, chance, in_numbers, support)
        self._effort -= 3 * walk.worked + 10 * len(self.sound)
        return fit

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
        return 0.25**hidden * 0.3**missing / (1 if shows else max(1, _weight(trial)))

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


def _apart(a: Rival, b: Rival) -> bool:
    return all(a.swaps[key].keys().isdisjoint(b.swaps.get(key, ())) for key in a.swaps)


def _weight(trial: Trial) -> float:
    return math.prod(rival.weight for rival in trial) / 8.0 ** (len(trial) - 1)


def outcome(values: Values, place: Place, rule: Any = None) -> Any:
    """What a line should say or, given a rule, what that gives there; "nothing" if it fails."""
    with suppress(*FAILURES):
        result = values.answer(place) if rule is None else rule.on(values, place[1])
        return np.asarray(result, dtype=float) if is_numeric(result) else result
    return "nothing"


def same(a: Any, b: Any) -> bool:
    if is_numeric(a) and is_numeric(b):
        pairs = zip(flat(a), flat(b), strict=True)
        return shape(a) == shape(b) and all(abs(x - y) < 1e-7 for x, y in pairs)
    if is_numeric(a) or is_numeric(b):
        return False
    return equal if isinstance(equal := a == b, bool) else bool(np.all(equal))
