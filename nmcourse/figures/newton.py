"""Lesson 9: Newton's method, Armijo's rule and the safeguards."""

from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import nmlib as nm
from nmcourse.figures.board import arrow, blank, contours, letter, line, panels, point
from nmcourse.figures.gradient import START, VALLEY
from nmcourse.figures.one_variable import CUBIC, HOLLOW, curve
from nmlib.views.scene import BLUE, GREEN, GREY, ORANGE, RED

BANANA = nm.formula("100(x2 - x1^2)^2 + (1 - x1)^2")


def draw_map(ax: Axes, f: Any, title: str, window: Any) -> None:
    """Nine contours of f, which lie closer near its lowest point."""
    grid = np.array(np.meshgrid(np.linspace(*window[0]), np.linspace(*window[1])))
    contours(ax, f, window, np.quantile(f(grid), np.linspace(0.1, 0.96, 9) ** 2).tolist())
    ax.set_title(title)


def draw_model(ax: Axes, centre: Any, matrix: Any, through: Any) -> None:
    """Contours of the quadratic with this centre and Hessian, the outermost through a point."""
    u = np.array(np.meshgrid(np.linspace(*ax.get_xlim(), 200), np.linspace(*ax.get_ylim(), 200)))
    offsets, reach = u - np.reshape(centre, (2, 1, 1)), np.subtract(through, centre)
    heights = np.einsum("iab,ij,jab->ab", offsets, matrix, offsets) / (reach @ matrix @ reach)
    ax.contour(*u, heights, [1 / 9, 4 / 9, 1], colors=ORANGE, linestyles="--", linewidths=1.8)


def race() -> Figure:
    """In the banana's valley, the gradient method crawls and Newton's method strides."""
    figure, axes = panels(2, size=(10, 3.4))
    slow = nm.gradient_descent(BANANA, (-1, 0.5), eps=0.01, max_iter=100)
    fast = nm.newton(BANANA, (-1, 0.5), eps=0.01)
    titles = f"Gradient: not there after {slow.nit} iterations", f"Newton: there after {fast.nit}"
    for ax, run, title in zip(axes, (slow, fast), titles, strict=True):
        draw_map(ax, BANANA, title, ((-1.3, 1.3), (-0.3, 1.3)))
        line(ax, *run.path, color=GREEN, marker="o", markersize=3.5)
        point(ax, run.path[0], "start", (0, -16), color=BLUE)
        point(ax, (1, 1), "minimum", (-46, 6), marker="*", markersize=13)
    return figure


def _tangent_parabola(ax: Axes, f: Any, x: float, low: float, high: float) -> float:
    """Draw f and its model at x, and return the model's stationary point."""
    slope, bend = f.gradient([x])[0], f.hessian([x])[0, 0]
    q, new = np.poly1d([bend / 2, slope, f(x)]), x - slope / bend
    curve(ax, f, low, high, label="$f$")
    curve(ax, lambda t: q(t - x), low, high, color=ORANGE, linestyle="--", label="model $q$")
    point(ax, (x, f(x)), "$x$", (4, 15), color=BLUE)
    point(
        ax,
        (new, q(new - x)),
        "$x + d_N$",
        (0, -17 if new < x and bend > 0 else 17),
        color=RED,
        marker="D",
    )
    ax.set_xlabel("$x$")
    return float(new)


def model() -> Figure:
    """A parabola fitted to a curve at x, and the ellipses of a quadratic fitted to a valley."""
    figure, (left, right) = panels(2, size=(10, 3.2))
    _tangent_parabola(left, HOLLOW, -0.8, -1.2, 1.4)
    left.set(title="One variable", ylim=(0.5, 8))
    left.legend(loc="upper center")
    x, new = nm.newton(CUBIC, (4, 2), rules="basic", max_iter=1).path
    draw_map(right, CUBIC, "Two variables: the model is dashed", ((0.5, 6.5), (1, 5.5)))
    draw_model(right, new, CUBIC.hessian(x), x)
    arrow(right, x, new, color=GREEN)
    point(right, x, "$x$", (10, -10), color=BLUE)
    point(right, new, "$x + d_N$", (32, 12), color=RED, marker="D")
    point(right, (3, 3), marker="*", markersize=13)
    return figure


def failures() -> Figure:
    """The model's level point can be too far away, or a maximum, or may not exist."""
    figure, (far, top, none) = panels(3, size=(10, 3))
    soft, wave = nm.formula("sqrt(1 + x^2)"), nm.formula("x^3 - 3x")
    new = _tangent_parabola(far, soft, 1.3, -3.6, 2.4)
    line(far, (new, 0.25), (new, soft(new)), color=RED, linestyle=":")
    point(far, (new, soft(new)), "higher", (30, 8), color=RED)
    far.set(title=r"Too far: $\sqrt{1 + x^2}$", ylim=(-0.5, 3.5))
    _tangent_parabola(top, wave, -0.4, -2.6, 2)
    top.set(title="Uphill: $x^3 - 3x$", ylim=(-3, 4))
    curve(none, wave, -2, 2)
    line(none, (-1.3, 3.9), (1, -3), color=ORANGE, linestyle="--", linewidth=2)
    point(none, (0, 0), "$x$", (10, 10), color=BLUE)
    none.set(title="No step: $x^3 - 3x$", xlabel="$x$", ylim=(-3, 4))
    return figure


