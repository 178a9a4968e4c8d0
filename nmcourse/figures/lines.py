"""Lesson 6: searching a line, and choosing the lines."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

import nmlib as nm
from nmcourse.figures.board import arrow, blank, contours, letter, line, panels, point
from nmcourse.figures.direct import NARROW, STAR
from nmlib.problem.vectors import Array
from nmlib.views.scene import BLUE, GREEN, GREY, ORANGE, PURPLE, RED

F = nm.formula("x1^2 + 2x2^2 - 2x1 x2 - 4x2")
WINDOW = ((-3, 3.5), (-1.7, 2.8))
Offsets = Sequence[tuple[float, float]]


def _g(t: Any) -> Any:
    return (t + 8) ** 2 + 2 * abs(t + 6)


def _minus(text: str) -> str:
    return text.replace("-", "−")


def bracket() -> Figure:
    """From t = 2 a step to the right rises, so the steps go left and double until g rises."""
    figure, (ax,) = panels(size=(9.5, 3.1))
    ts = np.linspace(-14.5, 3.3, 179)
    ax.plot(ts, _g(ts), color=BLUE, linewidth=2.5)
    ax.axvspan(-13, -1, color=ORANGE, alpha=0.15)
    for t, name in {3: "", 2: "", 1: "", -1: "c: ", -5: "b: ", -13: "a: "}.items():
        offset = (30, 18) if t == -13 else (-50, 10)
        point(ax, (t, _g(t)), _minus(f"{name}g({t}) = {_g(t)}"), offset, color=RED)
    for tail, head in ((2, 1), (1, -1), (-1, -5), (-5, -13)):
        arrow(ax, (tail, -28), (head, -28), color=GREEN)
        letter(ax, ((tail + head) / 2, -28), f"{tail - head}", (0, 12), GREEN)
    letter(ax, (-8, 135), "the bracket")
    ax.set(xticks=[-13, -5, -1, 1, 2, 3], ylim=(-42, 165), xlabel="t")
    return figure


def golden() -> Figure:
    """Two reductions: the first cuts off the right end, and the second the left."""
    figure, axes = panels(2, size=(10.5, 3))
    a, b, ts = -13.0, -1.0, np.linspace(-13, -1, 121)
    for ax in axes:
        cut = (3 - 5**0.5) / 2 * (b - a)
        t1, t2 = a + cut, b - cut
        ax.plot(ts, _g(ts), color=BLUE, linewidth=2.5)
        for t, name in ((a, "a"), (t1, "t_1"), (t2, "t_2"), (b, "b")):
            line(ax, (t, -3), (t, _g(t)), color=GREY, linestyle=":")
            value = f"{_g(t):.2f}" if t in (t1, t2) else ""
            point(ax, (t, _g(t)), value, (-10 if t > -6 else 8, 19), color=RED)
            letter(ax, (t, -8), f"${name}$")
        ax.set_xticks([a, t1, t2, b], [_minus(f"{round(t, 2):g}") for t in (a, t1, t2, b)], size=11)
        a, b, lost = (a, t2, (t2, b)) if _g(t1) < _g(t2) else (t1, b, (a, t1))
        ax.axvspan(a, b, color=GREEN, alpha=0.15)
        letter(ax, ((a + b) / 2, 54), "keep", colour=GREEN)
        letter(ax, (sum(lost) / 2, 54), "cut", colour=RED)
        ax.set(ylim=(-14, 64))
    return figure


def _walk(ax: Axes, start: ArrayLike, searches: Any, offsets: Offsets) -> None:
    """An iteration's searches, with its points lettered. The total move is purple."""
    places = [np.asarray(start, dtype=float), *(search.x for search in searches)]
    for here, search in zip(places, searches, strict=False):
        if search.name == "move":
            line(ax, places[0], here, color=PURPLE, linestyle="--")
        if search.t:
            arrow(ax, here, search.x, color=PURPLE if search.name == "move" else GREEN)
    for i, (place, offset) in enumerate(zip(places, offsets, strict=False)):
        point(ax, place, f"$p_{i}$" * any(offset), offset, color=BLUE, markersize=5)


