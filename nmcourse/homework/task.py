"""What all tasks share: a statement, points, and a mark made from the records of marking."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from string import Template
from typing import Any, Self

from nmcourse.homework.variants.draws import Draws
from nmcourse.homework.variants.exact import as_floats
from nmcourse.homework.variants.functions import Function
from nmlib.views.feedback import to_text
from nmlib.working.records import Answer, Marking

Data = dict[str, Any]

SERIOUS = 1 / 3  # the share of a task that is lost by a mistake which removes its point


class Matrix(list[list[Any]]):
    """A datum that a statement sets out in rows and columns, and not as a list of points."""


@dataclass(frozen=True)
class TaskMark:
    """The mark of one task, as plain JSON. `status` is "unanswered", "right", "partial" or "wrong".

    `feedback` is the `record` as lines of text. The marks of the first release have only the text.
    """

    key: str
    title: str
    score: float
    points: float
    status: str
    feedback: tuple[str, ...]
    slips: tuple[str, ...] = ()
    record: Data = field(default_factory=dict, repr=False)

    @property
    def marking(self) -> Marking:
        """The verdict on each answer."""
        if not self.record:
            return Marking([], notes=list(self.feedback))
        return Marking.from_json(self.record)


@dataclass(frozen=True, kw_only=True, eq=False)
class Task:
    """A question. In its Markdown `statement`, @name stands for a value of the student's data."""

    key: str
    title: str
    points: float
    kind: str
    statement: str
    hints: tuple[str, ...]

    @property
    def names(self) -> tuple[str, ...]:
        """The variables that hold the answer."""
        raise NotImplementedError

    def worth(self, points: float) -> Self:
        """The same task for other points."""
        return replace(self, points=points)

    def variant(self, draws: Draws) -> Data:
        """The student's own data."""
        return {}

    def floats(self, data: Data) -> Data:
        """The data as a student computes with them."""
        return {name: as_floats(value) for name, value in data.items()}

    def text(self, data: Data) -> str:
        """The statement with the student's numbers in it."""
        return _Statement(self.statement).substitute({k: _latex(v) for k, v in data.items()})

    def mark(self, data: Data, answers: Data) -> TaskMark:
        """The mark for the plain values of the task's variables."""
        raise NotImplementedError

    def marked(self, marking: Marking, share: float | None = None) -> TaskMark:
        """The mark for some verdicts. Unless a `share` is given, they share the points equally."""
        if share is None:
            share = sum(answer.earns for answer in marking.answers) / len(marking.answers)
            if any(answer.serious for answer in marking.mistakes):
                share = max(0, share - max(0, SERIOUS - 1 / len(marking.answers)))
                note = "A mistake that removes the point of a task costs a third of it."
                marking = replace(marking, notes=[*marking.notes, note])
        status = "right" if share == 1 else "partial" if share else "wrong"
        if all(a.outcome == "blank" and a.given is None for a in marking.answers):
            status = "unanswered"
        lines = to_text(for_display(marking), heading="-", reveal=False).splitlines()[1:]
        slips = dict.fromkeys(answer.title for answer in marking.mistakes if answer.slip)
        return TaskMark(
            self.key, self.title, round(share * self.points, 2), self.points, status,
            tuple(lines), tuple(slips), marking.to_json(),
        )  # fmt: skip

    def unanswered(self) -> TaskMark:
        """The mark for a task that was not touched."""
        return self.marked(Marking([Answer(name, 1, "blank") for name in self.names]))


def for_display(marking: Marking) -> Marking:
    """The records with no number on a lone iteration, and the parts of a variable told apart."""
    answers = marking.answers
    if len({answer.iteration for answer in answers}) == 1:
        answers = [replace(answer, iteration=0) for answer in answers]
    if len({answer.name for answer in answers}) < len(answers):
        answers = [replace(a, name=f"{a.name} ({a.label})", label="") for a in answers]
    return Marking(answers, marking.notes, marking.formula, marking.start)


class _Statement(Template):
    delimiter = "@"


def _latex(value: Any) -> str:
    if isinstance(value, Function):
        return value.latex
    if isinstance(value, Matrix):
        rows = r" \\ ".join(" & ".join(map(_latex, row)) for row in value)
        return rf"\begin{{pmatrix}} {rows} \end{{pmatrix}}"
    if isinstance(value, list):
        items = [_latex(item) for item in value]
        if len(items) == 1:
            return items[0]
        return r",\ ".join(items) if isinstance(value[0], list) else f"({', '.join(items)})"
    return f"{float(value):g}" if isinstance(value, int | Fraction) else str(value)
