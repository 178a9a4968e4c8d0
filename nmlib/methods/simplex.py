"""A simplex kept in order, and the record of a step that changes it."""

import math
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any, NamedTuple, Self

import numpy as np

from nmlib.errors import InputError
from nmlib.methods.loop.run import Step
from nmlib.methods.loop.ties import Levelled
from nmlib.problem.objective import Trial
from nmlib.problem.vectors import Array, norm, show

FROZEN = "The simplex can no longer change: its vertices differ only by rounding."


class Simplex(NamedTuple):
    """Vertices sorted from best to worst. Successive simplices share the vertices that stay."""

    vertices: tuple[Array, ...]
    values: tuple[float, ...]
    edges: tuple[float, ...]  # ‖Xᵢ − X₁‖, kept because most steps change only one of them

    @classmethod
    def of(cls, trials: Iterable[Trial]) -> "Simplex":
        """Sort the vertices. Ties keep the order given."""
        _, vertices, values = zip(*sorted(trials, key=lambda trial: trial.fun), strict=True)
        vertices = tuple(np.ascontiguousarray(x, float) for x in vertices)
        return cls(vertices, values, _edges(vertices))

    def centroid(self, without: int = -1) -> Array:
        """The mean of all vertices but one, by default the worst."""
        others: list[Any] = list(self.vertices)
        del others[without]
        if len(others) < 7:
            total = reduce(np.add, others)
        else:  # the same sum, but quicker for many vertices
            total = np.add.reduce(np.frombuffer(b"".join(others)).reshape(len(others), -1))
        centroid: Array = total / float(len(others))
        return centroid

    def replacing(self, new: Trial, old: int = -1) -> "Simplex":
        """Swap a vertex, by default the worst, for a new one, which goes after its equals."""
        vertices, values, edges = list(self.vertices), list(self.values), list(self.edges)
        del vertices[old], values[old], edges[old]
        i = bisect_right(values, new.fun)
        vertices.insert(i, new.x)
        values.insert(i, new.fun)
        if vertices[0] is not self.vertices[0]:
            return Simplex(tuple(vertices), tuple(values), _edges(vertices))
        edges.insert(i, math.dist(new.x.tolist(), vertices[0].tolist()))
        return Simplex(tuple(vertices), tuple(values), tuple(edges))

    def halved(self, f: Levelled) -> tuple["Simplex", list[Trial]]:
        """Move every vertex halfway to the best. Returns the new simplex and the new points."""
        best = Trial("start", self.vertices[0], self.values[0])
        moved = f.each("shrink", [(x + best.x) / 2 for x in self.vertices[1:]], best.fun)
        return Simplex.of([best, *moved]), moved

    def same_as(self, other: "Simplex") -> bool:
        return np.array_equal(self.vertices, other.vertices)

    def relative_size(self) -> float:
        """max‖Xᵢ − X₁‖ / max(1, ‖X₁‖)."""
        return max(self.edges) / max(1.0, norm(self.vertices[0]))

    def diameter(self) -> float:
        """The largest distance between two vertices."""
        return longest_edge(self.vertices)

    def step(
        self,
        operation: str,
        size: float,
        centroid: Array | None = None,
        tried: Iterable[Trial] = (),
    ) -> "SimplexStep":
        """The record of the iteration that gave this simplex."""
        return SimplexStep(
            self.vertices[0], self.values[0], operation, size, tuple(tried),
            polytope=self, centroid=centroid,
        )  # fmt: skip


def longest_edge(vertices: Iterable[Array]) -> float:
    rows = [vertex.tolist() for vertex in vertices]
    return max(math.dist(row, other) for i, row in enumerate(rows) for other in rows[:i])


def _edges(vertices: Sequence[Array]) -> tuple[float, ...]:
    best = tuple(vertices[0].tolist())
    return tuple([math.dist(vertex.tolist(), best) for vertex in vertices])


@dataclass(slots=True, eq=False, kw_only=True)
class SimplexStep(Step):
    """The sorted `simplex` and its `values` after the step, and the `centroid` that it used."""

    polytope: Simplex
    centroid: Array | None

    @property
    def simplex(self) -> Array:
        return np.array(self.polytope.vertices)

    @property
    def values(self) -> Array:
        return np.array(self.polytope.values)

    def negated(self) -> Self:
        values = tuple(0.0 - value for value in self.polytope.values)
        return replace(Step.negated(self), polytope=self.polytope._replace(values=values))


def first_vertices(start: Array, step: float | None, extra: int) -> Array:
    """The n + 1 + `extra` vertices that a run begins with, from a point or from vertices.

    The extra ones mirror the second, third, … vertex through the first. When those run out, the
    mirror images are taken again at twice the distance, and so on.
    """
    n = start.shape[-1]
    if start.ndim == 1:
        lengths = np.maximum(1.0, np.abs(start) / 20) if step is None else np.full(n, step)
        start = np.vstack([start, start + np.diag(lengths)])
    elif step is not None:
        raise InputError(
            "step builds a simplex round one point, but start is already a list of vertices. "
            "Leave step out, or give a point, as in start=(0, 0)."
        )
    else:
        _check_vertices(start, extra)
    first, edges = start[0], start[1:] - start[0]
    added = [first - (1 + k // n) * edges[k % n] for k in range(n + 1 + extra - len(start))]
    return np.vstack([start, *added])


def _check_vertices(vertices: Array, extra: int) -> None:
    count, n = vertices.shape
    example = "A simplex in the plane is a triangle, as in start=[(0, 0), (1, 0), (0, 1)]."
    if count not in (n + 1, n + 1 + extra):
        hint = f"To use them all, add extra_vertices={count - n - 1}. " if count > n + 1 else ""
        raise InputError(
            f"start must have n + 1 = {n + 1} vertices for n = {n} variables, but it has "
            f"{count}. {hint}{example}"
        )
    [(vertex, copies)] = Counter(map(tuple, vertices.tolist())).most_common(1)
    if copies > 1:
        raise InputError(f"start has the repeated vertex {show(np.array(vertex))}. {example}")
    edges = vertices[1:] / 2 - vertices[0] / 2  # halved, so that they cannot overflow
    spans = np.abs(edges).max(axis=0)
    if not spans.all() or np.linalg.matrix_rank(edges / spans, tol=1e-12) < n:
        flat = "are collinear" if n == 2 else "lie in one hyperplane"
        raise InputError(
            f"The vertices of start {flat}, so the simplex is degenerate and could never leave "
            f"that flat. {example}"
        )
