"""`nm.stationary_points`, and its working as it is set out in an exam."""

import reprlib
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from nmlib.errors import InputError, InputTypeError
from nmlib.problem.formulas import Formula, formula, notation
from nmlib.problem.formulas.names import symbol
from nmlib.problem.vectors import norm
from nmlib.studies.stationary.clock import OutOfTime, until
from nmlib.studies.stationary.point import StationaryPoint
from nmlib.studies.stationary.search import NEAR, search
from nmlib.views.explain import Block, Solution
from nmlib.views.text import count, plain_number, powers

MAX_VARIABLES = 8
MAX_FOUND = 25  # a periodic function has no end of them
EXACT_SECONDS, ALL_SECONDS = 3.0, 4.0

_VERDICTS = {
    "minimum": "The Hessian is positive definite, so this is a minimum.",
    "maximum": "The Hessian is negative definite, so this is a maximum.",
    "saddle": "The Hessian is indefinite, so this is a saddle.",
    "undecided": "The Hessian is only semidefinite, so the test cannot decide.",
}


class StationaryPoints(Sequence[StationaryPoint]):
    """The points, in order of their coordinates. `complete` says that there are no others.

    A notebook shows the working; `str()` gives it as Markdown, and `.latex` as LaTeX.
    """

    def __init__(
        self, f: Formula, points: list[StationaryPoint], complete: bool, derivatives: list[Any]
    ) -> None:
        self.f, self.complete, self._derivatives = f, complete, derivatives
        self._names, self._note = notation(f, f.n), ""
        if not complete:
            self._note = "These equations were solved numerically, so the list may be incomplete."
            if len(points) > MAX_FOUND:
                points = sorted(points, key=lambda point: norm(point.x))[:MAX_FOUND]
                points = [point for point in points if norm(point.x) <= NEAR] or points
                self._note += " It holds only those found nearest to the origin."
        if any(node.op in ("abs", "max", "min", "sqrt") for node in f.tree.walk()):
            self._note += " A point with no gradient, such as a kink, is not listed."
        self._points = sorted(points, key=lambda point: np.round(point.x, 9).tolist())

    def __getitem__(self, index: Any) -> Any:
        return self._points[index]

    def __len__(self) -> int:
        return len(self._points)

    def __repr__(self) -> str:
        lines = [repr(point) for point in self] or ["no stationary point"]
        return "\n".join([*lines, self._note]).strip()

    def __str__(self) -> str:
        return str(self._solution())

    _repr_markdown_ = __str__

    @property
    def latex(self) -> str:
        return self._solution().latex

    def _solution(self) -> Solution:
        names, name = self._names, symbol(self._names.function)
        opening = f"${names.call()} = {self.f.latex}$."
        blocks = [Block("paragraph", "Stationary points", opening)]
        gradient, hessian = self._derivatives
        first, second = (f"{name}′", f"{name}′′") if self.f.n == 1 else (f"∇{name}", f"∇^2 {name}")
        if gradient:
            text = f"${first} = {_matrix([[partial] for partial in gradient])}$."
            blocks.append(Block("paragraph", "Gradient", text))
        if hessian:
            blocks.append(Block("paragraph", "Hessian", f"${second} = {_matrix(hessian)}$."))
        families = sum(bool(point.family) for point in self)
        tally = [(len(self) - families, "solution"), (families, "whole set")]
        found = " and ".join(count(*pair) for pair in tally if pair[0]) or "no solution"
        found += " of solutions" * bool(families)
        text = f"This has {found}." if self.complete else f"A search finds {found}."
        blocks.append(Block("paragraph", "Solving", f"Set ${first} = 0$. {text} {self._note}"))
        for k, point in enumerate(self, start=1):
            blocks.append(Block("heading", f"Solution {k}: {point.kind}"))
            blocks += self._test(point, second)
        return Solution("stationary points", blocks)

    def _test(self, point: StationaryPoint, second: str) -> Iterable[Block]:
        def shown(name: str) -> list[str]:
            values = np.ravel(getattr(point, name))
            exact = point.exact.get(name, [""] * len(values))
            return [text or _decimal(value) for text, value in zip(exact, values, strict=True)]

        def with_decimals(name: str) -> str:
            both = (shown(name), map(_decimal, np.ravel(getattr(point, name))))
            exact, rounded = (", ".join(parts) for parts in both)
            form = r"\left({}\right)" if "," in rounded else "{}"
            rounding = r" \approx " + form.format(rounded)
            return form.format(exact) + rounding * (exact != rounded)

        n, names = self.f.n, self._names
        text = f"${names.point_latex} = {with_decimals('x')}$, "
        text += f"where ${symbol(names.function)} = {with_decimals('fun')}$."
        if point.family:
            (family,) = point.exact.get("family", [point.family])
            text = f"Every point of {family} is stationary. One of them is {text}"
        yield Block("item", "Where", text)
        entries = shown("hessian")
        rows = [entries[i : i + n] for i in range(0, n * n, n)]
        yield Block("item", "Hessian", f"${second} = {_matrix(rows)}$.")
        if n > 1:
            minors = (f"$Δ_{{{k}}} = {minor}$" for k, minor in enumerate(shown("minors"), start=1))
            yield Block("item", "Leading minors", ", ".join(minors) + ".")
        yield Block("item", "Verdict", f"{_reason(point)} {_verdict(point)}".strip())


