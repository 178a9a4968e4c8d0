"""Pictures of runs: paths over contours, the surface, and convergence."""

from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from nmlib.errors import InputError, InputTypeError
from nmlib.methods.loop.options import Choice, Number
from nmlib.methods.loop.run import Run
from nmlib.methods.simplex import SimplexStep
from nmlib.problem.catalogue import Problem, Window
from nmlib.problem.formulas import Formula, notation
from nmlib.problem.formulas.names import symbol
from nmlib.problem.objective import as_function
from nmlib.problem.vectors import Array
from nmlib.views.drawing import (
    draw_ground,
    draw_legend,
    draw_marks,
    draw_minimum,
    draw_trail,
    literal,
)
from nmlib.views.framing import heights_off_graph, iteration_points, run_points
from nmlib.views.inset import draw_inset
from nmlib.views.landscape import Ground, read_window, window_round
from nmlib.views.scene import GREY, INK, RUN_COLOURS
from nmlib.views.stories import Story, story_of
from nmlib.views.text import plain_number, plain_point

_KINDS = Choice(("path", "surface", "convergence", "coordinates"))
_DASHES = ("-", "--", "-.", ":")
_TELLING = 12  # iterations whose probes and axes a plot of one run shows


def plot(
    *runs: Any,
    kind: str | None = None,
    ax: Axes | None = None,
    window: Any = None,
    iteration: int | None = None,
    labels: Sequence[str] | None = None,
) -> Axes:
    """Draw one run or several, or a function alone, and return the matplotlib Axes.

    `kind` is "path" (over the contours), "surface", "convergence", or "coordinates" (each variable
    by iteration, the default for more than two). `iteration=k` draws what iteration k tried and
    kept. `window` is ((low, high), (low, high)). Runs may also come in a list, or a dict by label.
    """
    if len(runs) == 1 and isinstance(runs[0], Mapping):
        runs, labels = tuple(runs[0].values()), labels or list(runs[0])
    elif len(runs) == 1 and isinstance(runs[0], list | tuple):
        runs = tuple(runs[0])
    if not runs:
        raise InputTypeError("plot needs a run or a function, as in nm.plot(run).")
    alone = len(runs) == 1 and (isinstance(runs[0], str) or callable(runs[0]))
    stories = [] if alone else [story_of(run) for run in runs]
    ground = _ground_alone(runs[0], window) if alone else ground_of(runs[0])
    n = len(ground.anchor)
    flat = n <= 2 or alone or iteration is not None
    kind = _KINDS.check("kind", kind or ("path" if flat else "coordinates"))
    if kind != "convergence" and any(story.n != n for story in stories):
        raise InputError("These runs differ in their number of variables: plot each by itself.")
    if alone and kind not in ("path", "surface"):
        raise InputError(f"kind={kind!r} needs a run, as in nm.plot(run, kind={kind!r}).")
    named = {} if alone else dict(zip(_labels(runs, labels), runs, strict=True))
    if iteration is not None:
        if len(stories) != 1 or kind != "path":
            raise InputError("iteration= draws the path of one run: nm.plot(run, iteration=1).")
        allowed = Number("iteration", 0, (0, 1), least=0, below=runs[0].nit + 1, whole=True)
        iteration = allowed.check("iteration", iteration)
    if window is not None:
        window = read_window(window, n)
    elif kind in ("path", "surface"):
        window = _window(ground, stories, iteration)

    solid = kind == "surface" and n > 1
    if ax is None and iteration and stories[0].inset:
        figure = plt.figure(figsize=(9.6, 4.2), layout="constrained", facecolor="white")
        ax, beside = figure.subplots(1, 2, width_ratios=(4, 3.6))
        draw_inset(beside, stories[0], iteration)
    elif ax is None:
        figure = plt.figure(figsize=(6.4, 4.2), layout="constrained", facecolor="white")
        ax = figure.add_subplot(projection="3d" if solid else None)
    elif solid != (ax.name == "3d"):
        raise InputError('A surface, and nothing else, needs an ax made with projection="3d".')
    if kind == "convergence":
        draw_convergence(ax, named)
    elif kind == "coordinates":
        _draw_coordinates(ax, named)
    elif solid:
        _draw_surface(ax, ground, window, named)
    else:
        draw_ground(ax, ground, window, labelled=iteration is None)
        if iteration is not None:
            draw_iteration(ax, ground, stories[0], iteration)
        else:
            for index, (label, story) in enumerate(zip(named, stories, strict=True)):
                draw_path(ax, ground, story, index, label * (len(runs) > 1), len(runs) == 1)
            if not any(story.options["maximize"] for story in stories):
                draw_minimum(ax, ground)
    draw_legend(ax)
    if len(runs) == 1 and not ax.get_title():
        title = getattr(ground.f, "title", "") if alone else next(iter(named))
        ax.set_title(literal(title))
    return ax


