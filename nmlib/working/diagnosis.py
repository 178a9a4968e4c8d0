"""Name a mistake by search: keep the rival rules that reproduce what the student wrote.

One function makes the rivals, one keeps those that fit, and one judges whether the best of them
stands out from the others and from chance. Pairs are tried only when no single rival fits.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from nmlib.working import rivals
from nmlib.working.description import FAILURES, Place, Values
from nmlib.working.follow import Walk
from nmlib.working.forms import Numbers
from nmlib.working.misreadings import misreadings
from nmlib.working.numbers import is_numeric
from nmlib.working.pen import slip_of_the_pen
from nmlib.working.rivals import Rival
from nmlib.working.rounding import aligned, grain, slack

EFFORT = 16_000  # lines worked in one search: a count, so that every machine gives one verdict
LEAD = 2.5  # how much likelier than the next a rival must be
CHANCE = 0.4  # a rival of weight 1 is named if luck would give such a fit less often than this
ONCE = 0.15  # the weight of a mistake in one iteration only, as a share of its weight throughout


@dataclass(frozen=True)
class Finding:
    """One mistake, and the wrong lines that it accounts for."""

    places: list[Place]
    slip: str | None = None
    detail: str = ""
    topic: str = ""
    serious: bool = False
    hidden: bool = False  # it lies in a line that was not written down


class _Fit(NamedTuple):
    rivals: tuple[Rival, ...]
    places: list[Place]
    chance: float  # that wrong numbers would come so close to these by luck

    @property
    def weight(self) -> float:
        return float(np.prod([rival.weight for rival in self.rivals])) / 8 ** (len(self.rivals) - 1)

    @property
    def words(self) -> str:
        return " Also: ".join(rival.words for rival in self.rivals)


def diagnose(walk: Walk, wrong: list[Place]) -> list[Finding]:
    """The mistakes behind the `wrong` lines of a walk, from the first on. Some may have none."""
    search, left, findings = _Search(walk, wrong), list(wrong), []
    failures = 0
    for target in wrong:
        if target in left and failures < 3:
            finding = search.explain(target, left, doubt=10**failures)
            if finding:
                findings.append(finding)
                left = [place for place in left if place not in finding.places]
            else:
                failures += 1
    return findings


class _Search:
    def __init__(self, walk: Walk, wrong: list[Place]) -> None:
        self.walk, self.script, self.working = walk, walk.script, walk.working
        self.sound = [p for p in self.script.written if p not in wrong and walk.holds(p)]
        self.listed = rivals.listed(self.working)
        self.misread: list[Rival] | None = None
        self.effort = EFFORT

    def explain(self, target: Place, left: list[Place], doubt: float) -> Finding | None:
        """The mistake that first shows in `target`. Each line before it that has none adds doubt."""
        sources = self.walk.sources(target)
        suspects = [target, *(p for p in sources if p[1] and p not in self.script.written)]
        candidates = self._candidates(suspects, sources)
        self.seen: dict[bytes, float] = {}  # each value that a rival gives, and the top weight
        self.active: set[Rival] = set()  # the rivals that change anything
        fits = list(self._fitting(((c,) for c in candidates), target, suspects, left))
        pen = slip_of_the_pen(self.walk, target, left)
        if not fits and not pen:
            fits = list(self._fitting(self._pairs(candidates), target, suspects, left))
        return self._verdict(fits, pen, suspects, left, doubt)

    def _candidates(self, suspects: list[Place], sources: set[Place]) -> list[Rival]:
        """The rivals that bear on the suspect lines, the most common first."""
        keys = {key for key, _ in suspects}
        families = {self.working.lines[key].family for key in keys}
        found = self.listed + rivals.general(self.working, families)
        found = [rival for rival in found if not keys.isdisjoint(rival.swaps)]
        if self.misread is None:
            self.misread = misreadings(self.working)
        # Under another sign for f, even a line that never reads f may change.
        found += [r for r in self.misread if ("f", 0) in sources or r.flip is not None]
        return sorted(found, key=lambda rival: -rival.weight)

    def _pairs(self, candidates: list[Rival]) -> Iterator[tuple[Rival, ...]]:
        common = [rival for rival in candidates if rival.weight > 0.5]
        pairs = combinations(common, 2)
        return (
            (a, b)
            for a, b in pairs
            if (a in self.active or b in self.active) and not (a.data and b.data) and _apart(a, b)
        )

    def _fitting(
        self,
        trials: Iterable[tuple[Rival, ...]],
        target: Place,
        suspects: list[Place],
        left: list[Place],
    ) -> Iterator[_Fit]:
        """Those that give the target's value, and spoil no line that was sound."""
        for trial in trials:
            if self.effort < 0:
                return
            if not self._comes_near(trial, target, suspects):
                continue
            fit = self._fit(trial, target, left)
            if fit:
                yield fit
            elif len(trial) == 1 and trial[0].swaps:
                for k in sorted({k for key, k in suspects if key in trial[0].swaps})[-3:]:
                    once = replace(trial[0], only=k, weight=trial[0].weight * ONCE)
                    if fit := self._fit((once,), target, left):
                        yield fit

    def _comes_near(self, trial: tuple[Rival, ...], target: Place, suspects: list[Place]) -> bool:
        """A quick look at the target alone, which spares most rivals a whole walk."""
        base, walk = self.walk.exact, Walk(self.script, (*self.walk.rivals, *trial))
        if not any(rival.data or rival.flip is not None for rival in trial):
            touched = [p for p in suspects if any(p[0] in rival.swaps for rival in trial)]
            for place in sorted(touched, key=self.script.position):
                self.effort -= 1
                if not _same(*(_outcome(base, place, v.rule(place)) for v in (base, walk.exact))):
                    start = self.script.position(place)
                    known = base.known.items()
                    walk.exact.known = {p: v for p, v in known if self.script.position(p) < start}
                    break
            else:
                return False
        result, value = _outcome(walk.exact, target), walk.written(target)
        self.effort -= walk.worked
        if len(trial) == 1:
            self.active.add(trial[0])
        form = self.working.lines[target[0]].form
        if not (is_numeric(value) and isinstance(form, Numbers)):
            return not is_numeric(result) and bool(result == value)
        if not is_numeric(result) or np.shape(result) != form.shape:
            return False
        key, weight = np.round(result + 0.0, 6).tobytes(), _Fit(trial, [], 1).weight
        self.seen[key] = max(weight, self.seen.get(key, 0))
        exact = grain(value).min() < 1e-3  # so many digits were not carried on from few
        reach = (0.02 if exact else 0.06) * (np.abs(result).max() + 1)
        return bool(np.abs(aligned(form, value, result) - result).max() <= reach)

    def _fit(self, trial: tuple[Rival, ...], target: Place, left: list[Place]) -> _Fit | None:
        walk = Walk(self.script, (*self.walk.rivals, *trial))
        holds = walk.holds(target) and all(map(walk.holds, self.sound))
        places = [place for place in left if holds and walk.holds(place)]
        chance = self._chance(walk, places)
        self.effort -= walk.worked
        return _Fit(trial, places, chance) if holds and places[0] == target else None

    def _chance(self, walk: Walk, places: list[Place]) -> float:
        """How likely wrong numbers, as round as these, are to come so close to a walk's."""
        chance, counted = 1.0, set()
        for place in places:
            value, form = walk.written(place), self.working.lines[place[0]].form
            right = _outcome(self.walk.exact, place)
            if not (is_numeric(value) and isinstance(form, Numbers)):
                chance *= 0.3
                continue
            near = [r for r in walk.results(place) if np.shape(r) == form.shape and is_numeric(r)]
            gaps = [np.abs(aligned(form, value, result) - result) for result in near] or [0 * value]
            gap = min(gaps, key=np.max)
            right = (
                right if is_numeric(right) and np.shape(right) == form.shape else np.inf + 0 * value
            )
            spread = 2 * max(
                np.abs(value).max(), np.abs(np.nan_to_num(right, posinf=0)).max(), 1e-3
            )
            odds = np.minimum(0.5, np.maximum(grain(value), 4 * gap) / spread)
            differs = np.abs(self.walk.written(place) - right) > slack(form, value)
            for number, odd in zip(
                np.asarray(value)[differs], np.asarray(odds)[differs], strict=True
            ):
                if abs(number) not in counted:  # a number that is copied on is no new evidence
                    chance *= float(odd)
                    counted.add(abs(number))
        return chance

    def _verdict(
        self, fits: list[_Fit], pen: Any, suspects: list[Place], left: list[Place], doubt: float
    ) -> Finding | None:
        """Name the best fit, if it stands out from luck and from the other fits."""
        fits = [fit for fit in fits if self._beats_luck(fit, doubt)]
        fits.sort(key=lambda fit: -fit.weight / fit.chance)
        if pen and not (
            fits and (len(fits[0].places) > len(pen.places) or fits[0].weight > pen.weight)
        ):
            return Finding(pen.places, pen.words if doubt < 100 else None)
        if not fits:
            return None
        best = fits[0]
        close = [
            fit
            for fit in fits
            if fit.weight / fit.chance * LEAD > best.weight / best.chance
            and (fit is best or not self._alike(best, fit, suspects))
        ]
        told = list(dict.fromkeys(fit.words for fit in close))
        kin = {rival.kin for fit in close for rival in fit.rivals}
        slip, detail = None, ""
        if len(kin) == 1 and "" not in kin and len(best.rivals) == 1:
            complete = len(told) == 1 and ". " in told[0]  # it has its own advice
            slip = told[0] if complete else _either(kin.pop(), told)
        elif len(told) == 1:
            slip = told[0]
        elif len(told) < 4:
            detail = _either("More than one mistake gives these numbers.", told)
        self.walk = Walk(self.script, (*self.walk.rivals, *best.rivals))
        self.sound += best.places
        changed = [p for p in suspects if any(p[0] in rival.swaps for rival in best.rivals)]
        first = min(changed, key=self.script.position, default=suspects[0])
        topic = best.rivals[0].topic or self.working.lines[first[0]].topic
        serious = bool(slip) and any(rival.serious for rival in best.rivals)
        return Finding(best.places, slip, detail, topic if slip else "", serious, len(suspects) > 1)

    def _beats_luck(self, fit: _Fit, doubt: float) -> bool:
        """The more rivals were tried that are as common, the likelier one is to fit by luck."""
        if not any(is_numeric(self.script.written[place]) for place in fit.places):
            return fit.weight / fit.chance >= 0.15 * doubt
        tried = sum(weight >= fit.weight for weight in self.seen.values())
        return fit.chance * max(1, tried) * doubt <= CHANCE * min(1, fit.weight)

    def _alike(self, best: _Fit, other: _Fit, suspects: list[Place]) -> bool:
        """Whether the other is only the same rule in other words, here and from other starts."""
        if other.words == best.words:
            return True
        keys = [{key for rival in fit.rivals for key in rival.swaps} for fit in (best, other)]
        if other.weight > 0.5 or (keys[0].isdisjoint(keys[1]) and any(keys)):
            return False
        random = np.random.default_rng(0)
        for size in (0.02, 0.02, 0.5, 1.0):
            moved = {
                key: value + size * random.normal(size=value.shape)
                for key, value in self.working.data.items()
                if isinstance(value, np.ndarray)
            }
            one, two = (self._values(fit.rivals, moved) for fit in (best, other))
            if not all(_same(_outcome(one, p), _outcome(two, p)) for p in best.places):
                return False
        return True

    def _values(self, trial: Sequence[Rival], data: dict[str, Any]) -> Values:
        walk = Walk(self.script, trial)
        return Values(self.working, walk.rules, data | walk.data)


def _either(opening: str, told: list[str]) -> str:
    causes = [words.partition(". ")[0].rstrip(".") for words in told]
    return f"{opening} It seems that {', or '.join(c[0].lower() + c[1:] for c in causes)}."


def _apart(a: Rival, b: Rival) -> bool:
    """Whether two rivals change different things, so that a student could follow both."""
    return all(a.swaps[key].keys().isdisjoint(b.swaps.get(key, ())) for key in a.swaps)


def _outcome(values: Values, place: Place, rule: Any = None) -> Any:
    with suppress(*FAILURES):
        return values.answer(place) if rule is None else rule.on(values, place[1])
    return "nothing"


def _same(a: Any, b: Any) -> bool:
    if is_numeric(a) and is_numeric(b):
        return np.shape(a) == np.shape(b) and bool(np.abs(a - b).max(initial=0) < 1e-7)
    return not is_numeric(a) and not is_numeric(b) and bool(a == b)