def _iteration(ax: Axes, run: nm.Run, k: int, offsets: Offsets, window: Any = WINDOW) -> None:
    """Iteration k on F, over the contours that its searches touch."""
    searches = run.steps[k - 1].searches
    contours(ax, F, window, [*{round(search.fun, 6) for search in searches} - {-4}])
    _walk(ax, run.path[k - 1], searches, offsets)
    point(ax, (2, 2), **STAR)


def sweep() -> Figure:
    """A search along each axis. Each ends where its line touches a contour."""
    figure, (ax,) = panels(size=(8, 3.2))
    run = nm.gauss_seidel(F, (-2, -1), max_iter=4)
    _iteration(ax, run, 1, [(-14, 0), (8, -13), (-14, 5)], ((-4, 5), (-1.7, 2.6)))
    later = [search.x for step in run.steps for search in step.searches][1:]
    line(ax, *later, color=GREEN, linestyle=":")
    return figure


def crawl() -> Figure:
    """Gauss-Seidel's staircase in a narrow valley at a slant."""
    figure, (ax,) = panels(size=(9, 3.2))
    run = nm.gauss_seidel(NARROW, (0, 1), eps=0.001)
    contours(ax, NARROW, ((1.5, 6.5), (0.8, 3.2)), [1, 4, 9, 16])
    line(ax, (0, 1), *(search.x for step in run.steps for search in step.searches), color=GREEN)
    point(ax, (6, 3), **STAR)
    ax.set_title(f"{run.nit} iterations, {run.nfev} evaluations")
    return figure


def parabola() -> Figure:
    """The parabola through three evenly spaced points, and its vertex."""
    figure, (ax,) = panels(size=(9, 2.7))
    three, ts = np.array([-13, -9, -5]), np.linspace(-13.5, -0.8, 128)
    fit = np.polyfit(three, _g(three), 2)
    ax.plot(ts, _g(ts), color=BLUE, linewidth=2.5, label="g")
    ax.plot(ts, np.polyval(fit, ts), "--", color=ORANGE, linewidth=2.5, label="parabola")
    for t, name in zip(three, "-0+", strict=True):
        point(ax, (t, _g(t)), f"$g_{name} = {_g(t)}$", (24 if t < -5 else -12, 17), color=RED)
    point(ax, (-1, _g(-1)), "dropped", (-42, 3), mfc="white")
    vertex = -fit[1] / (2 * fit[0])
    point(ax, (vertex, np.polyval(fit, vertex)), "vertex", (0, -16), color=GREEN, marker="D")
    ax.set_xticks([*three, -1], ["m − h = −13", "m = −9", "m + h = −5", "−1"])
    ax.set(ylim=(-14, 68))
    ax.legend(loc="upper center", ncols=2)
    return figure


def dsc() -> Figure:
    """An iteration of DSC: two searches, a third along their total move, and new directions."""
    figure, (ax,) = panels(size=(8, 3.2))
    run = nm.dsc(F, (17, 11), max_iter=1)
    _iteration(ax, run, 1, [(14, 0), (-8, 13), (12, -10), (-3, 15)], ((-4, 22), (-3.5, 13.5)))
    for i, d in enumerate(run.steps[0].directions, start=1):
        arrow(ax, run.x, run.x + 3.5 * d, color=ORANGE)
        letter(ax, run.x + 3.5 * d, f"$d_{i}$", tuple(14 * d))
    letter(ax, (14.6, 7.6), "$u$", colour=PURPLE)
    return figure


