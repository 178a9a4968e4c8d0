"""Name a mistake by search: keep the rival rules that reproduce what the student wrote.

`rivals`, `habits`, `misreadings` and `changes` make them, `fitting` keeps those that fit, and
`weighing` judges whether the best stands out from the others and from luck. Pairs are tried only
when no single rival fits.
"""

from dataclasses import replace
from itertools import combinations

from nmlib.working import rivals
from nmlib.working.causes import distinct, or_else
from nmlib.working.changes import general
from nmlib.working.description import Place
from nmlib.working.evidence import Fit
from nmlib.working.fitting import Trials
from nmlib.working.follow import Walk
from nmlib.working.habits import habits
from nmlib.working.misreadings import misreadings
from nmlib.working.pen import Pen, slip_of_the_pen
from nmlib.working.rivals import Rival
from nmlib.working.weighing import ARITHMETIC, RANGE, Finding, guessed, named, sift

EFFORT = 40_000  # of one check, in values of f: a count, so that every machine gives one verdict


def diagnose(walk: Walk, wrong: list[Place]) -> list[Finding]:
    """The mistakes behind the `wrong` lines of a walk, from the first on. Some may have none."""
    known = [*rivals.listed(walk.working), *habits(walk.working), *_misreadings(walk)]
    sound = [place for place in walk.script.written if place not in wrong and walk.holds(place)]
    left, findings, failures, effort = list(wrong), list[Finding](), 0, EFFORT
    lines = walk.working.lines
    for target in wrong:
        if target not in left or failures == 3:
            continue
        trials = Trials(walk, target, sound, left, effort)
        broken = {lines[finding.places[0][0]].family for finding in findings if finding.topic}
        again = lines[target[0]].family in broken  # likelier the same mistake than a new one
        changes = general(walk.working, [key for key, _ in trials.suspects])
        for rival in changes:  # whoever has made a change in one rule is likely to make it again
            if any(rival.change in finding.changes for finding in findings):
                rival.weight = 1.0
        finding, made = _explain(trials, known + changes, doubt=10 ** (failures + again))
        effort = max(trials.effort, EFFORT // 8)
        failures += not (finding and (finding.slip or finding.detail))
        if finding and made:
            walk, sound = Walk(walk.script, (*walk.rivals, *made)), sound + finding.places
            # It may have shown before, where that looked like a slip of the pen or like luck.
            firm = {place for old in findings if old.topic for place in old.places}
            before = [p for p in wrong[: wrong.index(target)] if p not in {*firm, *sound}]
            if shown := [place for place in before if walk.holds(place)]:
                finding = replace(finding, places=shown + finding.places)
                findings = [old for old in findings if old.places[0] not in shown]
        if finding:
            _add(findings, finding)
            left = [place for place in left if place not in finding.places]
    return findings


def _add(findings: list[Finding], new: Finding) -> None:
    """A misunderstanding that is found again, in another guise, is still one."""
    for i, old in enumerate(findings):
        is_one = old.topic and new.topic and len(distinct([old.causes[0], new.causes[0]])) == 1
        if is_one or old.changes & new.changes:
            findings[i] = replace(old, places=old.places + new.places)
            return
    findings.append(new)


def _misreadings(walk: Walk) -> list[Rival]:
    found = misreadings(walk.working)
    if walk.script.either_sign:  # the values of a misread f do not show which sign was meant
        found += [replace(r, flip=not walk.script.flipped) for r in found if r.flip is None]
    return found


def _explain(
    trials: Trials, known: list[Rival], doubt: float
) -> tuple[Finding | None, tuple[Rival, ...]]:
    """The mistake that first shows in the target. Each earlier line without one adds `doubt`."""
    candidates = [rival for rival in known if trials.bears_on(rival)]
    candidates.sort(key=lambda rival: -rival.weight)

    fits, lucky = sift(trials, trials.fitting((c,) for c in candidates), doubt)
    earlier, lines = trials.wrong[: trials.wrong.index(trials.target)], trials.walk.working.lines
    broken = {lines[key].family for key, _ in earlier} - {"f"}  # rules, for no reason that is known
    is_broken = lines[trials.target[0]].family in broken
    pen = None if is_broken else slip_of_the_pen(trials.walk, trials.target, trials.wrong)
    is_plain = any(fit.weight >= 0.5 and len(fit.places) == len(trials.wrong) for fit in lucky)
    if not (fits or pen or is_plain or doubt > 10):  # or else no pair would beat luck
        common = [rival for rival in candidates if rival.weight > 0.5]
        reserve = EFFORT // 3 if trials.wrong[-1] != trials.target else 0
        reserve = max(reserve, trials.effort - EFFORT // 3)
        pairs = (pair for pair in combinations(common, 2) if trials.go_together(*pair))
        fits = sift(trials, trials.fitting(pairs, reserve), 4 * doubt)[0]

    recurring = [fit for fit in lucky if fit.rivals[0].listed and len(fit.places) > 1]
    if pen and not fits:  # the same slip of the pen, time and again, is a wrong rule
        fits = [fit for fit in recurring if fit.weight >= 0.5]
    if pen and not (fits and _rank(fits[0], 0.5) > _rank(pen)):
        others = [fit.words for fit in fits[:1] if fit.weight * RANGE > pen.weight > 0.3]
        slip = or_else(pen.words, others + [ARITHMETIC] * pen.is_slight) if doubt < 100 else None
        return Finding(pen.places, slip, firm=False), ()
    if is_broken or any(key == trials.target[0] for key, _ in earlier):
        return None, ()  # no rival gave this rule then, so one that gives it now does so by luck
    if fits:
        return named(trials, fits, lucky), fits[0].rivals
    if recurring and recurring[0].chance < 0.1:  # too likely by luck for a name, but one mistake
        return Finding(recurring[0].places), recurring[0].rivals
    if fit := trials.unwritten():
        [key], [k] = fit.rivals[0].swaps, fit.rivals[0].only
        return Finding(fit.places, detail=fit.words, source=(key, k)), fit.rivals
    if guess := guessed(trials, lucky):
        return guess, ()
    return None, ()


def _rank(found: Fit | Pen, sure: float = 1.0) -> tuple[bool, int, float]:
    """A rival at least so common that gives the very numbers comes before any slip of the pen."""
    return found.weight >= sure, len(found.places), found.weight
