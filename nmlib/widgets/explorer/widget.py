"""`nm.explore`: a method with a slider for each of its options."""

import html
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import cache, partial
from typing import Any

import ipywidgets as widgets
from numpy.typing import ArrayLike

from nmlib.errors import InputError
from nmlib.methods.loop.options import MAX_ITER, Number, Switch, read_range
from nmlib.methods.loop.run import Run, function_name
from nmlib.methods.loop.solver import COMMON, Method, as_method
from nmlib.problem.catalogue import Window
from nmlib.problem.formulas import Formula, formula, notation
from nmlib.problem.objective import Function, as_function
from nmlib.problem.vectors import Array, show
from nmlib.views.framing import heights_off_graph, run_points
from nmlib.views.landscape import Ground, read_window, window_round
from nmlib.views.stories import Story, story_of, story_type
from nmlib.widgets.explorer import canvas, controls
from nmlib.widgets.explorer.film import REEL, Film
from nmlib.widgets.pictured import OLD_WIDGETS, Pictured

USUAL_LIMIT = 500  # iterations, so that the sliders stay quick on a run that never ends


class Explorer(Pictured):
    """`run` is the run on show, and `sliders` holds the sliders by option name, and "iteration".

    `controls` holds the other widgets: "f", "start", "reset", "play", and those such as "rules".
    """

    run: Run

    def __init__(
        self,
        method: Method,
        f: str | Function,
        start: ArrayLike,
        options: dict[str, Any],
        ranges: Mapping[str, tuple[float, float]],
        window: Any,
        iteration: int,
        flowchart: bool,
    ) -> None:
        super().__init__()
        self.add_class("nm-explorer")
        self._method, self._flowchart, self._quiet = method, flowchart, False
        self._start, self._options = method.read_start(start, as_function(f)), options
        self._first = (f, self._start, options, iteration)
        self._window = None if window is None else read_window(window, self._start.shape[-1])
        self._canvas = canvas.Canvas()
        self._message = widgets.HTML(layout={"display": "none"}).add_class("nm-message")
        self._complaints: dict[str, str] = {}
        self._panel, self._ranges = story_type(method).panel, ranges
        self.sliders: dict[str, Any] = {}
        self.controls: dict[str, Any] = {}
        self._option_of: dict[
            str, str
        ] = {}  # for each slider; an option may have one for each axis
        self._build(ranges)
        self._reset()
        self._listen()

    def _build(self, ranges: Mapping[str, tuple[float, float]]) -> None:
        method, values = self._method, self._method.read_options(self._options)
        hidden = set(COMMON) - {"eps"} | self._panel.hidden(self._start, self._options)
        for name in [*(own for own in method.own if own != "eps"), "eps"]:
            kind = None if name in hidden else method.kinds.get(name)
            if isinstance(kind, Number):
                span = read_range(name, ranges[name]) if name in ranges else None
                for key, mark, value in controls.parts(name, values[name]):
                    labelled = replace(kind, symbol=kind.symbol + mark)
                    self.sliders[key] = controls.slider(labelled, value, span)
                    self._option_of[key] = name
            elif kind is not None:
                self.controls[name] = controls.chooser(name, kind, values[name])
        for name in ranges.keys() - self._option_of.values():
            raise InputError(
                f"ranges names {name!r}, but the sliders are {', '.join(self.sliders)}."
            )
        self._automatic = {
            n: box for n, box in self._panel.automatic.items() if box[1] not in hidden
        }
        for name, (label, option) in self._automatic.items():
            self.controls[name] = controls.chooser(label, Switch(), values[option] is None)
        options_row, choosers = list(self.sliders.values()), list(self.controls.values())

        counter = controls.slider(Number("iteration", 0, (0, 1), whole=True), 0, None)
        counter.layout.max_width = "64em"
        # The canvas follows this handle by itself, and the kernel hears of it when it is let go.
        # It cannot read the older sliders of ipywidgets 7.
        if not OLD_WIDGETS:
            counter.add_class("nm-counter").continuous_update = False
        self.sliders["iteration"] = counter
        self.controls |= {
            "f": controls.entry("f", "", 3, "a Python function; or type a formula here"),
            "start": controls.entry("start", "", 2),
            "reset": widgets.Button(description="Reset", layout={"width": "auto"}),
            "play": widgets.Play(interval=600, show_repeat=False),
        }
        row = partial(widgets.HBox, layout={"flex_flow": "row wrap"})
        self.children = [
            row([self.controls[name] for name in ("f", "start", "reset")]),
            self._message,
            self._canvas,
            row([self.controls["play"], counter, *choosers]),
            row(options_row),
        ]

    def _listen(self) -> None:
        # Linked only now, as the browser would pass round any value that was set on the way.
        counter = self.sliders["iteration"]
        self._canvas.iteration = counter.value
        self._links = [
            widgets.jslink((counter, "value"), (self._canvas, "iteration")),
            widgets.jslink((counter, "value"), (self.controls["play"], "value")),
        ]
        for name, control in (self.sliders | self.controls).items():
            if name in (*self._method.kinds, *self._option_of, *self._automatic):
                control.observe(partial(self._on_option, name), "value")
        self.controls["f"].observe(self._on_entry, "value")
        self.controls["start"].observe(self._on_entry, "value")
        self.controls["reset"].on_click(lambda _: self._reset())
        self._canvas.observe(self._on_drag, "dragged")
        self._canvas.observe(self._on_view, "view")

    @contextmanager
    def _unheard(self) -> Iterator[None]:
        """Set controls without taking it for something that the student did."""
        before, self._quiet = self._quiet, True
        try:
            yield
        finally:
            self._quiet = before

    @contextmanager
    def _attempt(self, source: str) -> Iterator[None]:
        """Show what goes wrong in place. The last good picture stays."""
        try:
            yield
            self._complaints.pop(source, None)
        except Exception as error:
            kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
            self._complaints[source] = "\n".join(
                [f"{kind}{error}", *getattr(error, "__notes__", [])]
            )
        self._show_complaints()

    def _show_complaints(self) -> None:
        texts = self._complaints.values()
        self._message.value = "".join(f"<pre>{html.escape(text)}</pre>" for text in texts)
        self._message.layout.display = None if texts else "none"

    def _reset(self) -> None:
        f, start, options, iteration = self._first
        self._show(f, start, options, refit=True, iteration=iteration)
        with self._unheard(), ExitStack() as held:
            for slider in self.sliders.values():  # the browser would echo a value set on the way
                held.enter_context(slider.hold_sync())
            for name, values in self.run.options.items():
                for key, _, value in controls.parts(name, values):
                    control = self.sliders.get(key) or self.controls.get(key)
                    if control is not None:
                        kind: Any = self._method.kinds[name]
                        control.value = kind.example if value is None else value
            self._fit_sliders()
            self.controls["f"].value = self._text()
        self._complaints.clear()
        self._show_complaints()
        self._canvas.send({"reset": True})

    def _text(self) -> str:
        return self.run.f.text if isinstance(self.run.f, Formula) else ""

    def _fit_sliders(self) -> None:
        for name, span in self._panel.spans(self.run).items():
            if name in self.sliders and name not in self._ranges:
                controls.set_span(self.sliders[name], *span)

    def _on_option(self, name: str, change: Any) -> None:
        if self._quiet:
            return
        value = change.new
        if name in self._automatic:
            name = self._automatic[name][1]
            value = None if value else self.sliders[name].value
        elif self._option_of.get(name, name) != name:
            name = self._option_of[name]
            value = tuple(
                self.sliders[key].value for key, of in self._option_of.items() if of == name
            )
        start, options = self._panel.reconciled(self._start, self._options | {name: value}, name)
        with self._attempt("option"):
            self._show(self.run.f, start, options)

    def _on_entry(self, _: Any) -> None:
        if self._quiet:
            return
        with self._attempt("entry"):
            f: Function = self.run.f
            start, options = self._start, dict(self._options)
            if self.controls["f"].value != self._text():
                f = typed = formula(self.controls["f"].value)
                if typed.maximize is not None:  # the newer word wins
                    options.pop("maximize", None)
                options = {k: v for k, v in options.items() if k not in ("gradient", "hessian")}
            if self.controls["start"].value != controls.write_start(start):
                start = self._method.read_start(self.controls["start"].value, f)
            self._show(f, *self._panel.reconciled(start, options, "start"), refit=True)
            with self._unheard():
                self._fit_sliders()

    def _on_drag(self, change: Any) -> None:
        index, *place = change.new
        with self._attempt("option"):
            start = self._start if index == 0 else self._handles()
            start = start.copy()
            point = start if start.ndim == 1 else start[index]
            point[:2] = place[: len(point)]
            self._show(self.run.f, *self._panel.reconciled(start, self._options, "start"))

    def _on_view(self, _: Any) -> None:
        if not self._quiet:
            self._canvas.ground = canvas.contours(self._ground, self._canvas.view)

    def _handles(self) -> Array:
        return self._panel.handles(self._start, self.run.options)

    def _fit(self) -> Window:
        """The view that holds the whole run."""
        window = window_round(self.run.f, run_points(self._story))
        return canvas.to_view(self._ground, window, heights_off_graph(self._story, 1))

    def _show(
        self,
        f: str | Function,
        start: Array,
        options: dict[str, Any],
        refit: bool = False,
        iteration: int | None = None,
    ) -> None:
        """Run the method and draw it. Nothing changes unless the run can be made."""
        run = self._method(f, start, **options)
        counter = self.sliders["iteration"]
        at_end = counter.value == counter.max > 1
        was = min(counter.value, run.nit)
        if iteration is None:
            iteration = run.nit if at_end else max(was, 1)
        now = min(iteration, run.nit)
        self.run, self._start, self._options = run, start, options
        self._story = story = story_of(run)
        if self._flowchart:
            story.inset = story.flowchart()
        fit = cache(self._fit)
        with self._unheard(), self._canvas.hold_sync():
            if refit:
                self._ground = Ground(run.f, run.x, -1 if run.options["maximize"] else 1)
                as_given = start is self._first[1] and f is self._first[0]
                window = self._window if as_given else None
                view = canvas.to_view(self._ground, window) if window else fit()
                self._canvas.view = [list(ends) for ends in view]
                self._canvas.ground = canvas.contours(self._ground, view)
            film = Film(story, self._ground, self._handles(), fit, _caption(run, story))
            # A new explorer brings a whole reel, as the kernel may be busy with the cells below.
            ahead = range(REEL) if refit else ()
            self._canvas.load(film, {was, now, *ahead})
        with self._unheard():
            self.controls["start"].value = controls.write_start(start)
            for name, control in (self.sliders | self.controls).items():
                if name in self._method.kinds and name != "eps":
                    control.layout.display = "none" if name in story.idle() else None
            for name, (_, option) in self._automatic.items():
                self.controls[name].value = run.options[option] is None
            for control in (counter, self.controls["play"]):
                with control.hold_sync():
                    control.max, control.value = run.nit, now

    def still(self) -> bytes:
        from nmlib.widgets.explorer.still import still

        k = self._canvas.iteration = self.sliders["iteration"].value
        return still(self._story, self._ground, self._canvas.view, k)

    def __repr__(self) -> str:
        return repr(self.run) if hasattr(self, "run") else "<explorer>"


