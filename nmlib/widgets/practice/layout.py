"""An attempt as the page shows it: the problem in words, the table so far, and the picture."""

import html
import re
from typing import Any

import numpy as np

from nmlib.methods.loop.run import function_name
from nmlib.problem.catalogue import Window
from nmlib.problem.formulas import Formula, notation
from nmlib.problem.vectors import Array
from nmlib.views.feedback import marked
from nmlib.views.landscape import Ground, window_round
from nmlib.views.scene import Mark
from nmlib.views.stories import story_of
from nmlib.widgets.explorer.canvas import to_view
from nmlib.widgets.practice.attempt import Attempt
from nmlib.widgets.practice.questions import Question, points_of
from nmlib.working.numbers import is_numeric, low, written
from nmlib.working.rules import LOOK_UP

_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def title(attempt: Attempt) -> str:
    """The method, with the rules that it follows."""
    run = attempt.run
    kinds = [f"{name.replace('_', ' ')}: {value}" for name, value in run.options.items()
             if isinstance(value, str)]  # fmt: skip
    return run.method.title + f" ({', '.join(kinds)})" * bool(kinds)


def statement(attempt: Attempt) -> tuple[str, str]:
    """The function, and then the start and the data that the rules use."""
    run, working = attempt.run, attempt.working
    name, maximum = function_name(run), run.options["maximize"]
    goal = f"{'Maximise' if maximum else 'Minimise'} {name}"
    if (names := notation(run.f, len(run.x))).own:
        goal += f"({', '.join(names.labels)})"
    if isinstance(run.f, Formula):
        goal += f" = {_typeset(run.f.text.rpartition('=')[2].strip())}"
    used = {part.item for line in working.lines.values() for part in line.rule.walk()
            if part.op is LOOK_UP}  # fmt: skip
    data = [
        f"{part.symbol}\u00a0=\u00a0{written(value) if np.ndim(value) else _in_full(value)}"
        for part in working.named
        if part.op is LOOK_UP and part.item in used - working.lines.keys()
        and is_numeric(value := working.data[part.item])
        and (part.role == "step" or not np.ndim(value))
    ]  # fmt: skip
    start = written(np.squeeze(run.start).tolist())
    start = (
        f"on [{start[1:-1]}]" if hasattr(run.initial, "interval") else f"from {start.strip('[]')}"
    )
    return (
        goal,
        f"{start}, with {', '.join(dict.fromkeys(data))}." + f" Work with f = −{name}." * maximum,
    )


def _in_full(value: float) -> str:
    """A datum as it was given, or as a power of ten if it is one and is tiny."""
    power = re.fullmatch(r"1e-0?(\d+)", f"{value:g}")
    return f"10⁻{power[1].translate(_RAISED)}" if power else f"{value:g}"


def _typeset(text: str) -> str:
    text = re.sub(r"(?:\^|\*\*)(\d+)(?![.\d])", lambda power: power[1].translate(_RAISED), text)
    text = re.sub(r"(?<![A-Za-z_])x_?(\d+)", lambda index: "x" + low(int(index[1])), text)
    return re.sub(r"(?<!\*)\*(?=[^\W\d]|\()(?![a-z]{2})", "", text).replace("-", "−")


def table(attempt: Attempt) -> list[dict[str, Any]]:
    """The rows so far, up to the open question. Nothing in them tells what is to come."""
    rows: list[dict[str, Any]] = []
    outcomes = [*attempt.outcomes, "open"]
    for question, outcome in zip(attempt.questions, outcomes, strict=False):
        line, value = question.line, attempt.truth[question.place]
        if question.fork and outcome != "open":
            continue
        if not question.beside:
            name = ("?", "What comes next?") if question.fork else (line.sign, line.label)
            rows.append({"k": question.k, "symbol": marked(name[0]), "label": marked(name[1])})
        where = None if question.fork else points_of(line)
        if where is not None and not question.beside:
            at = where.on(attempt.truth, question.k)
            rows[-1]["main"] = {"state": "given", "grid": _grid(at)}
            if line.symbol == f"f({where.symbol})":  # the row shows the point, and then its value
                rows[-1] |= {"symbol": marked(where.symbol), "label": marked(where.words)}
        cell = {
            "state": outcome,
            "label": html.unescape(re.sub("<.*?>", "", rows[-1]["label"])),
            "grid": _grid(value),
        }
        if where is not None:
            cell["label"] = line.label
        if where is not None and np.ndim(value):  # a value on each point's line
            cell["grid"] = _grid(value[:, None])
            rows[-1]["main"]["grid"] = np.reshape(
                rows[-1]["main"]["grid"], (len(value), -1)
            ).tolist()
        if outcome == "open":
            cell["grid"] = [[""] * len(row) for row in cell["grid"]]
            if choices := attempt.choices():
                cell |= {"grid": [], "choices": choices}
        rows[-1]["main" if where is None else "value"] = cell
    return rows


