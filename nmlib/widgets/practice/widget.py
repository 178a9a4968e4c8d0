"""`nm.practise`: the form, and what passes between it and the page."""

import json
from importlib.resources import files
from textwrap import fill
from typing import Any

import anywidget
import numpy as np
import traitlets
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from nmlib.errors import InputError
from nmlib.methods.loop.run import Run
from nmlib.methods.loop.solver import Method, as_method
from nmlib.problem.objective import Function
from nmlib.views.drawing import draw_ground, draw_marks, literal, png
from nmlib.views.feedback import COLOURS, marked
from nmlib.views.scene import GREY, STYLES
from nmlib.widgets.explorer.canvas import contours
from nmlib.widgets.pictured import Pictured
from nmlib.widgets.practice import layout
from nmlib.widgets.practice.attempt import Attempt
from nmlib.widgets.practice.problems import Problems
from nmlib.working.runs import has_working


def _assets(*paths: str) -> str:
    return "\n".join(files("nmlib.widgets").joinpath(p).read_text(encoding="utf-8") for p in paths)


class _Form(anywidget.AnyWidget):
    """The page sends what the student does, and `state` is all that it then shows, as JSON."""

    _esm = _assets("explorer/markup.js", "explorer/picture.js", "practice/form.js")
    _css = _assets("explorer/canvas.css", "practice/form.css")

    styles = traitlets.Dict({role: s._asdict() for role, s in STYLES.items()}).tag(sync=True)
    colours = traitlets.Dict(COLOURS).tag(sync=True)
    ground = traitlets.Unicode("").tag(sync=True)
    state = traitlets.Unicode("").tag(sync=True)


class Practice(Pictured):
    """`run` is the run of the problem on show, for `nm.explain` afterwards."""

    def __init__(self, method: Method, f: Any, start: Any, options: dict[str, Any]) -> None:
        self._form, self._problems, self._turn = _Form(), Problems(method, options), 0
        super().__init__([self._form])
        self._begin(self._problems.next(f, start))
        self._kept = (f, start)  # for the next problem
        if f is not None and start is not None:
            self._kept = (None, None)
            self._problems.options = {k: v for k, v in options.items() if not callable(v)}
        self._send()
        self._form.on_msg(self._hear)

    @property
    def run(self) -> Run:
        return self._attempt.run

    def _begin(self, run: Run) -> None:
        attempt = Attempt(run)
        self._attempt, self._scene = attempt, layout.Scene(attempt)
        self._view: Any = None
        self._began = self._turn

    @np.errstate(all="ignore")
    def _hear(self, _: Any, message: dict[str, Any], __: Any = None) -> None:
        try:
            if message["do"] == "answer":
                self._attempt.answer(message["value"])
            elif message["do"] == "hint":
                self._attempt.hint()
            elif message["do"] == "show":
                self._attempt.show()
            else:
                self._begin(
                    self.run if message["do"] == "again" else self._problems.next(*self._kept)
                )
        except InputError as error:
            self._attempt.said = "wrong", [str(error)]
        finally:
            self._send()

    def _send(self) -> None:
        attempt, scene, view = self._attempt, self._scene, self._scene.view()
        self._turn += 1
        kind, told = attempt.said
        told = told + ["Your point lies far outside the picture."] * scene.is_out_of_sight()
        state = {
            "turn": self._turn,
            "question": f"{self._began} {len(attempt.outcomes)}",
            "title": layout.title(attempt),
            "problem": layout.statement(attempt),
            "iterations": self.run.nit,
            "rows": layout.table(attempt),
            "said": [kind, [marked(sentence) for sentence in told]],
            "finish": None if attempt.now else attempt.tally(),
            "view": view,
            "axes": scene.axes,
            "trails": [_finite(trail) for trail in scene.trails()],
            "marks": [
                (m.role, _finite(scene.ground.flat(m.points)), m.label) for m in scene.marks()
            ],
        }
        with self._form.hold_sync():
            if view != self._view:
                self._form.ground, self._view = contours(scene.ground, view), view
            self._form.state = json.dumps(state, ensure_ascii=False)

    def still(self) -> bytes:
        """The problem and its first question, beside the picture."""
        figure = Figure(figsize=(9, 3.4), layout="constrained")
        words, ax = figure.subplots(1, 2, width_ratios=(5, 4))
        draw_ground(ax, self._scene.ground, self._view, labelled=False)
        draw_marks(ax, self._scene.ground, [m._replace(label="") for m in self._scene.marks()])
        words.set_axis_off()
        now = self._attempt.now or self._attempt.questions[-1]
        goal, data = layout.statement(self._attempt)
        for height, text, look in [
            (0.95, f"Practise: {layout.title(self._attempt)}", {"weight": "bold"}),
            (0.8, goal, {"size": 12}),
            (0.66, data, {}),
            (0.46, f"Iteration {now.k}: {now.line.label}", {}),
            (0.26, "?" + " " * 30, {"bbox": {"boxstyle": "round", "fc": "none", "ec": GREY}}),
            (0.08, "A still picture: run the cell to fill in the form.", {"color": GREY}),
        ]:
            words.text(
                0, height, literal(fill(text, 52, drop_whitespace=text[0] != "?")), look, va="top"
            )
        return png(figure)

    def __repr__(self) -> str:
        """It names no problem, so that it is the same on every run."""
        return f"<practice form for {self._problems.method.__name__}>"


def _finite(points: Any) -> list[list[float]]:
    return [point for point in points.tolist() if abs(sum(point)) < 1e300]


def practise(
    method: Method,
    f: str | Function | None = None,
    start: ArrayLike | None = None,
    **options: Any,
) -> Practice:
    """Work a method by hand in a form that checks each line, gives hints and draws your points.

    With no `f` or no `start`, it draws one that is fair to work by hand. The other keywords are the
    method's options; `max_iter` is 2 unless given.
    """
    method = as_method(method)
    if not has_working(method):
        raise InputError(
            f"{method.__name__} has no hand working to practise, as its rules are not known to "
            "nmlib. Use one of the course's methods, as in nm.practise(nm.nelder_mead)."
        )
    checked = method.read_options(options)
    options = {name: checked[name] for name, value in options.items() if value is not None}
    return Practice(method, f, start, options)
