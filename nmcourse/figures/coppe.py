"""Lesson 4: from SIMPLEX to COMPLEX."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import nmlib as nm
from nmcourse.figures import triangles
from nmcourse.figures.board import arrow, blank, chart, letter, line, panels, point
from nmcourse.figures.triangles import COPPE, corners, decision, move, states, triangle
from nmlib.views.scene import BLUE, GREEN, GREY, RED

SPHERE, BANANA = nm.problems.sphere, nm.problems.banana
BY_HAND = ("x1^2 + x2^2", [(2, 6), (-1, 3), (4, 3)])


def _flips(k: int) -> nm.Run:
    return nm.spendley("x1^2 + 2x2^2", (1, -1), step=2, max_iter=k)


def step() -> Figure:
    """The worst vertex is mirrored in the opposite edge, through that edge's midpoint."""
    figure, (ax,) = panels(size=(7, 3.1))
    window = ((-1.2, 3.8), (-1.5, 1.4))
    blank(ax, *window)
    move(ax, _flips(1), 1, window, COPPE)
    return figure


def first_triangle() -> Figure:
    """From the start, two edges of length a leave at 15° to the axes, and 60° to each other."""
    figure, (ax,) = panels(size=(7, 3.3))
    blank(ax, (-0.6, 1.9), (-0.17, 1.1))
    p, q = np.cos(np.pi / 12), np.sin(np.pi / 12)
    triangle(ax, [(0, 0), (p, q), (q, p)])
    line(ax, (p, q), (p, 0), (0, 0), (0, p), (q, p), color=GREY, linestyle="--")
    point(ax, (0, 0), "$x$", (-12, -8), color=BLUE)
    point(ax, (p, q), "$x + (p, q)$", (48, 6), color=BLUE)
    point(ax, (q, p), "$x + (q, p)$", (48, 6), color=BLUE)
    places = [(p / 2, -0.08), (p + 0.06, q / 2), (0.5, 0.21), (0.72, 0.08), (0.17, 0.16)]
    for at, text in zip(places, ("$p$", "$q$", "$a$", "15°", "60°"), strict=True):
        letter(ax, at, text)
    return figure


def flips() -> Figure:
    """Two reflections of the worst vertex, and then one of the second worst."""
    figure, axes = panels(3, size=(10.5, 3.3))
    titles = ("1: reflect $x_W$", "2: reflect $x_W$", "3: $x_W$ is new, so reflect $x_N$")
    run = _flips(3)
    for k, (ax, title) in enumerate(zip(axes, titles, strict=True), start=1):
        middle = states(run)[k].centroid[0]
        move(ax, run, k, ((middle - 2.5, middle + 2.5), (-2.3, 1.7)), COPPE)
        point(ax, (0, 0), marker="*", markersize=11)
        ax.set_title(title)
    return figure


def circling() -> Figure:
    """The triangle walks down the sphere, and ends by going round a vertex beside the minimum."""
    figure, (left, right) = panels(2, size=(10, 3.6))
    run = nm.spendley(SPHERE, (8, 5), step=2, shrink=False)
    chart(left, run, "The whole run", window=((-3, 11), (-2, 8)))
    chart(right, SPHERE, "After iterations 10 to 15", window=((-4, 3.5), (-1.8, 3.8)))
    for k, each in enumerate(states(run)[10:], start=10):
        triangle(right, each.simplex)
        letter(right, run.x + 1.9 * (each.simplex.mean(axis=0) - run.x), str(k))
    point(right, run.x, color=RED, marker="D")
    return figure


def points() -> Figure:
    """The four points that COMPLEX may try lie on the line from xW through the centroid."""
    figure, (ax,) = panels(size=(10, 3))
    blank(ax, (-1, 13.5), (-2.7, 2.7))
    corners(ax, [(3.2, 2), (4.8, -2), (0, 0)], COPPE.vertices)
    line(ax, (0, 0), (12, 0), linestyle="--", linewidth=1.2)
    point(ax, (4, 0), "$x_C$", (10, 15), marker="s")
    marks = [(1, "α"), (2, "γ"), (0.5, "β"), (-0.5, "−β")]
    for (t, factor), name in zip(marks, COPPE.tried.values(), strict=True):
        point(ax, (4 + 4 * t, 0), f"${name}$", color=GREEN, markersize=10)
        letter(ax, (4 + 4 * t, 0), f"t = {factor}", (12 * (t < 0), -16))
    return figure


def cases() -> Figure:
    """The number of vertices that the reflected point beats decides which point comes next."""
    actions = ["try $x_E$; keep the\nbetter of $x_E$, $x_R$", "keep $x_R$", "keep $x_+$"]
    return triangles.cases(COPPE, COPPE.vertices, [*actions, "keep $x_-$"])


def _by_hand(k: int) -> Figure:
    run = nm.nelder_mead(*BY_HAND, rules="coppe", max_iter=k)
    return decision(run, k, ((-5.5, 6), (-4, 7.6)), COPPE)


def refused() -> Figure:
    """The expansion beats every vertex but not the reflected point, which is kept."""
    return _by_hand(1)


def contracted() -> Figure:
    """The reflected point beats only the worst vertex, so the outside contraction is kept."""
    return _by_hand(2)


def race() -> Figure:
    """The best value against evaluations: SIMPLEX stalls, and COMPLEX is quicker than halving."""
    figure, (ax,) = panels(size=(8, 3.5))
    runs = {
        "SIMPLEX": nm.spendley(SPHERE, (8, 5), step=2, shrink=False),
        "SIMPLEX with halving": nm.spendley(SPHERE, (8, 5), step=2),
        "COMPLEX": nm.nelder_mead(SPHERE, (8, 5), step=2, rules="coppe"),
    }
    labels = [f"{name}: {run.nfev} evaluations" for name, run in runs.items()]
    nm.plot(list(runs.values()), ax=ax, kind="convergence", labels=labels).set_title("")
    return figure