def ground_of(run: Run) -> Ground:
    return Ground(run.f, run.x)


def _ground_alone(f: Any, window: Any) -> Ground:
    f = as_function(f)
    if isinstance(f, Formula):
        return Ground(f, np.zeros(max(f.n, 2 if np.ndim(window) == 2 else 1)))
    return Ground(f, np.zeros(1 if np.ndim(window) == 1 else 2))


def _window(ground: Ground, stories: list[Story], iteration: int | None) -> Window:
    if iteration is not None:
        window = window_round(None, iteration_points(stories[0], iteration))
        heights = heights_off_graph(stories[0], iteration)
        return ground.round_graph(window, heights) if heights else window
    if stories:
        return window_round(ground.f, np.vstack([run_points(story) for story in stories]))
    return (
        ground.f.window
        if isinstance(ground.f, Problem)
        else ((-5.0, 5.0),) * len(ground.anchor[:2])
    )


def _labels(runs: Sequence[Run], given: Sequence[str] | None) -> list[str]:
    """The labels given, or else whatever tells the runs apart."""
    if given is not None:
        if isinstance(given, str) or len(set(given)) != len(runs) or len(given) != len(runs):
            raise InputError(f"labels must be a list of {len(runs)} different names, one a run.")
        return [str(label) for label in given]
    if len(runs) == 1:
        return [runs[0].method.title]
    facts = [_facts(run) for run in runs]
    shared = [key for key in facts[0] if all(key in each for each in facts)]
    differing = [key for key in shared if len({each[key] for each in facts}) > 1]
    if "method" in differing and len({each["method"] for each in facts}) == len(runs):
        differing = ["method"]
    labels = [", ".join(each[key] for key in differing) for each in facts]
    if len(set(labels)) < len(labels):
        labels = [f"{label} (run {i})".strip() for i, label in enumerate(labels, start=1)]
    return labels


def _origin(run: Run) -> Array:
    """The start as it was given, or the best of the vertices given."""
    return run.start if run.start.ndim == 1 else run.initial.x


def _facts(run: Run) -> dict[str, str]:
    facts = {"method": run.method.title, "start": f"from {plain_point(_origin(run), 2)}"}
    for name, value in run.options.items():
        symbol = getattr(run.method.kinds.get(name), "symbol", name)
        if name == "alpha" and value is None:
            facts[name] = "exact α"
        elif not callable(value):
            shown = plain_number(value) if isinstance(value, float) else value
            facts[name] = value if isinstance(value, str) else f"{symbol} = {shown}"
    return facts


def _look(index: int) -> dict[str, Any]:
    """A colour and a dash for each run, so that neither alone must tell them apart."""
    return {"color": RUN_COLOURS[index % len(RUN_COLOURS)], "linestyle": _DASHES[index % 4]}


def draw_path(
    ax: Axes, ground: Ground, story: Story, index: int = 0, label: str = "", telling: bool = True
) -> None:
    """A whole run: its trail, its start and its end, and if `telling` how the method works."""
    run, look = story.run, _look(index)
    fixed: dict[str, Any] = {"scalex": False, "scaley": False, "zorder": 3, "color": look["color"]}
    if isinstance(story.states[-1], SimplexStep):
        draw_trail(ax, ground, story, run.nit, linewidth=1, color=look["color"], zorder=2.6)
        look["linestyle"] = "-"
    else:
        draw_trail(ax, ground, story, run.nit, linewidth=1.6, zorder=2.6, **look)
        ax.plot(*ground.flat(run.path[:300]).T, ".", markersize=5, **fixed)
    ax.plot([], [], label=literal(label), **look)
    if telling:
        frames = (story.frame(k) for k in range(1, min(run.nit, _TELLING) + 1))
        marks = (mark for frame in frames for stage in frame for mark in stage.marks)
        draw_marks(ax, ground, [mark for mark in marks if mark.role in story.telling], small=True)
    for x, marker, name in ((_origin(run), "o", "start"), (run.x, "D", "best")):
        ax.plot(*ground.flat(x).T, marker, ms=6, mec=INK, label=name * (not label), **fixed)


