"""The Gauss-Seidel method by hand: an exact search along each axis in turn."""

from typing import Any

import numpy as np

from nmlib.working import searches
from nmlib.working.decisions import Choice
from nmlib.working.description import Working
from nmlib.working.function import lowest
from nmlib.working.numbers import low
from nmlib.working.rules import Op, as_expr, cases
from nmlib.working.tools import stack


def describe(f: Any, start: Any, *, step: Any = 1, eps: Any = 1e-6, **_: Any) -> Working:
    w, origin = searches.begin(f, start, "gauss_seidel")
    rows = enumerate(np.eye(w.n, dtype=int), 1)
    axes = [w.name(as_expr(row), f"e{low(i)}", f"axis {i}") for i, row in rows]
    last, height = searches.sweep(w, origin, axes, searches.exactly(w, step), "axes")[-1]
    move, right = last - origin, "Gauss-Seidel's iteration ends after the last axis."
    ways = {
        f"You made a pattern move, as Hooke-Jeeves does. {right}": last + move,
        f"You searched along the total move, as Powell does. {right}": (
            last + Op("", lowest)(w.f, last, move) * move
        ),
    }
    x = w.line("x", "x_new", "the new point", w.point, last.mistaken(ways, 0.35))
    fun = w.value("fun", x, cases(x.is_(w[f"after_{w.n}"]), height, w.at(x)))
    searches.total_move(w, origin, [x])
    w.line(
        "operation",
        "",
        "the operation",
        Choice((("sweep", "sweep|cycle|search|varr|ciclo"),)),
        "sweep",
    )
    searches.directions_line(w, stack(axes))
    return searches.finish(w, searches.distance(w, origin, x, fun), "the distance moved", eps)
