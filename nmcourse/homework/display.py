"""Feedback as a notebook shows it. Colours come from the theme, and only repeat the symbols."""

import re
from dataclasses import dataclass
from html import escape

from nmcourse.homework.task import FOLLOWED, OPEN, RIGHT, WRONG, TaskMark

_COLOURS = {
    RIGHT: "var(--jp-success-color1, #388e3c)",
    FOLLOWED: "var(--jp-info-color1, #0097a7)",
    WRONG: "var(--jp-error-color1, #d32f2f)",
    "◐": "var(--jp-warn-color1, #f57c00)",
    OPEN: "var(--jp-content-font-color2, #757575)",
}
_STATUS = {
    "right": (RIGHT, "Right"),
    "partial": ("◐", "Partly right"),
    "wrong": (WRONG, "Not right yet"),
    "unanswered": (OPEN, "Not answered"),
}


@dataclass(frozen=True, repr=False)
class Text:
    """Markdown with mathematics."""

    markdown: str

    def __repr__(self) -> str:
        return self.markdown

    def _repr_markdown_(self) -> str:
        return self.markdown


@dataclass(frozen=True, repr=False)
class Feedback:
    """The verdict on one task, a line for each answer."""

    mark: TaskMark

    def __repr__(self) -> str:
        return "\n".join([_heading(self.mark), *self._lines()])

    def _repr_html_(self) -> str:
        return _box(_status(self.mark)[0], _heading(self.mark), self._lines())

    def _lines(self) -> list[str]:
        offer = f'For a hint, run hw.hint("{self.mark.key}") in a new cell.'
        return [*self.mark.feedback, *([] if self.mark.status == "right" else [offer])]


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
        return "\n".join([self._heading(), *self._lines()])

    def _repr_html_(self) -> str:
        done = all(mark.status == "right" for mark in self.marks)
        return _box(RIGHT if done else OPEN, self._heading(), self._lines())

    def _heading(self) -> str:
        return f"Total: {self.score:g} of {sum(mark.points for mark in self.marks):g} points"

    def _lines(self) -> list[str]:
        lines = []
        for number, mark in enumerate(self.marks, 1):
            symbol, words = _status(mark)
            line = f"{symbol} Task {number}, {mark.title}: {mark.score:g} of {mark.points:g}."
            if mark.status != "right":
                line += f" {words}."
            for wanted, what in ((WRONG, "Look again at"), (OPEN, "Missing:")):
                names = re.findall(rf"^{wanted} (\w+)(?::| =)", "\n".join(mark.feedback), re.M)
                line += f" {what} {', '.join(names)}." if names else ""
            lines.append(line)
        return lines + self.warnings


def _status(mark: TaskMark) -> tuple[str, str]:
    """Work that is only unfinished is not called wrong."""
    symbol, words = _STATUS[mark.status]
    faultless = not any(line.startswith(WRONG) for line in mark.feedback)
    if faultless and mark.status in ("partial", "wrong"):
        return ("◐", "Right so far") if mark.score else (OPEN, "Not finished")
    return symbol, words


def _heading(mark: TaskMark) -> str:
    symbol, words = _status(mark)
    return f"{symbol} {words}: {mark.score:g} of {mark.points:g} points"


def _box(symbol: str, heading: str, lines: list[str]) -> str:
    # The two classes keep MathJax away from a dollar sign in a student's answer.
    return (
        '<div class="tex2jax_ignore mathjax_ignore" style="max-width: 60em; line-height: 1.6; '
        f'padding: 0.4em 0.9em; border-left: 5px solid {_COLOURS[symbol]}">'
        f"<div><strong>{escape(heading)}</strong></div>{''.join(map(_row, lines))}</div>"
    )


def _row(line: str) -> str:
    if line.startswith("    "):
        return f'<div style="padding-left: 1.5em"><code>{escape(line.strip())}</code></div>'
    symbol, rest = line[0], line[2:]
    if symbol not in _COLOURS:
        return f"<div>{escape(line)}</div>"
    answer = re.match(r"(\w+(?: = .*?)?): (.*)", rest)
    body = f"<code>{escape(answer[1])}</code>: {escape(answer[2])}" if answer else escape(rest)
    return (
        '<div style="padding-left: 1.5em; text-indent: -1.5em">'
        f'<strong style="display: inline-block; width: 1.5em; text-indent: 0; '
        f'color: {_COLOURS[symbol]}">{symbol}</strong>{body}</div>'
    )
