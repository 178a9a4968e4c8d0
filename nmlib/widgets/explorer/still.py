"""The picture that stands in for an explorer where nothing runs, as on GitHub."""

from collections.abc import Iterable
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from nmlib.problem.catalogue import Window
from nmlib.views.drawing import draw_ground, draw_legend, draw_trail, png
from nmlib.views.landscape import Ground
from nmlib.views.plot import draw_iteration
from nmlib.views.scene import GREEN, GREY, INK, Item
from nmlib.views.stories import Story
from nmlib.views.text import maths_to_latex


def still(story: Story, ground: Ground, view: Window, k: int) -> bytes:
    """Iteration k over the whole run, with the inset if there is one."""
    figure = Figure(figsize=(9.6 if story.inset else 6.4, 4.6), layout="constrained")
    ax, *others = figure.subplots(
        1, 2 if story.inset else 1, squeeze=False, width_ratios=(4, 3) if story.inset else None
    )[0]
    draw_ground(ax, ground, view, labelled=False)
    draw_trail(ax, ground, story, story.run.nit, color=GREY, linewidth=0.8)
    draw_iteration(ax, ground, story, k)
    draw_legend(ax)
    if story.inset:
        width, height, items = story.inset
        others[0].set(xlim=(0, width), ylim=(height, 0), aspect="equal")
        others[0].axis("off")
        named = {tag for stage in story.frame(k) for tag in stage.lit}
        _draw_items(others[0], [*items, *story.inset_items(k)], named)
    figure.supxlabel("A still picture: run the cell to get the sliders.", size=9, color=GREY)
    return png(figure)


def _draw_items(ax: Axes, items: Iterable[Item], named: set[str]) -> None:
    for kind, tag, points, text in items:
        if not points:
            continue
        lit = named.issuperset(tag.split(" "))
        look: dict[str, Any] = {
            "color": GREEN if lit else "#aaaaaa",
            "lw": 1 + lit,
            "zorder": 1 + lit,
        }
        (x, y), (x1, y1) = points[0], points[-1]
        if kind == "box":
            ax.add_patch(Rectangle((x, y), x1 - x, y1 - y, fill=False, **look))
        elif kind != "text":
            ax.plot(*zip(*points, strict=True), marker="o" * (kind == "dot"), **look)
        if kind == "arrow":
            head = {"arrowstyle": "-|>", "shrinkA": 0, "shrinkB": 0} | look
            ax.annotate("", (x1, y1), tuple(points[-2]), arrowprops=head)  # type: ignore[arg-type]
        parts = text.split("$")
        parts[1::2] = (_for_matplotlib(part) for part in parts[1::2])
        ax.text(
            (x + x1) / 2, (y + y1) / 2, "$".join(parts), ha="center", va="center", size=9, color=INK
        )


def _for_matplotlib(maths: str) -> str:
    return maths_to_latex(maths).replace(r"\lt", "<").replace(r"\le ", r"\leq ")
