"""Name the mistake in a student's function: a rival rule that gives the same wrong results."""

from collections.abc import Callable, Sequence, Set
from typing import Any

from nmlib.working.description import FAILURES, Values, Working
from nmlib.working.rivals import Rival, rules_under
from nmlib.working.rules import Expr

Trial = tuple[Working, list[Rival], Callable[[Callable[[int], Any]], bool]]
"""A case's working, its known mistakes, and whether the function agrees with some results."""


def slip_in(key: str, trials: Sequence[Callable[[], Trial]]) -> str | None:
    """The one known mistake whose line `key` agrees with the student's function in every trial."""
    left: dict[object, Rival] | None = None
    for trial in trials:
        working, listed, agrees = trial()
        if left is not None:
            words = {rival.words for rival in left.values()}
            listed = [rival for rival in listed if rival.words in words]
        known = {_identity(rival): rival for rival in reversed(listed)}
        rivals = {name: r for name, r in known.items() if left is None or name in left}
        usual = working.values()
        fits_anyway = _fits(usual, key, agrees)
        used = {part for line, k in [*usual.known] for part in _reached(usual, line, k)}
        left = {
            name: rival
            for name, rival in rivals.items()
            if (
                _fits(Values(working, rules_under(working, [rival])), key, agrees)
                if any(not used.isdisjoint(swaps) for swaps in rival.swaps.values())
                else fits_anyway
            )
        }
        if not left:
            return None
    found = list({rival.words: rival for rival in (left or {}).values()}.values())
    likeliest = [r for r in found if r.weight > 0.4 * max(r.weight for r in found)]
    if len(likeliest) == 1:
        return likeliest[0].words
    kin = {rival.kin for rival in likeliest}
    return (kin.pop() or None) if len(kin) == 1 else None


def _identity(rival: Rival) -> object:
    """A mistake and the lines that it is made in, whatever the number of variables."""
    return rival.words, frozenset(key.rstrip("0123456789") for key in rival.swaps)


def _reached(values: Values, key: str, k: int) -> Set[Expr]:
    """The parts of a line's rule in which a change can matter."""
    try:
        return values.lines[key].rule.reached(values, k)
    except FAILURES:
        return values.lines[key].rule.walk()


def _fits(values: Values, key: str, agrees: Callable[..., bool]) -> bool:
    try:
        return agrees(lambda k: values[key, k])
    except FAILURES:
        return False
