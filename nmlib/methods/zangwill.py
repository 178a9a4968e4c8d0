"""Zangwill's repair of Powell's basic method (1967)."""

from itertools import cycle, islice

from nmlib.methods.directions import Walker
from nmlib.methods.loop.options import STEP
from nmlib.methods.loop.run import Steps
from nmlib.methods.loop.solver import solver
from nmlib.methods.loop.ties import level
from nmlib.problem.objective import Objective
from nmlib.problem.vectors import Array


@solver("Zangwill's method", step=STEP)
def zangwill(f: Objective, start: Array, *, eps: float, step: float = 1.0) -> Steps:
    """Powell's basic method, but each iteration begins along the next axis that gives a gain.

    The axes reach every part of space, so directions that have become dependent cannot trap it.
    Stops when n axes in a row move x by `eps` or less. `step` is the first trial step of the
    line search.
    """
    walker = Walker(f, start, step, eps)
    directions = list(walker.axes)
    axes_in_turn = cycle(enumerate(walker.axes, start=1))
    yield walker.finish("start", directions, step)

    while True:
        longest = 0.0
        for i, axis in islice(axes_in_turn, len(start)):
            longest = max(longest, level(abs(walker.search(f"e{i}", axis).t), eps))
            if longest > eps:
                break
        else:
            yield walker.finish("no_gain", directions, longest)
            continue

        walker.search_each("d", directions)
        move = walker.move
        walker.search("move", move)
        directions = [*directions[1:], move]
        yield walker.finish("new_direction", directions, longest, dropped=0)
