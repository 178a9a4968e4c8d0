"""A rival is what a student might follow in place of a right rule. Here are the known ones."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any

from nmlib.working.description import Line, Working
from nmlib.working.rules import Expr

Swaps = Mapping[Expr, Expr]


@dataclass(eq=False)
class Rival:
    """A mistake. `weight` says how common it is thought to be.

    It `swaps` parts of some lines' rules, in every iteration or `only` in some, or replaces some
    `data`. `flip` says whether the student's values are then those of −f. A `serious` mistake
    removes the point of the problem.
    """

    said: str | Callable[[], str]  # few of the general rivals ever need their words
    weight: float
    swaps: Mapping[str, Swaps] = field(default_factory=dict)
    data: Mapping[str, Any] = field(default_factory=dict)
    only: tuple[int, ...] = ()
    flip: bool | None = None
    kin: str = ""
    topic: str = ""
    serious: bool = False
    listed: bool = True  # or it is one of the many general changes
    change: str = ""  # which of those it is, whatever the line

    @cached_property
    def words(self) -> str:
        return self.said if isinstance(self.said, str) else self.said()


def rules_under(working: Working, rivals: Sequence[Rival]) -> dict[Any, Expr]:
    """The rules that these rivals change: by key, or by place for one iteration only.

    The test of whether a line is needed is at (key, its iteration or 0, "when").
    """
    rules: dict[Any, Expr] = {}
    for only in {k for rival in rivals for k in rival.only or (0,)}:
        active = [rival for rival in rivals if not rival.only or only in rival.only]
        for key in {key for rival in active for key in rival.swaps}:
            swaps = {old: new for rival in active for old, new in rival.swaps.get(key, {}).items()}
            line = working.lines[key]
            if (rule := swapped(line.rule, swaps)) is not line.rule:
                rules[(key, only) if only else key] = rule
            if line.when is not None and (when := swapped(line.when, swaps)) is not line.when:
                rules[key, only, "when"] = when
    return rules


def swapped(rule: Expr, swaps: Swaps) -> Expr:
    def change(part: Expr) -> Expr | None:
        if part not in swaps:
            return None
        rest = {old: new for old, new in swaps.items() if old is not part}
        return swapped(swaps[part], rest) if rest else swaps[part]

    return rule.changed(change, swaps.keys())


def listed(working: Working) -> list[Rival]:
    """The mistakes that the description lists: made throughout, in a family, or in a line."""
    return list(_listed(*working.lines.values()))


@lru_cache(maxsize=16)
def _listed(*lines: Line) -> list[Rival]:
    found: dict[tuple[str, str], Rival] = {}
    for line in lines:
        for part in every_part(line):
            for words, instead, weight, kin in part.mistakes:
                for scope, share in (("", 1), (line.family, 0.5), (f"only {line.key}", 0.15)):
                    if not (rival := found.get((words, scope))):
                        rival = found[words, scope] = Rival(words, weight * share, kin=kin)
                    rival.swaps.setdefault(line.key, {})[part] = instead  # type: ignore[attr-defined]
    # A mistake in what to try next cannot be made in the verdict alone: the tries would show.
    unseen = {line.key for line in lines if not line.form}
    whole = {w for (w, scope), r in found.items() if not scope and unseen & r.swaps.keys()}
    # Nor is a part of a mistake called by the name of the whole, if it has a name of its own.
    named = {_made(rival): words for (words, scope), rival in found.items() if not scope}
    kept = (
        rival
        for (words, scope), rival in found.items()
        if not (scope and words in whole and rival.swaps.keys() == {"operation"})
        if not scope or named.get(_made(rival), words) == words
    )
    widest_first = sorted(kept, key=lambda rival: -rival.weight)
    return list({(r.words, *r.swaps): r for r in reversed(widest_first)}.values())[::-1]


def _made(rival: Rival) -> frozenset[tuple[str, int, int]]:
    pairs = ((key, pair) for key, swaps in rival.swaps.items() for pair in swaps.items())
    return frozenset((key, id(old), id(new)) for key, (old, new) in pairs)


def every_part(line: Line) -> Iterator[Expr]:
    yield from line.rule.walk()
    yield from () if line.when is None else line.when.walk()
