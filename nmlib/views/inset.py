"""Draw a story's inset with matplotlib."""

from collections.abc import Iterable
from typing import Any

from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from nmlib.views.scene import GREEN, INK, ORANGE, RED, Item
from nmlib.views.stories import Story
from nmlib.views.text import maths_to_latex

_LOOKS: dict[str, dict[str, Any]] = {
    "dot": {"marker": "o"},
    "cross": {"marker": "x", "color": RED, "markeredgewidth": 1.8, "zorder": 3},
    "dashes": {"linestyle": "--", "color": ORANGE},
}


def draw_inset(ax: Axes, story: Story, k: int) -> None:
    """The inset as it is at the end of iteration k."""
    assert story.inset
    width, height, items = story.inset
    ax.set(xlim=(0, width), ylim=(height, 0), aspect=1 if height > width else 2)
    ax.axis("off")
    named = {tag for stage in story.frame(k) for tag in stage.lit}
    _draw_items(ax, [*items, *story.inset_items(k)], named)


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
            ax.plot(*zip(*points, strict=True), **look | _LOOKS.get(kind, {}))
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
