"""A method over a grid of options or of starting points."""

from collections import Counter
from itertools import product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from nmlib.errors import InputError
from nmlib.methods.loop.options import Choice
from nmlib.methods.loop.solver import Method, as_method
from nmlib.problem.formulas import notation
from nmlib.problem.objective import Function, as_function
from nmlib.problem.vectors import as_array
from nmlib.studies.outcomes import Outcomes
from nmlib.studies.progress import progress
from nmlib.studies.sweep_map import SHOWN, draw_map, value_text
from nmlib.views.drawing import png
from nmlib.views.text import count, plain_number

_COORDINATES = ("x1", "x2")


class Sweep(Outcomes):
    """The outcomes of a sweep, which a notebook shows as a map."""

    def plot(self, show: str | None = None, ax: Axes | None = None) -> Axes:
        """Draw the map of "nfev", "nit", "fun" or "minimum", and return the Axes."""
        if ax is None:
            import matplotlib.pyplot as plt

            ax = plt.subplots(figsize=(6.8, 4.4), layout="constrained", facecolor="white")[1]
        draw_map(ax, self, Choice(tuple(SHOWN)).check("show", show or self.show))
        return ax

    def __repr__(self) -> str:
        tally = Counter(self.status.flat).most_common()
        text = f"{self.method.title}, {count(self.status.size, 'run')}: "
        text += ", ".join(f"{number} {status}" for status, number in tally)
        if not self.success.any():
            return text
        if self.show == "minimum":
            return f"{text}\nThey end in {count(len(self.minima()[0]), 'place')}."
        spent = np.where(self.success, self.nfev, np.inf)
        best = np.unravel_index(spent.argmin(), spent.shape)
        where = (
            f"{k} = {value_text(v[i])}" for (k, v), i in zip(self.grid.items(), best, strict=True)
        )
        most = plain_number(self.nfev[self.success].max())
        return f"{text}\nEvaluations: from {self.nfev[best]} (at {', '.join(where)}) to {most}."

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        figure = Figure(figsize=(6.8, 4.4), layout="constrained")
        self.plot(ax=figure.add_subplot())
        return {"image/png": png(figure), "text/plain": repr(self)}


def sweep(
    method: Method,
    f: str | Function,
    start: ArrayLike | None = None,
    *,
    show: str | None = None,
    **options: Any,
) -> Sweep:
    """Run a method over a grid, and map the outcome with the failed runs marked.

    Give one or two options a list of values, as in `alpha=[0.5, 1, 2]`; or give lists as `x1=` and
    `x2=`, to vary the start. `show` is "nfev", "nit", "fun" or "minimum" (which one each run finds,
    the default for starts).
    """
    method, f = as_method(method), as_function(f)
    for own, usual in zip(notation(f, 2).variables, _COORDINATES, strict=True):
        if own in options and own not in (*method.defaults, *_COORDINATES):
            options = {usual if name == own else name: value for name, value in options.items()}
    grid = {
        name: list(values)
        for name, values in options.items()
        if isinstance(values, list | tuple | range) or np.ndim(values) == 1
    }
    if len(grid) not in (1, 2) or not all(grid.values()):
        raise InputError(
            "sweep needs a list of values for one or two options, as in alpha=[0.5, 1, 2], or "
            "for the start, as in x1=[0, 1, 2], x2=[0, 1, 2]."
        )
    varied = [name for name in _COORDINATES if name in options]
    if start is None and varied != list(_COORDINATES[: len(varied) or 1]):
        raise InputError("sweep needs a start, as in start=(0, 0), or values for x1 and x2.")
    origin = method.read_start(np.zeros(len(varied)) if start is None else start, f)
    if varied and (origin.ndim > 1 or len(origin) <= _COORDINATES.index(varied[-1])):
        raise InputError(
            f"To vary {varied[-1]}, start must be one point that has it, as in (0, 0)."
        )
    show = Choice(tuple(SHOWN)).check("show", show or ("minimum" if varied else "nfev"))

    cases = []
    for values in product(*grid.values()):  # all are checked before any is run
        chosen, x = options | dict(zip(grid, values, strict=True)), origin.copy()
        for name in varied:
            x[_COORDINATES.index(name)] = as_array(chosen.pop(name), name, f"{name}=[0, 1, 2]")
        method.read_options(chosen)
        cases.append((x, chosen))
    runs = (method(f, x, **chosen) for x, chosen in progress(cases))
    rows = [(run.status, run.nit, run.nfev, run.fun, run.x) for run in runs]
    return Sweep(method, f, grid, rows, show)