def draw_iteration(
    ax: Axes, ground: Ground, story: Story, k: int, stages: int | None = None
) -> None:
    """Iteration k, or its first `stages`, over a faint trail of those before."""
    if k > 1:
        draw_trail(ax, ground, story, k - 1, color=GREY, linewidth=0.8, alpha=0.6)
    draw_marks(ax, ground, [mark for stage in story.frame(k)[:stages] for mark in stage.marks])
    ax.set_title(f"Iteration {k}: {story.operation(k)}" if k else "Start")


def cost(step: Any, n: int) -> int:
    """Evaluations so far. A gradient counts as the 2n that central differences would take."""
    return int(step.nfev + 2 * n * step.njev)


def draw_convergence(ax: Axes, runs: Mapping[str, Run]) -> None:
    """How far the best value so far is from the best known, against evaluations."""
    first = next(iter(runs.values()))
    sign = -1 if first.options["maximize"] else 1
    f_min = getattr(first.f, "f_min", None) if sign > 0 else None
    reached = min(sign * run.fun for run in runs.values())
    known = f_min is not None and f_min <= reached + 1e-9
    floor = min(f_min, reached) if known and f_min is not None else reached
    logarithmic = (known or any(run.success for run in runs.values())) and np.isfinite(floor)
    smallest = max(1e-20, 1e-15 * abs(floor))  # what rounding can tell from the floor
    longest = []
    for index, (label, run) in enumerate(runs.items()):
        states = [run.initial, *run.steps]
        best = np.minimum.accumulate([sign * state.fun for state in states])
        shown = np.maximum(best - floor, smallest) if logarithmic else sign * best
        spent = [cost(state, len(run.x)) for state in states]
        longest.append(spent[-1])
        name = literal(label) * (len(runs) > 1)
        ax.plot(spent, shown, marker="." * (run.nit < 30), label=name, **_look(index))
    ylabel = "best f so far"
    if logarithmic:
        ax.set_yscale("log")
        ylabel = "best f − " + ("minimum" if known else "lowest f found")
        ylabel = ylabel if sign > 0 else "highest f found − best f"
    if max(longest) > 15 * max(min(longest), 20):
        ax.set_xscale("log")
    gradients = any(run.njev for run in runs.values())
    ax.set(xlabel="evaluations" + " (a gradient counts as 2n)" * gradients, ylabel=ylabel)
    ax.grid(alpha=0.3)


def _draw_coordinates(ax: Axes, runs: Mapping[str, Run]) -> None:
    for index, (label, run) in enumerate(runs.items()):
        symbols = notation(run.f, len(run.x)).symbols
        for i, values in enumerate(run.path.T):
            if len(runs) == 1:
                ax.plot(values, label=f"${symbols[i]}$" * (i < 12), **_look(i))
            else:
                ax.plot(values, label=literal(label), **_look(index))
    ax.set(xlabel="iteration", ylabel="value of each variable")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.grid(alpha=0.3)


def _draw_surface(ax: Any, ground: Ground, window: Window, runs: Mapping[str, Run]) -> None:
    ax.computed_zorder = False
    x1, x2, z = ground.grid(window, fine=60)
    ax.plot_surface(x1, x2, z, cmap="cividis", alpha=0.8, linewidth=0, rcount=61, ccount=61)
    (left, right), (bottom, top) = window
    for index, (label, run) in enumerate(runs.items(), start=1):
        path = np.array([(*state.x[:2], state.fun) for state in (run.initial, *run.steps)])
        x, y = path[:, 0], path[:, 1]
        path[(x < left) | (x > right) | (y < bottom) | (y > top)] = np.nan
        name = literal(label) * (len(runs) > 1)
        ax.plot(*path.T, marker=".", label=name, zorder=5, color=_look(index)["color"])
    names = notation(ground.f, 2)
    across, along = names.symbols
    ax.set(xlabel=f"${across}$", ylabel=f"${along}$", zlabel=f"${symbol(names.function)}$")
    ax.set_box_aspect(None, zoom=0.9)
    ax.locator_params(nbins=5)
