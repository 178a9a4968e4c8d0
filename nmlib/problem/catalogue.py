"""The functions of the five lectures, and the classic cases that the lessons add."""

import math
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

import numpy as np

from nmlib.problem.formulas import Formula

Window = tuple[tuple[float, float], ...]
"""The part of space that a picture shows: (low, high) for each variable."""


class Problem(Formula):
    """A formula with a `title`, a suggested `start`, a plot `window` and its known minimum.

    `x_min` is a point where the least value `f_min` is reached. Both are None if there is no
    minimum. The Alpine functions fall without bound, so theirs is the lowest local minimum inside
    the window.
    """

    def __init__(
        self, title: str, text: str, start: Any, window: Window, x_min: tuple[float, ...] | None
    ) -> None:
        super().__init__(text)
        self.title = title
        self.start = start
        self.window = window
        self.x_min = None if x_min is None else np.array(x_min, dtype=float)
        self.f_min: float | None = None if x_min is None else self(x_min)

    def __repr__(self) -> str:
        return f"{self.title}: {self.text}"


def _square(low: float, high: float) -> Window:
    return (low, high), (low, high)


_ROOT_33 = math.sqrt(33)

# name: title, formula, start, window, a minimiser
_TABLE: dict[str, tuple[str, str, Any, Window, tuple[float, ...] | None]] = {
    "quadratic": (
        "The gradient lecture's example", "x1^2 + 4x2^2 - 8x1 - 16x2",
        (0, 0), ((-1, 7), (-1, 5)), (4, 2),
    ),
    "exercise": (
        "The Nelder-Mead exercise", "|x1 x2| + x2^2",
        ((-1, 1), (1, 0), (-1, -1)), _square(-2.2, 2.2), (1, 0),
    ),
    "sum_of_minima": (
        "A sum of minima", "min(|x1|, |x1|) + min(|x2|, |x1|)",
        (1.5, 1), _square(-3, 3), (0, 0),
    ),
    "max_of_quadratics": (
        "The larger of two quadratics", "max((x1 - 1)^2, x1^2 + 4(x2 - 1)^2)",
        (-1, -0.5), ((-2, 3), (-1.5, 3.5)), (0.5, 1),
    ),
    "max_of_squares": (
        "The larger of two squares", "max(x1^2, x2^2)",
        (1.5, 0.8), _square(-3, 3), (0, 0),
    ),
    "sum_of_kinks": (
        "Two kinks that cross", "|x1 - 1| + |x1 - x2|",
        (-1.5, 0.2), _square(-2, 3), (1, 1),
    ),
    "kinked_banana": (
        "A banana with a sharp floor", "|x1 - 1| + 10|x2 - x1^2|",
        (-1.2, 1), ((-2, 2), (-1, 3)), (1, 1),
    ),
    # The lecture defines this one by cases: the first part where x1 > 2|x2|, else the second.
    # That is just where the first is the smaller of the two.
    "unbounded": (
        "A function with no minimum",
        "min(3(2|x2| - x1) + (0.9 + sqrt(5)/2) x1, 0.9x1 + sqrt(x1^2 + x2^2))",
        (1, 1), _square(-4, 4), None,
    ),
    "absolute_value": ("The absolute value", "|x1|", (2.3,), ((-4, 4),), (0,)),
    "sphere": ("The sphere", "x1^2 + x2^2", (10, 10), _square(-12, 12), (0, 0)),
    "banana": (
        "Rosenbrock's banana", "100(x2 - x1^2)^2 + (1 - x1)^2",
        (-1.2, 1), ((-2, 2), (-1, 3)), (1, 1),
    ),
    "alpine": (
        "The Alpine function", "sin(x1) sin(x2) sqrt(x1 x2)",
        (6, 4), _square(0, 10), (7.917052684666, 4.815842317846),
    ),
    "alpine_without_root": (
        "The Alpine function without its root", "sin(x1) sin(x2) x1 x2",
        (6, 4), _square(0, 10), (7.978665712413, 4.913180439435),
    ),
    "mckinnon": (
        "McKinnon's function", "360 min(x1, 0)^2 + 6 max(x1, 0)^2 + x2 + x2^2",
        ((0, 0), (1, 1), ((1 + _ROOT_33) / 8, (1 - _ROOT_33) / 8)),
        ((-0.6, 1.6), (-1.1, 1.1)), (0, -0.5),
    ),
}  # fmt: skip


@cache
def _problem(name: str) -> Problem:
    return Problem(*_TABLE[name])


class Catalogue(Mapping[str, Problem]):
    """The problems by name: `nm.problems.banana`, or `nm.problems["banana"]`."""

    def __getitem__(self, name: str) -> Problem:
        if name not in _TABLE:
            raise KeyError(f"There is no problem {name!r}. Choose from {', '.join(_TABLE)}.")
        return _problem(name)

    def __getattr__(self, name: str) -> Problem:
        try:
            return self[name]
        except KeyError as error:
            raise AttributeError(*error.args) from None

    def __iter__(self) -> Iterator[str]:
        return iter(_TABLE)

    def __len__(self) -> int:
        return len(_TABLE)

    def __dir__(self) -> list[str]:
        return list(_TABLE)

    def __repr__(self) -> str:
        return "\n".join(f"{name}: {problem.text}" for name, problem in self.items())

    def _repr_markdown_(self) -> str:
        rows = ["| `nm.problems.` | Function | Least value |", "|:--|:--|:--|"]
        for name, problem in self.items():
            least = "none"
            if problem.x_min is not None:
                place = ", ".join(f"{v:.5g}" for v in problem.x_min)
                least = f"{problem.f_min:.6g} at ({place})"
            rows.append(f"| `{name}` | ${problem.latex}$ | {least} |")
        return "\n".join(rows)


problems = Catalogue()
