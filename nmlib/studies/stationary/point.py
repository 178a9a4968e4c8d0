"""A stationary point, and the second-order test."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from nmlib.problem.vectors import Array
from nmlib.views.text import plain_number, plain_point


@dataclass(eq=False, repr=False)
class StationaryPoint:
    """`kind` is "minimum", "maximum", "saddle" or "undecided".

    A whole line, curve or surface of stationary points is one entry: `family` describes it, and
    `x` is one of its points. `minors` are the leading principal minors of `hessian`.
    """

    x: Array
    fun: float
    kind: str
    hessian: Array
    minors: Array
    eigenvalues: Array
    family: str = ""
    exact: dict[str, list[str]] = field(default_factory=dict)  # LaTeX for the fields above

    def __repr__(self) -> str:
        where = f"on {self.family}, as " * bool(self.family) + f"at {plain_point(self.x, 5)}"
        return f"{self.kind} {where}, where f = {plain_number(self.fun, 5)}"


def kind_of(eigenvalues: Iterable[float]) -> str:
    """Eigenvalues decide, as zero minors cannot tell semidefinite from indefinite."""
    signs = {(value > 0) - (value < 0) for value in map(float, eigenvalues)}
    if {1, -1} <= signs:
        return "saddle"
    return "undecided" if 0 in signs else "minimum" if 1 in signs else "maximum"
