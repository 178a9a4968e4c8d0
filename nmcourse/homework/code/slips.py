"""Name the mistake in a student's function: a rival rule that gives the same wrong results."""

from collections.abc import Callable, Sequence
from typing import Any

from nmlib.working.description import FAILURES, Values, Working
from nmlib.working.rivals import Rival, rules_under

Trial = tuple[Working, list[Rival], Callable[[Callable[[int], Any]], bool]]
"""A case's working, its known mistakes, and whether the function agrees with some results."""


def slip_in(key: str, trials: Sequence[Callable[[], Trial]]) -> str | None:
    """The one known mistake whose line `key` agrees with the student's function in every trial."""
    left: dict[object, Rival] | None = None
    for trial in trials:
        working, listed, agrees = trial()
        known = {_identity(rival): rival for rival in reversed(listed)}
        rivals = {name: r for name, r in known.items() if left is None or name in left}
        left = {name: r for name, r in rivals.items() if _fits(working, r, key, agrees)}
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


def _fits(working: Working, rival: Rival, key: str, agrees: Callable[..., bool]) -> bool:
    values = Values(working, rules_under(working, [rival]))
    try:
        return agrees(lambda k: values[key, k])
    except FAILURES:
        return False
