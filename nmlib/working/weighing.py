"""Weigh the rivals that fit against luck and each other, and say no more than that allows."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from nmlib.working.causes import count, distinct, gist, in_kin, one_of, or_else, perhaps
from nmlib.working.changes import STAND_IN
from nmlib.working.description import Place, Values, outcome
from nmlib.working.evidence import Fit
from nmlib.working.fitting import Trials
from nmlib.working.follow import Walk
from nmlib.working.numbers import same
from nmlib.working.rivals import rules_under
from nmlib.working.rounding import grain

LEAD = 2.5  # a rival is put first if it is so much likelier than the next
RANGE = 3.6  # the others are passed over if it is so much likelier, and its own kind at twice that
LUCK = 0.8  # a rival of weight 1 is named if luck would give such a fit less often than this
ARITHMETIC = "You slipped in the arithmetic."


@dataclass(frozen=True)
class Finding:
    """One mistake, and the wrong lines that it accounts for."""

    places: list[Place]
    slip: str | None = None
    detail: str = ""
    topic: str = ""
    serious: bool = False
    source: Place | None = None  # the line where it was made, if that was not written down
    causes: tuple[str, ...] = ()  # the rivals that it may be, likeliest first
    firm: bool = True  # its name would stand even if lines near it were left unexplained
    changes: frozenset[str] = frozenset()  # the general changes that it may be
    telling: str = ""  # the key of an unwritten line that would tell the causes apart


def sift(trials: Trials, found: Iterable[Fit], doubt: float) -> tuple[list[Fit], list[Fit]]:
    """The fits that beat luck and the others, both likeliest first.

    One is dropped if it needs a second mistake where another, nearly as common, gives all.
    """
    fits, lucky = list[Fit](), list[Fit]()
    for fit in sorted(_levelled(trials, list(found)), key=lambda fit: -fit.odds):
        (fits if _beats_luck(trials, fit, doubt) else lucky).append(fit)

    def falls_short(fit: Fit) -> bool:
        fuller = (other for other in fits if set(fit.places) < set(other.places))
        return any(
            other.odds * (4 if len(other.places) == len(trials.wrong) else 1.5) > fit.odds
            for other in fuller
        )

    return [f for f in fits if not falls_short(f)], [f for f in lucky if not falls_short(f)]


def _levelled(trials: Trials, fits: list[Fit]) -> Iterator[Fit]:
    """Fits that part from the closest only by what rounding hides have its evidence."""
    closest = min(fits, key=lambda fit: fit.chance, default=None)
    for fit in fits:
        is_near = closest and fit.places == closest.places and fit.chance > closest.chance
        if closest and is_near and fit.weight * RANGE > closest.weight:
            one, two = _values(trials, fit), _values(trials, closest)
            if not _first_difference(fit.places, one, two):
                fit = fit._replace(chance=closest.chance)
        yield fit


def _luck(trials: Trials, fit: Fit) -> float:
    """The more rivals were tried that are as common, the likelier one is to fit by luck."""
    tried = sum(weight >= fit.weight for weight in trials.seen.values())
    return fit.chance * max(1, tried) / min(1, fit.weight * fit.support)


def _beats_luck(trials: Trials, fit: Fit, doubt: float) -> bool:
    if not fit.in_numbers:
        return fit.odds >= 0.2 * doubt
    luck = LUCK * (2 if trials.is_pinned(fit) else 1)
    if fit.rivals[0].only and len(fit.places) == 1 and fit.weight < 0.1:
        luck /= 2  # a rare mistake, made once, is no likelier than a slip in arithmetic
    if _may_be_a_guess(trials):
        luck /= 20
    if len(fit.places) == len(trials.wrong) and len(trials.sound) > 3 and not fit.rivals[0].only:
        is_sure = fit.rivals[0].listed or len(fit.places) > 1
        luck *= 3 if len(fit.rivals) == 1 and is_sure else 1  # this is no guesswork
    return _luck(trials, fit) * doubt <= luck


def _may_be_a_guess(trials: Trials) -> bool:
    """Whether all that is written is one answer, with two decimals."""
    [value, *others] = trials.script.written.values()
    return not others and 0.01 <= grain(value).min() < 0.1


def named(trials: Trials, fits: list[Fit], lucky: list[Fit]) -> Finding:
    """Name the best fit, with any that cannot be ruled out beside it, unless those are many."""
    best, lines = fits[0], trials.walk.working.lines
    rivalling = _rivalling(trials, best, sorted(fits[1:] + lucky, key=lambda fit: -fit.odds))
    close = [best, *(fit for fit in rivalling if fit.odds * LEAD > best.odds)]
    kinds = set(map(_kin, close))
    shared = _kin(best) if len(kinds) == 1 else ""
    close += [fit for fit in rivalling + fits if shared and _is_of_a_kind(fit, best, rivalling)]
    told = distinct([fit.words for fit in close])
    causes = distinct(told + [fit.words for fit in rivalling if _kin(fit) not in kinds - {""}])
    others = [words for words in causes if len(distinct([*told, words])) > len(told)]
    offered = told + others[: 2 if shared else max(0, 3 - count(told))]
    stands_out = _stands_out(trials, fits + lucky, offered, kinds - {""})
    others = offered[len(told) :] + [ARITHMETIC] * _may_be_arithmetic(trials, best)
    source = _source(trials, best)
    slip, detail = None, ""
    is_any_f = best.support < 1 and count(causes) > 2 and "f" in best.rivals[0].data
    if is_any_f or _is_slight(trials, best, source):  # many an f would lead to the same decisions
        is_likely = best.weight > 0.25 or _luck(trials, best) < 0.01
        guess = f" {perhaps(causes)}" * (len(causes) < 4 and is_likely)
        detail = (shared * (trials.suspects == [trials.target]) + guess).strip()
    elif stands_out and shared and (len(told) > 1 or ". " not in told[0]):
        slip = or_else(in_kin(shared, told, sure=best.in_numbers), others)
    elif stands_out and count(told) == 1:
        slip = or_else(one_of(told), others)
    elif stands_out and count(told) == 2 and count(told + others) < 4:
        slip = one_of(told + others)
    else:
        guess = f" {perhaps(causes)}" * (count(causes) < 5)
        detail = (
            "More than one mistake gives these numbers." * (count(causes) > 1) + guess
        ).strip()
    topic = best.rivals[0].topic or lines[(source or trials.target)[0]].topic
    return Finding(
        best.places, slip, detail, topic if slip else "",
        serious=bool(slip) and any(rival.serious for rival in best.rivals),
        source=source, causes=tuple(causes), firm=_luck(trials, best) < 1e-3,
        telling=_telling(trials, best, rivalling),
        changes=frozenset(_changes(close, fits)) - {""},
    )  # fmt: skip


def guessed(trials: Trials, lucky: list[Fit]) -> Finding | None:
    """A mistake that may fit by luck is still worth a look, if all else is sound."""
    whole = [fit for fit in lucky if fit.places == trials.wrong]
    whole = [fit for fit in whole if fit.weight >= (0.05 if trials.is_thorough(fit) else 0.1)]
    causes = distinct([fit.words for fit in whole if fit.odds * LEAD > whole[0].odds])
    if len(trials.sound) > 3 and 0 < count(causes) < 3:
        return Finding([trials.target], detail=perhaps(causes))
    return None


def _changes(close: list[Fit], fits: list[Fit]) -> list[str]:
    """The likely general changes, and any mix-up of two quantities that gives the same lines."""
    twins = (fit.rivals[0].change for fit in fits if fit.places == close[0].places)
    return [fit.rivals[0].change for fit in close] + [c for c in twins if STAND_IN in c]


def _kin(fit: Fit) -> str:
    return fit.rivals[0].kin if len(fit.rivals) == 1 else ""


def _stands_out(trials: Trials, fits: list[Fit], offered: list[str], kinds: set[str]) -> bool:
    """Whether the causes on offer outweigh all the other known ones that fit.

    A cause in another line counts double, as the name would then send the student to the wrong
    step. Where round numbers end a long way that is not shown, mistakes that nobody listed lead
    there as readily as those do, so more is asked.
    """
    causes = {gist(fit.words): fit for fit in sorted(fits, key=lambda fit: fit.odds)}
    told = tuple(map(gist, offered))
    mine = {words for words, f in causes.items() if words.startswith(told) or _kin(f) in kinds}
    odds = sum(causes[words].odds for words in mine)
    lines = {key for words in mine for key in causes[words].rivals[0].swaps}
    rest = sum(
        fit.odds * (2 if lines.isdisjoint(fit.rivals[0].swaps) and not fit.rivals[0].data else 1)
        for words, fit in causes.items()
        if words not in mine and fit.rivals[0].listed
    )
    is_blind = trials.unshown > max(11, 3 * len(trials.sound)) and _luck(trials, fits[0]) > 0.05
    return odds >= (4 if is_blind else 0.6) * rest


def _rivalling(trials: Trials, best: Fit, others: list[Fit]) -> list[Fit]:
    """The other fits that are likely enough to be spoken of, and are not the best in disguise."""

    def counts(fit: Fit) -> bool:
        is_listed = all(rival.listed for rival in fit.rivals)
        if _kin(best) and _is_general_twin(fit, best):
            return False  # a general change to the same lines is one more of that kind
        if any(_includes(fit, other) for other in (best, *others) if other.odds >= fit.odds):
            return False
        reach = RANGE * (2 if _kin(fit) and _kin(fit) == _kin(best) else 1)
        return fit.odds * (reach if is_listed else LEAD) > best.odds

    return [fit for fit in list(filter(counts, others))[:16] if not _alike(trials, best, fit)]


def _is_general_twin(fit: Fit, best: Fit) -> bool:
    keys = best.rivals[0].swaps.keys()
    return all(not rival.listed and rival.swaps.keys() <= keys for rival in fit.rivals)


def _includes(fit: Fit, other: Fit) -> bool:
    """Whether a fit is another's mistake and more, of which the more does not show."""
    mine, theirs = (
        {new for rival in each.rivals for swaps in rival.swaps.values() for new in swaps.values()}
        for each in (fit, other)
    )
    return bool(theirs) and theirs < mine and fit.places == other.places


