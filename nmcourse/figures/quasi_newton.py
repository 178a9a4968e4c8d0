"""Lesson 10: quasi-Newton methods."""

import numpy as np
from matplotlib.figure import Figure

import nmlib as nm
from nmcourse.figures.board import arrow, letter, line, panels, point
from nmcourse.figures.gradient import START, VALLEY
from nmcourse.figures.newton import BANANA, draw_map, draw_model
from nmcourse.figures.one_variable import HOLLOW, curve
from nmlib.views.scene import BLUE, GREEN, GREY, ORANGE, RED


def secant() -> Figure:
    """The secant through two points of f′ rises by y over s. Its zero is the next point."""
    figure, (ax,) = panels(size=(9, 3.1))
    old, new = (np.array([x, HOLLOW.gradient([x])[0]]) for x in (-1.0, 0.0))
    s, y = new - old
    curve(ax, lambda x: HOLLOW.gradient([x])[0], -1.15, 1.1, label="the slope $f'$")
    line(ax, old, old + 1.7 * (new - old), color=ORANGE, linestyle="--", label="secant")
    ax.axhline(0, color=GREY, linewidth=0.8)
    arrow(ax, old, old + np.array([s, 0]), color=GREEN)
    arrow(ax, old + np.array([s, 0]), new, color=GREEN)
    letter(ax, old, "$s$", (130, -11))
    letter(ax, new, "$y$", (11, -36))
    point(ax, old, "$x^{(1)}$", (-6, 17), color=BLUE)
    point(ax, new, "$x^{(2)}$", (-10, 14), color=BLUE)
    point(ax, (new[0] - s / y * new[1], 0), "$x^{(3)}$", (-8, 15), color=RED, marker="D")
    ax.set(xlabel="$x$", ylim=(-9.5, 3))
    ax.legend(loc="lower right")
    return figure


def learning() -> Figure:
    """DFP's model has round contours at first, and the valley's own after two updates."""
    figure, axes = panels(3, size=(10, 3.2))
    run = nm.quasi_newton(VALLEY, START, update="dfp", eps=0.01)
    windows = [((-2.6, 4.4), (-0.3, 6)), ((-1.6, 3.4), (0, 4.5)), ((0.3, 1.7), (1.4, 2.66))]
    for k, (ax, step, window) in enumerate(zip(axes, run.steps, windows, strict=True), start=1):
        x, aim = run.path[k - 1], run.path[k - 1] + step.direction
        draw_map(ax, VALLEY, f"The model of $H^{{({k})}}$", window)
        draw_model(ax, aim, np.linalg.inv(step.inverse_hessian), x)
        line(ax, x, aim, color=RED, linestyle=":")
        arrow(ax, x, step.x, color=GREEN)
        point(ax, x, f"$x^{{({k})}}$", (6, 16), color=BLUE)
        point(ax, aim, color=RED, marker="D")
        point(ax, (1, 2), marker="*", markersize=13)
    return figure


def uphill() -> Figure:
    """After a step across ground that bends down, −H∇f points uphill, and −∇f is used."""
    figure, (left, right) = panels(2, size=(10, 3.2))
    f = nm.formula("x1^3/3 - x1^2 + x2^2/4")
    run = nm.quasi_newton(f, (0.25, 0.5), max_iter=2)
    (old, here, new), step = run.path, run.steps[1]
    curve(left, lambda t: f(old + t * (here - old)), -0.4, 1.4)
    for k, (x, last) in enumerate(zip((old, here), run.steps, strict=True)):
        rise = 0.3 * last.gradient @ (here - old)
        line(left, (k - 0.3, f(x) - rise), (k + 0.3, f(x) + rise), color=ORANGE, linewidth=2.5)
        point(left, (k, f(x)), f"$x^{{({k + 1})}}$", (14, 14), color=BLUE)
    left.set(title="Along $s$, the slope gets steeper", xlabel="share of the step $s$")
    left.set(ylabel="$f$", xticks=[0, 0.5, 1])
    draw_map(right, f, "So the next direction is wrong", ((-0.7, 2.5), (-0.8, 1)))
    aim = here - step.inverse_hessian @ step.gradient
    line(right, old, here)
    arrow(right, here, aim, color=RED)
    arrow(right, here, new, color=GREEN)
    letter(right, aim, r"$-H\nabla f$", (4, -16))
    letter(right, new, r"$-\nabla f$", (0, 16))
    point(right, old, "$x^{(1)}$", color=BLUE)
    point(right, here, "$x^{(2)}$", (6, 16), color=BLUE)
    point(right, (2, 0), marker="*", markersize=13)
    return figure


def race() -> Figure:
    """‖∇f‖ on the banana: Newton falls first, then BFGS and DFP. The gradient method stays high."""
    figure, (ax,) = panels(size=(9, 3.3))
    start = (-1.2, 1)
    runs = {
        "gradient": nm.gradient_descent(BANANA, start, line_search="armijo", max_iter=60),
        "Newton": nm.newton(BANANA, start),
        "BFGS": nm.quasi_newton(BANANA, start),
        "DFP": nm.quasi_newton(BANANA, start, update="dfp"),
    }
    for (name, run), colour in zip(runs.items(), (GREY, BLUE, GREEN, ORANGE), strict=True):
        norms = [float(np.linalg.norm(BANANA.gradient(x))) for x in run.path]
        ax.semilogy(norms, color=colour, linewidth=2)
        label = f"{name}: {run.nit}" if run.success else name
        point(ax, (run.nit, norms[-1]), label, (0, -14 if run.success else 16), color=colour)
    ax.set(xlabel="iterations", ylabel="‖∇f‖", xlim=(0, 66), ylim=(1e-12, 1e3))
    return figure
