"""What lessons 2 to 4 draw again and again: a lettered iteration, and its number line.

The values at the three vertices cut the range of f into four zones. The map and the number line
share the zones' colours, so the ground on which a point lands shows its case.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

import nmlib as nm
from nmcourse.figures.board import arrow, letter, line, panels, point
from nmlib.views.scene import BLUE, GREEN, GREY, INK, RED

Window = tuple[tuple[float, float], tuple[float, float]]
ZONES = ("#bfe6d5", "#dcecf8", "#fdf0c4", "#f6dfda")


class Letters(NamedTuple):
    """A lecture's names for the sorted vertices, the centroid, the points tried and the zones."""

    vertices: tuple[str, str, str]
    centroid: str
    tried: dict[str, str]
    zones: tuple[str, str, str, str]


_KINDS = ("reflect", "expand", "contract_outside", "contract_inside")
MINHO = Letters(
    ("X_1", "X_2", "X_3"),
    r"\bar x",
    dict(zip(_KINDS, ("x_r", "x_e", r"\hat x_c", "x_c"), strict=True)),
    ("very good", "good", "weak", "very weak"),
)
COPPE = Letters(
    ("x_B", "x_N", "x_W"),
    "x_C",
    dict(zip(_KINDS, ("x_R", "x_E", "x_+", "x_-"), strict=True)),
    ("beats all", "beats two", "beats one", "beats none"),
)


def states(run: nm.Run) -> list[Any]:
    """The simplex steps of a run: number k is the state after k iterations."""
    return [run.initial, *run.steps]


def triangle(ax: Axes, vertices: ArrayLike, colour: str = BLUE, **look: Any) -> None:
    look = {"facecolor": to_rgba(colour, 0.12), "linewidth": 2, "zorder": 3, **look}
    ax.fill(*np.transpose(vertices), edgecolor=colour, **look)


def towards(way: ArrayLike, reach: float = 18) -> tuple[float, float]:
    """The offset of a letter that stands this way from its point."""
    x, y = np.asarray(way, dtype=float)
    return reach * x / np.hypot(x, y), reach * y / np.hypot(x, y)


def corners(ax: Axes, vertices: ArrayLike, names: Sequence[str]) -> None:
    """A blue triangle, with its letters outside it."""
    triangle(ax, vertices)
    for vertex, name in zip(np.asarray(vertices), names, strict=True):
        point(
            ax, vertex, f"${name}$", towards(vertex - np.asarray(vertices).mean(axis=0)), color=BLUE
        )


def zones(ax: Axes, run: nm.Run, values: ArrayLike, window: Window) -> None:
    """The ground in four colours, which change at the contours through the vertices."""
    grid = np.array(np.meshgrid(*(np.linspace(*ends, 300) for ends in window)))
    heights = np.asarray(run.f(grid))
    cuts = np.asarray(values) + 1e-9 * np.arange(3)  # tied values leave an empty zone
    ax.contourf(*grid, heights, [min(heights.min(), cuts[0]) - 1, *cuts, 1e300], colors=ZONES)
    ax.contour(*grid, heights, cuts, colors=GREY, linewidths=0.7, linestyles="-")


