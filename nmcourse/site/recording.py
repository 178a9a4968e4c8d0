"""Work an explorer's own controls, and keep each film that it makes for the page to show."""

import base64
import gzip
import itertools
import json
import math
from pathlib import Path
from typing import Any

import ipywidgets as widgets
from matplotlib.ticker import MaxNLocator

from nmlib.widgets.explorer.canvas import Canvas
from nmlib.widgets.explorer.widget import Explorer

NOTCHES = 10  # the most intervals on a slider
SPARE_FRAMES = 4000  # for runs in which several controls differ from the lesson's
ZOOMS = [3.0**k for k in range(-7, 4) if k]  # the views that get contours, besides the first


def record(explorer: Explorer, folder: Path) -> dict[str, Any]:
    """Write the films and contours into `folder`, and return the page's list of them."""
    folder.mkdir(parents=True)
    recorder = _Recorder(explorer, folder)
    canvas = recorder.canvas
    held = {
        "folder": folder.name,
        "entries": {
            entry.description: entry.value or "a Python function"
            for entry in explorer.controls.values()
            if isinstance(entry, widgets.Text)
        },
        "model": {
            "styles": canvas.styles,
            "view": canvas.view,
            "iteration": explorer.sliders["iteration"].value,
        },
        "grounds": recorder.keep_grounds(),
    }
    recorder.keep_runs()
    controls = [
        {
            "name": name,
            "label": control.description,
            "slider": name in explorer.sliders,
            "values": sorted({run["values"][i] for run in recorder.runs}),
        }
        for i, (name, control) in enumerate(recorder.controls.items())
    ]
    return held | {"controls": controls, "runs": recorder.runs, "together": recorder.together}


def notches(control: Any) -> list[Any]:
    """The values to try, other than the control's own: all of a few choices, or round numbers."""
    values: Any
    if isinstance(control, widgets.Checkbox):
        values = [False, True]
    elif isinstance(control, widgets.Dropdown):
        values = control.options
    elif isinstance(control, widgets.FloatLogSlider):
        values = [float(f"1e{k}") for k in range(int(control.min), int(control.max) + 1)]
    else:
        whole = isinstance(control, widgets.IntSlider)
        locator = MaxNLocator(NOTCHES, steps=[1, 2, 2.5, 5, 10], integer=whole)
        ticks = (float(f"{tick:.10g}") for tick in locator.tick_values(control.min, control.max))
        inside = {control.min, control.max, *(t for t in ticks if control.min < t < control.max)}
        values = sorted(map(type(control.value), inside))
    return [value for value in values if value != control.value]


class _Recorder:
    def __init__(self, explorer: Explorer, folder: Path) -> None:
        self.explorer, self.folder = explorer, folder
        self.canvas: Any = next(child for child in explorer.children if isinstance(child, Canvas))
        self.controls = {name: s for name, s in explorer.sliders.items() if name != "iteration"}
        for name, control in explorer.controls.items():
            if isinstance(control, widgets.Checkbox | widgets.Dropdown):
                self.controls[name] = control
        self.runs: list[dict[str, Any]] = []
        self.together: list[tuple[str, ...]] = []
        self.reset = explorer.controls["reset"].click
        self.reset()

    def keep_grounds(self) -> list[Any]:
        """Contours for the first view, wider ones, and closer ones round the run's end."""
        first, end = self.canvas.view, self.explorer.run.x
        views = [first]
        for zoom in ZOOMS:
            middle = end[:2] if zoom < 1 and len(end) > 1 else [sum(ends) / 2 for ends in first]
            halves = [(high - low) * zoom / 2 for low, high in first]
            view = [[float(m - h), float(m + h)] for m, h in zip(middle, halves, strict=True)]
            if all(low < high for low, high in view):  # not so if the run has gone far astray
                views.append(view)
        boxes = []
        for number, view in enumerate(views):
            self.canvas.view = view
            self._write(f"ground-{number}", self.canvas.ground)
            boxes.append(json.loads(self.canvas.ground)["box"])
        self.reset()
        return boxes

    def keep_runs(self) -> None:
        """The lesson's run, each control moved alone, then the cheapest combinations that fit."""
        self._keep()
        choices = {name: notches(control) for name, control in self.controls.items()}
        for name in choices:
            self._try({name: choices[name]})
        limit = self._frames() + SPARE_FRAMES
        usual = self._frames() / len(self.runs)
        for size in range(2, len(choices) + 1):
            groups = [{n: choices[n] for n in g} for g in itertools.combinations(choices, size)]
            for group in sorted(groups, key=_count):
                parts = list(itertools.combinations(group, size - 1))
                possible = size == 2 or all(part in self.together for part in parts)
                if possible and self._frames() + _count(group) * usual <= limit:
                    self._try(group)
                    self.together.append(tuple(group))

    def _frames(self) -> int:
        """The work so far. Making a run costs about as much as ten frames."""
        return sum(run["iterations"] + 10 for run in self.runs)

    def _try(self, group: dict[str, list[Any]]) -> None:
        for values in itertools.product(*group.values()):
            if all(self._move(name, value) for name, value in zip(group, values, strict=True)):
                self._keep()
            else:
                self.reset()
        self.reset()

    def _move(self, name: str, value: Any) -> bool:
        """Set a control as a student would, and say whether the method took the value."""
        control, before = self.controls[name], self.explorer.run
        if control.value == value:
            return True
        control.value = value
        return self.explorer.run is not before

    def _keep(self) -> None:
        values, run = [control.value for control in self.controls.values()], self.explorer.run
        if all(values != other["values"] for other in self.runs):
            self._write(f"film-{len(self.runs)}", self.canvas.whole_film())
            self.runs.append({"values": values, "iterations": run.nit})

    def _write(self, name: str, text: str) -> None:
        """As a script, which is all that a page opened from a folder may load."""
        packed = base64.b64encode(gzip.compress(text.encode(), 6, mtime=0)).decode()
        (self.folder / f"{name}.js").write_text(f'document.currentScript.packed = "{packed}";\n')


def _count(group: dict[str, list[Any]]) -> int:
    return math.prod(map(len, group.values()))
