"""The few strokes that every diagram is made of."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from numpy.typing import ArrayLike

import nmlib as nm
from nmlib.views.scene import INK

HALO = [withStroke(linewidth=3.5, foreground="white")]


def panels(columns: int = 1, rows: int = 1, *, size: tuple[float, float] = (9, 3.6)) -> Any:
    """A figure that fits on a slide, and its axes as one list."""
    figure = Figure(figsize=size, layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False).flat)


def blank(ax: Axes, across: tuple[float, float], up: tuple[float, float]) -> None:
    """Plain paper with one scale for both axes, for a diagram that has no numbers."""
    ax.set(xlim=across, ylim=up, aspect="equal")
    ax.axis("off")


def chart(ax: Axes, what: Any, title: str = "", **options: Any) -> None:
    """`nm.plot` of a run or a function, with this title and no legend."""
    nm.plot(what, ax=ax, **options).set_title(title)
    if legend := ax.get_legend():
        legend.remove()


def letter(
    ax: Axes, at: ArrayLike, text: str, offset: tuple[float, float] = (0, 0), colour: str = INK
) -> None:
    """Text by a place. The offset is in points."""
    x, y = np.asarray(at, dtype=float)
    ax.annotate(
        text, (x, y), offset, textcoords="offset points", ha="center", va="center", size=14,
        color=colour, path_effects=HALO, zorder=7, annotation_clip=False,
    )  # fmt: skip


def point(
    ax: Axes, at: ArrayLike, text: str = "", offset: tuple[float, float] = (0, 15), **look: Any
) -> None:
    """A dot, or another `marker`, with its letter."""
    look = {"marker": "o", "color": INK, "markersize": 7, "zorder": 6, "linestyle": "", **look}
    ax.plot(*np.asarray(at, dtype=float), **look)
    letter(ax, at, text, offset)


def line(ax: Axes, *points: ArrayLike, **look: Any) -> None:
    """Straight strokes through the points."""
    look = {"color": INK, "zorder": 4, **look}
    ax.plot(*np.array(points, dtype=float).T, **look)


def arrow(ax: Axes, tail: ArrayLike, head: ArrayLike, **look: Any) -> None:
    (x0, y0), (x1, y1) = np.array([tail, head], dtype=float)
    style = {"arrowstyle": "-|>", "shrinkA": 0, "shrinkB": 0, "lw": 2.2, "mutation_scale": 16}
    ax.annotate("", (x1, y1), (x0, y0), arrowprops=style | {"color": INK} | look, zorder=5)


def contours(ax: Axes, f: Any, window: Any, heights: list[float]) -> None:
    """A map of f, with contours at exactly these heights."""
    grid = np.array(np.meshgrid(*(np.linspace(low, high, 200) for low, high in window)))
    look: dict[str, Any] = {"colors": "#64809a", "linestyles": "-", "linewidths": 1}
    ax.contour(grid[0], grid[1], f(grid), sorted(heights), **look)
    ax.set(xlim=window[0], ylim=window[1], aspect="equal", xlabel="$x_1$", ylabel="$x_2$")
