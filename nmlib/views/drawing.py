"""Draw the ground, a trail and marks with matplotlib."""

import io
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from nmlib.problem.catalogue import Problem, Window
from nmlib.problem.formulas import notation
from nmlib.problem.vectors import Array
from nmlib.views.landscape import Ground, is_stretched, levels
from nmlib.views.scene import GREY, INK, STYLES, Mark
from nmlib.views.stories import Story
from nmlib.views.text import maths_to_latex, plain_number, plain_point

_MARKERS: dict[str, dict[str, Any]] = {
    "dot": {"marker": "o", "markersize": 6.5},
    "ring": {"marker": "o", "markersize": 10, "markerfacecolor": "none", "markeredgewidth": 1.8},
    "cross": {"marker": "x", "markersize": 7, "markeredgewidth": 1.8},
    "square": {"marker": "s", "markersize": 5.5},
}
_HALO = [withStroke(linewidth=2.5, foreground="white")]
_AROUND = np.array([(np.cos(a), np.sin(a)) for a in np.pi / 4 * np.array([1, 3, 7, 5, 2, 0, 4, 6])])


def literal(text: str) -> str:
    """A user's text, which matplotlib must not read as maths."""
    return text.replace("$", r"\$")


def draw_ground(ax: Axes, ground: Ground, window: Window, labelled: bool = True) -> None:
    """Contours, darker where f is lower; or the graph of a function of one variable."""
    n = len(ground.anchor)
    ax.set_xlim(*window[0])
    names = notation(ground.f, n)
    if n == 1:
        ax.plot(*ground.curve(window).T, color=GREY, linewidth=1.5)
        ax.set(xlabel=f"${names.point_latex}$", ylabel=f"${names.call()}$")
        ax.set_ylim(*(window if len(window) > 1 else ground.round_graph(window))[1])
        return
    x1, x2, z = ground.grid(window)
    steps = levels(z)
    if len(steps):
        shades = colormaps["Blues"](np.linspace(0.3, 0.0, len(steps) + 1))
        edges = [np.nextafter(np.nanmin(z), -np.inf), *steps, np.nextafter(np.nanmax(z), np.inf)]
        ax.contourf(x1, x2, z, edges, colors=shades)
        lines = ax.contour(x1, x2, z, steps, colors="#64809a", linewidths=0.8, linestyles="solid")
        if labelled:
            look: dict[str, Any] = {
                "fmt": lambda v: plain_number(v, 8),
                "fontsize": 9,
                "colors": INK,
            }
            for label in ax.clabel(lines, steps[2::3], **look):
                label.set(clip_on=False, in_layout=False)  # one by the frame would lose a digit
                across = (label.get_position()[0] - window[0][0]) / (window[0][1] - window[0][0])
                label.set_visible(0.03 < across < 0.97)  # one on a side would cover the ticks
    held = f"   (other variables held at {plain_point(ground.anchor[2:], 2)})" if n > 2 else ""
    ax.set(ylim=window[1], xlabel=f"${names.symbols[0]}${held}", ylabel=f"${names.symbols[1]}$")
    ax.set_aspect("auto" if is_stretched(window) else "equal")


def draw_minimum(ax: Axes, ground: Ground) -> None:
    """A star where a problem's minimum is known to be."""
    f = ground.f
    if isinstance(f, Problem) and f.x_min is not None and len(f.x_min) == len(ground.anchor):
        ax.plot(
            *ground.flat(f.x_min).T, "*", markersize=13, color="white", markeredgecolor=INK,
            label="minimum", zorder=2.5, scalex=False, scaley=False,
        )  # fmt: skip


def draw_trail(ax: Axes, ground: Ground, story: Story, last: int, **style: Any) -> None:
    """What the iterations up to `last` leave behind: a path, or simplices."""
    lines = [ground.flat(story.trail(k)) for k in range(last + 1)]
    ax.add_collection(LineCollection(lines, **style), autolim=False)


def draw_marks(ax: Axes, ground: Ground, marks: Iterable[Mark], small: bool = False) -> None:
    """Marks with their labels; or, if `small`, thinner and without."""
    labels, taken = [], []
    scale = 0.65 if small else 1.0
    for role, points, label in marks:
        shape, colour, dashed, legend, _ = STYLES[role]
        xy = ground.flat(points) if shape != "band" else np.array(points) * (1, 0)
        if not np.isfinite(xy).all():
            continue
        line: dict[str, Any] = {"color": colour, "linestyle": "--" if dashed else "-"}
        fixed: dict[str, Any] = {"scalex": False, "scaley": False}
        if shape == "polygon":
            ax.fill(*xy.T, facecolor=colour + "30", edgecolor=colour, linewidth=2, zorder=3)
        elif shape == "line":
            ax.plot(*xy.T, linewidth=1.1, zorder=3, **line, **fixed)
        elif shape == "curve":
            ax.plot(*xy.T, linewidth=1.6 * scale, zorder=2.8, label=legend, **line, **fixed)
        elif shape == "band":
            ax.axvspan(*xy[:, 0], color=colour, alpha=0.16 * scale, lw=0, zorder=1, label=legend)
        elif shape == "arrow":
            head = {"arrowstyle": "-|>", "shrinkA": 0, "shrinkB": 0, "mutation_scale": 13 * scale}
            note = ax.annotate("", xy[1], xy[0], arrowprops=line | head | {"lw": 1.8 * scale})
            note.set(annotation_clip=False, in_layout=False)
            note.arrow_patch.set_clip_path(ax.patch)  # type: ignore[union-attr]
            ax.plot([], [], label=legend, **line)
        else:
            marker = _MARKERS[shape] | {"markersize": _MARKERS[shape]["markersize"] * scale}
            ax.plot(*xy.T, ls="none", color=colour, label=legend, zorder=4, **marker, **fixed)
        if shape in ("curve", "band"):
            continue
        taken.append(xy[-1])
        if label and not small:
            labels.append((label, xy[-1]))
    _place_labels(ax, labels, taken)


def _place_labels(ax: Axes, labels: list[tuple[str, Array]], points: Sequence[Array]) -> None:
    """Put each label on the side of its point where there is most room."""
    if not labels:
        return
    ax.apply_aspect()
    to_points = 72 / ax.figure.dpi
    taken = list(ax.transData.transform(np.array(points)) * to_points)
    for label, xy in labels:
        here = ax.transData.transform(xy) * to_points
        others = [spot for spot in taken if np.hypot(*(spot - here)) > 1] or [here]
        room = np.linalg.norm(here + 15 * _AROUND[:, None] - np.array(others), axis=2).min(axis=1)
        offset = 15 * _AROUND[room.argmax()]
        taken.append(here + offset)
        ax.annotate(
            f"${maths_to_latex(label)}$", tuple(xy), tuple(offset), textcoords="offset points",
            ha="center", va="center", fontsize=12, color=INK, path_effects=_HALO, zorder=5,
        )  # fmt: skip


def draw_legend(ax: Axes) -> None:
    """A legend with each label once, beside the picture where it hides nothing."""
    handles, labels = ax.get_legend_handles_labels()
    unique = dict(zip(labels, handles, strict=True))
    if unique:
        ax.legend(
            unique.values(), unique.keys(), loc="upper left", bbox_to_anchor=(1.01, 1),
            borderaxespad=0, frameon=False, fontsize="small", handlelength=1.4,
        )  # fmt: skip


def png(figure: Figure) -> bytes:
    """A figure as a PNG on white, which reads in a dark theme too."""
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=90, facecolor="white", metadata={"Software": None})
    return buffer.getvalue()
