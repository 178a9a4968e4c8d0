"""The stories of DSC in one variable and of golden section."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from nmlib.methods.dsc_1d import ParabolaStep
from nmlib.methods.golden_section import IntervalStep
from nmlib.problem.objective import Trial
from nmlib.problem.vectors import Array
from nmlib.views.scene import Mark, Stage
from nmlib.views.stories.counted import CountedStory

_NO_RISE = "an equal value is no rise"


class _CurveStory(CountedStory):
    def trail(self, k: int) -> Sequence[Array]:
        return [self.states[k].x]

    def value(self, name: str, trial: Trial, recipe: str = "") -> str:
        return self.point(f"{name} = {recipe}" if recipe else name, trial.x, trial.fun)


class ParabolaStory(_CurveStory):
    """The search counts x₁, x₂, … to the right and x₋₁, x₋₂, … to the left. The three points that
    are kept are then called x₁ < x₂ < x₃."""

    size_name = "Δ"
    telling = ("tried", "model")

    def columns(self, step: ParabolaStep) -> dict[str, Any]:
        return {"δ": step.step, "three points": step.points} if step.three else {}

    def stages(self, k: int, before: ParabolaStep, after: ParabolaStep) -> list[Stage]:
        x, (ahead, *rest) = self.letter, after.tried
        here, middle = Trial("start", before.x, before.fun), None
        if rest[-1].name == "midpoint":
            *rest, middle = rest
        named = [(f"{x}_1", here), (f"{x}_2", ahead)]
        text = f"${x}_1 = {self.vec(here.x)}$ and $δ = {'Mδ = ' * (k > 1)}{self.num(after.step)}$. "
        text += self._probe(named[0], named[1], f"{x}_1 + δ")
        if ahead.fun <= here.fun:
            text += ", so go right."
            names = [f"{x}_{{{i}}}" for i in range(3, 3 + len(rest))]
        else:
            behind, *rest = rest
            named.append((f"{x}_{{−1}}", behind))
            text += ". " + self._probe(named[0], named[2], f"{x}_1 − δ")
            text += ", so go left." if rest else f", so a minimum lies round ${x}_1$."
            names = [f"{x}_{{−{i}}}" for i in range(2, 2 + len(rest))]
        marks = [Mark("point", [here.x], f"{x}_1"), *(_tried(*pair) for pair in named[1:])]
        stages = [Stage("Which way", text, marks)]
        if middle:
            walk = [named[-1], *zip(names, rest, strict=True)]
            stages += [self._search(walk, ahead.fun <= here.fun), self._midpoint(walk, middle)]
        return [*stages, self._three(after), self._vertex(k, after), self.test("", after, "Δ")]

    def _probe(self, last: tuple[str, Trial], new: tuple[str, Trial], recipe: str) -> str:
        test = self.versus(f"f({new[0]})", new[1].fun, f"f({last[0]})", last[1].fun, "≤>", _NO_RISE)
        return f"${new[0]} = {recipe} = {self.vec(new[1].x)}$: {test}"

    def _search(self, walk: list[tuple[str, Trial]], rightwards: bool) -> Stage:
        lines = [
            self._probe(last, new, f"{last[0]} {'+' if rightwards else '−'} {_doubled(i)}δ")
            for i, (last, new) in enumerate(pairwise(walk), start=1)
        ]
        if len(lines) > 8:
            lines[3:-2] = ["$…$"]
        marks = [_tried(*pair) for pair in walk[1:]]
        return Stage("Double the step", "; ".join(lines) + ", so $f$ has risen.", marks)

    def _midpoint(self, walk: list[tuple[str, Trial]], middle: Trial) -> Stage:
        (inner, older), (outer, _) = walk[-2:]
        name = f"{self.letter}_m"
        test = self.versus(
            f"f({name})", middle.fun, f"f({inner})", older.fun, tie="the older stays"
        )
        text = f"${name} = ({inner} + {outer})/2 = {self.vec(middle.x)}$: {test}, so keep "
        text += f"${name if middle.fun < older.fun else inner}$ and its two neighbours."
        return Stage("Midpoint", text, [_tried(name, middle)])

    def _three(self, step: ParabolaStep) -> Stage:
        pairs = enumerate(step.three, start=1)
        text = "; ".join(self.value(f"{self.letter}_{i}", trial) for i, trial in pairs)
        text = f"Renamed from the left, $Δ = {self.num(step.size)}$ apart. {text}."
        left, *_, right = step.three
        marks = [Mark("point", [trial.x]) for trial in step.three]
        return Stage("Three points", text, [Mark("interval", [left.x, right.x]), *marks])

    def _vertex(self, k: int, step: ParabolaStep) -> Stage:
        x, (low, middle, high) = self.letter, step.values
        marks = [Mark("kept", [step.x], f"{x}^*")]
        if step.operation == "middle":
            why = "The three values are equal" if low == high < np.inf else "A value is not finite"
            taken = self.point(f"{x}^* = {x}_2", step.x, step.fun)
            return Stage("Parabola", f"{why}, so there is no vertex. Take {taken}.", marks)
        t = np.linspace(-1.2, 1.2, 41)
        heights = middle + t * (high - low) / 2 + t**2 * (high - 2 * middle + low) / 2
        sign = -1 if self.options["maximize"] else 1
        curve = np.column_stack([step.points[1] + step.size * t, sign * heights])
        recipe = f"{x}^* = {x}_2 + Δ(f_1 − f_3)/(2(f_3 − 2f_2 + f_1))"
        text = f"In the new names, its vertex is {self.point(recipe, step.x, step.fun)}."
        return Stage("Parabola", text, [Mark("model", list(curve)), *marks])


def _tried(name: str, trial: Trial) -> Mark:
    return Mark("tried", [trial.x], name)


def _doubled(times: int) -> str:
    return str(2**times) if times < 14 else f"2^{{{times}}}"


class GoldenStory(_CurveStory):
    """The interval is [a, b], and its inner points are x₁ < x₂."""

    size_name = "b − a"
    telling = ("interval",)

    def preamble(self) -> list[str]:
        return [
            r"The inner points stand $r = (3 − \sqrt{5})/2 = 0.382$ of the way in from each end."
        ]

    def columns(self, step: IntervalStep) -> dict[str, Any]:
        return {"interval": step.interval}

    def state(self, k: int) -> str:
        points = (self.value(*pair) for pair in self._inner(self.states[k]))
        return f"{self._interval(self.states[k])}; " + "; ".join(points)

    def opening(self) -> Stage:
        step, pairs = self.states[0], self._inner(self.states[0])
        points = "; ".join(self._placed(*pair) for pair in pairs)
        marks = [Mark("interval", [*step.interval[:, None]]), *(_tried(*pair) for pair in pairs)]
        return Stage("Start", f"{self._interval(step)}. {points}.", marks)

    def stages(self, k: int, before: IntervalStep, after: IntervalStep) -> list[Stage]:
        (one, left), (two, right) = pairs = self._inner(before)
        a, b = before.interval[:, None]
        test = self.versus(
            f"f({one})", left.fun, f"f({two})", right.fun, "<≥", "the right part stays"
        )
        points = [Mark("point", [trial.x], name) for name, trial in pairs]
        if after.operation == "keep_left":
            cut, gone, stays, new = [right.x, b], f"({two}, b]", f"{one}$ becomes ${two}", one
        else:
            cut, gone, stays, new = [a, left.x], f"[a, {one})", f"{two}$ becomes ${one}", two
        text = f"Cut off ${gone}$, which leaves {self._interval(after)}. The old ${stays}$."
        fresh = after.tried[0]
        return [
            Stage("Compare", test + ".", points),
            Stage("Cut", text, [Mark("cut", cut), Mark("interval", [*after.interval[:, None]])]),
            Stage("New point", self._placed(new, fresh) + ".", [Mark("tried", [fresh.x])]),
            self.test("", after, "b − a"),
        ]

    def why_it_stops(self, kind: str) -> str:
        return "Golden section never looks outside its interval, and trusts it to hold one minimum."

    def _inner(self, step: IntervalStep) -> list[tuple[str, Trial]]:
        return [(f"{self.letter}_{i}", trial) for i, trial in enumerate(step.pair, start=1)]

    def _placed(self, name: str, trial: Trial) -> str:
        return self.value(name, trial, "a + r(b − a)" if name[-1] == "1" else "b − r(b − a)")

    def _interval(self, step: IntervalStep) -> str:
        return "$[a, b] = [{}, {}]$".format(*self.apart(*step.interval))
