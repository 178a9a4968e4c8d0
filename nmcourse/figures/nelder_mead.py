"""Lesson 2: Nelder-Mead."""

import numpy as np
from matplotlib.figure import Figure

import nmlib as nm
from nmcourse.figures import triangles
from nmcourse.figures.board import arrow, blank, chart, letter, line, panels, point
from nmcourse.figures.triangles import MINHO, corners, decision, states, triangle
from nmlib.views.scene import BLUE, GREEN, GREY, ORANGE, RED

TRIANGLE, WINDOW = [(4, 4), (6, 0), (1, 1)], ((-0.5, 14.5), (-1.5, 6))


def kink() -> Figure:
    """The gradient method stalls on a crease, and a triangle tumbles along it to the minimum."""
    figure, axes = panels(2, size=(10, 3.8))
    for ax, method in zip(axes, (nm.gradient_descent, nm.nelder_mead), strict=True):
        run = method(nm.problems.sum_of_kinks, (-1.5, 0.2))
        chart(ax, run, f"{run.method.title}: {run.status}", window=((-2, 2), (-1.2, 2)))
    return figure


def simplex() -> Figure:
    """The worst vertex of a triangle, and of a tetrahedron, goes through the centroid to xr."""
    figure, axes = panels(2, size=(10, 3.1))
    solid = [(4.6, 4.4), (6.6, 1.6), (4.4, -0.3), (0.8, 1.3)]  # in perspective
    for ax, shape, name in zip(axes, (TRIANGLE, solid), ("triangle", "tetrahedron"), strict=True):
        blank(ax, (-0.3, 10.6), (-1.2, 5.3))
        *face, worst = vertices = np.array(shape, dtype=float)
        centroid = np.mean(face, axis=0)
        corners(ax, vertices, [f"X_{i + 1}" for i in range(len(vertices))])
        line(ax, worst, face[1], color=BLUE, linewidth=1)
        triangle(ax, face, ORANGE, linewidth=4)
        arrow(ax, worst, 2 * centroid - worst, lw=1.5)
        point(ax, centroid, r"$\bar x$", (5, 15), marker="s")
        point(ax, 2 * centroid - worst, "$x_r$", color=GREEN)
        ax.set_title(f"n = {len(face)}: a {name}")
    return figure


def cases() -> Figure:
    """The values at the best, second worst and worst vertex cut a number line into four cases."""
    actions = ["try to\nexpand", "keep the\nreflection", "try to contract\noutside"]
    return triangles.cases(MINHO, ("X_1", "X_n", "X_{n+1}"), [*actions, "try to contract\ninside"])


def _on(formula: str) -> Figure:
    return decision(nm.nelder_mead(formula, TRIANGLE, max_iter=1), 1, WINDOW)


def reflect() -> Figure:
    """The reflected point is good, and replaces the worst vertex."""
    return _on("(x1 - 6)^2 + (x2 - 4)^2")


def expand() -> Figure:
    """The reflected point is very good, and the point twice as far from the centroid is kept."""
    return _on("(x1 - 11)^2 + (x2 - 7)^2")


def outside() -> Figure:
    """The reflected point is weak, and the point halfway back to the centroid is kept."""
    return _on("(x1 - 5.5)^2 + (x2 - 2.5)^2")


def inside() -> Figure:
    """The reflected point is very weak, and a point inside the triangle is kept."""
    return _on("(x1 - 4)^2 + (x2 - 2)^2")


def shrink() -> Figure:
    """The contraction does not beat the second worst vertex, so all move halfway to the best."""
    return _on("(2x1 + x2 - 11)^2 + (x2 - 4)^2")


def size() -> Figure:
    """The two edges that start at the best vertex, and that vertex's distance from the origin."""
    figure, (ax,) = panels(size=(7, 2.7))
    blank(ax, (-1, 11), (-0.7, 4.6))
    best, *others = vertices = np.array([(5, 2), (7, 4), (10, 1)])
    corners(ax, vertices, MINHO.vertices)
    for vertex in others:
        arrow(ax, best, vertex, color=RED)
    line(ax, (0, 0), best, color=GREY, linestyle="--")
    point(ax, (0, 0), "origin", (0, -15))
    letter(ax, best / 2, r"$\Vert X_1 \Vert$", (-8, 16))
    letter(ax, (7.5, 1.5), "the longer of the two", (-6, -22), RED)
    return figure


def first() -> Figure:
    """An expansion from (6, 3), (5, 6) and (7, 6), and then a reflection."""
    figure, axes = panels(2, size=(9, 4))
    run = nm.nelder_mead("x1^2 + 2x2^2", [(5, 6), (7, 6), (6, 3)], max_iter=2)
    window = ((-1, 9), (-2.7, 7.3))
    for k, (ax, old) in enumerate(zip(axes, states(run)[:2], strict=True), start=1):
        triangles.zones(ax, run, old.values, window)
        triangles.move(ax, run, k, window)
        ax.set_title(f"Iteration {k}: {run.steps[k - 1].operation}")
    return figure


def four() -> Figure:
    """Runs on four functions with kinks, each of which reaches the least value."""
    figure, axes = panels(2, 2, size=(10, 5.8))
    titles = {
        "sum_of_minima": r"$|x_1| + \min(|x_2|, |x_1|)$",
        "max_of_quadratics": r"$\max((x_1 - 1)^2,\ x_1^2 + 4(x_2 - 1)^2)$",
        "max_of_squares": r"$\max(x_1^2, x_2^2)$",
        "sum_of_kinks": "$|x_1 - 1| + |x_1 - x_2|$",
    }
    for ax, (name, title), low in zip(axes, titles.items(), (-0.5, -1, -1.25, -1.25), strict=True):
        run = nm.nelder_mead(nm.problems[name], nm.problems[name].start)
        chart(ax, run, title, window=((-2.5, 3.5), (low, low + 3.5)))
        ax.set(xlabel="", ylabel="")
    return figure


def flat() -> Figure:
    """McKinnon's triangle in iterations 1, 4 and 9: it flattens, and misses the minimum below."""
    figure, axes = panels(3, size=(10.5, 3.6))
    trap = nm.problems.mckinnon
    run = nm.nelder_mead(trap, trap.start, max_iter=9)
    for ax, k in zip(axes, (0, 3, 8), strict=True):
        title = f"After {k} inside contractions" if k else "The start"
        chart(ax, trap, title, window=((-0.4, 1.2), (-0.8, 1.1)))
        triangle(ax, states(run)[k].simplex, RED)
        point(ax, (0, 0), "$X_1$", (-14, 8))
        letter(ax, (0, -0.5), "minimum", (44, 0))
    return figure
