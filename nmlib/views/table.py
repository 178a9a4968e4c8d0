"""A run as a table, a row an iteration."""

import re
from collections.abc import Iterable
from itertools import pairwise, zip_longest
from typing import Any

import numpy as np

from nmlib.methods.loop.run import Run
from nmlib.problem.formulas import notation
from nmlib.views.stories import story_of
from nmlib.views.text import (
    choose_iterations,
    escape_markdown,
    function_name,
    plain_number,
    plain_point,
)


class Table:
    """`rows` is a list of dicts with unrounded values, fit for `pandas.DataFrame`.

    `str()` gives Markdown.
    """

    def __init__(
        self,
        rows: list[dict[str, Any]],
        digits: int = 4,
        note: str = "",
        gaps: Iterable[int] = (),
        function: str = "f",
        point: str = "x",
        wording: Iterable[dict[str, str]] = (),  # for each row, texts to show in place of values
        headings: dict[str, str] | None = None,  # the only columns to show, and what to call them
    ) -> None:
        self.rows, self._note = rows, note
        names = list(headings or max(rows, key=len, default={}))
        shown = [
            row | texts for row, texts in zip_longest(rows, wording, fillvalue=dict[str, str]())
        ]
        self._cells = [[_cell(row.get(name, ""), digits) for name in names] for row in shown]
        for index in sorted(gaps, reverse=True):
            self._cells.insert(index, ["…"] * len(names))
        titles = headings.values() if headings else names
        self._cells.insert(
            0, [point if t == "x" else re.sub(r"\bf\b", function, t) for t in titles]
        )

    def __str__(self) -> str:
        lines = ["| " + " | ".join(map(escape_markdown, row)) + " |" for row in self._cells]
        lines.insert(1, "|" + "--:|" * len(self._cells[0]))
        return "\n".join([*lines, "", escape_markdown(self._note)]).strip()

    def __repr__(self) -> str:
        widths = [max(map(len, column)) for column in zip(*self._cells, strict=True)]
        lines = ["  ".join(map(str.rjust, row, widths)) for row in self._cells]
        return "\n".join([*lines, self._note]).rstrip()

    def _repr_markdown_(self) -> str:
        return str(self)


def _cell(value: Any, digits: int) -> str:
    if isinstance(value, np.ndarray):
        return plain_point(value, digits)
    return plain_number(value, digits) if isinstance(value, float) else str(value)


def table(run: Run, iterations: int | Iterable[int] | str | None = None, digits: int = 4) -> Table:
    """The state after each iteration k, with the start as row 0.

    A long run shows its start and end. Ask for more with `iterations=range(10, 20)` or "all".
    """
    story = story_of(run, digits)
    chosen = choose_iterations(run, iterations, head=8, tail=3)
    if iterations is None or isinstance(iterations, str):
        chosen.insert(0, 0)
    rows = []
    for k in chosen:
        step = run.steps[k - 1] if k else run.initial
        row = {"k": k, "operation": step.operation.replace("_", " "), "x": step.x, "f": step.fun}
        size = {story.size_name: step.size} if np.isfinite(step.size) else {}
        rows.append(row | story.columns(step) | size | {"evaluations": step.nfev})
    gaps = [i for i, (a, b) in enumerate(pairwise(chosen), start=1) if b > a + 1]
    point = notation(run.f, story.n).point
    wording = map(story.wording, chosen)
    return Table(rows, story.digits, "", gaps, function_name(run), point, wording, story.headings())
