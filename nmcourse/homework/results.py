"""What `hw.show`, `hw.check` and `hw.total` return. The lines of feedback are drawn by nmlib."""

from dataclasses import dataclass, field
from html import escape

from nmcourse.homework.task import TaskMark, for_display
from nmlib.views.feedback import COLOURS, Feedback, to_html, to_text
from nmlib.working.records import Marking


@dataclass(frozen=True, repr=False)
class Text:
    """Markdown with mathematics."""

    markdown: str

    def __repr__(self) -> str:
        return self.markdown

    def _repr_markdown_(self) -> str:
        return self.markdown


@dataclass(frozen=True, repr=False)
class Check(Feedback):
    """The verdict on one task: that of `nm.check`, with a `score` out of its `points`."""

    mark: TaskMark = field(kw_only=True)
    upto: int | None = None  # the last iteration that it tells of

    @property
    def score(self) -> float:
        return self.mark.score

    @property
    def points(self) -> float:
        return self.mark.points

    def __repr__(self) -> str:
        return to_text(for_display(self), self._heading(), reveal=False)

    def _repr_html_(self) -> str:
        return to_html(for_display(self), self._heading(), reveal=False)

    def _heading(self) -> str:
        """The grader reads the points from this line of a notebook's saved outputs."""
        if self.upto is None:
            points = f"{self.points:g} point{'s' * (self.points != 1)}"
            return f"{' '.join(standing(self.mark))}: {self.score:g} of {points}"
        share = sum(answer.earns for answer in self.answers) / len(self.answers)
        sign, words = _standing(share, self)
        return f"{sign} {words}, up to the end of iteration {self.upto}"


@dataclass(frozen=True, repr=False)
class Total:
    """The points of a whole homework, a line for each task."""

    marks: list[TaskMark]
    warnings: list[str]

    @property
    def score(self) -> float:
        """The points earned."""
        return round(sum(mark.score for mark in self.marks), 2)

    def __repr__(self) -> str:
        lines = [f"{sign} {text}" for sign, text in self._lines()]
        return "\n".join([self._heading(), *lines, *self.warnings])

    def _repr_html_(self) -> str:
        done = all(mark.status == "right" for mark in self.marks)
        rows = [
            f'<strong style="color:{COLOURS[sign]}">{sign}</strong>&ensp;{escape(text)}'
            for sign, text in self._lines()
        ]
        rows = [f"<strong>{self._heading()}</strong>", *rows, *map(escape, self.warnings)]
        return (
            '<div class="tex2jax_ignore mathjax_ignore" style="max-width:64em;line-height:1.55;'
            f'padding:.4em .9em;border-left:5px solid {COLOURS["✓" if done else "○"]}">'
            f"{''.join(f'<div>{row}</div>' for row in rows)}</div>"
        )

    def _heading(self) -> str:
        return f"Total: {self.score:g} of {sum(mark.points for mark in self.marks):g} points"

    def _lines(self) -> list[tuple[str, str]]:
        lines = []
        for number, mark in enumerate(self.marks, 1):
            (sign, words), marking = standing(mark), mark.marking
            line = f"Task {number}, {mark.title}: {mark.score:g} of {mark.points:g}."
            line += f" {words}." if mark.status != "right" else ""
            blank = [a for a in marking.answers if a.outcome == "blank"]
            for what, answers in (("Look again at", marking.mistakes), ("Missing:", blank)):
                if answers and mark.status != "unanswered":
                    line += f" {what} {', '.join(dict.fromkeys(a.name for a in answers))}."
            lines.append((sign, line))
        return lines


def standing(mark: TaskMark) -> tuple[str, str]:
    """A sign and a few words for a mark. Work that is only unfinished is not called wrong."""
    if mark.status == "unanswered":
        return "○", "Not answered"
    return _standing(mark.score / mark.points, mark.marking)


def _standing(share: float, marking: Marking) -> tuple[str, str]:
    if share == 1:
        return "✓", "Right"
    if marking.answers and marking.ok:
        return ("◐", "Right so far") if share else ("○", "Not finished")
    return ("◐", "Partly right") if share else ("✗", "Not right yet")