def _is_of_a_kind(fit: Fit, best: Fit, rivalling: list[Fit]) -> bool:
    """A decision is the same for many mistakes of one kind, so each common one is offered."""
    if _kin(fit) != _kin(best):
        return False
    is_common = not best.in_numbers and fit.weight >= 0.6 and fit.places == best.places
    return is_common or any(fit is other for other in rivalling)


def _may_be_arithmetic(trials: Trials, fit: Fit) -> bool:
    """Whether all that shows is one number, off roundly, by a rare rule, or as a guess is."""
    is_lone = fit.in_numbers and len(fit.places) == 1 and not trials.is_pinned(fit)
    is_round = fit.chance > 0.1 * min(1, fit.weight * fit.support)
    is_rare = fit.rivals[0].only or not (fit.rivals[0].listed or trials.is_thorough(fit))
    return bool(is_lone and (is_round or is_rare or _may_be_a_guess(trials)))


def _is_slight(trials: Trials, fit: Fit, source: Place | None) -> bool:
    """Whether the evidence is too little for a name, though enough to charge the lines once."""
    first, *others = trials.script.written.values()
    if not others and np.shape(first) == (1,) and fit.chance > 0.02:
        return True  # a round number is all that there is
    if fit.support < 1 and fit.weight < 0.5 and any(rival.data for rival in fit.rivals):
        return True  # a rare misreading that no number shows, where any wrong value would do
    if source and fit.weight < 0.2 and (fit.support < 1 or trials.unshown > 5):
        return True  # one of the many rare changes, to a line that does not show
    if not fit.in_numbers and len(fit.rivals) > 1:
        return True  # some pair gives nearly any decisions
    if not fit.in_numbers:  # many mistakes would give one yes or no
        is_lone = len(fit.places) == 1 and isinstance(trials.script.written[trials.target], bool)
        return fit.odds < (5 if is_lone else 0.9)
    keys = {key for key, _ in fit.places}
    left = any(place[0] in keys for place in trials.wrong if place not in fit.places)
    return left and fit.weight < 0.5  # the line is wrong again, and not in this way


