"""Rosenbrock's method of rotating axes (1960)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from nmlib.methods.loop.options import BETA, STEPS, Number
from nmlib.methods.loop.run import Step, Steps
from nmlib.methods.loop.solver import solver
from nmlib.methods.loop.ties import Levelled
from nmlib.methods.rotation import moved, rotate_axes
from nmlib.problem.objective import Objective
from nmlib.problem.vectors import Array


@dataclass(slots=True, eq=False, kw_only=True)
class SweepStep(Step):
    """The `directions` (one a row) and step `lengths` for the next sweep.

    `moves` holds each sᵢ since the last rotation, or, in a step that rotates, those that it used.
    """

    directions: Array
    lengths: Array
    moves: Array


@solver(
    "Rosenbrock's method",
    step=replace(STEPS, signed=True),
    alpha=Number("α", 3, (1.1, 5), above=1),
    beta=BETA,
)
def rosenbrock_method(
    objective: Objective,
    start: Array,
    *,
    step: float | Sequence[float] = 1.0,
    alpha: float = 3.0,
    beta: float = 0.5,
) -> Steps:
    """Try a step λᵢ along each axis: a gain multiplies λᵢ by α, and a failure by −β.

    After a sweep with no gain, the axes turn towards the move made since they last turned.
    Stops when every |λᵢ| ≤ `eps`; `step` is the first λᵢ: one for all the axes, or one for each.
    It may be negative.
    """
    f, n = Levelled(objective, start), len(start)
    here = f.at("start", start)
    axes, lengths, moves = np.eye(n), np.full(n, step), np.zeros(n)
    yield SweepStep(
        here.x,
        here.fun,
        "start",
        float(np.abs(lengths).max()),
        directions=axes,
        lengths=lengths,
        moves=moves,
    )

    while True:
        lengths, moves, probes, operation = lengths.copy(), moves.copy(), [], "no_gain"
        for i in range(n):
            probes.append(f.at("probe", here.x + lengths[i] * axes[i], here.fun))
            if probes[-1].fun < here.fun:
                here, operation = probes[-1], "sweep"
                moves[i] += lengths[i]
                lengths[i] *= alpha
            else:
                lengths[i] *= -beta

        if operation == "no_gain" and len(moved(moves)) >= 2:
            operation, axes = "rotate", rotate_axes(axes, moves)
        yield SweepStep(
            here.x, here.fun, operation, float(np.abs(lengths).max()), tuple(probes),
            directions=axes, lengths=lengths, moves=moves,
        )  # fmt: skip
        if operation == "rotate":
            moves = np.zeros(n)
