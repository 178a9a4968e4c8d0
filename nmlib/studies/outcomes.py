"""How each run of a sweep ended."""

from typing import Any

import numpy as np

from nmlib.methods.loop.solver import Method
from nmlib.problem.objective import Function
from nmlib.problem.vectors import Array, norm


class Outcomes:
    """The outcome of each run.

    `grid` holds the values of each swept name. `status`, `success`, `nit`, `nfev`, `fun` and `x`
    are arrays with an index for each, in that order.
    """

    def __init__(
        self, method: Method, f: Function, grid: dict[str, list[Any]], rows: list[Any], show: str
    ) -> None:
        self.method, self.f, self.grid, self.show = method, f, grid, show
        shape = tuple(map(len, grid.values()))
        status, nit, nfev, fun, x = map(np.array, zip(*rows, strict=True))
        self.status, self.nit = status.reshape(shape), nit.reshape(shape)
        self.nfev, self.fun = nfev.reshape(shape), fun.reshape(shape)
        self.x = x.reshape(*shape, -1)
        self.success = self.status == "converged"

    def minima(self) -> tuple[list[tuple[Array, float, int]], Array]:
        """The places where runs converged as (x, f, how many runs), the commonest first; and for
        each run the index of its place, or −1. Ends within 2% of each other count as one place."""
        places: list[list[Any]] = []
        for index in sorted(map(tuple, np.argwhere(self.success)), key=lambda i: self.fun[i]):
            near = (p for p in places if norm(self.x[index] - p[0]) < 0.02 * max(1, norm(p[0])))
            place = next(near, None)
            if place is None:
                places.append(place := [self.x[index], float(self.fun[index]), []])
            place[2].append(index)
        places.sort(key=lambda place: -len(place[2]))
        which = np.full(self.status.shape, -1)
        for number, (_, _, indices) in enumerate(places):
            which[tuple(np.transpose(indices))] = number
        return [(x, fun, len(indices)) for x, fun, indices in places], which