def _unlabel(ax: Axes) -> None:
    """Take the heights off contours that are too close to carry them."""
    for label in ax.texts:
        label.set_visible(False)


def banana() -> Figure:
    """COMPLEX on the banana from four starts. The run from (10, 10) stalls."""
    figure, axes = panels(4, size=(10, 3.6))
    for ax, start in zip(axes, [(10, 10), (-10, 10), (-10, -10), (10, -10)], strict=True):
        run = nm.nelder_mead(BANANA, start, rules="coppe")
        title = f"from {start}\n{run.status}".replace("-", "−")
        chart(ax, run, title, window=((-13, 13), (-13, 24)))
        _unlabel(ax)
    return figure


def stall() -> Figure:
    """The two best vertices lie on either side of a hump, and the worst climbs to its top."""
    figure, (left, right) = panels(2, size=(10, 3.7))
    run = nm.nelder_mead(BANANA, (10, 10), rules="coppe")
    old, centroid = states(run)[6], states(run)[7].centroid
    chart(left, BANANA, "From iteration 7 on", window=((-6.5, 6.5), (13.5, 22.5)))
    corners(left, old.simplex, COPPE.vertices)
    for each in states(run)[7:11]:
        triangle(left, each.simplex, RED, linewidth=1)
    point(left, centroid, "$x_C$", (13, 12), marker="s")
    best, second = old.simplex[:2]
    edge = np.linspace(1.2 * second - 0.2 * best, 1.3 * best - 0.3 * second, 100)
    right.plot(edge[:, 0], [BANANA(x) for x in edge], color=GREY, linewidth=2.5)
    for x, name in [(best, "x_B"), (second, "x_N"), (centroid, "x_C")]:
        point(right, (x[0], BANANA(x)), f"${name}$", (0, -18), color=BLUE)
    right.set(xlabel="$x_1$", ylabel="f", title="The height along the edge from $x_N$ to $x_B$")
    return figure


def alpine() -> Figure:
    """A run on the Alpine function from (6, 4), seen from three distances."""
    figure, axes = panels(3, size=(10, 3.3))
    axes[0].get_gridspec().set_width_ratios([1, 1.5, 0.9])
    run = nm.nelder_mead(nm.problems.alpine, (6, 4), rules="coppe")
    views = [((0, 10), (0, 10)), ((4.5, 9), (3.5, 6.5)), ((7.2, 8.6), (4.2, 5.8))]
    for ax, view, title in zip(axes, views, ("From (6, 4)", "Closer", "Closer still"), strict=True):
        chart(ax, run, title, window=view)
    _unlabel(axes[0])
    return figure


def extra() -> Figure:
    """Runs on the sphere with 0 to 3 extra vertices, each of which adds to the cost."""
    figure, axes = panels(4, size=(10, 2.8))
    for r, ax in enumerate(axes):
        run = nm.nelder_mead(SPHERE, (10, 10), rules="coppe", extra_vertices=r)
        chart(ax, run, f"r = {r}: {run.nfev} evaluations", window=((-5, 12), (-5, 12)))
    return figure


def factors() -> Figure:
    """Maps of the cost over α and β, and over γ and β. Crosses mark wrong answers."""
    figure, axes = panels(2, size=(10, 4))
    grids: dict[str, Any] = {
        "γ = 2": {"alpha": np.arange(2, 9) / 4},
        "α = 1": {"gamma": np.arange(3, 9) / 2},
    }
    for ax, (fixed, grid) in zip(axes, grids.items(), strict=True):
        beta = np.arange(3, 10) / 10
        sweep = nm.sweep(nm.nelder_mead, BANANA, (-1.2, 1), rules="coppe", **grid, beta=beta)
        title = f"{fixed}: {sweep.nfev.min()} to {sweep.nfev.max()} evaluations"
        sweep.plot(ax=ax).set(title=title, xticks=next(iter(grid.values())))
        tiles = ax.collections[0]
        tiles.set_clim(130, 1350)  # one colour scale for both
        if tiles.colorbar:
            tiles.colorbar.set_ticks([1000], labels=["1000"])
        wrong = np.abs(sweep.x - 1).max(axis=-1) > 0.01
        places = np.meshgrid(*sweep.grid.values(), indexing="ij")
        ax.plot(*(place[wrong] for place in places), "X", color=RED, mec="white", ms=13)
    return figure


def centroids() -> Figure:
    """A reflection through the mean of all three vertices goes a third as far beyond the edge."""
    figure, axes = panels(2, size=(9, 2.7))
    vertices = np.array([(3, 3**0.5), (3, -(3**0.5)), (0, 0)])
    for ax, count, title in zip(axes, (2, 3), ("Mean of two", "Mean of three"), strict=True):
        blank(ax, (-0.8, 6.8), (-2.4, 2.4))
        centroid = vertices[:count].mean(axis=0)
        triangle(ax, [*vertices[:2], 2 * centroid], GREEN)
        corners(ax, vertices, COPPE.vertices)
        arrow(ax, (0, 0), 2 * centroid, lw=1.2)
        point(ax, centroid, "$x_C$", (-12, 12), marker="s")
        point(ax, 2 * centroid, "$x_R$", (18, 0), color=GREEN)
        ax.set_title(title)
    return figure
