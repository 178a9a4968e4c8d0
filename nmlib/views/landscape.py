"""The ground under a path: which part of it to show, and its heights and contour levels."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from nmlib.errors import InputError
from nmlib.problem.catalogue import Problem, Window
from nmlib.problem.formulas import Formula
from nmlib.problem.objective import Function, Halt, Objective
from nmlib.problem.vectors import Array, as_array


def heights(f: Function, coordinates: Array) -> Array:
    """f at many points, with NaN wherever it has no value. `coordinates[i]` holds their xᵢ.

    A picture looks where the method never went, so an exception there only leaves a blank.
    """
    if isinstance(f, Formula):
        values = np.array(f(coordinates), dtype=float)
    else:
        objective = Objective(f, len(coordinates))
        points = coordinates.reshape(len(coordinates), -1).T
        with np.errstate(all="ignore"):
            values = np.array([_height(objective, x) for x in points])
        values = values.reshape(coordinates.shape[1:])
    return np.where(np.abs(values) < 1e300, values, np.nan)


def _height(f: Objective, x: Array) -> float:
    try:
        return f(x)
    except (Exception, Halt):
        return np.nan


class Ground(NamedTuple):
    """f as a picture shows it. With more than two variables, the others are held at `anchor`."""

    f: Function
    anchor: Array
    sign: int = 1

    def flat(self, points: Sequence[Array] | Array) -> Array:
        """Points on the page: (x₁, x₂), or (x, f(x)) in one variable."""
        given = np.asarray(points, dtype=float)
        if len(self.anchor) == 1 and given.shape[1:] == (2,):  # each has a height of its own
            return np.asarray(given * (1, self.sign))
        rows = given.reshape(-1, len(self.anchor))
        if len(self.anchor) > 1:
            return rows[:, :2]
        return np.column_stack([rows[:, 0], self.sign * heights(self.f, rows.T)])

    def curve(self, window: Window) -> Array:
        """The graph of a function of one variable."""
        return self.flat(np.linspace(*window[0], 401))

    def round_graph(self, window: Window, heights: Sequence[float] = ()) -> Window:
        """In one variable, a window that is tall enough for the graph and for these heights."""
        values = np.append(self.curve(window)[:, 1], self.sign * np.array(heights))
        known = values[np.isfinite(values)]
        low, high = (float(known.min()), float(known.max())) if known.size else (0.0, 1.0)
        margin = 0.12 * (high - low) if high - low > 1e-13 * abs(high) else max(1.0, abs(high))
        return window[0], (low - margin, high + margin)

    def grid(self, window: Window, fine: int = 160) -> tuple[Array, Array, Array]:
        """x₁, x₂ and the heights over a window; more coarsely if each needs a call of its own."""
        count = fine + 1 if isinstance(self.f, Formula) and len(self.anchor) < 50 else 61
        x1, x2 = np.meshgrid(np.linspace(*window[0], count), np.linspace(*window[1], count))
        rest = [np.full_like(x1, value) for value in self.anchor[2:]]
        return x1, x2, self.sign * heights(self.f, np.array([x1, x2, *rest]))


def levels(values: Array, count: int = 12) -> Array:
    """Contour levels that crowd towards the bottom, so that even a narrow valley shows."""
    known = values[np.isfinite(values)]
    if not known.size or known.min() == known.max():
        return np.empty(0)
    found = np.unique(np.quantile(known, np.linspace(0.06, 0.97, count) ** 2))
    with np.errstate(all="ignore"):  # each is rounded by a small part of the gap below it
        grain = 10 ** np.floor(np.log10(np.diff(found, prepend=known.min()) / 2))
        rounded = np.round(found / grain) * grain
    return np.unique(np.where(rounded <= known.max(), np.maximum(rounded, known.min()), found))


def read_window(window: Any, n: int) -> Window:
    """A window as the user gave it: (low, high) for x₁, and for x₂ if there is one."""
    example = "window=((-2, 2), (-1, 3))" if n > 1 else "window=(-2, 2)"
    ends = np.atleast_2d(as_array(window, "window", example))
    if ends.shape not in ((1, 2), (2, 2)) or not (ends[:, 0] < ends[:, 1]).all():
        raise InputError(f"window must give (low, high) for each axis, as in {example}.")
    rows = tuple((low, high) for low, high in ends.tolist())
    return rows * 2 if n > 1 and len(rows) == 1 else rows


def window_round(f: Function | None, points: Array) -> Window:
    """A window that holds the points (one a row): the problem's own, as far as they lie in it."""
    points = points[:, :2]
    low, high = points.min(axis=0), points.max(axis=0)
    margin = 0.12 * (high - low).max() or max(1.0, float(np.abs(points).max()) / 10)
    low, high = low - margin, high + margin
    if isinstance(f, Problem) and len(f.window) == points.shape[1]:
        own_low, own_high = np.array(f.window).T
        low = np.where(points.min(axis=0) > own_low, own_low, low)
        high = np.where(points.max(axis=0) < own_high, own_high, high)
    elif len(low) == 2:  # no thinner than two to three
        spare = np.maximum(0, (high - low).max() / 1.5 - (high - low)) / 2
        low, high = low - spare, high + spare
    return tuple(zip(low.tolist(), high.tolist(), strict=True))


def is_stretched(window: Window) -> bool:
    """Whether the two axes differ so much that they cannot be drawn to one scale."""
    (left, right), (bottom, top) = window
    return not 0.2 < (right - left) / (top - bottom) < 5
