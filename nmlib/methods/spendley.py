"""The SIMPLEX method of Spendley, Hext and Himsworth (1962)."""

import math

import numpy as np

from nmlib.methods.loop.options import Number, Switch
from nmlib.methods.loop.run import Steps
from nmlib.methods.loop.solver import solver
from nmlib.methods.loop.ties import Levelled
from nmlib.methods.simplex import FROZEN, Simplex, first_vertices, longest_edge
from nmlib.problem.objective import Objective
from nmlib.problem.vectors import Array


@solver(
    "Spendley's simplex",
    takes_vertices=True,
    step=Number("edge", 1, (0.05, 4), above=0),
    shrink=Switch(),
)
def spendley(
    objective: Objective, start: Array, *, step: float = 1.0, shrink: bool = True
) -> Steps:
    """Tumble a regular simplex of edge `step` downhill, by reflections alone.

    When it circles its best vertex the edge is halved or, with `shrink=False`, the run ends as
    "stalled". Stops when the edge is ≤ `eps`. `start` is a corner, or all the vertices; then
    their longest edge takes the place of `step`.
    """
    vertices = regular_simplex(start, step) if start.ndim == 1 else first_vertices(start, None, 0)
    edge = step if start.ndim == 1 else longest_edge(vertices)
    f, n = Levelled(objective, start), start.shape[-1]
    simplex = Simplex.of(f.each("start", vertices))
    yield simplex.step("start", edge)

    newest, age = None, 0  # age: the reflections that the best vertex has outlived
    while True:
        flips_back = simplex.vertices[-1] is newest
        if age > patience(n) or (flips_back and n == 1):
            if not shrink:
                return "The simplex circles its best vertex, and cannot refine it with this edge."
            old, (simplex, moved) = simplex, simplex.halved(f)
            if simplex.same_as(old):
                return FROZEN
            edge, newest, age = edge / 2, None, 0
            yield simplex.step("shrink", edge, tried=moved)
            continue

        leaving = n - 1 if flips_back else n  # the second worst, or the worst
        c = simplex.centroid(without=leaving)
        r = f.at("reflect", 2 * c - simplex.vertices[leaving], *simplex.values)
        age = 0 if r.fun < simplex.values[0] else age + 1
        simplex, newest = simplex.replacing(r, leaving), r.x
        yield simplex.step("reflect", edge, c, [r])


def regular_simplex(corner: Array, edge: float) -> Array:
    """n + 1 vertices, the first at `corner`, each `edge` away from all the others."""
    n = len(corner)
    q = edge * (math.sqrt(n + 1) - 1) / (n * math.sqrt(2))
    return np.vstack([corner, corner + q + edge / math.sqrt(2) * np.eye(n)])


def patience(n: int) -> int:
    """How many reflections a vertex may outlive before the simplex is taken to circle it.

    The estimate 1.65n + 0.05n² is Spendley's. In the plane it lets the triangle go once round.
    """
    return math.ceil(1.65 * n + 0.05 * n * n)
