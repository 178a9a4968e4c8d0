"""What marking returns: plain records, from which the views make text, HTML and a picture."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, Self


@dataclass(frozen=True)
class Answer:
    """The verdict on one answer. Values are plain: numbers, text, and lists of them.

    `outcome` is "right", "follows" (from an earlier mistake, or the same one again), "wrong",
    "unreadable" or "blank". `slip` names the mistake, where the evidence singles one out.
    """

    name: str
    iteration: int
    outcome: str
    slip: str | None = None
    label: str = ""  # the quantity in words
    symbol: str = ""
    given: Any = None
    detail: str = ""  # what is certain, where no slip is; or why it cannot be read or marked
    lesson: str = ""  # the section to reread, as a key of `lessons.SECTIONS`
    repeats: bool = False  # it breaks a rule, but by a mistake that is charged already
    serious: bool = False  # the mistake removes the point of the problem
    rule: str = ""  # in symbols
    worked: str = ""  # the rule with the student's numbers put in, but not its result
    own: bool = False  # `worked` holds nothing but the data and what the student wrote
    steps: tuple[str, ...] = ()  # the unwritten lines that lead to this one, worked out
    telling: str = ""  # a line that was not given, and would tell the possible causes apart
    cause: str = ""  # the unwritten line in which the slip was made, worked out rightly
    expected: Any = None  # what the student's earlier lines lead to
    right: Any = None  # what faultless working has
    drawn: bool = False  # it is a point, or a list of points
    on_line: bool = False  # it lists places of a function of one variable

    @property
    def earns(self) -> bool:
        return self.outcome in ("right", "follows")

    @property
    def title(self) -> str:
        """The slip's first sentence, without its advice."""
        return (self.slip or "").partition(". ")[0].rstrip(".")


@dataclass(frozen=True, repr=False)
class Marking:
    """The answers in the order of the working. `formula` and `start` are for the picture."""

    answers: list[Answer]
    notes: list[str] = field(default_factory=list)
    formula: str = ""
    start: Any = None

    @property
    def ok(self) -> bool:
        """Whether all that was given is right."""
        return all(answer.outcome in ("right", "blank") for answer in self.answers)

    @property
    def mistakes(self) -> list[Answer]:
        """The answers that are charged, of which the first is the one to fix."""
        return [answer for answer in self.answers if answer.outcome in ("wrong", "unreadable")]

    def to_json(self) -> dict[str, Any]:
        """What `json.dumps` takes."""
        answers = [vars(answer) | {"steps": list(answer.steps)} for answer in self.answers]
        return {
            "answers": answers,
            "notes": self.notes,
            "formula": self.formula,
            "start": self.start,
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        answers = [Answer(**a | {"steps": tuple(a.get("steps", ()))}) for a in data["answers"]]
        fields: dict[str, Any] = data | {"answers": answers}
        return cls(**fields)


def joined(parts: Iterable[Marking]) -> Marking:
    """Several workings as one task, in which a slip that recurs is still charged once."""
    answers, notes, made = [], [], set()
    for part in parts:
        for answer in part.answers:
            again = answer.outcome == "wrong" and answer.slip in made
            answers.append(replace(answer, outcome="follows", repeats=True) if again else answer)
        made |= {answer.slip for answer in part.mistakes if answer.slip}
        notes += [note for note in part.notes if note not in notes]
    return Marking(answers, notes)
