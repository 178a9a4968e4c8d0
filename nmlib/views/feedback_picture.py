"""A student's points beside the right ones, as inline SVG that takes the page's text colour."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from html import escape
from itertools import pairwise
from typing import Any

import numpy as np

from nmlib.errors import InputError
from nmlib.problem.formulas import formula, notation
from nmlib.problem.vectors import Array
from nmlib.working.numbers import is_numeric, written
from nmlib.working.records import Marking

_SIDE, _MARGIN, _GRID = 260, 42, 25
_RIGHT, _MINE, _GREY = "#2e9447", "#e5484d", "#858585"
_TEXT = 'fill="currentColor" font-size="11" stroke="none"'


@np.errstate(all="ignore")
def picture(marking: Marking, reveal: bool = True) -> str:
    """The picture, or "" if no point was given. Of many variables it shows the first two."""
    answers = [a for a in marking.answers if (a.drawn or a.on_line) and a.given is not None]
    answers = [answer for answer in answers if answer.outcome not in ("blank", "unreadable")]
    if not answers:
        return ""
    n = 1 if any(a.on_line for a in answers) else np.shape(answers[0].given)[-1]
    f = None
    with suppress(InputError):
        f = formula(marking.formula) if marking.formula else None

    def flat(value: Any) -> Array:
        """Points in the plane of the picture; for one variable, on the graph of f."""
        if not (isinstance(value, list) and is_numeric(np.array(value))):  # or it overflowed
            return np.empty((0, 2))
        if n > 1 and np.shape(value)[-1] != n:
            return np.empty((0, 2))
        rows = np.array(value, dtype=float).reshape(-1, n)
        if n == 1:
            rows = np.array([[x, f(x) if f else 0.0] for x in rows[:, 0]])
        return rows[(np.abs(rows) < 1e300).all(axis=1), :2]

    start = flat(marking.start)
    pairs = [(a, flat(a.given), flat(a.right if reveal else None)) for a in answers]
    every = np.vstack([start, *(points for _, *both in pairs for points in both)])
    if not len(every):
        return ""
    span = np.ptp(every, axis=0)
    span = np.where(span > 0, span, 1.0) if n == 1 else np.full(2, span.max() or 1.0)
    low = (every.min(axis=0) + every.max(axis=0)) / 2 - 0.62 * span
    high = low + 1.24 * span

    def place(points: Array) -> Array:
        share = (points - low) / (high - low)
        return np.stack([_MARGIN + _SIDE * share[..., 0], 4 + _SIDE * (1 - share[..., 1])], axis=-1)

    shape = partial(_shape, joined=n > 1)
    parts = [_landscape(f, n, low, high, place), shape(place(start), _GREY, "start")]
    parts += [shape(place(right), _RIGHT, f"right {a.name}", ring=True) for a, _, right in pairs]
    key = {"start": (_GREY, False)} if len(start) else {}
    for answer, mine, right in sorted(pairs, key=lambda pair: pair[0].outcome != "right"):
        gaps = np.abs(mine[:, None] - right).max(axis=2).min(axis=1, initial=np.inf)
        sound = (gaps < 0.011) & (n < 3) | (answer.outcome == "right")
        title = f"your {answer.name}, iteration {answer.iteration}"
        parts.append(shape(place(mine), _RIGHT if answer.outcome == "right" else _MINE, title))
        if answer.outcome != "right":  # those of its vertices that are in the right place
            parts += [_shape(place(point[None]), _RIGHT, title) for point in mine[sound]]
        key |= {"yours": (_RIGHT, False)} if sound.any() else {}
        key |= {"yours, off": (_MINE, False)} if not sound.all() else {}
    key |= {"right": (_RIGHT, True)} if any(len(right) for *_, right in pairs) else {}
    for answer, mine, right in pairs:
        if marking.mistakes and answer is marking.mistakes[0] and len(mine):
            far = (
                np.abs(mine[:, None] - right).sum(axis=2).min(axis=1).argmax() if len(right) else 0
            )
            x, y = place(mine[far])
            anchor = "end" if x > _MARGIN + _SIDE / 2 else "start"
            text, marks = f"your {answer.name}", place(every)
            below = y > place(mine).mean(axis=0)[1]  # outside a simplex
            spots = [
                (x, y + shift, side)
                for shift in ((19, -11) if below else (-11, 19))
                for side in (anchor, "start" if anchor == "end" else "end")
            ]
            x, y, anchor = min(spots, key=partial(_covered, marks, 5.5 * len(text)))
            parts.append(_label(x, y, text, anchor))
    names = notation(f, n).labels if n > 1 else [*notation(f, 1).labels, "value"]
    width, height = _SIDE + _MARGIN + 6, _SIDE + 44
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" '
        f'height="{height}" role="img" aria-label="Your points{" beside the right ones" * reveal}" '
        f'fill="none" style="max-width:100%">{"".join(parts)}'
        f"{_frame(low, high, names, key)}</svg>"
    )


def _covered(marks: Array, width: float, spot: tuple[float, float, str]) -> float:
    """How many marks a label there would touch. None may leave the frame."""
    x, y, anchor = spot
    middle = np.array([x + width / 2 * (1 if anchor == "start" else -1), y - 4])
    if abs(middle[0] - _MARGIN - _SIDE / 2) > (_SIDE - width) / 2:
        return np.inf
    return float((np.abs(marks - middle) < (width / 2 + 7, 12)).all(axis=1).sum())


def _shape(points: Array, colour: str, title: str, ring: bool = False, joined: bool = False) -> str:
    """Dots, or rings for the right points. Three or more may be `joined`."""
    mark = 'r="6.5" stroke-width="1.5"' if ring else f'r="3" fill="{colour}"'
    if not len(points):
        return ""
    dots = "".join(f'<circle cx="{x:.1f}" cy="{y:.1f}" {mark}/>' for x, y in points)
    corners = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    dashes = ' stroke-dasharray="4 3"' * ring
    outline = f'<polygon points="{corners}" stroke-width="1.3"{dashes}/>' * (
        joined and len(points) > 2
    )
    hover = f'<title class="nohighlight">{escape(title)}</title>'  # or Sphinx's search fails on it
    return f'<g stroke="{colour}">{hover}{outline}{dots}</g>'


def _label(x: float, y: float, text: str, anchor: str = "middle") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}" {_TEXT}>{escape(text)}</text>'


def _frame(low: Array, high: Array, names: list[str], key: dict[str, tuple[str, bool]]) -> str:
    """The box with its ticks and the variables' names, and the key."""
    bottom = _SIDE + 4
    parts = [f'<rect x="{_MARGIN}" y="4" width="{_SIDE}" height="{_SIDE}" stroke="#858585"/>']
    for axis in (0, 1):
        span = high[axis] - low[axis]
        gap = min(
            g for g in 10 ** np.floor(np.log10(span / 5)) * np.array([1, 2, 5, 10]) if g >= span / 5
        )
        for tick in gap * np.arange(np.ceil(low[axis] / gap), high[axis] / gap):
            at, text = _SIDE * (tick - low[axis]) / span, written(tick)
            if at < _SIDE - 22:
                spot = (_MARGIN - 3, bottom - at + 4) if axis else (_MARGIN + at, bottom + 13)
                parts.append(_label(spot[0], spot[1], text, "end" if axis else "middle"))
    parts += [
        _label(_MARGIN + _SIDE, bottom + 13, names[0], "end"),
        _label(_MARGIN - 3, 14, names[1], "end"),
    ]
    x = _MARGIN + 4
    for text, (colour, ring) in key.items():
        parts += [
            _shape(np.array([[x, bottom + 29]]), colour, text, ring=ring),
            _label(x + 10, bottom + 33, text, "start"),
        ]
        x += 32 + 5 * len(text)
    return "".join(parts)


