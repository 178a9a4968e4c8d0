"""Lesson 5: Hooke-Jeeves, Rosenbrock's method, and Nelder-Mead by the rules of Łódź."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

import nmlib as nm
from nmcourse.figures.board import arrow, blank, contours, letter, line, panels, point
from nmcourse.figures.gradient import VALLEY as F
from nmcourse.figures.triangles import ZONES, corners, triangle
from nmlib.methods.rotation import partial_moves
from nmlib.problem.vectors import Array
from nmlib.views.scene import BLUE, GREEN, GREY, ORANGE, PURPLE, RED

NARROW = nm.formula("25(x1 - 2x2)^2 + (x1 - 6)^2")
STAR: dict[str, Any] = {"marker": "*", "markersize": 14}
CROSS: dict[str, Any] = {"marker": "x", "color": RED, "markersize": 9, "mew": 2.5}


def _trials(ax: Axes, here: Array, value: float, tried: Any) -> None:
    """A green arrow to each trial that gains, and a cross on each that fails."""
    for trial in tried:
        if trial.fun < value:
            arrow(ax, here, trial.x, color=GREEN)
            here, value = trial.x, trial.fun
        else:
            line(ax, here, trial.x, color=RED, linestyle=":")
            point(ax, trial.x, **CROSS)


def explore() -> Figure:
    """One exploration: +λ gains along the first axis; along the second +λ fails and −λ gains."""
    figure, (ax,) = panels(size=(8, 3.3))
    step = nm.hooke_jeeves(F, (-3, 5), max_iter=1).steps[0]
    contours(ax, F, ((-5, 1), (3.5, 6.4)), [-8, -4, -3, 4])
    _trials(ax, step.origin.x, step.origin.fun, step.tried)
    point(ax, (-3, 5), r"$\mathbf{x}_0$: $f = -3$", (-52, 0), color=BLUE)
    point(ax, (-2, 5), r"$\mathbf{x}_1$: $f = -4$", (52, 0), color=BLUE)
    point(ax, (-2, 4), r"$\mathbf{x}_2$: $f = -8$", (52, 0), color=BLUE)
    letter(ax, (-2, 6), "$f = 4$: fails", (52, 0), RED)
    letter(ax, (-2.5, 5), r"$+\lambda\mathbf{e}_1$", (0, 15))
    letter(ax, (-2, 4.5), r"$-\lambda\mathbf{e}_2$", (-27, 0))
    return figure


def _crawl() -> Array:
    """Explorations alone, with the step halved after each that fails."""
    path, step = [np.array([0.0, 1.0])], 1.0
    while step > 0.001:
        path.append(nm.hooke_jeeves(NARROW, path[-1], step=step, max_iter=1).x)
        if np.array_equal(path[-1], path[-2]):
            step /= 2
    return np.array(path)


def staircase() -> Figure:
    """Exploring alone in a narrow valley. Magnified, the path is a staircase of tiny steps."""
    figure, (left, right) = panels(2, size=(10.5, 3.5))
    path = _crawl()
    stairs = np.repeat(path, 2, axis=0)
    stairs = np.column_stack([stairs[1:, 0], stairs[:-1, 1]])
    zoom = ((3.75, 4.65), (1.78, 2.36))
    contours(left, NARROW, ((-0.5, 7), (-0.5, 4)), [4, 16, 64, 256])
    line(left, *stairs, color=GREEN, linewidth=2)
    point(left, path[0], "start", (8, 15), color=BLUE)
    point(left, (6, 3), **STAR)
    left.add_patch(Rectangle((3.75, 1.78), 0.9, 0.58, fill=False, linewidth=2, zorder=6))
    left.set_title(f"{len(path) - 1} explorations")
    here = next(x for x in path if x[0] > 4.12)
    contours(right, NARROW, zoom, [NARROW(here)])
    line(right, *stairs, color=GREEN, linewidth=2)
    step = nm.hooke_jeeves(NARROW, here, step=0.25, max_iter=1).steps[0]
    _trials(right, here, step.origin.fun, step.tried)
    point(right, here, color=BLUE)
    rim = right.collections[0].get_paths()[0].vertices
    right.fill(*np.vstack([rim, (6, 3)]).T, color=ZONES[0])
    letter(right, (4.5, 2.31), "lower")
    right.set_title("The box, magnified: with λ = 1/4, all four trials fail")
    return figure


def pattern() -> Figure:
    """The pattern point lies as far beyond the end of the exploration as the base lies behind."""
    figure, (ax,) = panels(size=(9, 2.4))
    blank(ax, (-1, 7.5), (-0.5, 2.5))
    line(ax, (0, 0), (3, 1), color=PURPLE, linestyle="--")
    arrow(ax, (2, 0), (3, 0), color=GREEN)
    arrow(ax, (3, 0), (3, 1), color=GREEN)
    arrow(ax, (3, 1), (6, 2), color=PURPLE)
    point(ax, (0, 0), r"base $\mathbf{x}_b$", (-8, 17), color=BLUE)
    point(ax, (2, 0), r"$\mathbf{x}_0$", (-16, 0), color=BLUE)
    point(ax, (3, 1), r"$\mathbf{x}_n$", color=BLUE)
    point(ax, (6, 2), "pattern point", color=PURPLE)
    letter(ax, (3.9, 0.2), "exploration", colour=GREEN)
    letter(ax, (5.1, 1.25), r"$\mathbf{x}_n - \mathbf{x}_b$")
    return figure


def leaps() -> Figure:
    """Four iterations of Hooke-Jeeves: three gains with their leaps, and one failure."""
    figure, axes = panels(2, 2, size=(9, 5.7))
    run = nm.hooke_jeeves(F, (-3, 5), rules="lodz", max_iter=4)
    for k, (ax, base, step) in enumerate(zip(axes, run.path, run.steps, strict=False), start=1):
        contours(ax, F, step.origin.x[:, None] + [(-3.5, 3.5), (-2.2, 1.5)], [-12, -8, 0])
        _trials(ax, step.origin.x, step.origin.fun, step.tried)
        point(ax, base, r"$\mathbf{x}_b$", (-17, 9), marker="s", markersize=12, mfc="none")
        point(ax, step.origin.x, r"$\mathbf{x}_0$", (14, 13) if k > 2 else (-12, -13), color=BLUE)
        if step.pattern is not None:
            line(ax, base, step.found.x, color=PURPLE, linestyle="--")
            arrow(ax, step.found.x, step.pattern, color=PURPLE)
        ax.set(title=f"{k}: {step.operation.replace('_', ' ')}", xlabel="", ylabel="")
    return figure


def runaway() -> Figure:
    """On the banana, the base climbs again and again unless a gain must beat the base."""
    figure, (ax,) = panels(size=(9, 3))
    for rules, look, name in (("lodz", RED, "x}_0"), ("standard", BLUE, "x}_b")):
        run = nm.hooke_jeeves(nm.problems.banana, (10, 10), rules=rules, max_iter=500)
        label = rf"a gain must beat $\mathbf{{{name}$"
        ax.semilogy([s.fun for s in run.steps], color=look, label=label)
    ax.set(xlabel="iteration", ylabel="f at the base")
    ax.legend(loc="lower left")
    return figure


def _turning() -> nm.Run:
    return nm.rosenbrock_method(F, (-5, 2), alpha=2, max_iter=7)


def sweeps() -> Figure:
    """Three sweeps: both trials gain, then only the first, then neither."""
    figure, axes = panels(3, size=(10.5, 3))
    run = _turning()
    states: list[Any] = [run.initial, *run.steps]
    for k, ax in enumerate(axes):
        old, step = states[k : k + 2]
        contours(ax, F, ((-6, 3), (0.5, 6)), [-12, -8, 0])
        _trials(ax, old.x, old.fun, step.tried)
        point(ax, old.x, r"$\mathbf{x}_0$", (-6, 14), color=BLUE)
        steps = ", ".join(f"{length:g}" for length in old.lengths).replace("-", "−")
        ax.set(title=f"Sweep {k + 1}: λ = ({steps})", ylabel="")
    return figure


def _rotation(old: Array, s: Array, across: Any, up: Any) -> Figure:
    """The moves along the old axes, the shadow that Gram-Schmidt removes, and the new axes."""
    figure, axes = panels(3, size=(10.5, 2.8))
    (v1, v2), new, zero = partial_moves(old, s), nm.rotate_axes(old, s), np.zeros(2)
    shadow, side = (v2 @ new[0]) * new[0], 17 * new[1]

    def vector(ax: Axes, tail: Array, head: Array, name: str, colour: str, offset: Array) -> None:
        arrow(ax, tail, head, color=colour)
        letter(ax, (tail + head) / 2, name, (offset[0], offset[1]))

    titles = ("The moves", "Remove the shadow", "Old axes (grey) and new")
    for ax, title in zip(axes, titles, strict=True):
        blank(ax, across, up)
        point(ax, zero)
        ax.set_title(title)
        ax.set_anchor("N")
    moves, gram, both = axes
    moves.get_gridspec().set_width_ratios([5, 4, 3])
    gram.set_xlim(across[0], across[0] + 0.8 * (across[1] - across[0]))
    vector(moves, zero, v1 - v2, r"$s_1\mathbf{e}_1$", GREY, -17 * np.sign(s[1]) * old[1])
    vector(moves, v1 - v2, v1, r"$\mathbf{v}_2 = s_2\mathbf{e}_2$", ORANGE, 46 * old[0])
    for ax in (moves, gram):
        vector(ax, zero, v1, r"$\mathbf{v}_1$", ORANGE, side if ax is moves else -side)
    vector(gram, zero, v2, r"$\mathbf{v}_2$", ORANGE, -16 * old[0])
    vector(gram, shadow, v2, r"$\mathbf{u}_2$", GREEN, 17 * new[0])
    line(gram, zero, shadow, linewidth=5, zorder=5.5)
    for i, (before, after) in enumerate(zip(old, new, strict=True), start=1):
        arrow(both, zero, before, color=GREY, lw=1.3)
        arrow(both, zero, after, color=BLUE)
        letter(both, before, rf"$\mathbf{{e}}_{i}$", tuple(13 * before), GREY)
        letter(both, after, rf"$\mathbf{{e}}_{i}$", tuple(13 * after), BLUE)
    both.set(xlim=(-1, 1.6), ylim=(-1.25 if s[1] < 0 else -0.3, 1.3))
    return figure


def rotation() -> Figure:
    """The first rotation: v₁ is the whole move, and u₂ is v₂ less its shadow on v₁."""
    return _rotation(np.eye(2), _turning().steps[2].moves, (-0.5, 4.3), (-0.6, 1.6))


def second_rotation() -> Figure:
    """A rotation from turned axes, with a negative move along the second."""
    steps = _turning().steps
    return _rotation(steps[2].directions, steps[6].moves, (-0.3, 1.9), (-0.9, 0.6))


def operations() -> Figure:
    """Reflection, expansion, contraction and shrink, with the old triangle and the new."""
    figure, axes = panels(2, 2, size=(9.5, 3.9))
    old = low, middle, high = np.array([(1.7, -0.8), (2.3, 0.8), (0, 0)])
    centre = (low + middle) / 2
    kinds = {"Reflect": ("o", 1.0), "Expand": ("e", 2.0), "Contract": ("k", -0.5)}
    for ax, title in zip(axes, [*kinds, "Shrink"], strict=True):
        blank(ax, (-0.8, 6.8), (-1.3, 1.3))
        ax.set_title(title, loc="left", weight="bold")
        corners(ax, old, [rf"\mathbf{{p}}_{name}" for name in "l2h"])
        if title not in kinds:
            triangle(ax, (old + low) / 2, GREEN)
            continue
        name, reach = kinds[title]
        new = centre + reach * (centre - high)
        triangle(ax, [low, middle, new], GREEN)
        line(ax, high, centre, new, linestyle="--", linewidth=1)
        point(ax, centre, r"$\mathbf{p}^s$", (15, 10), marker="s")
        point(ax, new, rf"$\mathbf{{p}}^{name}$", (0, 16), color=GREEN)
    point(axes[1], 2 * centre - high, r"$\mathbf{p}^o$", (0, -17), mfc="white")
    return figure


def cases() -> Figure:
    """A number line, cut in three by the best value and the worst."""
    figure, (ax,) = panels(size=(10, 1.7))
    ax.set(xlim=(0, 3.1), ylim=(-0.5, 1.05))
    ax.axis("off")
    actions = [
        "$f^o < f_l$: expand\nkeep $\\mathbf{p}^e$ if $f^e < f_h$, else $\\mathbf{p}^o$",
        "$f_l \\leq f^o < f_h$\nkeep $\\mathbf{p}^o$",
        "$f^o \\geq f_h$: contract\nkeep $\\mathbf{p}^k$ if $f^k < f_h$, else shrink",
    ]
    for i, (action, colour) in enumerate(zip(actions, np.take(ZONES, [0, 1, 3]), strict=True)):
        ax.fill_between([i, i + 1], 0, 1, color=colour)
        ax.text(i + 0.5, 0.5, action, ha="center", va="center", size=14)
    arrow(ax, (0, 0), (3.1, 0), lw=1.5)
    point(ax, (1, 0), "best, $f_l$", (0, -18), color=BLUE)
    point(ax, (2, 0), "worst, $f_h$", (0, -18), color=BLUE)
    return figure


def race() -> Figure:
    """The three methods in the narrow valley, each with its evaluations and iterations."""
    figure, axes = panels(3, size=(10.5, 2.9))
    runs = {
        "Hooke-Jeeves": nm.hooke_jeeves(NARROW, (0, 1), rules="lodz", eps=0.001),
        "Rosenbrock": nm.rosenbrock_method(NARROW, (0, 1), eps=0.001),
        "Nelder-Mead": nm.nelder_mead(NARROW, (0, 1), rules="lodz", eps=0.001),
    }
    for ax, (name, run) in zip(axes, runs.items(), strict=True):
        contours(ax, NARROW, ((-0.5, 7.5), (-0.5, 4.5)), [4, 16, 64, 256])
        tried = np.array([trial.x for step in run.steps for trial in step.tried])
        ax.plot(*tried.T, ".", color=RED, markersize=5)
        line(ax, (0, 1), *run.path, color=GREEN, linewidth=2)
        point(ax, (0, 1), "start", (8, 15), color=BLUE)
        point(ax, run.x, **STAR)
        ax.set(title=f"{name}: {run.nfev} evaluations\n({run.nit} iterations)", ylabel="")
    return figure


def traps() -> Figure:
    """Two starts end in different hollows; and on a kink no step along an axis gains."""
    figure, (left, right) = panels(2, size=(10, 3.3))
    wavy, ts = nm.formula("x^4 - 4x^2 + x"), np.linspace(-2.1, 2.1, 100)
    left.plot(ts, [wavy([t]) for t in ts], color=BLUE, linewidth=2.5)
    line(left, *[(t, wavy([t])) for t in (-1, 1.7)], color=GREY, linestyle="--", marker="s")
    letter(left, (0.2, -3.9), "a chord", colour=GREY)
    for start in (-2, 2):
        run = nm.hooke_jeeves(wavy, start, step=0.1)
        point(left, (run.x[0], run.fun), f"from {start}".replace("-", "−"), (0, -16), color=GREEN)
    left.set(title="Not convex: $x^4 - 4x^2 + x$", xlabel="$x$", ylim=(-7.5, 4))
    stuck = nm.hooke_jeeves("max(x1^2, x2^2)", (2, 2), max_iter=1).steps[0]
    contours(right, nm.formula("max(x1^2, x2^2)"), ((-1.5, 4.5), (-0.6, 3.4)), [1, 4, 9])
    _trials(right, stuck.x, stuck.fun, stuck.tried)
    line(right, stuck.x, (0, 0), color=GREEN, linestyle="--")
    point(right, stuck.x, color=BLUE)
    point(right, (0, 0), **STAR)
    right.set_title(r"Convex, with a kink: $\max(x_1^2, x_2^2)$")
    return figure
