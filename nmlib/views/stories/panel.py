"""What the explorer's controls do for one method, said without any widget."""

from typing import Any, ClassVar

from nmlib.methods.loop.run import Run
from nmlib.problem.vectors import Array

Options = dict[str, Any]


class Panel:
    """The usual panel: a control for each option, and a start that can be dragged."""

    # Tick boxes that set a slider's option to None, each as name: (label, option).
    automatic: ClassVar[dict[str, tuple[str, str]]] = {}

    def hidden(self, start: Array, given: Options) -> set[str]:
        """The options that get no control."""
        return set()

    def spans(self, run: Run) -> dict[str, tuple[float, float, float]]:
        """The ends and the value of each slider whose scale depends on the problem."""
        return {}

    def handles(self, start: Array, options: Options) -> Array:
        """The points that can be dragged, one a row. The first is, or moves, the start."""
        return start.reshape(-1, start.shape[-1])

    def reconciled(self, start: Array, options: Options, changed: str) -> tuple[Array, Options]:
        """A start and options that suit each other, after one option or "start" has changed."""
        return start, options