def _reason(point: StationaryPoint) -> str:
    if len(point.x) == 1:
        return ""
    if not point.eigenvalues.all():
        values = ", ".join(map(_decimal, point.eigenvalues))
        return (
            f"The last minor is 0, so the minors do not settle it. The eigenvalues are ${values}$."
        )
    return {
        "minimum": "The minors are all positive.",
        "maximum": "The minors alternate in sign, beginning with a negative one.",
    }.get(
        point.kind, "The last minor is not 0, and the signs are neither all $+$ nor $−, +$ in turn."
    )


def _verdict(point: StationaryPoint) -> str:
    if point.kind == "undecided" and point.eigenvalues.min() < 0 < point.eigenvalues.max():
        return "This point is a saddle, but at others the test cannot decide."
    text = _VERDICTS[point.kind]
    if len(point.x) == 1:
        text = text.replace("Hessian", "second derivative").replace("only semidefinite", "0")
        return text.replace(" definite", "")
    return text


def _decimal(value: float) -> str:
    return powers(plain_number(value, 5))


def _matrix(rows: list[list[str]]) -> str:
    if len(rows) == 1:
        return rows[0][0]
    return r"\begin{pmatrix} " + r" \\ ".join(map(" & ".join, rows)) + r" \end{pmatrix}"


def stationary_points(f: str | Formula) -> StationaryPoints:
    """Solve ∇f = 0, and classify each solution by the Hessian. It takes five seconds at most.

    >>> stationary_points("3x^2 - y^2 + x^3")
    maximum at (-2, 0), where f = 4
    saddle at (0, 0), where f = 0
    """
    began = time.monotonic()
    if not isinstance(f, str | Formula):
        raise InputTypeError(
            'stationary_points works in symbols, so f must be a formula such as "x^3 - 3x + y^2", '
            f"not {reprlib.repr(f)}."
        )
    f = formula(f)
    if f.n > MAX_VARIABLES:
        raise InputError(f"The formula has {f.n} variables, and the limit here is {MAX_VARIABLES}.")
    from nmlib.studies.stationary.exact import solve_exactly

    began = max(began, time.monotonic() - 1)  # a slow import of SymPy must not use up its time
    derivatives: list[Any] = [None, None]
    points = None
    # Unsolved is one way to fail; SymPy has many more, and the search serves for them all.
    with suppress(OutOfTime, Exception), until(began + EXACT_SECONDS):
        derivatives[0] = f.gradient_latex()
        derivatives[1] = f.hessian_latex()
        points = solve_exactly(f)
    if points is None:
        return StationaryPoints(f, search(f, began + ALL_SECONDS), False, derivatives)
    return StationaryPoints(f, points, True, derivatives)
