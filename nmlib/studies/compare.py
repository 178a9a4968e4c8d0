"""Several methods on one problem."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from nmlib.errors import InputError, InputTypeError
from nmlib.methods.loop.run import Run
from nmlib.methods.loop.solver import Method, as_method
from nmlib.problem.objective import Function
from nmlib.views.drawing import draw_ground, draw_legend, draw_minimum, literal, png
from nmlib.views.framing import run_points
from nmlib.views.landscape import Ground, read_window, window_round
from nmlib.views.plot import cost, draw_convergence, draw_path
from nmlib.views.stories import story_of
from nmlib.views.table import Table

Entry = Method | tuple[Method, Mapping[str, Any]]


class Comparison:
    """`runs` holds each run by its label. A notebook shows the `figure()` and then the `table`."""

    def __init__(self, runs: dict[str, Run], window: Any) -> None:
        self.runs = runs
        self._n = len(next(iter(runs.values())).x)
        self._window = None if window is None else read_window(window, self._n)

    @property
    def table(self) -> Table:
        gradients = any(run.njev for run in self.runs.values())
        rows = []
        for label, run in self.runs.items():
            row = {"method": label, "status": run.status, "x": run.x, "f": run.fun}
            row |= {"iterations": run.nit}
            if gradients:
                row |= {"values of f": run.nfev, "gradients": run.njev}
            rows.append(row | {"evaluations": cost(run, self._n)})
        note = (
            f"Each exact gradient counts as 2n = {2 * self._n} evaluations, which is what central "
            "differences would take."
            if gradients
            else "Evaluations are calls of f, those for any differences included."
        )
        return Table(rows, note=note)

    def figure(self) -> Figure:
        """Each path in a panel of its own, and the best value against evaluations."""
        stories = [story_of(run) for run in self.runs.values()] if self._n <= 2 else []
        across = (
            len(stories)
            if len(stories) <= 5
            else math.ceil(len(stories) / math.ceil(len(stories) / 5))
        )
        down = math.ceil(len(stories) / across) if stories else 0
        heights = [min(2.8, 9.6 / across)] * down if stories else []
        figure = Figure(figsize=(9.6, sum(heights) + 2.6), layout="constrained")
        *upper, lower = figure.subfigures(
            1 + bool(stories), squeeze=False, height_ratios=[sum(heights), 2.6] if stories else None
        ).flat
        if stories:
            first = next(iter(self.runs.values()))
            ground = Ground(first.f, first.x)
            window = self._window or window_round(first.f, np.vstack([*map(run_points, stories)]))
            for index, (label, story) in enumerate(zip(self.runs, stories, strict=True)):
                ax = upper[0].add_subplot(down, across, index + 1)
                draw_ground(ax, ground, window, labelled=False)
                draw_path(ax, ground, story, index, telling=False)
                if not story.options["maximize"]:
                    draw_minimum(ax, ground)
                ax.set(xlabel="", ylabel="")
                ax.set_title(literal(label), size=11)
        ax = lower.add_subplot()
        draw_convergence(ax, self.runs)
        draw_legend(ax)
        return figure

    def __repr__(self) -> str:
        return repr(self.table)

    def _ipython_display_(self) -> None:
        from IPython.display import display

        names = ", ".join(self.runs)
        display({"image/png": png(self.figure()), "text/plain": f"<paths of {names}>"}, raw=True)
        display(self.table)


def compare(
    methods: Iterable[Entry] | Mapping[str, Entry],
    f: str | Function,
    start: ArrayLike,
    *,
    window: Any = None,
    **options: Any,
) -> Comparison:
    """Run several methods from one start: paths side by side, convergence, and a table.

    Each of `methods` is a method, or a pair such as `(nm.powell, {"rules": "basic"})`. A dict of
    them gives the labels. Other keywords go to every method that has such an option.
    """
    if isinstance(methods, str) or not isinstance(methods, Iterable):
        raise InputTypeError(
            "methods must be a list, as in nm.compare([nm.nelder_mead, nm.powell], f, start)."
        )
    entries = [_entry(e) for e in (methods.values() if isinstance(methods, Mapping) else methods)]
    if not entries:
        raise InputError("methods is empty. Name some, as in [nm.nelder_mead, nm.powell].")
    for name in options:
        if not any(name in method.defaults for method, _ in entries):
            raise InputTypeError(f"None of these methods has an option {name!r}.")
    labels = map(str, methods) if isinstance(methods, Mapping) else (_label(*e) for e in entries)
    runs: dict[str, Run] = {}
    for label, (method, own) in zip(labels, entries, strict=True):
        shared = {name: value for name, value in options.items() if name in method.defaults}
        unique = label if label not in runs else f"{label} ({len(runs) + 1})"
        runs[unique] = method(f, start, **shared | own)
    return Comparison(runs, window)


def _entry(entry: object) -> tuple[Method, dict[str, Any]]:
    if isinstance(entry, tuple | list) and len(entry) == 2 and isinstance(entry[1], Mapping):
        return as_method(entry[0]), dict(entry[1])
    return as_method(entry), {}


def _label(method: Method, options: dict[str, Any]) -> str:
    shown = [
        v if isinstance(v, str) else f"{k} = {v}" for k, v in options.items() if not callable(v)
    ]
    return ", ".join([method.title, *shown])
