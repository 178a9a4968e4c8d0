"""The Gauss-Seidel method, or coordinate descent."""

from nmlib.methods.directions import Walker
from nmlib.methods.loop.options import STEP
from nmlib.methods.loop.run import Steps
from nmlib.methods.loop.solver import solver
from nmlib.problem.objective import Objective
from nmlib.problem.vectors import Array, norm


@solver("Gauss-Seidel", step=STEP)
def gauss_seidel(f: Objective, start: Array, *, eps: float, step: float = 1.0) -> Steps:
    """Minimise along each axis in turn, until a whole iteration moves x by `eps` or less.

    `step` is the first trial step of the line search.
    """
    walker = Walker(f, start, step, eps)
    yield walker.finish("start", walker.axes, step)

    while True:
        walker.search_each("e", walker.axes)
        yield walker.finish("sweep", walker.axes, norm(walker.move))
