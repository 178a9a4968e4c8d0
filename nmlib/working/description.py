"""A method's hand working: the lines that a student writes in each iteration, and their values."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from nmlib.working.forms import Form, Numbers
from nmlib.working.numbers import is_numeric
from nmlib.working.rules import BEFORE, LOOK_UP, Expr, Op, as_expr

Place = tuple[str, int]
"""A line's key and its iteration, from 1. An opening line is in iteration 1 only."""

FAILURES = (ArithmeticError, TypeError, ValueError, LookupError)
"""What a rule may raise on a student's numbers, which can lead anywhere."""

_F = Op("{0}({1})", lambda f, x: f(x))


class Aside(NamedTuple):
    """Something else that a line's key is naturally taken to mean. It may have another `form`.

    Unless it is `sure`, a mistake could give the same, so the rest of the working must tell.
    """

    words: str
    rule: Expr
    sure: bool = False
    form: Form | None = None


class Search(NamedTuple):
    """The lines of a search along `d`, whose t a student may count from elsewhere or scale."""

    d: Expr
    origin: Expr | None  # what t is where the search starts, in its other usual form
    keys: tuple[str, ...]  # the direction itself, the polynomial in t, and places on the line


class Column(NamedTuple):
    """Lines that a table may have `rows` early or late. Each has what it is before iteration 1."""

    rows: int
    first: Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class Line:
    """One quantity. Without a `form` it is a step of thought that nobody writes down."""

    key: str
    symbol: str
    label: str
    form: Form | None
    rule: Expr
    topic: str = ""  # the key of the lesson section to reread
    family: str = ""  # lines of one family share a rule, as do those for each axis
    opening: bool = False  # worked once, before the first iteration
    again: Expr | None = None  # what an opening line stands for in later iterations
    when: Expr | None = None  # where this fails, the iteration has no such line
    also: tuple[Expr, ...] = ()  # other right ways to the value
    loose: int = 0  # so many of those give other values, which later lines may rest on unwritten
    unit: Expr | None = None  # it may be written as so many times its value
    asides: tuple[Aside, ...] = ()
    spare: Expr | None = None  # one more row that its list may have
    beside: str = ""  # it lists values in the order of this other line
    twin: str = ""  # the line that is meant if the answer has that one's form, and not its own
    told: str = ""  # the rule in words, where its symbols would be hard to read

    @property
    def hint(self) -> str:
        """The rule in symbols, or in words."""
        if self.told:
            return self.told
        rule = self.rule.text()
        if self.rule.op.shown == "" and rule.startswith("["):
            rule = rule[1:-1]
        return f"{self.sign} = {rule}" if rule and self.sign not in ("", rule) else rule

    @property
    def sign(self) -> str:
        """The symbol, if it is one and not words."""
        return "" if re.match("the |[a-z]{4}", self.symbol) else self.symbol


class Working:
    """Lines in the order in which they are worked, and the data that they start from.

    A description adds each line with `line`, and uses what that returns in later rules.
    """

    def __init__(self, f: Any = None, n: int = 2, **data: Any) -> None:
        self.n, self.data = n, {"f": f, **data}
        self.lines: dict[str, Line] = {}
        self.named: list[Expr] = []  # all that has a name, and so can be taken for something else
        self.synonyms: dict[str, str] = {}
        self.searches: list[Search] = []
        self.columns: list[Column] = []
        self.topic = ""  # that of the lines to come
        self.f = Expr(LOOK_UP, item="f", symbol="f", words="the function")
        self.point, self.vector = Numbers((n,), role="point"), Numbers((n,), role="vector")

    def given(self, key: str, value: Any, symbol: str, words: str, role: str = "factor") -> Expr:
        """A datum of the problem."""
        self.data[key] = value
        return self.name(Expr(LOOK_UP, item=key, role=role), symbol, words)

    def having(self, **data: Any) -> "Working":
        """A copy with other data. Changing it leaves this one as it is."""
        other = copy(self)
        other.data, other.lines = self.data | data, dict(self.lines)
        other.named, other.synonyms = list(self.named), dict(self.synonyms)
        other.searches, other.columns = list(self.searches), list(self.columns)
        return other

    def name(self, expr: Expr, symbol: str, words: str) -> Expr:
        """Give part of a rule a name, as X₃ is the worst vertex."""
        self.named.append(expr.but(symbol=symbol, words=words))
        return self.named[-1]

    def before(self, key: str, first: Any, symbol: str, words: str) -> Expr:
        """The line `key` of the last iteration; in iteration 1, `first`."""
        first = as_expr(first)
        return self.name(Expr(BEFORE, (first,), key, role=first.role), symbol, words)

    def line(
        self, key: str, symbol: str, label: str, form: Form | None, rule: Any, **more: Any
    ) -> Expr:
        """Add a line; `more` sets the other fields of a `Line`."""
        rule, more = as_expr(rule), {"topic": self.topic, "family": key} | more
        self.lines[key] = Line(key, symbol, label, form, rule, **more)
        role = form.role if isinstance(form, Numbers) else rule.role
        return self.name(Expr(LOOK_UP, item=key, role=role), symbol or label, label)

    def __getitem__(self, key: str) -> Expr:
        """A line or a datum, for use in a rule."""
        return next(expr for expr in self.named if expr.op is LOOK_UP and expr.item == key)

    def at(self, point: Expr) -> Expr:
        """f at a point."""
        return _F(self.f, point).but(role="value")

    def value(self, key: str, point: Expr, rule: Expr | None = None, **more: Any) -> Expr:
        """Add the line for f at a named point. `rule` says how, if that value is known already."""
        form, fresh = Numbers(role="value"), self.at(point)
        if rule is not None:
            more["also"] = (fresh,)
            for words, instead, weight, kin in point.mistakes:  # another point has another value
                rule = rule.mistaken({words: self.at(instead)}, weight, kin)
        symbol, label = f"f({point.symbol})", f"the value at {point.words}"
        more = {"family": "f"} | more
        return self.line(key, symbol, label, form, fresh if rule is None else rule, **more)

    def change(self, key: str, **fields: Any) -> None:
        """Alter a line. A `rule` that is a plain value makes the line a datum."""
        if "rule" in fields:
            fields["rule"] = as_expr(fields["rule"])
        self.lines[key] = replace(self.lines[key], **fields)

    def aside(self, key: str, words: str, rule: Any, **more: Any) -> None:
        """Let a line's key stand for something else too; `more` sets the rest of an `Aside`."""
        self.change(key, asides=(*self.lines[key].asides, Aside(words, as_expr(rule), **more)))

    def late(self, **first: Any) -> None:
        """Let a table have these lines at the top of the next row, and `first` in its first."""
        self.columns.append(Column(1, first))

    def early(self, *keys: str) -> None:
        """Let a table have these lines at the end of the row before."""
        self.columns.append(Column(-1, dict.fromkeys(keys)))

    def put_after(self, key: str, line: Line) -> None:
        """Add a line after that of `key`, or else first."""
        lines = [(k, old) for k, old in self.lines.items() if k != line.key]
        index = next((i for i, (k, _) in enumerate(lines, 1) if k == key), 0)
        lines.insert(index, (line.key, line))
        self.lines = dict(lines)

    def keys(self, k: int) -> list[str]:
        """What a student may write down in iteration k, in order."""
        return [
            key for key, line in self.lines.items() if line.form and (k == 1 or not line.opening)
        ]

    def called(self, symbol: str) -> Expr:
        """The latest part to have been given this name."""
        return next(expr for expr in reversed(self.named) if expr.symbol == symbol)

    def values(self) -> "Values":
        """The right working, as `values["centroid", 1]`. Each line is worked when it is wanted."""
        return Values(self)


