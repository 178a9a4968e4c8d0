"""The stories of Gauss-Seidel, DSC, Powell and Zangwill, which search along directions."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from nmlib.methods.directions import DirectionStep, Search
from nmlib.methods.loop.ties import level
from nmlib.methods.powell import powells_test
from nmlib.problem.vectors import Array, norm
from nmlib.views.scene import Mark, Stage
from nmlib.views.stories.base import Story, arrows


class DirectionStory(Story):
    """Gauss-Seidel's, which the others extend."""

    size_name = "move"
    verb = "The lowest point is at"

    def why_it_stops(self, kind: str) -> str:
        if self.trapped():
            return (
                "The directions have become linearly dependent, so the searches can no longer "
                "reach the way down."
            )
        return (
            "The point is lowest along each line that the method searches, so it does not move: "
            "the way down lies between those lines."
        )

    def columns(self, step: DirectionStep) -> dict[str, Any]:
        return {"line searches": len(step.searches)} if step.searches else {}

    def trail(self, k: int) -> Sequence[Array]:
        return [self.states[max(k - 1, 0)].x, *(search.x for search in self.states[k].searches)]

    def stages(self, k: int, before: DirectionStep, after: DirectionStep) -> list[Stage]:
        points = self.trail(k)
        stages = [
            self._search(i, x, s)
            for i, (x, s) in enumerate(zip(points, after.searches, strict=False), 1)
        ]
        stages[0] = stages[0]._replace(marks=[Mark("point", [before.x], "p_0"), *stages[0].marks])
        return self.conclude(k, stages, before, after)

    def conclude(
        self, k: int, stages: list[Stage], before: DirectionStep, after: DirectionStep
    ) -> list[Stage]:
        """Add what follows the line searches."""
        return [*stages, self.test("this iteration moved $x$ by ", after)]

    def _search(self, i: int, x: Array, search: Search) -> Stage:
        total = search.name == "move"
        d = "u" if total else f"{search.name[0]}_{{{search.name[1:]}}}"
        title = "Along the total move" if total else f"Search {i}"
        if not search.direction.any():
            return Stage(title, "There was no move to search along.")
        text = f"${d} = {self.vec(search.direction)}$. "
        if not search.t:
            return Stage(title, text + "Nothing lower is found along it.")
        text += f"{self.verb} $t = {self.num(search.t)}$: "
        text += self.point(f"p_{{{i}}} = p_{{{i - 1}}} + t{d}", search.x, search.fun) + "."
        marks = [Mark("guide", [x - search.direction, x])] if total else []
        marks += [Mark("move", [x, search.x]), Mark("kept", [search.x], f"p_{{{i}}}")]
        return Stage(title, text, marks)

    def directions(
        self, title: str, why: str, before: DirectionStep, after: DirectionStep
    ) -> Stage:
        listed = (f"$d_{{{i}}} = {self.vec(d)}$" for i, d in enumerate(after.direction_set, 1))
        marks = arrows(after.x, after.direction_set, 0.3 * norm(after.x - before.x), "d")
        return Stage(title, f"{why} Next come {', '.join(listed)}.", marks)

    def swap(self, before: DirectionStep, after: DirectionStep) -> Stage:
        why = "None is replaced."
        if after.dropped is not None:
            why = f"$d_{{{after.dropped + 1}}}$ goes, and the total move joins at the end."
        return self.directions("Directions", why, before, after)


class DscStory(DirectionStory):
    telling = ("axis",)
    size_name = "step or move"
    verb = "Bracketing and one parabola give"

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self._lengths = [self.options["step"]]  # the step of each iteration, from the first
        for step in self.run.steps:
            self._lengths.append(self._lengths[-1] / (10 if step.operation == "reduce_step" else 1))

    def conclude(
        self, k: int, stages: list[Stage], before: DirectionStep, after: DirectionStep
    ) -> list[Stage]:
        why = "This iteration moved $x$ by "
        length = self._lengths[k - 1]
        why += self.versus("", level(norm(after.x - before.x), length), "λ", length)
        if after.operation == "reduce_step":
            verdict = Stage("Shorter step", f"{why}: use $λ/10 = {self.num(self._lengths[k])}$.")
        elif after.operation == "rotate":
            verdict = self.directions("Rotate", f"{why}: turn the directions.", before, after)
        else:
            verdict = Stage("Same directions", f"{why}, but along one direction only: none turns.")
        return [*stages, verdict, self.test("the larger of the step and the move is ", after)]


class PowellStory(DirectionStory):
    telling = ("axis",)

    def trapped(self) -> bool:
        units = [d / norm(d) for d in self.states[max(self.run.nit - 1, 0)].direction_set]
        return bool(np.linalg.matrix_rank(np.array(units), tol=1e-5) < self.n)

    def settings(self) -> str:
        return f"the {self.options['rules']} rules, {super().settings()}"

    def conclude(
        self, k: int, stages: list[Stage], before: DirectionStep, after: DirectionStep
    ) -> list[Stage]:
        if after.tried:
            stages.insert(self.n, self._powells_test(before, after))
        return super().conclude(k, [*stages, self.swap(before, after)], before, after)

    def _powells_test(self, before: DirectionStep, after: DirectionStep) -> Stage:
        values = [before.fun, *(search.fun for search in after.searches[: self.n])]
        beyond = after.tried[0]
        value, gains, left, right = powells_test(values, beyond.fun)
        text = f"As far again lies $p_e = {self.vec(beyond.x)}$, where "
        text += self.versus("f_e", value, "f_0", before.fun)
        if value < before.fun:
            *_, second, gain = sorted([0.0, *gains])
            tie = self.tie(gain, second, "the first direction with that gain counts")
            text += f". The largest gain was $Δ = {self.num(gain)}${tie}, and " + self.versus(
                "2(f_0 − 2f_n + f_e)(f_0 − f_n − Δ)^2", left, "Δ(f_0 − f_e)^2", right
            )
        text += ": keep the directions." if after.dropped is None else ": take the total move."
        return Stage("Powell's test", text, [Mark("tried", [beyond.x], "p_e")])


class ZangwillStory(DirectionStory):
    telling = ("axis",)
    size_name = "move along an axis"

    def conclude(
        self, k: int, stages: list[Stage], before: DirectionStep, after: DirectionStep
    ) -> list[Stage]:
        if after.dropped is not None:
            stages.append(self.swap(before, after))
        return [*stages, self.test("the longest move along an axis was ", after)]
