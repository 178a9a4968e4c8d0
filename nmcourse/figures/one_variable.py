"""Lesson 8: what makes a minimum, and searches in one variable."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import nmlib as nm
from nmcourse.figures.board import arrow, blank, chart, letter, line, panels, point
from nmlib.views.scene import BLUE, GREEN, GREY, INK, ORANGE, RED

CUBIC = nm.formula("x1^3 - 12x1 x2 + 6x2^2 + 9x1")
HOLLOW = nm.formula("x^2 + 2exp(-x)")


def curve(ax: Axes, f: Any, low: float, high: float, **look: Any) -> None:
    """The graph of a function of one number."""
    places = np.linspace(low, high, 200)
    look = {"color": INK, "linewidth": 2, **look}
    ax.plot(places, [f(x) for x in places], **look)


def box() -> Figure:
    """A sheet with a square of side x cut from each corner, and the box's volume against x."""
    figure, (left, right) = panels(2, size=(9.5, 3.3))
    blank(left, (-8, 68), (-9, 63))
    left.fill([0, 60, 60, 0], [0, 0, 60, 60], color=BLUE, alpha=0.2)
    square = np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)])
    for corner in 47 * square[:4]:
        left.fill(*(corner + 13 * square).T, facecolor="white", edgecolor=GREY, hatch="//")
    line(left, *13 + 34 * square, linestyle="--")
    for at, text in [((6.5, -5), "$x$"), ((30, -5), "$60 - 2x$"), ((53.5, -5), "$x$")]:
        letter(left, at, text)
    letter(left, (30, 30), "base")
    curve(right, nm.formula("x(60 - 2x)^2"), 0, 30)
    right.set(xlabel="$x$ in cm", ylabel="volume in cm³")
    return figure


def level() -> Figure:
    """Four curves with a level tangent: a minimum, a maximum, and two with no curvature."""
    figure, axes = panels(4, size=(10, 2.2))
    cases = [("x^2", "> 0", "minimum"), ("-x^2", "< 0", "maximum")]
    cases += [("x^4", "= 0", "minimum"), ("x^3", "= 0", "neither")]
    for ax, (text, sign, kind) in zip(axes, cases, strict=True):
        blank(ax, (-1.5, 1.5), (-1.1, 1.1))
        curve(ax, nm.formula(text), -1, 1)
        line(ax, (-1.2, 0), (1.2, 0), color=ORANGE, linestyle="--")
        point(ax, (0, 0), kind, (0, 18) if kind == "maximum" else (20 * (kind == "neither"), -18))
        ax.set_title(f"${text}$:  $f''(0) {sign}$")
    return figure


def shapes() -> Figure:
    """A bowl, a dome, a saddle and a trough, each with the name of its Hessian."""
    figure = Figure(figsize=(10, 2.7), layout="constrained")
    u, v = np.meshgrid(*2 * [np.linspace(-1, 1, 17)])
    cases = {"positive definite:\nminimum": (1, 1), "negative definite:\nmaximum": (-1, -1)}
    cases |= {"indefinite:\nsaddle": (1, -1), "semidefinite:\nundecided": (1, 0)}
    for k, (title, (a, c)) in enumerate(cases.items(), start=1):
        ax: Any = figure.add_subplot(1, 4, k, projection="3d", computed_zorder=False)
        ax.plot_wireframe(u, v, a * u**2 + c * v**2, color=BLUE, linewidth=0.6)
        ax.plot([0], [0], [0], "o", color=RED, markersize=8, zorder=9)
        ax.set(title=title)
        ax.view_init(22, -70)
        ax.axis("off")
    return figure


def stationary() -> Figure:
    """Contours close round the minimum at (3, 3), and cross at the saddle at (1, 1)."""
    figure, (ax,) = panels(size=(7, 3.4))
    grid = np.array(np.meshgrid(np.linspace(-1, 5, 300), np.linspace(-0.5, 4.5, 300)))
    heights = [-4, 1, 4, 8, 16, 32]
    colours = [ORANGE if height == 4 else "#64809a" for height in heights]
    lines = ax.contour(*grid, CUBIC(grid), heights, colors=colours, linestyles="-")
    places = [(-0.6, 0.1), (-0.1, 0.3), (2, 2.6), (2.4, 1.4), (3.6, 1.9), (4.4, 2), (1, 3.2)]
    ax.clabel(lines, fmt=lambda v: f"{v:g}".replace("-", "−"), fontsize=10, manual=places)
    point(ax, (1, 1), color=RED, label="saddle")
    point(ax, (3, 3), marker="*", markersize=13, label="minimum")
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    ax.set(aspect="equal", xlabel="$x_1$", ylabel="$x_2$")
    return figure


