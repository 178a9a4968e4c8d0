"""What all tasks share, and the task that is answered by filling in variables."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from string import Template
from typing import Any

from nmcourse.homework.hand.chain import Chain, Working
from nmcourse.homework.hand.follow import Verdict, judge
from nmcourse.homework.plain import shown
from nmcourse.homework.variants.draws import Draws
from nmcourse.homework.variants.exact import as_floats, as_fractions
from nmcourse.homework.variants.functions import Function

# Each line of feedback opens with one of these, so that none depends on colour.
RIGHT, FOLLOWED, WRONG, OPEN = "✓", "↳", "✗", "○"

Data = dict[str, Any]


@dataclass(frozen=True)
class TaskMark:
    """The mark of one task. `status` is "unanswered", "right", "partial" or "wrong"."""

    key: str
    title: str
    score: float
    points: float
    status: str
    feedback: tuple[str, ...]
    slips: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True, eq=False)
class Task:
    """A question. In its Markdown `statement`, @name stands for a value of the student's data."""

    key: str
    title: str
    points: int
    kind: str
    statement: str
    hints: tuple[str, ...]

    @property
    def names(self) -> tuple[str, ...]:
        """The variables that hold the answer."""
        raise NotImplementedError

    def worth(self, points: int) -> "Task":
        """The same task for other points."""
        return replace(self, points=points)

    def variant(self, draws: Draws) -> Data:
        """The student's own data."""
        return {}

    def text(self, data: Data) -> str:
        """The statement with the student's numbers in it."""
        return _Statement(self.statement).substitute({k: _latex(v) for k, v in data.items()})

    def marked(self, share: float, lines: list[str], slips: tuple[str, ...] = ()) -> TaskMark:
        """The mark for a share of the points."""
        status = "right" if share == 1 else "partial" if share else "wrong"
        score = round(share * self.points, 2)
        return TaskMark(self.key, self.title, score, self.points, status, tuple(lines), slips)

    def unanswered(self) -> TaskMark:
        """The mark for a task that was not touched."""
        line = f"{OPEN} Not answered yet: {', '.join(self.names)}."
        return TaskMark(self.key, self.title, 0.0, self.points, "unanswered", (line,))


@dataclass(frozen=True, kw_only=True, eq=False)
class ChainTask(Task):
    """A calculation by hand, or an experiment with an answer that can be calculated.

    `draw` proposes integer or fractional data until `fair` accepts their exact working. One of
    `wishes` is drawn first and is `s.wish` to `fair`, to spread the cases evenly over a class.
    `then` adds data that are chosen to suit the working. All four are part of the variant format,
    and so is every rule that they read.
    """

    kind: str = "hand"
    chain: Chain
    draw: Callable[[Draws], Data]
    fair: Callable[[Any], bool]
    wishes: tuple[Any, ...] = (None,)
    then: Callable[[Any], Data] | None = None

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(quantity.name for quantity in self.chain if quantity.form)

    def variant(self, draws: Draws) -> Data:
        wish = draws.choice(self.wishes)
        while True:
            data = self.draw(draws)
            exact = {name: as_fractions(value) for name, value in data.items()}
            working = Working(self.chain, exact | {"wish": wish})
            if self.fair(working):
                return data | (self.then(working) if self.then else {})

    def mark(self, data: Data, answers: Data) -> TaskMark:
        """Mark plain answers. The quantities share the points equally."""
        verdicts = judge(self.chain, {k: as_floats(v) for k, v in data.items()}, answers)
        if all(verdict.outcome == "blank" for verdict in verdicts):
            return self.unanswered()
        steps = verdicts if self.kind == "hand" else []  # an experiment's questions stand alone
        first = next((v for v in steps if v.outcome in ("wrong", "unreadable")), None)
        lines = [_line(v, answers.get(v.quantity.name), v is first) for v in verdicts]
        lines += _not_followed(steps)
        slips = tuple(dict.fromkeys(v.slip.title for v in verdicts if v.slip and not v.earns))
        return self.marked(sum(v.earns for v in verdicts) / len(verdicts), lines, slips)


def _line(verdict: Verdict, answer: Any, first: bool) -> str:
    quantity, slip = verdict.quantity, verdict.slip
    if verdict.outcome == "blank":
        return f"{OPEN} {quantity.name}: not answered ({quantity.label})."
    given = f"{quantity.name} = {shown(answer)}"
    if verdict.outcome == "right":
        return f"{RIGHT} {given}: right."
    if verdict.outcome == "followed":
        reason = "the same slip again" if slip else "follows from your earlier values"
        return f"{FOLLOWED} {given}: {reason}, so it keeps its marks."
    if verdict.outcome == "unsupported":
        return f"{OPEN} {given}: not marked until the values that decide it are in place."
    if verdict.outcome == "unreadable":
        return f"{WRONG} {given}: cannot be read. {verdict.detail}"
    opening = "the first wrong step" if first else "wrong"
    if slip:
        return f"{WRONG} {given}: {opening}. Likely slip: {slip.title}. {slip.advice}"
    return f"{WRONG} {given}: {opening} ({quantity.label}). {verdict.detail}".rstrip()


def _not_followed(verdicts: list[Verdict]) -> list[str]:
    """Why later steps may be wrong although they agree with the student's own values."""
    lost = [v for v in verdicts if v.outcome in ("wrong", "unsupported")]
    if all(v.carried for v in lost[:-1] if v.outcome == "wrong"):
        return []
    return [
        "Some values are too far off, or too many, for follow-through marks. "
        "Mend the first wrong step and check again."
    ]


class _Statement(Template):
    delimiter = "@"


def _latex(value: Any) -> str:
    if isinstance(value, Function):
        return value.latex
    if isinstance(value, list):
        items = [_latex(item) for item in value]
        return r",\ ".join(items) if isinstance(value[0], list) else f"({', '.join(items)})"
    return f"{float(value):g}" if isinstance(value, int | Fraction) else str(value)