def _grid(value: Any) -> list[list[str]]:
    return [list(map(written, row)) for row in np.atleast_2d(value).tolist()]


class Scene:
    """The picture. Its window holds every point to come, with room to spare on all sides."""

    def __init__(self, attempt: Attempt) -> None:
        self.attempt, run = attempt, attempt.run
        self.n, self.story = len(run.x), story_of(run)
        self.ground = Ground(run.f, run.initial.x, -1 if run.options["maximize"] else 1)
        names = notation(run.f, self.n)
        self.axes = names.labels[:2] if self.n > 1 else [names.labels[0], "f"]

    def view(self) -> Window:
        """It also holds a wrong point, unless that is very far off. On a graph it closes in."""
        points = np.vstack([self._held(), self._astray()[self._is_near()]])
        room = self._span() / 8 * (self.n > 1)
        return to_view(self.ground, window_round(None, np.vstack([points - room, points + room])))

    def is_out_of_sight(self) -> bool:
        """Whether a wrong point is too far off to be shown."""
        return not self._is_near().all()

    def _is_near(self) -> Any:
        return np.abs(self._astray() - self._held().mean(axis=0)).max(axis=1) < 4 * self._span()

    def _span(self) -> float:
        return float(np.ptp(self._held(), axis=0).max()) or 1.0

    def _held(self) -> Array:
        """The right points that the view holds."""
        attempt = self.attempt
        held = [self._k()] if self.n == 1 else range(1, attempt.run.nit + 1)
        found = (
            self._points(i, attempt.truth[q.place])
            for i, q in enumerate(attempt.questions)
            if q.k in held
        )
        points = np.vstack([self._start(held[0]), *found])
        return points[np.isfinite(points).all(axis=1)]

    def _k(self) -> int:
        return (self.attempt.now or self.attempt.questions[-1]).k

    def trails(self) -> list[Array]:
        """What the iterations that are done have left behind."""
        now = self.attempt.now
        return [
            self.ground.flat(self.story.trail(k))
            for k in range(now.k if now else self.attempt.run.nit + 1)
        ]

    def marks(self) -> list[Mark]:
        """Where this iteration starts, and the points that the student has found in it."""
        attempt, k = self.attempt, self._k()
        marks = self._shape(self._start(k), "old", "point", "")
        latest: dict[str, list[Mark]] = {}  # a point that comes again keeps its first name
        for i, question in enumerate(attempt.questions[: len(attempt.outcomes)]):
            points = self._points(i, attempt.truth[question.place])
            if question.k == k and len(points) and not question.line.opening:
                symbol = question.line.symbol.replace("_new", "_{new}")
                role = "kept" if question.line.key == "x" else "tried"
                name = symbol.replace(" ", "") * (len(points) == 1 and symbol[:3] != "the")
                if role == "kept" or written(points) not in latest:
                    latest[written(points)] = self._shape(points, "new", role, name)
        marks += [mark for found in latest.values() for mark in found]
        return marks + [Mark("failed", [x]) for x in self._astray()]

    def _shape(self, points: Array, outline: str, role: str, label: str) -> list[Mark]:
        if len(points) > self.n > 1:
            return [Mark(outline, list(points))]
        return [Mark(role, [x], label) for x in points]

    def _start(self, k: int) -> Array:
        state = self.story.states[k - 1]
        start = (
            state.polytope.vertices
            if hasattr(state, "polytope")
            else getattr(state, "interval", state.x)
        )
        return np.reshape(start, (-1, self.n))

    def _astray(self) -> Array:
        return self._points(len(self.attempt.outcomes), self.attempt.astray)

    def _points(self, index: int, value: Any) -> Array:
        """A question's value as points, one a row; none if it is anything else."""
        found: list[Question] = self.attempt.questions[index : index + 2]
        if value is not None and not found[0].fork:
            on_graph = self.n == 1 and found[-1] is not found[0] and found[-1].beside
            if on_graph or getattr(found[0].line.form, "role", "") == "point":
                return np.reshape(np.array(value, dtype=float), (-1, self.n))
        return np.empty((0, self.n))
