"""A run as the JSON that the browser draws, with a frame for each iteration.

While a slider is dragged, only the trail and the frame on show are sent. Once it rests, the browser
asks for the other frames, a reel at a time, so that stepping needs no word from the kernel.
"""

import itertools
import json
import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from nmlib.methods.loop.run import function_name
from nmlib.problem.catalogue import Window
from nmlib.problem.formulas import notation
from nmlib.problem.vectors import Array
from nmlib.views.landscape import Ground
from nmlib.views.stories import Story

REEL = 125  # frames; few enough that a slider need not wait long for the kernel
_numbers = itertools.count()


class Film:
    """`number` tells a film from those that it replaced.

    `fit` finds the view that holds the whole run. That is too slow for each move of a slider, so
    it is sent with frame 0.
    """

    def __init__(
        self, story: Story, ground: Ground, handles: Array, fit: Callable[[], Window], caption: str
    ) -> None:
        self.number = next(_numbers)
        self._story, self._ground, self._fit = story, ground, fit
        self.iterations = range(story.run.nit + 1)
        names = notation(story.run.f, story.n)
        self._whole: dict[str, Any] = {
            "trails": [self._flat(story.trail(k)) for k in self.iterations],
            "handles": np.nan_to_num(ground.flat(handles)).tolist(),
            "inset": story.inset,
            "caption": caption,
            "n": story.n,
            "axes": names.labels[:2]
            if story.n > 1
            else [names.point, "−" * (ground.sign < 0) + function_name(story.run)],
        }

    def opening(self, iterations: Iterable[int]) -> str:
        """What belongs to the whole run, and some frames."""
        return self._with_frames(self._whole, iterations)

    def reel(self, k: int) -> str:
        """The frames round that of iteration k."""
        return self._with_frames({}, range(k - k % REEL, k - k % REEL + REEL))

    def _with_frames(self, content: dict[str, Any], iterations: Iterable[int]) -> str:
        frames = {k: self._frame(k) for k in iterations if k in self.iterations}
        content = content | {"number": self.number, "frames": frames}
        if 0 in frames:
            content["fit"] = self._fit()
        return json.dumps(content, separators=(",", ":"), ensure_ascii=False, check_circular=False)

    def _frame(self, k: int) -> tuple[Any, ...]:
        told = self._story.frame(k) + (self._story.warning() if k == self.iterations[-1] else [])
        stages = [
            (title, text, [(role, self._flat(points), label) for role, points, label in marks], lit)
            for title, text, marks, lit in told
        ]
        return self._story.operation(k), stages, self._story.inset_items(k)

    def _flat(self, points: Sequence[Array] | Array) -> list[list[float]]:
        if self._story.n > 1:
            rows = [point.tolist()[:2] for point in points]
        else:
            rows = self._ground.flat(points).tolist()
        return [row for row in rows if math.isfinite(row[0] + row[1])]
