"""The picture in the browser. Its contours are sent apart from the film, when the view changes."""

import json
from collections.abc import Iterable, Sequence
from importlib.resources import files
from typing import Any

import anywidget
import numpy as np
import traitlets
from contourpy import contour_generator

from nmlib.problem.catalogue import Window
from nmlib.problem.vectors import Array
from nmlib.views.landscape import Ground, is_stretched, levels
from nmlib.views.scene import STYLES
from nmlib.widgets.explorer.film import Film

ASPECT = 430 / 368  # of the area inside the axes; picture.js has the same figures
_SCALE = 2000  # contours are sent in whole numbers from 0 to this


def _asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


class Canvas(anywidget.AnyWidget):
    """`film` and `ground` are JSON text, which ipywidgets passes on far quicker than a dict."""

    _esm = "\n".join(map(_asset, ["markup.js", "picture.js", "canvas.js"]))
    _css = _asset("canvas.css")

    styles = traitlets.Dict({role: style._asdict() for role, style in STYLES.items()}).tag(
        sync=True
    )
    film = traitlets.Unicode("").tag(sync=True)
    ground = traitlets.Unicode("").tag(sync=True)
    view: Any = traitlets.List().tag(sync=True)  # [[left, right], [bottom, top]]
    iteration = traitlets.Int(0).tag(sync=True)
    dragged: Any = traitlets.List().tag(sync=True)  # [which handle, x, y]

    def __init__(self) -> None:
        super().__init__()
        self.on_msg(self._answer)

    def load(self, film: Film, iterations: Iterable[int]) -> None:
        """Show a film, beginning with the frames of these iterations."""
        self._film = film
        self.film = film.opening(iterations)

    def whole_film(self) -> str:
        """The film with all its frames, for a page that has no kernel to ask."""
        return self._film.opening(self._film.iterations)

    def _answer(self, _: Any, request: dict[str, int], __: Any) -> None:
        if request["film"] == self._film.number:  # or a slider has moved since it was asked for
            self.send({"frames": self._film.reel(request["missing"])})


def contours(ground: Ground, view: Window) -> str:
    """SVG paths round the region below each level, over a little more than the view."""
    (left, right), (bottom, top) = box = _widened(view, 1.3, 1.3)

    def path(points: Array) -> str:
        scaled = (points - (left, bottom)) / (right - left, top - bottom) * _SCALE
        pairs = np.rint(np.clip(scaled, -9 * _SCALE, 9 * _SCALE)).astype(int).tolist()
        return "M" + " ".join(f"{x},{y}" for x, y in pairs) if pairs else ""

    if len(ground.anchor) == 1:
        curve = ground.curve(box)
        pieces = np.split(curve, np.flatnonzero(np.isnan(curve[:, 1])))
        paths = ["".join(path(piece[~np.isnan(piece[:, 1])]) for piece in pieces)]
    else:
        x1, x2, z = ground.grid(box)
        generator = contour_generator(x1, x2, np.ma.masked_invalid(z), fill_type="OuterOffset")
        paths = []
        for level in levels(z):
            regions: Any = generator.filled(-1e301, level)
            rings = (np.split(points, cuts[1:-1]) for points, cuts in zip(*regions, strict=True))
            paths.append("".join(path(ring) + "Z" for region in rings for ring in region))
    return json.dumps({"box": box, "scale": _SCALE, "paths": paths, "n": len(ground.anchor)})


def to_view(ground: Ground, window: Window, heights: Sequence[float] = ()) -> Window:
    """A window in the shape of the canvas: widened so that circles stay round, if they can."""
    if len(ground.anchor) == 1:
        return ground.round_graph(window, heights)
    if is_stretched(window):
        return window
    (left, right), (bottom, top) = window
    excess = (right - left) / (top - bottom) / ASPECT
    return _widened(window, max(1, 1 / excess), max(1, excess))


def _widened(window: Window, *factors: float) -> Window:
    spare = [(high - low) * (k - 1) / 2 for (low, high), k in zip(window, factors, strict=True)]
    return tuple((low - s, high + s) for (low, high), s in zip(window, spare, strict=True))