def armijo() -> Figure:
    """α = 1 and α = 1/2 lie above the line of sufficient decrease. α = 1/4 lies below it."""
    figure, (ax,) = panels(size=(9, 3.1))
    step = nm.gradient_descent(VALLEY, START, line_search="armijo", mu=0.2, max_iter=1).steps[0]
    d, height = step.direction, VALLEY(START)
    slope = step.gradient @ d
    curve(ax, lambda a: VALLEY(START + a * d), 0, 1.02, label=r"$g(\alpha) = f(x + \alpha d)$")
    curve(ax, lambda a: height + 0.2 * slope * a, 0, 1.02, color=ORANGE, label="the bound, μ = 0.2")
    curve(ax, lambda a: height + slope * a, 0, 0.45, color=GREY, linestyle="--", label="tangent")
    point(ax, (0, height), "$f(x)$", color=BLUE)
    for k, trial in enumerate(step.tried):
        good = 0.5**k == step.alpha
        text, offset = ("accepted", (0, 26)) if good else ("refused", (-34, 12))
        point(ax, (0.5**k, trial.fun), text, offset, color=GREEN if good else RED)
    ax.set(xlabel="α", xticks=[0, 0.25, 0.5, 1], ylim=(-17, 17))
    ax.legend(loc="upper left")
    return figure


def safeguards() -> Figure:
    """Newton's direction is kept if it leads downhill, reversed if uphill, and else replaced."""
    figure, axes = panels(4, size=(10, 2.2))
    cases = {"singular": None, "orthogonal": (1.2, 0), "ascent": (0.9, 0.8), "descent": (0.9, -0.8)}
    used = [(0, -1.1), (0, -1.1), (-0.9, -0.8), (0.9, -0.8)]
    rules = [r"-\nabla f", r"-\nabla f", "-d_N", "d_N"]
    for ax, (name, aimed), d, rule in zip(axes, cases.items(), used, rules, strict=True):
        blank(ax, (-1.5, 1.5), (-1.6, 1.5))
        ax.axhspan(-1.6, 0, color=GREEN, alpha=0.1)
        line(ax, (-1.5, 0), (1.5, 0), color="#64809a", linewidth=1)
        arrow(ax, (0, 0), (0, 1.1), color=ORANGE)
        letter(ax, (0, 1.1), r"$\nabla f$", (-16, 0))
        if aimed and aimed != d:
            arrow(ax, (0, 0), aimed, color=RED)
            letter(ax, aimed, "$d_N$", (2, 13))
        arrow(ax, (0, 0), d, color=GREEN)
        letter(ax, d, f"$d = {rule}$", (0, -12))
        point(ax, (0, 0), color=BLUE)
        ax.set_title(name)
    return figure


def rescue() -> Figure:
    """From (1.5, 1.25), basic Newton climbs to the saddle. With safeguards it finds the minimum."""
    figure, axes = panels(2, size=(10, 3.6))
    for ax, rules in zip(axes, ("basic", "safeguarded"), strict=True):
        draw_map(ax, CUBIC, rules.capitalize(), ((-0.5, 5.5), (0.2, 4.4)))
        run = nm.newton(CUBIC, (1.5, 1.25), rules=rules, eps=0.01)
        for here, there in pairwise(run.path[: 3 if rules == "basic" else 4]):
            arrow(ax, here, there, color=RED if rules == "basic" else GREEN, mutation_scale=10)
        point(ax, run.path[0], "$x^{(1)}$", (18, -10), color=BLUE)
        point(ax, (1, 1), "saddle", (-30, 12), marker="x")
        point(ax, (3, 3), "minimum", (-46, 10), marker="*", markersize=13)
    refused = run.steps[1].tried[0].x
    line(ax, run.path[2], refused, color=RED, linestyle=":")
    point(ax, refused, "α = 1", (30, -4), color=RED, markerfacecolor="white")
    letter(ax, run.path[1], "$x^{(2)}$", (18, -8))
    letter(ax, run.path[2], "$x^{(3)}$", (20, -8))
    return figure


def limits() -> Figure:
    """One run steps straight onto a saddle. On x⁴, each step goes only a third of the way."""
    figure, (left, right) = panels(2, size=(10, 3.3))
    run = nm.newton("x1^2 - x2^2 + x2^4", (1, 0))
    draw_map(left, run.f, "$x_1^2 - x_2^2 + x_2^4$ from (1, 0)", ((-1.5, 1.5), (-1.15, 1.15)))
    arrow(left, *run.path, color=GREEN)
    point(left, run.path[0], "$x^{(1)}$", color=BLUE)
    point(left, run.path[1], "saddle", (-36, 0), color=RED)
    for side in (1, -1):
        point(left, (0, side * 0.5**0.5), "minimum", (44, 0), marker="*", markersize=13)
    run = nm.newton("x^4", 1, max_iter=5)
    curve(right, run.f, -0.4, 1.05)
    for k, (x,) in enumerate(run.path, start=1):
        point(right, (x, x**4), f"$x^{{({k})}}$" * (k < 5), (-2, 16), color=BLUE)
    point(right, (0, 0), "minimum", (-32, 16), marker="*", markersize=13)
    right.set(title="$x^4$ from 1", xlabel="$x$", ylabel="$f$")
    return figure
