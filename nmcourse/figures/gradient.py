"""Lesson 1: the gradient method."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import nmlib as nm
from nmcourse.figures import board
from nmcourse.figures.board import arrow, blank, chart, letter, panels, point
from nmlib.views.scene import BLUE, GREEN, GREY, ORANGE, RED

VALLEY, START = nm.formula("x1^2 + 2x1 x2 + 2x2^2 - 6x1 - 10x2"), np.array([-2.0, 3.0])
WINDOW = ((-3.5, 4.5), (-0.5, 5))
BOWL = nm.formula("x1^2 + 4x2^2 - 8x1 - 16x2")


def _map(ax: Axes, heights: list[float], window: tuple[tuple[float, float], ...] = WINDOW) -> None:
    """The valley's contours at exactly these heights."""
    grid = np.array(np.meshgrid(*(np.linspace(*ends, 200) for ends in window)))
    lines = ax.contour(*grid, VALLEY(grid), heights, colors="#64809a", linestyles="-", linewidths=1)
    ax.clabel(lines, heights[:4], fmt=lambda v: f"{v:g}".replace("-", "−"), fontsize=10)
    ax.set(xlim=window[0], ylim=window[1], aspect="equal", xlabel="$x_1$", ylabel="$x_2$")
    point(ax, (1, 2), marker="*", markersize=13)


def landscape() -> Figure:
    """A valley as a surface, and as a map with a contour at every 4 units of height."""
    figure = Figure(figsize=(10, 3.8), layout="constrained")
    chart(figure.add_subplot(121, projection="3d"), VALLEY, kind="surface", window=WINDOW)
    ax = figure.add_subplot(122)
    _map(ax, [*range(-12, 41, 4)])
    ax.set_title("A contour at every 4 units of height")
    return figure


def direction() -> Figure:
    """A move s at the angle θ to the gradient, and arrows of −∇f that cross the contours."""
    figure, (left, right) = panels(2, size=(10, 3.6))
    blank(left, (-2.4, 2.6), (-1.5, 1.7))
    turn = np.linspace(0, 2 * np.pi, 200)
    circle = 1.3 * np.column_stack([np.cos(turn), np.sin(turn)])
    board.line(left, *circle, color=GREY, linestyle=":")
    board.line(left, *0.4 * circle[:29], linewidth=1)
    board.line(left, (0, -1.5), (0, 1.5), color="#64809a")
    arrow(left, (0, 0), (2.1, 0), color=ORANGE)
    arrow(left, (0, 0), circle[28], color=BLUE)
    arrow(left, (0, 0), (-2.1, 0), color=GREEN)
    point(left, (0, 0), "$x$", (-10, -13))
    letter(left, (0.7, 0.3), r"$\theta$")
    letter(left, circle[28], "$s$", (9, 9))
    letter(left, (2, 0), "$\\nabla f$\n\nuphill")
    letter(left, (-2, 0), "$d = -\\nabla f$\n\ndownhill")
    letter(left, (0, 1.65), "contour", colour="#4a6580")
    _map(right, [*range(-12, 41, 4)])
    places = np.array([(x1, x2) for x1 in range(-3, 5) for x2 in range(5)], dtype=float)
    downhill = np.array([-VALLEY.gradient(place) for place in places])
    right.quiver(*places.T, *downhill.T, color=GREEN, angles="xy", scale_units="xy", scale=18)
    right.set_title("−∇f, drawn to a small scale")
    return figure


def line() -> Figure:
    """The line from x along d touches a contour at its lowest point, where g(α) is least."""
    figure, (left, right) = panels(2, size=(10, 3.5))
    step = nm.gradient_descent(VALLEY, START, max_iter=1).steps[0]
    d, alphas = -step.gradient, np.linspace(0, 0.6, 61)
    _map(left, [-12, step.fun, VALLEY(START)], ((-3, 3), (1, 5.3)))
    arrow(left, START, START + d, color=GREEN, lw=1.4)
    letter(left, START + d, "$x + d$", (18, -14))
    point(left, START, "$x$", (-12, -6), color=BLUE)
    point(left, step.x, r"$x + \alpha^* d$", (-22, 18), color=RED)
    left.set_title("The line on the map")
    right.plot(alphas, [VALLEY(START + alpha * d) for alpha in alphas], color=GREEN, linewidth=2.5)
    point(right, (0, VALLEY(START)), "$g(0) = f(x)$", (50, 6), color=BLUE)
    point(right, (step.alpha, step.fun), r"$\alpha^*$", color=RED)
    right.set(xlabel="α", ylabel="g(α)", title="The height along the line")
    return figure