def _values(trials: Trials, fit: Fit) -> Values:
    return Walk(trials.script, (*trials.walk.rivals, *fit.rivals)).exact


def _source(trials: Trials, fit: Fit) -> Place | None:
    """The first unwritten line that the fit's rivals change."""
    return _first_difference(trials.suspects[:-1], _values(trials, fit), trials.walk.exact)


def _telling(trials: Trials, best: Fit, rivalling: list[Fit]) -> str:
    """The first line that could have been written, and that the likeliest causes part in."""
    shown = [p for p in trials.suspects[:-1] if trials.walk.working.lines[p[0]].form]
    others = [fit for fit in rivalling if len(distinct([best.words, fit.words])) > 1][:3]
    mine = _values(trials, best)
    parts = {_first_difference(shown, mine, _values(trials, other)) for other in others}
    return next((f"{key} in iteration {k}" for key, k in shown if (key, k) in parts), "")


def _first_difference(places: list[Place], one: Values, two: Values) -> Place | None:
    return next((p for p in places if not same(outcome(one, p), outcome(two, p))), None)


def _alike(trials: Trials, best: Fit, other: Fit) -> bool:
    """Whether the other is only the same rule in other words, here and from other starts.

    Known mistakes of different kinds are not, though they always agree: either may be the cause.
    """
    keys = [{key for rival in fit.rivals for key in rival.swaps} for fit in (best, other)]
    if other.words == best.words:
        return True
    is_apart = other.rivals[0].listed and not (_kin(best) and _kin(other) == _kin(best))
    if is_apart or other.weight > 0.5 or other.weight == best.weight:
        return False
    if keys[0].isdisjoint(keys[1]) and any(keys):
        return False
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
        if _first_difference(best.places, one, two):
            return False
    return True
