"""The task that is answered with numbers: some lines of a working from `nmlib.working`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from nmcourse.homework.task import Data, Task, TaskMark
from nmcourse.homework.variants.draws import Draws
from nmcourse.homework.variants.exact import as_floats, as_fractions
from nmlib.working.decisions import YesNo
from nmlib.working.description import Place, Values, Working
from nmlib.working.forms import Form
from nmlib.working.function import minimand
from nmlib.working.marking import mark
from nmlib.working.records import Marking
from nmlib.working.rules import Expr, Op, custom

_OPTIONAL = ("trial", "f_trial")
_ADDED = dict.fromkeys(_OPTIONAL, ", or None") | {"operation": " that gives the new simplex"}


def iteration(k: int, **keys: str) -> dict[str, Place]:
    """Some variables, each with the key of its line in iteration k."""
    return {variable: (key, k) for variable, key in keys.items()}


def in_turn(*rules: Expr) -> Expr:
    """A rule that is the first of these in iteration 1, the second in iteration 2, and so on."""
    return Op("", lambda expr, values, k: expr.args[k - 1].on(values, k), lazy=True)(*rules)


class Key:
    """A right working, read as `s.name` for a datum, a variable or a line of one iteration.

    A line that the iteration does not have is None. `s(2)` reads the lines of iteration 2.
    """

    def __init__(self, values: Values, asked: Mapping[str, Place], k: int = 1) -> None:
        self._values, self._asked, self._k = values, asked, k

    def __call__(self, k: int) -> "Key":
        return Key(self._values, {}, k)

    def __getitem__(self, name: str) -> Any:
        place = self._asked.get(name, (name, self._k))
        absent = place[0] in self._values.lines and not self._values.applies(place)
        return None if absent else self._values[place]

    def __getattr__(self, name: str) -> Any:
        return self[name]


@dataclass(frozen=True, kw_only=True, eq=False)
class HandTask(Task):
    """A calculation by hand. `working(**data)` describes it, and `asked` picks the answers from it.

    `draw` proposes integer or fractional data until `fair` accepts their exact `Key`. One of
    `wishes` is drawn first and is `s.wish` to `fair`, to spread the cases evenly over a class.
    `then` adds data that are chosen to suit the working. All four are part of the variant format,
    and so is every rule that they read.
    """

    kind: str = "hand"
    working: Callable[..., Working]
    asked: Mapping[str, Place]
    draw: Callable[[Draws], Data]
    fair: Callable[[Any], Any] = lambda s: True
    wishes: tuple[Any, ...] = (None,)
    then: Callable[[Any], Data] | None = None
    iterates: bool = True  # whether the working's iterations are iterations to the student too
    maximum: bool = False  # the datum f is to be maximised
    called: Mapping[str, str] = field(default_factory=dict)  # labels to replace the working's
    known_as: Mapping[str, str] = field(default_factory=dict)  # the working's keys for our data
    foreign: Callable[[Data, Data], bool] | None = None  # whether answers are another variant's

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self.asked)

    @property
    def labels(self) -> dict[str, str]:
        """What each variable stands for, as the students' notebook says beside it."""
        labels = {}
        for name in self.asked.keys() & self.names:
            line = self.pattern.lines[self.asked[name][0]]
            more = ": True or False" if isinstance(line.form, YesNo) else ""
            labels[name] = line.label + _ADDED.get(line.key, more)
        return {name: self.called.get(name) or labels[name] for name in self.names}

    def variant(self, draws: Draws) -> Data:
        wish = draws.choice(self.wishes)
        while True:
            data = self.draw(draws)
            key = self.exact(data | {"wish": wish})
            if self.fair(key):
                return data | (self.then(key) if self.then else {})

    def exact(self, data: Data) -> Key:
        """The right working in fractions, on which no machine differs from another."""
        given = {self.known_as.get(name, name): v for name, v in self._fractions(data).items()}
        return Key(Values(self.pattern, data=given), self.asked)

    @cached_property
    def pattern(self) -> Working:
        """The working of some variant. Its rules serve for all, and take long to put together."""
        return self.working(**self._fractions(self.draw(Draws())))

    def describe(self, data: Data) -> Working:
        """The working of a student's data, in floats and with an f that can be misread."""
        given = {name: as_floats(value) for name, value in data.items()}
        if "f" in data and self.kind == "hand":
            given["f"] = minimand(data["f"].formula, self.pattern.n, self.maximum)
        return self.working(**given)

    def mark(self, data: Data, answers: Data) -> TaskMark:
        given = {  # None is an answer only for a point that the rules may not try
            name: value
            for name, value in answers.items()
            if name in self.asked and (value is not None or self.asked[name][0] in _OPTIONAL)
        }
        marking = mark(self.describe(data), self.asked, given, strict=True)
        if self.foreign and marking.mistakes and not marking.mistakes[0].slip:
            read = {a.name: a.given for a in marking.answers if a.outcome != "unreadable"}
            marking = _unfollowed(marking) if self.foreign(data, read) else marking
        return self.marked(self.presented(marking))

    def presented(self, marking: Marking) -> Marking:
        """The records, all in one iteration if the task does not iterate."""
        if self.iterates:
            return marking
        return replace(marking, answers=[replace(a, iteration=1) for a in marking.answers])

    def _fractions(self, data: Data) -> Data:
        exact = {name: v if name == "wish" else as_fractions(v) for name, v in data.items()}
        return exact | ({"f": -data["f"]} if self.maximum else {})


def _unfollowed(marking: Marking) -> Marking:
    answers = [
        replace(a, outcome="wrong") if a.outcome == "follows" else a for a in marking.answers
    ]
    note = "These answers do not fit your numbers, so nothing is followed through."
    return replace(marking, answers=answers, notes=[*marking.notes, note])


@dataclass(frozen=True)
class Question:
    """A quantity that belongs to no method's working. Without a `form` it is not asked.

    `rule(s)` reads the data and earlier questions as `s.name`. `slips` has each mistake's rule.
    """

    name: str
    label: str
    form: Form | None
    rule: Callable[[Any], Any]
    slips: Mapping[str, Callable[[Any], Any]] = field(default_factory=dict)


def experiment(*questions: Question, **fields: Any) -> HandTask:
    """A task whose answers are found with the sliders, or by reasoning."""

    def working(**data: Any) -> Working:
        w = Working(**data)
        for q in questions:
            ways = {words: custom(way) for words, way in q.slips.items()}
            rule = custom(q.rule).mistaken(ways, weight=3)  # whoever lists one has seen it often
            w.line(q.name, "", q.label, q.form, rule)
        return w

    asked = {q.name: (q.name, 1) for q in questions if q.form}
    return HandTask(kind="experiment", iterates=False, working=working, asked=asked, **fields)