def search() -> Figure:
    """From 3, the step to the right rises. Steps to the left double until f rises at −0.5."""
    figure, (ax,) = panels(size=(9.5, 3.1))
    tried = nm.dsc_1d(HOLLOW, 3, step=0.5, max_iter=1).steps[0].tried
    ahead, *walk, middle = (float(trial.x[0]) for trial in tried)
    curve(ax, HOLLOW, -1, 3.7)
    point(ax, (3, HOLLOW(3)), "start $x_1$", (-32, 12), color=BLUE)
    point(ax, (ahead, HOLLOW(ahead)), "$x_2$: higher", (-46, 12), color=RED)
    point(ax, (middle, HOLLOW(middle)), "midpoint $x_m$", (0, 20), color=ORANGE)
    for k, (here, there) in enumerate(zip([3, *walk], walk, strict=False)):
        rise = there == walk[-1]
        text, offset = f"$x_{{{-k - 1}}}$" + ": a rise" * rise, (30 if rise else -4, 18)
        point(ax, (there, HOLLOW(there)), text, offset, color=RED if rise else GREEN)
        line(ax, (there, -1), (there, HOLLOW(there)), color=GREY, linestyle=":")
        arrow(ax, (here, -1), (there, -1), color=GREEN)
        letter(ax, ((here + there) / 2, -1), ["δ", "2δ", "4δ"][k], (0, 12))
    line(ax, (3, -1), (3, HOLLOW(3)), color=GREY, linestyle=":")
    ax.set(xlabel="$x$", ylabel="$f$", ylim=(-2, 15.5), xticks=np.arange(-1, 4, 0.5))
    return figure


def parabola() -> Figure:
    """The parabola through three points, Δ apart, has its vertex near the minimum of f."""
    figure, (ax,) = panels(size=(9, 2.6))
    three = np.array([-0.5, 0.5, 1.5])
    fit = np.poly1d(np.polyfit(three, [HOLLOW(x) for x in three], 2))
    curve(ax, HOLLOW, -1.2, 2.4, label="$f$")
    curve(ax, fit, -1.2, 2.4, color=ORANGE, linestyle="--", label="parabola")
    for k, x in enumerate(three, start=1):
        point(ax, (x, HOLLOW(x)), f"$(x_{k}, f_{k})$", (30 if k == 1 else -22, 18), color=BLUE)
        line(ax, (x, -0.5), (x, HOLLOW(x)), color=GREY, linestyle=":")
    for x in three[:2]:
        arrow(ax, (x, -0.5), (x + 1, -0.5), arrowstyle="<|-|>", lw=1.2)
        letter(ax, (x + 0.5, -0.5), "Δ", (0, 10))
    vertex = fit.deriv().roots[0]
    point(ax, (vertex, fit(vertex)), "vertex", (22, 18), color=RED, marker="D")
    ax.set(xlabel="$x$", ylim=(-1, 8.3))
    ax.legend(loc="upper center", ncols=2)
    return figure


def golden() -> Figure:
    """Three cuts of the interval [0, 2]. Each drops the part beyond the higher inner point."""
    figure, (top, below) = panels(1, 2, size=(9, 3.3))
    run = nm.golden_section(HOLLOW, (0, 2), eps=0.5)
    curve(top, HOLLOW, 0, 2)
    top.set(xlim=(-0.1, 2.1), ylim=(1, 4.4), ylabel="$f$", xticks=[])
    a, b = 0.0, 2.0
    for k, step in enumerate(run.steps):
        inner = a + 0.382 * (b - a), b - 0.382 * (b - a)
        line(below, (a, -k), (b, -k), color=RED, linestyle=":", linewidth=2)
        a, b = np.ravel(step.interval)
        line(below, (a, -k), (b, -k), color=GREEN, linewidth=4)
        for i, x in enumerate(inner, start=1):
            point(below, (x, -k), f"$x_{i}$", (0, 11))
            point(top, (x, HOLLOW(x)))
    letter(below, (1.62, 0), "cut off", (0, 11), RED)
    letter(below, (0.3, 0), "kept", (0, 11), GREEN)
    below.set(xlim=(-0.1, 2.1), ylim=(-2.4, 0.8), xlabel="$x$", ylabel="iteration")
    below.set_yticks([0, -1, -2], ["1", "2", "3"])
    return figure


def failures() -> Figure:
    """With δ = 1 DSC ends in the shallower of two hollows. On a flat floor it drifts right."""
    figure, (left, right) = panels(2, size=(10, 3.2))
    hollows = nm.formula("x^4 - 4x^2 + x")
    curve(left, hollows, -2.3, 2.55)
    point(left, (2.5, hollows(2.5)), "start", (-26, 0), color=BLUE)
    for delta in (0.5, 1):
        run = nm.dsc_1d(hollows, 2.5, step=delta, eps=0.01)
        point(left, (run.x[0], run.fun), f"δ = {delta}", (4, 34), color=RED)
    left.set(title="$x^4 - 4x^2 + x$", xlabel="$x$", ylabel="$f$")
    flat = nm.dsc_1d("max((x - 1)^2, 1)", 4, step=0.5, eps=0.5)
    chart(right, flat.f, r"$\max((x - 1)^2,\ 1)$", window=(-0.7, 4.2))
    for k, x in enumerate(flat.path, start=1):
        look = {"color": BLUE if k == 1 else RED}
        point(right, (x[0], flat.f(x)), f"$x^{{({k})}}$", (-6, 16), **look)
    return figure
