"""Name a mistake by search: keep the rival rules that reproduce what the student wrote.

`rivals` makes them, `fitting` keeps those that fit, and here we judge whether the best stands out
from the others and from luck. Pairs are tried only when no single rival fits.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from nmlib.working import rivals
from nmlib.working.causes import distinct, either, in_kin
from nmlib.working.description import Place, Values
from nmlib.working.fitting import Fit, Trials, outcome, same
from nmlib.working.follow import Walk
from nmlib.working.forms import Numbers
from nmlib.working.misreadings import misreadings
from nmlib.working.pen import Pen, slip_of_the_pen
from nmlib.working.rivals import Rival, rules_under

EFFORT = 55_000  # of one check, in values of f: a count, so that every machine gives one verdict
LEAD = 2.5  # how much likelier than the next a rival must be
LUCK = 0.5  # a rival of weight 1 is named if luck would give such a fit less often than this


@dataclass(frozen=True)
class Finding:
    """One mistake, and the wrong lines that it accounts for."""

    places: list[Place]
    slip: str | None = None
    detail: str = ""
    topic: str = ""
    serious: bool = False
    source: Place | None = None  # the line where it was made, if that was not written down


def diagnose(walk: Walk, wrong: list[Place]) -> list[Finding]:
    """The mistakes behind the `wrong` lines of a walk, from the first on. Some may have none."""
    known = [*rivals.listed(walk.working), *rivals.throughout(walk.working), *_misreadings(walk)]
    sound = [place for place in walk.script.written if place not in wrong and walk.holds(place)]
    left, findings, failures, effort = list(wrong), list[Finding](), 0, EFFORT
    lines = walk.working.lines
    for target in wrong:
        if target not in left or failures == 3:
            continue
        trials = Trials(walk, target, sound, left, effort)
        broken = {lines[finding.places[0][0]].family for finding in findings if finding.topic}
        again = lines[target[0]].family in broken  # likelier the same mistake than a new one
        finding, made = _explain(trials, known, doubt=10 ** (failures + again))
        effort = max(trials.effort, EFFORT // 8)
        failures += not (finding and (finding.slip or finding.detail))
        if finding:
            _add(findings, finding)
            left = [place for place in left if place not in finding.places]
        if finding and made:
            walk, sound = Walk(walk.script, (*walk.rivals, *made)), sound + finding.places
    return findings


def _add(findings: list[Finding], new: Finding) -> None:
    """A misunderstanding that is found again, in another guise, is still one."""
    for i, old in enumerate(findings):
        if old.slip and new.slip and new.topic and len(distinct([old.slip, new.slip])) == 1:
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
    working = trials.walk.working
    families = {working.lines[key].family for key, _ in trials.suspects}
    candidates = [r for r in known + rivals.general(working, families) if trials.bears_on(r)]
    candidates.sort(key=lambda rival: -rival.weight)

    fits, lucky = _sift(trials, trials.fitting((c,) for c in candidates), doubt)
    pen = slip_of_the_pen(trials.walk, trials.target, trials.wrong)
    is_plain = any(fit.weight >= 0.5 and len(fit.places) == len(trials.wrong) for fit in lucky)
    if not (fits or pen or is_plain or doubt > 10):  # or else no pair would beat luck
        common = [rival for rival in candidates if rival.weight > 0.5]
        reserve = EFFORT // 3 if trials.wrong[-1] != trials.target else 0
        reserve = max(reserve, trials.effort - EFFORT // 3)
        pairs = (pair for pair in combinations(common, 2) if trials.go_together(*pair))
        fits = _sift(trials, trials.fitting(pairs, reserve), 4 * doubt)[0]

    if pen and not (fits and _rank(fits[0], 0.5) > _rank(pen)):
        return Finding(pen.places, pen.words if doubt < 100 else None), ()
    earlier = trials.wrong[: trials.wrong.index(trials.target)]
    if any(key == trials.target[0] for key, _ in earlier):
        return None, ()  # no rival gave this line then, so one that gives it now does so by luck
    if fits:
        return _named(trials, fits, lucky), fits[0].rivals
    if fit := trials.unwritten():
        return Finding(fit.places, detail=fit.words, source=_source(trials, fit)), fit.rivals
    return None, ()


def _rank(found: Fit | Pen, sure: float = 1.0) -> tuple[bool, int, float]:
    """A rival at least so common that gives the very numbers comes before any slip of the pen."""
    return found.weight >= sure, len(found.places), found.weight


def _sift(trials: Trials, found: Iterable[Fit], doubt: float) -> tuple[list[Fit], list[Fit]]:
    """The fits that beat luck, likeliest first, and the others.

    One is dropped if it needs a second mistake where another, nearly as common, gives all.
    """
    fits, lucky = list[Fit](), list[Fit]()
    for fit in found:
        (fits if _beats_luck(trials, fit, doubt) else lucky).append(fit)

    def falls_short(fit: Fit) -> bool:
        return any(
            set(fit.places) < set(other.places) and 3 * other.odds > 2 * fit.odds for other in fits
        )

    kept = sorted((fit for fit in fits if not falls_short(fit)), key=lambda fit: -fit.odds)
    return kept, [fit for fit in lucky if not falls_short(fit)]


def _beats_luck(trials: Trials, fit: Fit, doubt: float) -> bool:
    """The more rivals were tried that are as common, the likelier one is to fit by luck."""
    if not fit.in_numbers:
        return fit.odds >= 0.2 * doubt
    tried = sum(weight >= fit.weight for weight in trials.seen.values())
    luck = LUCK * (2 if trials.is_pinned(fit) else 1)
    if fit.rivals[0].only and len(fit.places) == 1 and fit.weight < 0.1:
        luck /= 2  # a rare mistake, made once, is no likelier than a slip in arithmetic
    if len(fit.places) == len(trials.wrong) and len(trials.sound) > 3 and not fit.rivals[0].only:
        luck *= 3 if len(fit.rivals) == 1 and fit.rivals[0].listed else 1  # this is no guesswork
    return fit.chance * max(1, tried) * doubt <= luck * min(1, fit.weight * fit.support)


def _named(trials: Trials, fits: list[Fit], lucky: list[Fit]) -> Finding:
    """Name the best fit if no different one comes close, or else what those have in common."""
    best, lines = fits[0], trials.walk.working.lines
    close = [fit for fit in fits + lucky if fit.odds * LEAD > best.odds]
    close = [best, *(fit for fit in close[1:12] if not _alike(trials, best, fit))]
    if best.rivals[0].kin:  # a general change to the same lines is one more of that kind
        close = [fit for fit in close if not _is_general_twin(fit, best)]
    told = distinct([fit.words for fit in close])
    kin = {rival.kin for fit in close for rival in fit.rivals} if len(best.rivals) == 1 else {""}
    slip, detail = None, ""
    shared = kin.pop() if len(kin) == 1 else ""
    if shared and not best.in_numbers:  # a decision is the same for many mistakes of one kind
        told = distinct(told + [fit.words for fit in fits if _is_of_a_kind(fit, best)])
    if _is_slight(trials, best):
        guess = f" Perhaps {either(told)}." * (len(told) < 4 and best.weight > 0.25)
        detail = (shared * (trials.suspects == [trials.target]) + guess).strip()
    elif shared and (len(told) > 1 or ". " not in told[0]):
        slip = in_kin(shared, told, sure=best.in_numbers)
    elif len(told) == 1:
        slip = told[0]
    elif ", or " not in either(told):  # they differ in a word, such as the lecture's name
        slip = f"Y{either(told)[1:]}." if told[0].startswith("You") else None
    elif either(told).count(", or ") == 1 and (key := _only_line(trials, close)):
        label = lines[key].label.partition(", ")[0]
        causes = either([words.replace(f"For {label}, you", "You") for words in told])
        slip = f"You have the wrong rule for {label}. It seems that {causes}."
    elif either(told).count(", or ") == 1 and _come_to_one(trials, close):
        slip = f"{either(told)[0].upper()}{either(told)[1:]}. Here they give the same numbers."
    elif len(told) < 4:
        detail = f"More than one mistake gives these numbers. Perhaps {either(told)}."
    source, topic = _source(trials, best), _topic(trials, best)
    serious = bool(slip) and any(rival.serious for rival in best.rivals)

    return Finding(best.places, slip, detail, topic if slip else "", serious, source)


def _is_general_twin(fit: Fit, best: Fit) -> bool:
    keys = best.rivals[0].swaps.keys()
    return all(not rival.listed and rival.swaps.keys() <= keys for rival in fit.rivals)


def _is_of_a_kind(fit: Fit, best: Fit) -> bool:
    kin = [rival.kin for rival in fit.rivals] == [best.rivals[0].kin]
    return kin and fit.weight >= 0.6 and fit.places == best.places


def _is_slight(trials: Trials, fit: Fit) -> bool:
    """Whether the evidence is too little for a name, though enough to charge the lines once."""
    first, *others = trials.script.written.values()
    if not others and np.shape(first) == (1,) and fit.chance > 0.02:
        return True  # a round number is all that there is
    if fit.support < 1 and fit.weight < 0.5 and any(rival.data for rival in fit.rivals):
        return True  # a rare misreading that no number shows, where any wrong value would do
    if not fit.in_numbers:  # many mistakes would give one yes or no
        is_lone = len(fit.places) == 1 and isinstance(trials.script.written[trials.target], bool)
        return fit.odds < (5 if is_lone else 0.9)
    keys = {key for key, _ in fit.places}
    left = any(place[0] in keys for place in trials.wrong if place not in fit.places)
    return left and fit.weight < 0.5  # the line is wrong again, and not in this way


def _source(trials: Trials, fit: Fit) -> Place | None:
    """The first unwritten line that the fit's rivals change."""
    mine = Walk(trials.script, (*trials.walk.rivals, *fit.rivals)).exact
    changed = (
        place
        for place in trials.suspects[:-1]
        if not same(outcome(mine, place), outcome(trials.walk.exact, place))
    )
    return next(changed, None)


