"""A calculation as a chain of quantities, each computed from the data and the earlier ones."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from nmcourse.homework.hand.forms import Form

Rule = Callable[[Any], Any]


@dataclass(frozen=True)
class Slip:
    """A known mistake. The advice names it and holds no number from any variant."""

    title: str
    advice: str


@dataclass(frozen=True)
class Quantity:
    """One line of a calculation. Without a form it is working that the student is not asked for.

    `rule(s)` reads the data and earlier quantities as attributes of `s`. Each slip has the rule
    that a student who makes it follows. `links` says which names the rules' own names stand for.
    `also` is a second right way to the value, which rounding may set apart from the first.
    """

    name: str
    label: str
    form: Form | None
    rule: Rule
    slips: Mapping[Slip, Rule] = field(default_factory=dict)
    links: Mapping[str, str] = field(default_factory=dict)
    also: Rule | None = None


Chain = list[Quantity]


class Scope:
    """What a rule sees: values by their linked names. It remembers which were read."""

    def __init__(self, values: Any, links: Mapping[str, str]) -> None:
        self._values, self._links = values, links
        self.read: set[str] = set()

    def __getattr__(self, name: str) -> Any:
        name = self._links.get(name, name)
        self.read.add(name)
        return self._values[name]


class Working:
    """A chain worked out from its data, on demand, rightly or with one slip made throughout."""

    def __init__(self, chain: Chain, data: Mapping[str, Any], slip: Slip | None = None) -> None:
        self._chain = {quantity.name: quantity for quantity in chain}
        self._values = dict(data)
        self._slip: Any = slip

    def __getitem__(self, name: str) -> Any:
        if name not in self._values:
            quantity = self._chain[name]
            rule = quantity.slips.get(self._slip, quantity.rule) if self._slip else quantity.rule
            self._values[name] = rule(Scope(self, quantity.links))
        return self._values[name]

    def __getattr__(self, name: str) -> Any:
        return self[name]


def numbered(chain: Chain, suffix: object, **links: str) -> Chain:
    """A copy of a chain with `_suffix` on its names, so that it can be used more than once.

    `links` names the chain's inputs, and any of its quantities that should be called otherwise.
    """
    names = {q.name: f"{q.name}_{suffix}" for q in chain} | links
    return [
        replace(
            quantity,
            name=names[quantity.name],
            links=names | {own: names.get(to, to) for own, to in quantity.links.items()},
        )
        for quantity in chain
    ]


def part(s: Any, chain: Chain) -> Scope:
    """One numbered copy of a chain within a working, under the chain's own names."""
    return Scope(s, chain[0].links)


def slips_of(chain: Iterable[Quantity]) -> list[Slip]:
    """Every slip that can be made in a chain, once each."""
    return list(dict.fromkeys(slip for quantity in chain for slip in quantity.slips))
