"""Which points of a run a picture should hold."""

import numpy as np

from nmlib.methods.custom import CustomMethod
from nmlib.problem.vectors import Array
from nmlib.views.scene import STYLES
from nmlib.views.stories import Story


def iteration_points(story: Story, k: int) -> Array:
    """Every point that iteration k draws, but for those that may lie outside the picture."""
    marks = [mark for stage in story.frame(k) for mark in stage.marks if STYLES[mark.role].framed]
    points = [x[: story.n] for mark in marks for x in mark.points]
    return np.array([x for x in points if np.isfinite(x).all()] or [story.states[0].x])


def heights_off_graph(story: Story, k: int) -> list[float]:
    """In one variable, the heights of what iteration k draws above or below the graph."""
    stages = story.frame(k) if story.n == 1 and k <= story.run.nit else []
    marks = [mark for stage in stages for mark in stage.marks if STYLES[mark.role].framed]
    return [x[1] for mark in marks for x in mark.points if len(x) == 2]


def run_points(story: Story) -> Array:
    """The trail of a run, and what its first iterations try. Of a runaway, only the beginning."""
    last = story.run.nit
    if story.run.status == "diverged" or _runs_away(story):
        last = min(last, 8 if story.states[-1].fun < story.states[0].fun else 5)
    trail = [x for k in range(last + 1) for x in story.trail(k)]
    # What a user's own method tries may be far off, like the samples of a line search.
    shown = 0 if isinstance(story.run.method, CustomMethod) else min(last, story.in_view)
    opening = [iteration_points(story, k) for k in range(shown + 1)]
    points = np.vstack([*trail, *opening])
    return np.asarray(points[np.abs(points).max(axis=1) < 1e150])


def _runs_away(story: Story) -> bool:
    """Whether a run that met a limit had gone a long way further than it had near its start."""
    if story.run.success or story.run.nit < 20:
        return False
    start, early, end = (story.states[k].x for k in (0, 10, -1))
    return bool(np.abs(end - start).max() > 30 * np.abs(early - start).max() > 0)
