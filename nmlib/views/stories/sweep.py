"""The story of Rosenbrock's method: sweeps, and the turning of the axes."""

from collections.abc import Sequence
from typing import Any

from nmlib.methods.rosenbrock import SweepStep
from nmlib.methods.rotation import partial_moves
from nmlib.problem.vectors import Array, norm
from nmlib.views.scene import Mark, Stage
from nmlib.views.stories.base import STRICT, Story, arrows


class RosenbrockStory(Story):
    telling = ("failed", "axis")
    size_name = "largest |λ|"

    def why_it_stops(self, kind: str) -> str:
        return (
            "No step along the present axes gains, and the axes turn only after a move, so the "
            "steps dwindle: the way down lies between the axes."
        )

    def columns(self, step: SweepStep) -> dict[str, Any]:
        return {"next λ": step.lengths, "s": step.moves, "e₁": step.directions[0]}

    def trail(self, k: int) -> Sequence[Array]:
        here = self.states[max(k - 1, 0)]
        points = [here.x]
        for probe in self.states[k].tried:
            if probe.fun < here.fun:
                here = probe
                points.append(probe.x)
        return points

    def opening(self) -> Stage:
        opening, start = super().opening(), self.states[0]
        axes = arrows(start.x, start.directions, start.size, "𝐞")
        return opening._replace(marks=[*axes, *opening.marks])

    def stages(self, k: int, before: SweepStep, after: SweepStep) -> list[Stage]:
        stages, x, fun = [], before.x, before.fun
        marks = [Mark("point", [x], "𝐱_0")]
        if after.operation != "rotate":  # or the old axes would hide the new
            marks = [*arrows(x, before.directions, 0.4 * before.size, "𝐞"), *marks]
        for i, probe in enumerate(after.tried, start=1):
            gain, length = probe.fun < fun, f"λ_{{{i}}}"
            test = self.versus(f"f{self.at(probe.x)}", probe.fun, "", fun, tie=STRICT)
            text = (
                f"${length} = {self.num(before.lengths[i - 1])}$ along $𝐞_{{{i}}} = "
                f"{self.vec(before.directions[i - 1])}$ gives {test}: "
                + ("move there, and" if gain else "stay, and")
                + f" use ${'α' if gain else '−β'}{length} = {self.num(after.lengths[i - 1])}$ next."
            )
            marks += [
                Mark("move" if gain else "guide", [x, probe.x]),
                Mark("kept" if gain else "failed", [probe.x], f"𝐱_{{{i}}}" * gain),
            ]
            stages.append(Stage(f"Axis {i}", text, marks))
            marks = []
            if gain:
                _, x, fun = probe
        return [*stages, self._verdict(before, after), self.test("", after, "max |λ_i|")]

    def _verdict(self, before: SweepStep, after: SweepStep) -> Stage:
        moves = f"$s = {self.vec(after.moves)}$"
        if after.operation == "sweep":
            here = self.point("𝐱", after.x, after.fun)
            return Stage("Gain", f"Now {here}. The moves since the axes last turned are {moves}.")
        if after.operation == "no_gain":
            return Stage("No gain", f"With {moves}, fewer than two axes have moved: none turns.")
        sums = partial_moves(before.directions, after.moves)
        text = (
            f"No gain, and {moves}. The sums $𝐯_i = s_i 𝐞_i + … + s_n 𝐞_n$ are "
            + ", ".join(f"${self.vec(v)}$" for v in sums)
            + ". Gram-Schmidt gives "
            + ", ".join(f"$𝐞_{{{i}}} = {self.vec(e)}$" for i, e in enumerate(after.directions, 1))
            + "."
        )
        length = max(0.4 * before.size, 0.25 * norm(after.moves))
        marks = [Mark("guide", [after.x - sums[0], after.x])]
        return Stage("Rotate", text, marks + arrows(after.x, after.directions, length, "𝐞"))