def spoil() -> Figure:
    """After the second search, the point is no longer the lowest along the first direction."""
    figure, (ax,) = panels(size=(8, 3))
    run = nm.dsc(F, (-2, -1), max_iter=1)
    contours(ax, F, ((-4, 5), (-1.5, 2.6)), [5, 0.5])
    _walk(ax, (-2, -1), run.steps[0].searches[:2], [(-14, 0), (14, -7), (-14, 5)])
    line(ax, (-1.5, -1.5), (2.6, 2.6), linestyle="--", linewidth=1.2)
    arrow(ax, (-1, 0.5), (0.5, 0.5), color=RED)
    letter(ax, (-0.3, 0.5), "again", (0, 14), RED)
    letter(ax, (2.7, 1.1), "lowest points\nalong $d_1$")
    point(ax, (2, 2), **STAR)
    return figure


def _round(x: ArrayLike) -> Array:
    """The coordinates y in which F is ‖y‖² − 4."""
    x1, x2 = np.asarray(x, dtype=float)
    return np.array([x1 - x2, x2 - 2])


def _circles(ax: Axes, window: Any, values: Sequence[float]) -> None:
    contours(ax, nm.formula("x1^2 + x2^2 - 4"), window, [*values])
    ax.set(xlabel="$y_1 = x_1 - x_2$", ylabel="$y_2 = x_2 - 2$")


def conjugate() -> Figure:
    """Conjugate directions are at right angles once the ellipses are sheared into circles."""
    figure, (left, right) = panels(2, size=(10.5, 3.5))
    d, p, q, best = np.array([(1, 1.5), (-2.8, 0.8), (-0.4, 1.4), (2, 2)])
    contours(left, F, ((-4.2, 4.2), (-1.2, 3.8)), [F(p), F(q)])
    _circles(right, ((-5, 3.4), (-3.2, 1.8)), [F(p), F(q)])
    for ax, seen, title in ((left, np.asarray, "Conjugate"), (right, _round, "At right angles")):
        for low, name in ((p, "$p$"), (q, "$q$")):
            line(ax, seen(low - 3 * d), seen(low + 3 * d), color=GREEN, linewidth=1.2)
            point(ax, seen(low), name, (-14, 8), color=BLUE)
        arrow(ax, seen(p), seen(p + d), color=GREEN)
        letter(ax, seen(p + d), "$d$", (-14, 0), GREEN)
        arrow(ax, seen(p), seen(q), color=PURPLE)
        letter(ax, seen((p + q) / 2), "$u$", (3, -13), PURPLE)
        line(ax, seen(q), seen(best), color=PURPLE, linestyle="--")
        point(ax, seen(best), **STAR)
        ax.set_title(title)
    along, across = _round(q + 0.22 * d), _round(q + 0.18 * (best - q))
    line(right, along, along + across - _round(q), across, linewidth=1)
    return figure


def powell() -> Figure:
    """Two iterations of Powell's basic method. The second lands on the minimum."""
    figure, (left, right) = panels(2, size=(10.5, 3.2))
    run = nm.powell(F, (-2, -1), rules="basic", max_iter=2)
    _iteration(left, run, 1, [(-14, 0), (8, -13), (-14, 5), (-12, 9)])
    _iteration(right, run, 2, [(-14, 5), (12, -9), (-7, 13), (0, 16)], ((-1.1, 2.5), (0.3, 2.6)))
    for low in (run.path[1], run.steps[1].searches[1].x):
        line(right, low - (1, 1.5), low + np.array([1, 1.5]), color=GREY, linestyle=":")
    left.set_title("Iteration 1")
    right.set_title("Iteration 2, magnified")
    return figure


def lost() -> Figure:
    """From (−1, −1), both of the basic method's directions become vertical."""
    figure, (ax,) = panels(size=(8, 3))
    run = nm.powell(F, (-1, -1), rules="basic")
    _iteration(ax, run, 1, [(0, 0), (0, 0), (-14, 5)], ((-4, 5), (-1.7, 2.6)))
    letter(ax, (-1, -1), "$p_0 = p_1$", (-40, 0))
    line(ax, (-1, -1.7), (-1, 2.6), color=RED, linestyle=":")
    letter(ax, (-2.4, 1.9), "trapped on\nthis line", colour=RED)
    return figure


