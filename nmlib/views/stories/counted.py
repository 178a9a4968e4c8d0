"""Iterates as Minho's course names them: from x⁽¹⁾, in the problem's own letters."""

from functools import cached_property

from nmlib.problem.formulas import notation
from nmlib.views.scene import Mark, Stage
from nmlib.views.stories.base import Story

_TAKEN = set("abdfgrsyHM")  # the letters that the methods themselves use


class CountedStory(Story):
    first = 1  # the number of the start

    @cached_property
    def letter(self) -> str:
        """A point: t, or (R, X). Longer names would crowd the working, which then has x."""
        names = notation(self.run.f, self.n)
        short = self.n <= 3 and all(len(name) == 1 and name.isascii() for name in names.variables)
        return names.point if short and self.first and names.point not in _TAKEN else "x"

    def name(self, k: int) -> str:
        """The point after iteration k."""
        return f"{self.letter}^{{({k + self.first})}}"

    def state(self, k: int) -> str:
        return self.point(self.name(k), self.states[k].x, self.states[k].fun)

    def opening(self) -> Stage:
        marks = [Mark("point", [self.states[0].x], self.name(0))]
        return Stage("Start", self.state(0) + ".", marks)