def _only_line(trials: Trials, fits: list[Fit]) -> str:
    """The key of the line on which these fits agree, if they are common mistakes in one rule."""
    if any(len(fit.rivals) > 1 or fit.weight < 0.1 for fit in fits):
        return ""
    if not all(fit.rivals[0].swaps for fit in fits):
        return ""
    keys = {(_source(trials, fit) or trials.target)[0] for fit in fits}
    return keys.pop() if len(keys) == 1 else ""


def _come_to_one(trials: Trials, fits: list[Fit]) -> bool:
    """Whether known mistakes in one step are one wrong decision, or agree from any start."""
    if not all(len(fit.rivals) == 1 and fit.rivals[0].listed and fit.weight > 0.25 for fit in fits):
        return False
    if len({_topic(trials, fit) for fit in fits}) > 1:
        return False
    lines = trials.walk.working.lines
    forms = [lines[key].form for fit in fits for key in fit.rivals[0].swaps or [trials.target[0]]]
    if all(fit.rivals[0].swaps for fit in fits) and not any(isinstance(f, Numbers) for f in forms):
        return True
    return all(_agree_elsewhere(trials, fits[0], fit) for fit in fits[1:])


def _topic(trials: Trials, fit: Fit) -> str:
    place = _source(trials, fit) or trials.target
    return fit.rivals[0].topic or trials.walk.working.lines[place[0]].topic


def _alike(trials: Trials, best: Fit, other: Fit) -> bool:
    """Whether the other is only the same rule in other words, here and from other starts."""
    keys = [{key for rival in fit.rivals for key in rival.swaps} for fit in (best, other)]
    if other.words == best.words:
        return True
    if (
        other.weight > 0.5
        or other.weight == best.weight
        or (keys[0].isdisjoint(keys[1]) and any(keys))
    ):
        return False
    return _agree_elsewhere(trials, best, other)


def _agree_elsewhere(trials: Trials, best: Fit, other: Fit) -> bool:
    """Whether two fits give the same lines from other starts too."""
    working, random = trials.walk.working, np.random.default_rng(0)
    for size in (0.02, 0.02, 0.5, 1.0):
        moved = {
            key: value + size * random.normal(size=value.shape)
            for key, value in working.data.items()
            if isinstance(value, np.ndarray)
        }
        one, two = (
            Values(working, rules_under(working, fit.rivals), moved | dict(fit.rivals[0].data))
            for fit in (best, other)
        )
        if not all(same(outcome(one, place), outcome(two, place)) for place in best.places):
            return False
    return True