def swap() -> Figure:
    """A sweep where the contours are circles, and the area between the directions for each swap."""
    figure, (left, *others) = panels(4, size=(10.5, 3))
    left.get_gridspec().set_width_ratios([2.6, 1.2, 1, 1])
    p0, p1, p2 = (_round(x) for x in [(-2, -1), (-1, -1), (-1, 0.5)])
    _circles(left, ((-2.7, 1), (-3.6, -1)), [5, 0.5])
    for tail, head, name, colour, offset in [
        (p0, p1, r"$\sqrt{\Delta_1}$", GREEN, (0, -17)),
        (p1, p2, r"$\sqrt{\Delta_2}$", GREEN, (22, 12)),
        (p0, p2, "$u$", PURPLE, (-12, -3)),
    ]:
        arrow(left, tail, head, color=colour)
        letter(left, (tail + head) / 2, name, offset)
    for i, (p, offset) in enumerate([(p0, (-14, -3)), (p1, (14, -6)), (p2, (-8, 12))]):
        point(left, p, f"$p_{i}$", offset, color=BLUE)
    d1, d2, u = (way / np.hypot(*way) for way in (p1 - p0, p2 - p1, p2 - p0))
    pairs = {"No swap": (d1, d2), "Drop $d_1$": (d2, u), "Drop $d_2$": (d1, u)}
    for ax, (title, (a, b)) in zip(others, pairs.items(), strict=True):
        corners = np.array([0 * a, a, a + b, b])
        blank(ax, (corners[:, 0].min() - 0.1, corners[:, 0].max() + 0.1), (-0.3, 1.8))
        ax.fill(*corners.T, color=ORANGE, alpha=0.25)
        for way in (a, b):
            arrow(ax, (0, 0), way, color=PURPLE if way is u else GREEN)
        ax.set_title(f"{title}\narea {abs(np.linalg.det([a, b])):.2f}")
    return figure


def zangwill() -> Figure:
    """From (−1, −1), Zangwill's search along an axis leads to a total move that is not vertical."""
    figure, (ax,) = panels(size=(8, 3))
    offsets = [(0, 0), (0, 0), (-14, 5), (14, -8), (16, -3), (-8, 13)]
    _iteration(ax, nm.zangwill(F, (-1, -1)), 1, offsets, ((-3.5, 4.5), (-1.5, 2.5)))
    letter(ax, (-1, -1), "$p_0 = p_1$", (-40, 0))
    return figure


def race() -> Figure:
    """The value reached on the banana, by evaluations. Only Gauss-Seidel stays far from zero."""
    figure, (ax,) = panels(size=(9, 3.3))
    methods = (nm.gauss_seidel, nm.dsc, nm.powell, nm.zangwill, nm.nelder_mead)
    for method, colour in zip(methods, (RED, BLUE, GREEN, PURPLE, GREY), strict=True):
        run = method(nm.problems.banana, (-1.2, 1), max_eval=1000)
        steps = [run.initial, *run.steps]
        costs, values = [s.nfev for s in steps], [max(s.fun, 1e-12) for s in steps]
        ax.semilogy(costs, values, ".-", color=colour, label=method.title)
    ax.set(xlabel="evaluations", ylabel="f", ylim=(1e-10, 100))
    ax.legend(loc="lower right")
    return figure


def kink() -> Figure:
    """The first search ends on a crease, and from there every move along an axis goes up."""
    figure, (ax,) = panels(size=(8, 3))
    f = nm.formula("2|x1 - x2| + |x1 + x2 - 4|")
    run = nm.gauss_seidel(f, (-2, -1))
    contours(ax, f, ((-4, 6), (-2.2, 2.8)), [2, 4, 6, 8])
    _walk(ax, (-2, -1), run.steps[0].searches[:1], [(-14, 0), (14, -12)])
    for way in ((1, 0), (0, 1), (0, -1)):
        arrow(ax, run.x, run.x + way, color=RED, lw=1.5)
    line(ax, run.x, (2, 2), color=GREEN, linestyle="--")
    point(ax, (2, 2), **STAR)
    return figure
