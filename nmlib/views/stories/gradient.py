"""The story of the gradient method: its lecture's, or with Armijo's rule that of Minho's course."""

from typing import Any, ClassVar

import numpy as np

from nmlib.methods.descent import DescentStep
from nmlib.methods.loop.run import Run
from nmlib.problem.vectors import Array
from nmlib.views.scene import Stage
from nmlib.views.stories.descent import DescentStory
from nmlib.views.stories.panel import Options, Panel


class _AlphaPanel(Panel):
    automatic: ClassVar = {"exact": ("exact α", "alpha")}

    def hidden(self, start: Array, given: Options) -> set[str]:
        """α can be fixed, unless the explorer is opened on a choice of line search."""
        searches = "line_search" in given and given.get("alpha") is None
        return {"alpha"} if searches else {"line_search", "mu"}

    def spans(self, run: Run) -> dict[str, tuple[float, float, float]]:
        """The α slider reaches about twice the first step, whatever the scale of f."""
        first = run.steps[0].alpha if run.steps else 0.0
        high = float(f"{2 * first:.1g}") if run.options["alpha"] is None else 3 * first
        if not 1e-100 < high < 1e100:
            return {}
        low = float(f"1e{int(f'{high / 30:e}'.split('e')[1])}")
        return {"alpha": (low, float(f"{high:.6g}"), first)}


class GradientStory(DescentStory):
    panel = _AlphaPanel()

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.first = int(self.search == "armijo")

    @property
    def search(self) -> str:
        return super().search if self.options["alpha"] is None else "fixed"

    def opening(self) -> Stage:
        if self.first or not np.isfinite(self.states[0].size):
            return super().opening()
        text = f"{self.state(0)}. {self.stopping_test(0).text}"
        return super().opening()._replace(text=text)

    def columns(self, step: DescentStep) -> dict[str, Any]:
        return {name: value for name, value in super().columns(step).items() if name != "d"}

    def aim(self, k: int, x: Array, step: DescentStep) -> list[Stage]:
        stage = self.gradient(k, x, step, f", so $d = −∇f = {self.vec(step.direction)}$")
        return [stage._replace(marks=[*stage.marks, *self.pointer(x, step)])]

    def stopping_test(self, k: int) -> Stage:
        if self.first:
            return super().stopping_test(k)
        signs = "<≥" if self.options["eps"] else "≤>"
        return self.test("", self.states[k], f"‖∇f({self.name(k)})‖", signs)
