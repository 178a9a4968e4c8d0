"""Lesson 3: Nelder-Mead by hand."""

import numpy as np
from matplotlib.figure import Figure

import nmlib as nm
from nmcourse.figures.board import chart, letter, line, panels, point
from nmcourse.figures.triangles import decision, move, states, triangle
from nmlib.views.scene import BLUE, GREEN, GREY, RED

EXERCISE, WINDOW = ("|x1 x2| + x2^2", [(-1, 1), (1, 0), (-1, -1)]), ((-2.3, 2.7), (-1.7, 2.4))
FURTHER = ("|x1 - 2| + (x2 - 1)^2", [(5, 5), (6, 2), (8, 4)])


def first() -> Figure:
    """The reflected point is very weak, and the inside contraction is kept."""
    return decision(nm.nelder_mead(*EXERCISE, max_iter=1), 1, WINDOW)


def second() -> Figure:
    """The inside contraction beats only the worst vertex, so the triangle shrinks."""
    return decision(nm.nelder_mead(*EXERCISE, max_iter=2), 2, ((-1.6, 2), (-1.6, 1.4)))


def _further(k: int) -> Figure:
    return decision(nm.nelder_mead(*FURTHER, max_iter=k), k, ((0.5, 10.5), (-2, 6)))


def good() -> Figure:
    """The reflected point is good, and is kept."""
    return _further(1)


def weak() -> Figure:
    """The reflected point is weak, and the outside contraction is kept."""
    return _further(2)


def very_good() -> Figure:
    """The reflected point is very good, and the expansion is kept."""
    return _further(3)


def rules() -> Figure:
    """In iteration 2 Minho's rules shrink, and the standard rules keep the contraction."""
    figure, axes = panels(2, size=(9, 3.2))
    titles = {"minho": "Minho: must beat $X_2$", "standard": "Standard: must beat $X_3$"}
    for ax, (name, title) in zip(axes, titles.items(), strict=True):
        move(ax, nm.nelder_mead(*EXERCISE, rules=name, max_iter=2), 2, ((-1.6, 2), (-1.7, 1.4)))
        ax.set_title(title)
    return figure


def kinks() -> Figure:
    """The graph of |x| has a corner, and so have the contours of two functions with kinks."""
    figure, axes = panels(3, size=(10, 3.3))
    titles = {
        "absolute_value": "$|x|$",
        "sum_of_minima": r"$|x_1| + \min(|x_2|, |x_1|)$",
        "max_of_quadratics": r"$\max((x_1 - 1)^2,\ x_1^2 + 4(x_2 - 1)^2)$",
    }
    for ax, (name, title) in zip(axes, titles.items(), strict=True):
        chart(ax, nm.problems[name], title)
    return figure


def stalled() -> Figure:
    """The gradient method stalls on a curved crease, which Nelder-Mead follows to the minimum."""
    figure, axes = panels(2, size=(10, 3.6))
    for ax, method in zip(axes, (nm.gradient_descent, nm.nelder_mead), strict=True):
        run = method(nm.problems.kinked_banana, (-1.2, 1))
        chart(ax, run, f"{run.method.title}: {run.status}", window=((-1.6, 1.5), (-0.4, 2.15)))
        letter(ax, run.x, "ends here", (48, 6) if run.x[0] < 0 else (-48, 6))
    return figure


def unbounded() -> Figure:
    """One run finds the wedge where f is negative and leaves. Another shrinks onto its tip."""
    figure, (left, right) = panels(2, size=(10.5, 3.5))
    slope = nm.problems.unbounded
    away, stuck = (nm.nelder_mead(slope, start) for start in [(1, 1), (-1, 1)])
    chart(left, away, f"From (1, 1): {away.status}", window=((-4, 6), (-3, 3)))
    chart(right, slope, f"From (−1, 1): {stuck.status}", window=((-1.9, 3.1), (-0.8, 2.2)))
    for step in states(stuck)[:8]:
        triangle(right, step.simplex, BLUE, linewidth=1.5)
    point(right, (-1, 1), "start", (-26, 0), color=BLUE)
    point(right, stuck.x, "ends here", (-30, -18), color=RED, marker="D")
    half = -slope((1, 0)) / 6  # in the wedge, f = 6|x₂| + f(1, 0) x₁
    for ax in (left, right):
        triangle(ax, 6 * np.array([(0, 0), (1, half), (1, -half)]), GREEN, zorder=1.9)
    line(right, (0, 0), (3, 0), color=GREY, linestyle=":")
    letter(right, (2.4, 0), "$f < 0$")
    return figure
