"""The Gauss-Seidel method, or coordinate descent."""

from ..objective import Objective
from ..options import STEP
from ..run import Steps
from ..solver import solver
from ..vectors import Array, norm
from .directions import Walker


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
