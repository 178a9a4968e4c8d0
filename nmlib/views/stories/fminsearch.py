"""The story of Nelder-Mead under MATLAB's rules, whose table is MATLAB's iteration log."""

from typing import Any

from nmlib.methods.fminsearch import MatlabStep
from nmlib.views.scene import Mark, Stage
from nmlib.views.stories.base import outline
from nmlib.views.stories.simplex import NelderMeadStory


class FminsearchStory(NelderMeadStory):
    def settings(self) -> str:
        return super().settings().replace("the standard rules", "the rules of MATLAB's fminsearch")

    def idle(self) -> set[str]:
        return {"eps"}

    def opening(self) -> Stage:
        return Stage("Start", self.state(0) + ".", [Mark("point", [self.states[0].x], "X_{1}")])

    def stages(self, k: int, before: Any, after: Any) -> list[Stage]:
        if k > 1:
            return super().stages(k, before, after)
        built = self.run.start.ndim == 1 and self.options["step"] is None
        text = "Each new vertex adds 5% to one coordinate, or 0.00025 to a zero. " * built
        text += f"Sorted, they are {self.state(1)}.{self.ties(1)}"
        marks = [*self.corners(after.polytope)[1:], Mark("new", outline(after.polytope.vertices))]
        return [Stage("First simplex", text, marks, ("sort",)), self._stopping_test(after)]

    def operation(self, k: int) -> str:
        return str(self.states[k].operation).replace("_", " ")

    def headings(self) -> dict[str, str]:
        best = "max f(x)" if self.options["maximize"] else "min f(x)"
        return {"k": "Iteration", "evaluations": "Func-count", "f": best, "operation": "Procedure"}

    def wording(self, k: int) -> dict[str, str]:
        fun = self.states[k].fun * (-1 if self.options["maximize"] else 1)
        return {"operation": self.operation(k) * (k > 0), "f": f"{fun + 0.0:.6g}"}

    def _stopping_test(self, step: Any) -> Stage:
        assert isinstance(step, MatlabStep)
        in_x, in_f = step.tolerances
        done = step.converged(0)
        text = (
            f"The largest difference from $X_{{1}}$ in a coordinate is "
            f"{self.versus('', step.size, '', in_x, '≤>')} (TolX), and in value "
            f"{self.versus('', step.spread, '', in_f, '≤>')} (TolFun): "
        ) + ("stop." if done else "go on.")
        return Stage("Stopping test", text, lit=("test", "stop" if done else "again"))