def zigzag() -> Figure:
    """Each step ends where it touches a contour, and the next leaves at a right angle."""
    figure, (ax,) = panels(size=(8, 3.4))
    run = nm.gradient_descent(VALLEY, START, max_iter=6)
    _map(ax, [step.fun for step in run.steps[2::-1]], ((-3, 2.6), (1.5, 4)))
    for k, (here, there) in enumerate(zip(run.path, run.path[1:], strict=False)):
        arrow(ax, here, there, color=GREEN)
        if k < 3:
            point(ax, here, f"$x^{{({k})}}$", [(-16, 0), (0, 15), (-14, -11)][k], color=BLUE)
        if 0 < k < 4:
            u, v = (0.14 * w / np.hypot(*w) for w in (run.path[k - 1] - here, there - here))
            board.line(ax, here + u, here + u + v, here + v, linewidth=1)
    return figure


def bowl() -> Figure:
    """The lecture's example as a surface, and its run from (0, 0) over the contours."""
    figure = Figure(figsize=(10, 3.6), layout="constrained")
    run, window = nm.gradient_descent(BOWL, (0, 0), eps=0.01), ((-1, 8), (-1, 5))
    chart(figure.add_subplot(121, projection="3d"), run, kind="surface", window=window)
    chart(figure.add_subplot(122), run, window=window)
    return figure


def starts() -> Figure:
    """Paths from (0, 0), (0, 3), (8, 2) and (6, −1) to the same minimum."""
    figure, (ax,) = panels(size=(8.5, 3.9))
    runs = [nm.gradient_descent(BOWL, x, eps=0.01) for x in [(0, 0), (0, 3), (8, 2), (6, -1)]]
    labels = [_count(run) for run in runs]
    nm.plot(runs, ax=ax, labels=labels, window=((-1, 9), (-1.5, 4)))
    return figure


def _count(run: nm.Run) -> str:
    return f"{run.nit} iteration" + "s" * (run.nit > 1) if run.success else run.status


def valleys() -> Figure:
    """The zigzag on x₁² + κx₂² for κ = 1, 4 and 25."""
    figure, axes = panels(3, size=(10, 2.9))
    for ax, ratio in zip(axes, (1, 4, 25), strict=True):
        run = nm.gradient_descent(f"x1^2 + {ratio}x2^2", (4, 4 / ratio), eps=0.01)
        chart(ax, run, f"κ = {ratio}: {_count(run)}", window=((-1, 6), (-1.5, 4.5)))
    return figure


def factors() -> Figure:
    """The share of each coordinate's error that a fixed step α leaves."""
    figure, (ax,) = panels(size=(9, 2.9))
    alphas = np.linspace(0, 0.3, 241)
    ax.plot(alphas, abs(1 - 2 * alphas), color=BLUE, linewidth=2.5, label="$x_1$: |1 − 2α|")
    ax.plot(alphas, abs(1 - 8 * alphas), "--", color=ORANGE, linewidth=2.5, label="$x_2$: |1 − 8α|")
    ax.axvspan(0.25, 0.3, color=RED, alpha=0.15)
    ax.axhline(1, color=GREY, linewidth=0.8)
    point(ax, (0.2, 0.6), "fastest", (-14, 20), color=GREEN)
    letter(ax, (0.275, 0.15), "diverges")
    ax.set(xlim=(0, 0.3), ylim=(0, 1.45), xlabel="α", ylabel="share of the error left")
    ax.legend(loc="upper left", ncols=2)
    return figure


def fixed_steps() -> Figure:
    """Paths with the fixed steps 0.05, 0.2, 0.24 and 0.26, of which the last diverges."""
    figure, axes = panels(2, 2, size=(8.6, 5.6))
    for ax, alpha in zip(axes, (0.05, 0.2, 0.24, 0.26), strict=True):
        run = nm.gradient_descent(BOWL, (0, 0), alpha=alpha, eps=0.01)
        chart(ax, run, f"α = {alpha}: {_count(run)}", window=((-2, 9), (-1.5, 5.5)))
    return figure


def failures() -> Figure:
    """One run stops on a saddle between two minima, and another stalls on a crease."""
    figure, (left, right) = panels(2, size=(10, 3.7))
    saddle = nm.gradient_descent("x1^2 - x2^2 + x2^4", (1, 0))
    chart(left, saddle, "$x_1^2 - x_2^2 + x_2^4$ from (1, 0)", window=((-1.5, 1.5), (-1.15, 1.15)))
    letter(left, saddle.x, "saddle", (-36, 0))
    for side in (1, -1):
        point(left, (0, side * 0.5**0.5), "minimum", (44, 0), marker="*", markersize=13)
    stuck = nm.gradient_descent("|x1 - 1| + |x1 - x2|", (-2, -0.5))
    chart(right, stuck, "$|x_1 - 1| + |x_1 - x_2|$ from (−2, −0.5)", window=((-3, 2.5), (-2.5, 2)))
    board.line(right, stuck.x, (1, 1), color=GREEN, linestyle="--")
    point(right, (1, 1), "minimum", marker="*", markersize=13)
    for way, name, offset in [((2, -1), "A", (11, 0)), ((0, 1), "B", (0, 10))]:
        tip = stuck.x + np.array(way)
        arrow(right, stuck.x, tip, color=RED)
        letter(right, tip, name, offset)
    return figure