def move(ax: Axes, run: nm.Run, k: int, window: Window, letters: Letters = MINHO) -> None:
    """Iteration k: the old triangle in blue, the new in green, and the points kept or dropped."""
    old, step = states(run)[k - 1 : k + 1]
    ax.set(xlim=window[0], ylim=window[1], aspect="equal")
    triangle(ax, step.simplex, GREEN, linewidth=3.5)
    corners(ax, old.simplex, letters.vertices)
    leaving = old.simplex.sum(axis=0) - 2 * step.centroid
    way = np.array(towards(step.centroid - leaving, 1))
    side = np.array([-way[1], way[0]]) * (1 if way[0] > 0 else -1)
    farthest = max((tried.x for tried in step.tried), key=lambda x: x @ way)
    line(ax, leaving, farthest, linestyle="--", linewidth=1.2)
    edge = [X - step.centroid for X in old.simplex if not np.allclose(X, leaving)]
    gap = way + towards(min(edge, key=lambda u: u @ way), 1)  # the wider angle beyond the edge
    point(ax, step.centroid, f"${letters.centroid}$", towards(gap, 17), marker="s", zorder=6.5)
    for tried in step.tried:
        kept = any(np.allclose(tried.x, vertex) for vertex in step.simplex)
        look: dict[str, Any] = {"color": GREEN} if kept else {"color": RED, "mfc": "white"}
        name = f"${letters.tried[tried.name]}$" if tried.name in letters.tried else ""
        ahead = way * np.sign((tried.x - step.centroid) @ way)
        offset = towards(ahead - 0.8 * side if kept else -side, 20)
        point(ax, tried.x, name, offset, markersize=10, mew=2, **look)
    if step.operation == "shrink":
        for vertex in old.simplex[1:]:
            arrow(ax, vertex, 0.53 * vertex + 0.47 * old.simplex[0])


def number_line(ax: Axes, cuts: Sequence[str], names: Sequence[str]) -> None:
    """Four zones of one width, from 0 to 4."""
    ax.set(xlim=(-0.05, 4.2), ylim=(-1.2, 1.9))
    ax.axis("off")
    for i, (colour, name) in enumerate(zip(ZONES, names, strict=True)):
        ax.fill_between([i, i + 1], 0, 0.5, color=colour)
        ax.text(i + 0.5, 0.25, name, ha="center", va="center")
    arrow(ax, (0, 0), (4.2, 0), lw=1.5)
    for i, cut in enumerate(cuts, start=1):
        line(ax, (i, -0.1), (i, 0.5), color=BLUE, linewidth=2)
        ax.text(i, -0.17, cut, ha="center", va="top", size=14, color=BLUE)


def cases(letters: Letters, cuts: Sequence[str], actions: Sequence[str]) -> Figure:
    """The number line, with what each of its zones calls for."""
    figure, (ax,) = panels(size=(10, 2.3))
    ranks = ("best", "second worst", "worst")
    number_line(
        ax, [f"$f({x})$\n{rank}" for x, rank in zip(cuts, ranks, strict=True)], letters.zones
    )
    for i, action in enumerate(actions):
        letter(ax, (i + 0.5, 0.95), action)
    letter(ax, (0.25, -0.35), "lower")
    letter(ax, (3.9, -0.35), "higher")
    ax.set(title=f"Where does $f({letters.tried['reflect']})$ fall?", ylim=(-1, 1.4))
    return figure


def decision(run: nm.Run, k: int, window: Window, letters: Letters = MINHO) -> Figure:
    """Iteration k on the map, and its comparisons on the number line."""
    across, up = np.ptp(window, axis=1)
    width = min(6, 3.2 * across / up + 0.4)
    figure, (left, right) = panels(2, size=(width + 5, 3.7))
    left.get_gridspec().set_width_ratios([width, 5])
    old, step = states(run)[k - 1 : k + 1]
    zones(left, run, old.values, window)
    move(left, run, k, window, letters)
    formula: Any = run.f
    left.set_title(f"$f = {formula.latex}$".replace(r"\lvert", "|").replace(r"\rvert", "|"))
    cuts = [f"$f({x})$\n{round(v, 4):g}" for x, v in zip(letters.vertices, old.values, strict=True)]
    number_line(right, cuts, letters.zones)
    tried = [each for each in step.tried if each.name in letters.tried]
    for each, height in zip(tried, (1.45, 0.95), strict=False):
        zone = int(np.searchsorted(old.values, each.fun, side="right"))
        at = zone + 0.5 + 0.38 * np.sign(each.fun - np.mean([other.fun for other in tried]))
        colour = GREEN if each.name == step.operation else RED
        arrow(right, (at, height - 0.13), (at, 0.5), color=colour, lw=1.8)
        text = f"$f({letters.tried[each.name]})$ = {round(each.fun, 4):g}"
        letter(right, (at, height), text)
    right.text(2, -1.1, "in order, not to scale", ha="center", color=INK, size=10, style="italic")
    return figure
