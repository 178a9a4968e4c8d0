"""The pattern search of Hooke and Jeeves (1961)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from nmlib.methods.loop.options import BETA, STEPS, Choice
from nmlib.methods.loop.run import Step, Steps
from nmlib.methods.loop.solver import solver
from nmlib.methods.loop.ties import Levelled
from nmlib.problem.objective import Objective, Trial
from nmlib.problem.vectors import Array


@dataclass(slots=True, eq=False, kw_only=True)
class PatternStep(Step):
    """One exploration, which began at `origin` with steps of `length` and ended at `found`.

    `x` is the base afterwards, `pattern` the next pattern point if any, and `size` the next λ.
    With a step for each axis, `length` is an array and `size` is the largest.
    """

    origin: Trial
    found: Trial
    length: float | Array
    pattern: Array | None

    def negated(self) -> Self:
        origin, found = self.origin.negated(), self.found.negated()
        return replace(Step.negated(self), origin=origin, found=found)


@solver("Hooke-Jeeves", rules=Choice(("standard", "lodz")), step=STEPS, beta=BETA)
def hooke_jeeves(
    objective: Objective,
    start: Array,
    *,
    rules: str = "standard",
    step: float | Sequence[float] = 1.0,
    beta: float = 0.5,
) -> Steps:
    """Probe each axis by ±λ. After a gain, leap as far again; after none, multiply λ by β.

    "standard" judges a gain against the base. "lodz" judges it against the point explored from,
    as that lecture prints it, so its base can get worse. `step` is the first λ: one for all the
    axes, or one for each. Stops when every λ ≤ `eps`.
    """
    f = Levelled(objective, start)
    base, pattern = f.at("base", start), None
    length = np.array(step) if isinstance(step, Sequence) else step
    yield Step(base.x, base.fun, "start", float(np.max(length)))

    while True:
        origin = base if pattern is None else f.at("pattern", pattern, base.fun)
        found, probes = explore_axes(f, origin, length, base)
        if rules == "lodz":
            gain = found.fun < origin.fun
        else:  # a real move is at least λ long; anything shorter is rounding
            gain = found.fun < base.fun and any(abs(found.x - base.x) > length / 2)

        used, pattern = length, None
        if gain:
            operation, pattern = "pattern_move", 2 * found.x - base.x
            base = found._replace(name="base")
        elif rules == "standard" and origin is not base:
            operation = "return_to_base"
        else:
            operation, length = "reduce_step", beta * length
        yield PatternStep(
            base.x, base.fun, operation, float(np.max(length)), tuple(probes),
            origin=origin, found=found, length=used, pattern=pattern,
        )  # fmt: skip


def explore_axes(
    f: Levelled, here: Trial, length: float | Array, base: Trial
) -> tuple[Trial, list[Trial]]:
    """Try +λ, then −λ, along each axis, moving on at each gain. Returns the end and the probes."""
    probes = []
    for i, step in enumerate(length * np.eye(len(here.x)), start=1):
        for sign, move in (("+", step), ("-", -step)):
            probes.append(f.at(f"{sign}{i}", here.x + move, here.fun, base.fun))
            if probes[-1].fun < here.fun:
                here = probes[-1]
                break
    return here, probes
