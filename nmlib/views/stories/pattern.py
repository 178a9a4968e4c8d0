"""The story of Hooke-Jeeves. Its points are bold, as in the lecture, for 𝐱₁ is no coordinate."""

from itertools import groupby
from typing import Any

from nmlib.methods.hooke_jeeves import PatternStep
from nmlib.methods.loop.run import Step
from nmlib.views.scene import Mark, Stage
from nmlib.views.stories.base import STRICT, Story


class HookeJeevesStory(Story):
    telling = ("failed", "leap")

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self._per_axis = isinstance(self.options["step"], tuple)
        self.size_name = "largest λ" if self._per_axis else "λ"

    def _lengths(self, length: Any) -> str:
        return self.vec(length) if self._per_axis else self.num(length)

    def settings(self) -> str:
        rules = "Łódź's" if self.options["rules"] == "lodz" else "the standard"
        return f"{rules} rules, {super().settings()}"

    def opening(self) -> Stage:
        start = self.states[0]
        text = f"The base is {self.point('𝐱_b', start.x, start.fun)}."
        return Stage("Start", text, [Mark("point", [start.x], "𝐱_b")])

    def why_it_stops(self, kind: str) -> str:
        return (
            "Hooke-Jeeves probes along the axes alone, and no probe gains, so $λ$ dwindles: "
            "the way down lies between the axes."
        )

    def columns(self, step: Any) -> dict[str, Any]:
        if not isinstance(step, PatternStep):
            return {}
        return {"explored from": step.origin.x, "reached": step.found.x}

    def stages(self, k: int, before: Step, after: PatternStep) -> list[Stage]:
        here = after.origin
        marks = [Mark("point", [before.x], "𝐱_b")]
        if here.name == "pattern":
            marks.append(Mark("tried", [here.x], "𝐱_0"))
        text = f"From the {'pattern point' if here.name == 'pattern' else 'base'} "
        text += f"{self.point('𝐱_0', here.x, here.fun)}, and $λ = {self._lengths(after.length)}$."
        stages = [Stage("Explore", text, marks)]

        for axis, probes in groupby(after.tried, key=lambda probe: probe.name[1:]):
            sentences, marks = [], []
            for probe in probes:
                gain = probe.fun < here.fun
                test = self.versus(f"f{self.at(probe.x)}", probe.fun, "", here.fun, tie=STRICT)
                outcome = "move there" if gain else "no gain"
                step = f"λ_{{{axis}}}" if self._per_axis else "λ"
                sentences.append(f"${probe.name[0]}{step}$ gives {test}: {outcome}.")
                marks += [
                    Mark("move" if gain else "guide", [here.x, probe.x]),
                    Mark("kept" if gain else "failed", [probe.x], f"𝐱_{{{axis}}}" * gain),
                ]
                here = probe if gain else here
            stages.append(Stage(f"Axis {axis}", " ".join(sentences), marks))
        stop = self.test("", after, "max λ_i" if self._per_axis else "λ")
        return [*stages, self._verdict(before, after), stop]

    def _verdict(self, before: Step, after: PatternStep) -> Stage:
        end = f"𝐱_{{{self.n}}}"
        lodz = self.options["rules"] == "lodz"
        rival, value = ("𝐱_0", after.origin.fun) if lodz else ("𝐱_b", before.fun)
        reason = self.versus(f"f({end})", after.found.fun, f"f({rival})", value, tie=STRICT)
        if after.pattern is not None:
            text = (
                f"{reason}: the next exploration starts at $2{end} − 𝐱_b = "
                f"{self.vec(after.pattern)}$, and the base becomes ${self.vec(after.x)}$."
            )
            marks = [Mark("guide", [before.x, after.x]), Mark("leap", [after.x, after.pattern])]
            return Stage("Pattern move", text, marks)
        if after.found.fun < value:
            reason = f"${end}$ is the base again, but for rounding"
        if after.operation == "return_to_base":
            return Stage("Back to the base", f"{reason}: explore from the base, with the same $λ$.")
        shorter = self._lengths(self.options["beta"] * after.length)
        return Stage("Shorter step", f"{reason}: from the base, use $βλ = {shorter}$.")
