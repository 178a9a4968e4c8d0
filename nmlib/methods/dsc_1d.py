"""The method of Davies, Swann and Campey in one variable, as Minho's course has it."""

import math
from dataclasses import dataclass, replace
from operator import le
from typing import ClassVar, Self

import numpy as np

from nmlib.errors import InputError
from nmlib.methods.line_search import Sample, evenly_spaced
from nmlib.methods.loop.options import BETA, STEP
from nmlib.methods.loop.run import Step, Steps
from nmlib.methods.loop.solver import solver
from nmlib.methods.loop.ties import Levelled
from nmlib.problem.objective import Objective, Trial
from nmlib.problem.vectors import Array


@dataclass(slots=True, eq=False, kw_only=True)
class ParabolaStep(Step):
    """The first `step` δ, and the three `points`, `size` apart, whose parabola has its vertex at x.

    The operation is "vertex", or "middle" if there is none and x is the middle point.
    """

    final: ClassVar[bool] = True
    step: float
    three: tuple[Trial, ...] = ()

    @property
    def points(self) -> Array:
        return np.array([trial.x[0] for trial in self.three])

    @property
    def values(self) -> Array:
        return np.array([trial.fun for trial in self.three])

    def negated(self) -> Self:
        return replace(Step.negated(self), three=tuple(map(Trial.negated, self.three)))


@solver("DSC in one variable", step=replace(STEP, symbol="δ"), beta=replace(BETA, symbol="M"))
def dsc_1d(f: Objective, start: Array, *, step: float = 1.0, beta: float = 0.5) -> Steps:
    """Search with doubling steps, the first of length `step` (δ), and then fit a parabola.

    Stops when its three points are no more than `eps` apart. Otherwise starts again from its
    vertex, with δ multiplied by `beta` (M).
    """
    if start.shape != (1,):
        raise InputError(
            f"start must be one number for dsc_1d, as in start=5, but it has {len(start)}. "
            "For several variables there is nm.dsc."
        )
    levelled, tried = Levelled(f, start), list[Trial]()
    _, x, fun = levelled.at("start", start)
    yield ParabolaStep(x, fun, "start", step=step)

    def g(t: float) -> Sample:
        doublings = round(math.log2(abs(t) / step + 1)) - 1
        name = f"double_{doublings}" if doublings else "ahead" if t > 0 else "behind"
        tried.append(levelled.at(name, x + t, fun, *(trial.fun for trial in tried[-2:])))
        return Sample(t, tried[-1].fun)

    while fun < math.inf:
        left, middle, right = three = sorted(evenly_spaced(g, Sample(0.0, fun), step, le))
        if len(tried) > 2:
            tried[-1] = tried[-1]._replace(name="midpoint")
        spacing = (right.t - left.t) / 2
        curvature = (right.value - middle.value) + (left.value - middle.value)
        if not 0 < curvature < math.inf:
            operation, new = "middle", Trial("middle", x + middle.t, middle.value)
        else:
            shift = spacing * (left.value - right.value) / (2 * curvature)
            operation, new = "vertex", levelled.at("vertex", x + middle.t + shift)
        kept = tuple(Trial("kept", x + t, value) for t, value in three)
        yield ParabolaStep(new.x, new.fun, operation, spacing, tuple(tried), step=step, three=kept)

        x, fun, step = new.x, new.fun, beta * step
        tried.clear()
        if step <= 1e-15 * max(abs(x[0]), spacing):
            return f"f is level here, at least to within rounding, so Δ stays near {spacing:.1g}."
    return "The parabola's vertex lies where f is NaN or infinite."
