"""Draw a sweep: a map for two swept names, a curve for one."""

import numbers
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, LogNorm
from matplotlib.ticker import LogFormatter

from nmlib.problem.formulas import notation
from nmlib.studies.outcomes import Outcomes
from nmlib.views.drawing import draw_legend, literal
from nmlib.views.landscape import Ground, levels
from nmlib.views.scene import BLUE, GREEN, INK, ORANGE, PURPLE, RED, SKY
from nmlib.views.text import plain_number, plain_point

SHOWN = {"nfev": "evaluations of f", "nit": "iterations", "fun": "final f", "minimum": "final x₁"}
_PLACES = (BLUE, ORANGE, GREEN, PURPLE, SKY, "#F0E442", RED)
_OTHERS = "#bbbbbb"
_FAILURES = {"max_iter": "x", "max_eval": "+", "stalled": "_", "diverged": "1", "undefined": "|"}


def value_text(value: Any) -> str:
    return plain_number(value) if isinstance(value, float) else str(value)


def draw_map(ax: Axes, sweep: Outcomes, show: str) -> None:
    places = [
        _axis(ax, side, name, values, sweep)
        for side, (name, values) in zip("xy", sweep.grid.items(), strict=False)
    ]
    values = sweep.x[..., 0] if show == "minimum" else getattr(sweep, show)
    good = np.ma.masked_where(~sweep.success, values)
    if len(places) == 1:
        ax.plot(places[0], good, "o-", color=BLUE, markersize=4)
        wide = show in ("nfev", "nit") and good.count() and good.max() > 20 * good.min() > 0
        label = SHOWN[show].replace("x₁", notation(sweep.f, 1).labels[0])
        ax.set(ylabel=label, yscale="log" if wide else "linear")
        ax.grid(alpha=0.3)
        spots, frame = (places[0], np.full(len(good), 0.96)), ax.get_xaxis_transform()
    else:
        spots, frame = tuple(np.meshgrid(*places, indexing="ij")), ax.transData
        if show == "minimum":
            _draw_places(ax, sweep, spots)
        elif good.count():
            counts = show != "fun" and good.min() > 0
            mesh = ax.pcolormesh(*spots, good, cmap="cividis", norm=LogNorm() if counts else None)
            bar = ax.figure.colorbar(mesh, ax=ax, label=SHOWN[show], location="bottom", aspect=40)
            if counts:
                bar.ax.xaxis.set_major_formatter(LogFormatter())
                bar.ax.xaxis.set_minor_formatter(LogFormatter(minor_thresholds=(1.5, 0.7)))
    for status, marker in _FAILURES.items():
        failed = sweep.status == status
        if failed.any():
            where = (spot[failed] for spot in spots)
            ax.plot(*where, marker, color=RED, markeredgewidth=1.5, label=status, transform=frame)
    ax.set_title(literal(sweep.method.title))
    draw_legend(ax)


def _axis(ax: Axes, side: str, name: str, values: list[Any], sweep: Outcomes) -> Any:
    """Label one axis, and return where the values lie on it: uneven ones are spaced evenly."""
    first, second = notation(sweep.f, 2).labels
    symbol = {"x1": f"start: {first}", "x2": f"start: {second}"}.get(name, name)
    ax.set(**{f"{side}label": literal(getattr(sweep.method.kinds.get(name), "symbol", symbol))})
    if len(values) > 5 and all(isinstance(value, numbers.Real) for value in values):
        gaps = np.diff(np.array(values, dtype=float))
        if gaps[0] > 0 and np.allclose(gaps, gaps[0], rtol=1e-3, atol=0):
            return np.array(values)
    every = 1 + len(values) // 11
    texts = [literal(value_text(value)) for value in values[::every]]
    getattr(ax, f"set_{side}ticks")(range(0, len(values), every), texts)
    return np.arange(len(values))


def _draw_places(ax: Axes, sweep: Outcomes, spots: Any) -> None:
    """Colour each run by where it ends. Numbers tie the regions to the legend without colour."""
    places, which = sweep.minima()
    last = len(_PLACES)
    colours = ListedColormap([*_PLACES, _OTHERS])
    shown = np.ma.masked_less(np.minimum(which, last), 0)
    ax.pcolormesh(*spots, shown, cmap=colours, vmin=-0.5, vmax=last + 0.5, alpha=0.7)
    for number, (x, fun, _) in enumerate(places[:last]):
        label = f"{number + 1}: f = {plain_number(fun, 2)} at {plain_point(x, 2)}"
        ax.plot([], [], "s", color=_PLACES[number], alpha=0.7, label=label)
        members = np.column_stack([spot[which == number] for spot in spots])
        middle = members[np.abs(members - np.median(members, axis=0)).sum(axis=1).argmin()]
        ax.annotate(str(number + 1), middle, ha="center", va="center", weight="bold", color=INK)
    if len(places) > last:
        ax.plot([], [], "s", color=_OTHERS, label=f"{len(places) - last} other places")
    in_plane = list(sweep.grid) == ["x1", "x2"] and sweep.x.shape[-1] == 2
    if in_plane and np.array_equal(spots[0][:, 0], sweep.grid["x1"]):
        x1, x2, z = Ground(sweep.f, np.zeros(2)).grid((ax.get_xlim(), ax.get_ylim()))
        if np.array_equal(spots[1][0], sweep.grid["x2"]) and len(levels(z)):
            ax.contour(x1, x2, z, levels(z, 8), colors=INK, linewidths=0.4, linestyles="solid")
