"""Find the lines that break a rule and the mistakes behind them, and charge each mistake once."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import replace
from typing import Any

import numpy as np

from nmlib.working.carrying import carries_on, is_reused
from nmlib.working.description import FAILURES, Place, Values, outcome
from nmlib.working.diagnosis import diagnose
from nmlib.working.doubt import doubted
from nmlib.working.follow import Script, Walk
from nmlib.working.numbers import is_numeric
from nmlib.working.rounding import agrees
from nmlib.working.weighing import Finding

DIAGNOSING = ContextVar("diagnosing", default=True)
_GUESSWORK = (
    "Too many values fit no rule for the later ones to be judged by them. "
    "Mend the first wrong line and check again."
)


@contextmanager
def without_diagnosis() -> Iterator[None]:
    """Look for no slips in this block. That is quick, and still tells whether all is right."""
    token = DIAGNOSING.set(False)
    try:
        yield
    finally:
        DIAGNOSING.reset(token)


class Examiner:
    """Finds the lines that break a rule, and the mistakes behind them."""

    def __init__(self, script: Script, truth: Values, asked: set[Place] | None) -> None:
        self.script, self.truth, self.asked = script, truth, asked
        self.notes: list[str] = []
        self.findings: dict[Place, Finding] = {}
        self.true: set[Place]
        self.wrong: list[Place]
        self._follow()
        empty = _empty(script.written) - self.true
        is_idle = len(empty) > 1 and not self._goes_on(empty)
        if is_idle and (empty & set(self.wrong)) - self._diagnose():
            script.invented |= empty  # anything follows from these, and with no work
            self._follow()
        self._excuse()
        unexplained = [p for p in self.wrong if p not in self._diagnose()]
        foreign = asked is not None and self._is_foreign(unexplained)
        if asked is None or len(unexplained) < 3:  # marks are not given on much doubt
            self.doubted = doubted(self.walk, self.wrong, self.findings, asked is not None)
        self.wrong = [place for place in self.wrong if place not in self.doubted]
        unexplained = [place for place in unexplained if place not in self.doubted]
        repeated = self._repeated(unexplained)
        mistakes = len(unexplained) - sum(len(places) - 1 for places in repeated)
        if foreign or mistakes > max(2, len(script.written) / 4):
            script.invented |= script.written.keys() - self.true
            self._follow()
            self.findings = {}
            self.notes.append(_GUESSWORK)
        else:
            self.findings |= {place: Finding(places) for places in repeated for place in places}
            self._merge()
            self._merge_needless()

    def _goes_on(self, empty: set[Place]) -> bool:
        """Whether most numbers from the first wrong line on are sound, and took some work."""
        position = self.script.position
        first = min(map(position, self.wrong), default=(0, 0))
        later = [p for p, v in self.script.written.items() if is_numeric(v) and position(p) > first]
        worked = set(later) - empty - set(self.wrong)
        return len(worked) > max(3, len(later) / 2)

    def _excuse(self) -> None:
        """A line that seems a new mistake may only use a wrong value again, or carry it on."""
        self._diagnose()
        for place in self.wrong[1:6]:
            finding = self.findings.get(place, Finding([place]))
            if finding.places[0] != place or (finding.slip and finding.firm):
                continue
            earlier = self.wrong[: self.wrong.index(place)]
            reused = any(is_reused(self.walk, slip, place) for slip in earlier)
            likely = {*earlier[:2], *earlier[-2:]}
            if reused or any(carries_on(self.walk, slip, place) for slip in likely):
                self.wrong.remove(place)
                self.excused.add(place)
                self.findings.pop(place, None)
                rest = finding.places[1:]
                self.findings |= dict.fromkeys(rest, replace(finding, places=rest))

    def _merge(self) -> None:
        """A misunderstood line that goes wrong again, for no new reason, is not a new mistake."""
        first: dict[str, Place] = {}
        for place in (place for place in self.wrong if place not in self.script.invented):
            finding, family = self.findings.get(place), self.script.working.lines[place[0]].family
            rule = place[0] if family == "f" else family  # a value of f is mere arithmetic
            is_new = not finding or finding.places[0] == place
            if is_new and rule in first and not (finding and finding.topic):
                self.findings[place] = Finding([first[rule], place])
            elif finding and (finding.causes or finding.detail or (finding.slip and family != "f")):
                first.setdefault(rule, finding.places[0])

    def _merge_needless(self) -> None:
        """A step that the iteration does not need is one mistake, if it is worked rightly on."""
        first: dict[int, Place] = {}
        for place in (p for p in self.wrong if outcome(self.walk.exact, p) is None):
            line, finding = self.script.working.lines[place[0]], self.findings.get(place)
            earlier, own = (
                first.setdefault(place[1], place),
                outcome(self.walk.exact, place, line.rule),
            )
            is_new = earlier != place and not (finding and finding.slip)
            if is_new and agrees(line.form, self.walk.written(place), [own]):
                self.findings[place] = Finding([earlier, place])

    def _follow(self) -> None:
        self.walk, self._diagnosed = Walk(self.script), False
        self.excused, self.doubted = set[Place](), set[Place]()
        places = list(self.script.written)
        self.true = {place for place in places if self.walk.is_true(place, self.truth)}
        self.true -= self._for_another_scale()
        self.wrong = [p for p in places if p not in self.true and not self.walk.holds(p)]

    def _diagnose(self) -> set[Place]:
        if self.wrong and not self._diagnosed and DIAGNOSING.get():
            found = diagnose(self.walk, self.wrong)
            self.findings = {place: finding for finding in found for place in finding.places}
            self._diagnosed = True
        return set(self.findings)

    def _for_another_scale(self) -> set[Place]:
        """Steps that suit the usual directions, but are taken along the student's own multiples."""
        lines, found = self.script.working.lines, set[Place]()
        scaled = {p for p in self.true if getattr(lines[p[0]].form, "free", "") == "scale"}
        for place in self.script.written.keys() - self.true if scaled else ():
            is_point = getattr(lines[place[0]].form, "role", "") == "point"
            if (
                is_point
                and scaled & (sources := self.walk.sources(place))
                and self.walk.holds(place)
            ):
                found |= {p for p in sources & self.true if not self.walk.holds(p)}
        return found

    def _is_foreign(self, unexplained: list[Place]) -> bool:
        """Whether this is the working of other data, such as a classmate's.

        Then little is right, and the lines that read the data are wrong in all their numbers; or
        the values are all those of another function, and the working begins somewhere else too.
        """
        written, lines = self.script.written, self.script.working.lines
        for again in self._repeated(unexplained):
            other_f = lines[again[0][0]].family == "f"
            if other_f and set(self.wrong[:2]) & set(unexplained) - set(again):
                return True
        numeric = [place for place, value in written.items() if is_numeric(value)]
        true = sum(np.size(written[place]) for place in self.true.intersection(numeric))
        if 4 * true >= sum(np.size(written[place]) for place in numeric):
            return False
        families = set()
        for place in set(unexplained).intersection(numeric):
            with suppress(*FAILURES):
                value, expected = written[place], self.walk.as_written.answer(place)
                if np.ndim(value) == 2 and getattr(lines[place[0]].form, "role", "") == "point":
                    if np.abs(value[:, None] - expected).max(axis=2).min() > 0.1:
                        return True  # no vertex is one of this problem's
                elif 2 * np.count_nonzero(np.abs(value - expected) < 0.011) < np.size(value):
                    families.add(lines[place[0]].family)
        return len(families) > 1

    def _repeated(self, unexplained: list[Place]) -> list[list[Place]]:
        """Each rule broken nearly whenever it is used, in otherwise sound work, is one mistake."""
        lines, given, found = self.script.working.lines, self.script.written, list[list[Place]]()
        sound, left = len(given) - len(self.wrong), set(unexplained) - self.script.invented
        # Lines of a family share a rule, but a mistake may be in one of them, as in the last axis.
        rules = [(lines[key].family, "") for key, _ in unexplained]
        rules += [(lines[key].family, key) for key, _ in unexplained]
        for family, key in dict.fromkeys(rules):
            uses = [p for p in given if lines[p[0]].family == family and given[p] is not None]
            uses = [p for p in uses if key in ("", p[0]) and p not in self.excused | self.doubted]
            broken = [p for p in uses if p in left]
            if family == "f":  # a list of values that were found before is no use of f
                uses = [p for p in uses if p in broken or not self._only_copies(p)]
            if family == "f" and key and len(broken) < 3:  # two slips in arithmetic are as likely
                continue
            if broken and family != "f" and self.asked is None:  # it need not show at every use
                uses = uses[uses.index(broken[0]) : uses.index(broken[-1]) + 1]
            is_usual = 3 * len(broken) >= 2 * len(uses) + (family == "f")
            if len(broken) > 1 and is_usual and sound >= len(broken):
                found.append(broken)
                sound, left = sound - len(broken), left - set(broken)
        return found

    def _only_copies(self, place: Place) -> bool:
        """Whether each number of a line stands in an earlier line of its family."""
        lines, position = self.script.working.lines, self.script.position
        earlier = [
            np.ravel(value)
            for other, value in self.script.written.items()
            if lines[other[0]].family == lines[place[0]].family and is_numeric(value)
            if position(other) < position(place)
        ]
        return bool(np.isin(self.script.written[place], np.concatenate([[], *earlier])).all())


def _empty(written: dict[Place, Any]) -> set[Place]:
    """The lines that are zeros, one point several times, or the number that fills most others."""
    values = {place: np.asarray(value) for place, value in written.items() if is_numeric(value)}
    numbers = Counter(number for value in values.values() for number in value.ravel().tolist())
    fillers = [0, *(n for n, count in numbers.items() if count > max(3, numbers.total() / 2))]
    return {
        place
        for place, value in values.items()
        if any((value == filler).all() for filler in fillers)
        or (value.ndim == 2 and len(value) > 1 and not np.ptp(value, axis=0).any())
    }