def _caption(run: Run, story: Story) -> str:
    caption = repr(run).removeprefix(f"{run.method.title}: ")
    ending = "stopped" if run.status.startswith("max_") else run.status
    caption = ending.capitalize() + caption.removeprefix(run.status)
    if story.verdict:
        goal, better = ("maximum", "higher") if run.options["maximize"] else ("minimum", "lower")
        caption += f"\nThis is not a {goal}: {show(story.verdict.x)} is {better}. "
        caption += "The last iteration says why."
    if run.options["maximize"]:
        name = function_name(run)
        caption += f"\nTo maximise {name}, the steps above minimise f = −{name}."
    if len(run.x) > 2:
        shown = " and ".join(notation(run.f, 2).labels)
        caption += f"\nThe picture shows {shown} only, over a slice of f."
    return caption


def explore(
    method: Method,
    f: str | Function,
    start: ArrayLike,
    *,
    ranges: Mapping[str, tuple[float, float]] | None = None,
    window: Any = None,
    iteration: int = 1,
    flowchart: bool = False,
    **options: Any,
) -> Explorer:
    """Step through a method's run in a live picture, with a slider for each numeric option.

    The other keywords are the method's options; `max_iter` is 500 unless given. `ranges` sets the
    ends of sliders, as in {"alpha": (0.01, 0.3)}. `window` and `iteration` say what is shown first.
    `flowchart=True` adds the method's flowchart, if it has one, with the present branch lit.
    """
    method = as_method(method)
    if flowchart and story_type(method).flowchart is Story.flowchart:
        raise InputError(f"{method.__name__} has no flowchart. Leave flowchart=True out.")
    iteration = MAX_ITER.check("iteration", iteration) or 0
    options = {"max_iter": min(USUAL_LIMIT, method.defaults["max_iter"])} | options
    return Explorer(method, f, start, options, ranges or {}, window, iteration, flowchart)