class Values:
    """A working worked out on demand, by the right rules or with some `rules` and `data` replaced.

    `keep(place, work)` decides what is carried on from a line, given a function that works it.
    """

    def __init__(
        self,
        working: Working,
        rules: Mapping[Any, Expr] | None = None,  # see `rivals.rules_under`
        data: Mapping[str, Any] | None = None,
        keep: Callable[[Place, Callable[[], Any]], Any] | None = None,
    ) -> None:
        self.lines, self.rules, self.keep = working.lines, rules or {}, keep
        self.data = {**working.data, **data} if data else working.data
        self.known: dict[Place, Any] = {}
        self._failed: dict[Place, type[Exception]] = {}  # a search with no end is slow to repeat
        self.read: set[Place] | None = None  # if a set, it collects what is looked up

    def __getitem__(self, place: Place) -> Any:
        if self.read is None:
            if place in self.known:
                return self.known[place]
            if place[0] not in self.lines:
                return self.data[place[0]]
        line = self.lines.get(place[0])
        if line is None:
            if self.read is not None:
                self.read.add((place[0], 0))
            return self.data[place[0]]
        if line.opening:
            place = place[0], 1
        if self.read is not None:
            self.read.add(place)
        if place not in self.known:
            if place in self._failed:
                raise self._failed[place]
            read, self.read = self.read, None
            try:
                if place[1] > 3 and (place[0], place[1] - 2) not in self.known:
                    self._catch_up(place[1] - 2)
                rule = self.rule(place) if self.rules else line.rule
                if self.keep:
                    self.known[place] = self.keep(place, lambda: rule.on(self, place[1]))
                else:
                    self.known[place] = rule.on(self, place[1])
            except ArithmeticError as error:
                self._failed[place] = type(error)
                raise
            finally:
                self.read = read
        return self.known[place]

    def rule(self, place: Place) -> Expr:
        if not self.rules:
            return self.lines[place[0]].rule
        return self.rules.get(place, self.rules.get(place[0], self.lines[place[0]].rule))

    def applies(self, place: Place) -> bool:
        """Whether the iteration has this line."""
        when = self.rules.get((*place, "when"), self.rules.get((place[0], 0, "when")))
        when = self.lines[place[0]].when if when is None else when
        return when is None or bool(when.on(self, place[1]))

    def answer(self, place: Place, rule: Expr | None = None) -> Any:
        """What the line should say, given the lines before it: None if there is no such line."""
        if not self.applies(place):
            return None
        return (self.rule(place) if rule is None else rule).on(self, place[1])

    def inputs(self, place: Place) -> set[Place]:
        """The lines that this one reads, and the data, whose iteration is 0."""
        self.read = read = set[Place]()
        try:
            self.answer(place)
        except FAILURES:
            pass
        finally:
            self.read = None
        return read

    def _catch_up(self, last: int) -> None:
        """Work what earlier iterations hand on, oldest first, so that no recursion gets deep."""
        if not hasattr(self, "_carried"):
            parts = (part for line in self.lines.values() for part in line.rule.walk())
            self._carried, self._reached = {p.item for p in parts if p.op is BEFORE}, 0
        while self._reached < last:
            self._reached += 1
            for key in sorted(self._carried):
                self[key, self._reached]


def outcome(values: Values, place: Place, rule: Any = None) -> Any:
    """What a line should say or, given a rule, what that gives there; "nothing" if it fails."""
    with suppress(*FAILURES):
        result = values.answer(place) if rule is None else rule.on(values, place[1])
        return np.asarray(result, dtype=float) if is_numeric(result) else result
    return "nothing"
