"""A run as a film, for slides that cannot run Python."""

import io
import os
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

from nmlib.errors import InputError
from nmlib.methods.loop.options import Number, Switch
from nmlib.methods.loop.run import Run
from nmlib.views.drawing import draw_ground, png
from nmlib.views.framing import run_points
from nmlib.views.landscape import read_window, window_round
from nmlib.views.plot import draw_iteration, ground_of
from nmlib.views.stories import story_of


def animate(
    run: Run,
    path: str | os.PathLike[str],
    *,
    fps: float = 2,
    frames: int = 60,
    stages: bool = False,
    window: Any = None,
) -> Path:
    """Save a run as a looping GIF, a frame an iteration, and return its path.

    `stages=True` gives a frame to each stage within an iteration. A run too long for `frames`
    shows its first iterations one by one, and then skips ever further to its end.
    """
    story, target = story_of(run), Path(path)
    fps = Number("fps", 2, (1, 30), above=0, below=51).check("fps", fps)
    frames = Number("frames", 60, (2, 100), least=2, whole=True).check("frames", frames)
    if target.suffix.lower() != ".gif":
        raise InputError(f'path must end in .gif, as in "run.gif", not {str(path)!r}.')
    if not target.parent.is_dir():
        raise InputError(f"The folder {str(target.parent)!r} does not exist.")
    shots: list[tuple[int, int | None]] = [(k, None) for k in range(run.nit + 1)]
    if Switch().check("stages", stages):
        shots = [(k, i) for k, _ in shots for i in _drawing_stages(story.frame(k))]
    if len(shots) > frames:
        spare = (len(shots) - frames) * np.linspace(0, 1, frames) ** 6
        shots = [shots[i + round(skipped)] for i, skipped in enumerate(spare)]

    ground = ground_of(run)
    figure = Figure(figsize=(8, 6))
    ax = figure.add_subplot()
    fitted = window_round(run.f, run_points(story))
    draw_ground(ax, ground, fitted if window is None else read_window(window, story.n))
    ax.set(xlim=ax.get_xlim(), ylim=ax.get_ylim())
    backdrop, images = set(ax.get_children()), []
    for k, shown in shots:
        draw_iteration(ax, ground, story, k, shown)
        images.append(Image.open(io.BytesIO(png(figure))).convert("RGB"))
        for artist in set(ax.get_children()) - backdrop:
            artist.remove()
    pauses = [1000 / fps] * (len(images) - 1) + [2000]
    images[0].save(target, save_all=True, append_images=images[1:], duration=pauses, loop=0)
    return target


def _drawing_stages(frame: list[Any]) -> list[int]:
    """How many stages to show for each picture that differs from the one before."""
    return [shown for shown, stage in enumerate(frame, start=1) if stage.marks]