def _landscape(f: Any, n: int, low: Array, high: Array, place: Callable[[Array], Array]) -> str:
    """Contours of f in the plane, or its graph for one variable."""
    if f is None or n > 2:
        return ""
    if n == 1:
        xs = np.linspace(low[0], high[0], 120)
        curve = np.stack([xs, f(xs[None])], axis=-1)
        inside = (low[1] <= curve[:, 1]) & (curve[:, 1] <= high[1])
        segments = [curve[i : i + 2] for i in range(119) if inside[i] and inside[i + 1]]
    else:
        grid = np.stack(np.meshgrid(*np.linspace(low, high, _GRID).T), axis=-1)
        segments = list(_contours(grid, f(grid[..., 0], grid[..., 1])))
    ends = place(np.array(segments)).reshape(-1, 4) if segments else ()
    path = "".join("M{:.1f} {:.1f} {:.1f} {:.1f}".format(*row) for row in ends)
    faint = 0.45 if n > 1 else 1
    return f'<path d="{path}" stroke="#858585" stroke-opacity="{faint}" stroke-width=".8"/>'


def _contours(grid: Array, heights: Array) -> Iterator[Array]:
    """Marching squares: in each cell, join the places where a level crosses its sides."""
    finite = heights[np.isfinite(heights)]
    for level in (
        np.quantile(finite, [0.02, 0.08, 0.2, 0.36, 0.54, 0.72, 0.88]) if len(finite) else ()
    ):
        above = heights > level
        corners = sum(
            c.astype(int) for c in (above[1:, 1:], above[1:, :-1], above[:-1, 1:], above[:-1, :-1])
        )
        for i, j in np.argwhere(corners % 4 > 0):
            ring = [(i, j), (i, j + 1), (i + 1, j + 1), (i + 1, j), (i, j)]
            crossings = [
                grid[a] + (grid[b] - grid[a]) * (level - heights[a]) / (heights[b] - heights[a])
                for a, b in pairwise(ring)
                if above[a] != above[b] and np.isfinite([heights[a], heights[b]]).all()
            ]
            yield from (np.array(crossings[k : k + 2]) for k in range(0, len(crossings) - 1, 2))
