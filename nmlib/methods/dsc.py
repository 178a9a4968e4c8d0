"""The method of Davies, Swann and Campey (1964)."""

from functools import partial

import numpy as np

from nmlib.methods.directions import Walker
from nmlib.methods.line_search import one_parabola
from nmlib.methods.loop.options import STEP
from nmlib.methods.loop.run import Steps
from nmlib.methods.loop.solver import solver
from nmlib.methods.loop.ties import level
from nmlib.methods.rotation import moved, rotate_axes
from nmlib.problem.objective import Objective
from nmlib.problem.vectors import Array, dot, norm


@solver("DSC", step=STEP)
def dsc(f: Objective, start: Array, *, eps: float, step: float = 1.0) -> Steps:
    """Search along n orthonormal directions and then along the total move, by one parabola each.

    If the total move is shorter than the step, the step is cut to a tenth. Otherwise the
    directions turn as in Rosenbrock's method. Stops when the step and the move are both ≤ `eps`.
    """
    walker = Walker(f, start, step, eps)
    directions = walker.axes
    yield walker.finish("start", directions, step)

    while True:
        line_search = partial(one_parabola, step=step)
        walker.search_each("d", directions, line_search)
        walker.search("move", walker.move, line_search)

        moves = np.array([dot(walker.move, d) for d in directions])
        distance = level(norm(walker.move), step)
        if distance < step:
            operation = "reduce_step"
        elif len(moved(moves)) >= 2:
            operation, directions = "rotate", list(rotate_axes(directions, moves))
        else:
            operation = "sweep"
        yield walker.finish(operation, directions, max(step, distance))
        if operation == "reduce_step":
            step = float(f"{step / 10:.15g}")  # rounded, so that six cuts give just 1e-6
