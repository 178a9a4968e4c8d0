"""The picture that stands in for an explorer where nothing runs, as on GitHub."""

from matplotlib.figure import Figure

from nmlib.problem.catalogue import Window
from nmlib.views.drawing import draw_ground, draw_legend, draw_trail, png
from nmlib.views.inset import draw_inset
from nmlib.views.landscape import Ground
from nmlib.views.plot import draw_iteration
from nmlib.views.scene import GREY
from nmlib.views.stories import Story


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
        draw_inset(others[0], story, k)
    figure.supxlabel("A still picture: run the cell to get the sliders.", size=9, color=GREY)
    return png(figure)
