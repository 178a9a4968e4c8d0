"""The story that any run can tell, and the phrases that the others build on."""

import math
import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from nmlib.methods.loop.options import Number
from nmlib.methods.loop.run import Run, function_name, negated
from nmlib.methods.simplex import SimplexStep
from nmlib.problem.vectors import Array
from nmlib.views.scene import Inset, Item, Mark, Stage
from nmlib.views.stories.panel import Panel
from nmlib.views.text import DIGITS, NOISE, plain_number, plain_point, powers
from nmlib.views.verdict import Verdict, false_stop

STRICT = "only a lower value is a gain"
_PLACES = {
    "saddle": "The run has stopped at a saddle point, where $∇f = 0$ but $f$ still falls one way.",
    "peak": "The run has stopped where $∇f = 0$ but $f$ falls on every side.",
    "kink": "The run has stopped on a kink of $f$, a crease where it has no gradient.",
    "edge": "The run has stopped at the edge of the region where $f$ is defined.",
    "slope": "The run has stopped where $f$ still slopes.",
}


class Story:
    """A run told as the minimisation that the method saw. `states[k]` is after iteration k."""

    telling: tuple[str, ...] = ()  # the roles that show, in a plot of the whole run, how it works
    size_name = "size"  # the heading, in a table, of what is compared with ε
    inset: Inset | None = None
    panel = Panel()
    in_view = 3  # iterations whose every mark a picture of the whole run makes room for

    def __init__(self, run: Run, digits: int = 4) -> None:
        self.run = negated(run) if run.options["maximize"] else run
        self._given, self.options = run, run.options
        self.digits: int = DIGITS.check("digits", digits)
        self.states: list[Any] = [self.run.initial, *self.run.steps]
        self.n = len(run.x)
        early = [abs(point.fun) for state in self.states[:2] for point in (state, *state.tried)]
        self._noise = NOISE * min(1.0, max(early))  # an f that is tiny throughout is not noise

    def frame(self, k: int) -> list[Stage]:
        """The stages of iteration k; for 0, of the start."""
        if k == 0:
            return [self.opening()]
        with np.errstate(all="ignore"):
            return self.stages(k, self.states[k - 1], self.states[k])

    @cached_property
    def verdict(self) -> Verdict | None:
        """A lower point nearby, if the run has converged to what is not a minimum."""
        return false_stop(self._given, self.trapped())

    def warning(self) -> list[Stage]:
        """The verdict as a stage that follows the last iteration, if there is one."""
        if self.verdict is None:
            return []
        kind, x, fun = self.verdict
        goal, better, name, sign = ("minimum", "lower", "f", 1)
        if self.options["maximize"]:
            goal, better, name, sign = ("maximum", "higher", function_name(self.run), -1)
            name = name if name.isascii() else "−f"  # the markup has few Greek letters
        there, here = self.apart(sign * fun, sign * self.run.fun)
        where = ", ".join(powers(plain_number(v, 9)) for v in x.tolist())
        text = (
            f"This is not a {goal}: nearby, ${name}({where}) = {there}$ is {better} than ${here}$. "
            f"{_PLACES[kind]} {self.why_it_stops(kind)}"
        )
        marks = [Mark("guide", [self.run.x, x]), Mark("tried", [x], better)]
        return [Stage("Beware", text, marks)]

    # What each method's story overrides

    def preamble(self) -> list[str]:
        """Lines in LaTeX that only the worked solution has room for."""
        return []

    def opening(self) -> Stage:
        return Stage("Start", self.state(0) + ".", self._marks(0, "old", "point"))

    def stages(self, k: int, before: Any, after: Any) -> list[Stage]:
        stages = [Stage("From", self.state(k - 1) + ".", self._marks(k - 1, "old", "point"))]
        if after.tried:
            some = after.tried[:4]
            text = ", ".join(f"$f{self.at(t.x)} = {self.num(t.fun)}$" for t in some)
            text += ", and more." if len(after.tried) > len(some) else "."
            stages.append(Stage("Tried", text, [Mark("tried", [t.x]) for t in after.tried]))
        marks = self._marks(k, "new", "kept")
        if not isinstance(after, SimplexStep):
            marks.insert(0, Mark("move", [before.x, after.x]))
        return [*stages, Stage("To", self.state(k) + ".", marks), self.test("size ", after)]

    def trail(self, k: int) -> Sequence[Array]:
        """The line that iteration k leaves in a picture of the whole run."""
        state = self.states[k]
        if isinstance(state, SimplexStep):
            ring = outline(state.polytope.vertices)
            return [*ring, ring[0]]
        return [self.states[max(k - 1, 0)].x, state.x]

    def columns(self, step: Any) -> dict[str, Any]:
        """What the table shows of a step, besides its point, value and size."""
        return {}

    def headings(self) -> dict[str, str]:
        """The columns to show and what to call them, if the table is not to show them all."""
        return {}

    def wording(self, k: int) -> dict[str, str]:
        """Texts for the table to show in row k, in place of values."""
        return {"operation": self.operation(k)}

    def inset_items(self, k: int) -> list[Item]:
        """What the inset shows in iteration k alone."""
        return []

    def operation(self, k: int) -> str:
        """What iteration k did, in a word or two."""
        return str(self.states[k].operation).replace("_", " ")

    def trapped(self) -> bool:
        """Whether the method has lost a direction for good."""
        return False

    def why_it_stops(self, kind: str) -> str:
        """Why this method stops at such a place: a "saddle", "peak", "kink", "edge" or "slope"."""
        if not hasattr(self.states[-1], "gradient"):
            return "The stopping test sees only that the steps have become short."
        if kind in ("saddle", "peak"):
            return (
                "The method seeks a small gradient, and that test cannot tell this from a minimum."
            )
        return "The gradient at one point does not show the way down from there."

    def idle(self) -> set[str]:
        """The options that play no part in this run."""
        return set()

    def flowchart(self) -> Inset | None:
        """The inset that `flowchart=True` asks for, if the method has one."""
        return None

    # Phrases

    def num(self, value: float) -> str:
        return powers(plain_number(value, self.digits, self._noise))

    def vec(self, x: Array) -> str:
        return powers(plain_point(x, self.digits))

    def at(self, x: Array) -> str:
        """A point as the argument of f."""
        return self.vec(x) if self.n > 1 else f"({self.vec(x)})"

    def point(self, name: str, x: Array, fun: float | str) -> str:
        value = fun if isinstance(fun, str) else self.num(fun)
        return f"${name} = {self.vec(x)}$ with $f = {value}$"

    def apart(self, *values: float) -> list[str]:
        """Numbers, with as many more digits as it takes to show which of them differ."""
        texts, digits = list(map(self.num, values)), self.digits
        while len(set(texts)) < len(set(values)):
            if digits > 16:
                return [powers(re.sub(r"e\+?(-?)0*", r"e\1", repr(float(v)))) for v in values]
            texts = [powers(plain_number(value, digits, noise=0)) for value in values]
            digits += 2
        return texts

    def versus(
        self, left: str, a: float, right: str, b: float, signs: str = "<≥", tie: str = ""
    ) -> str:
        """The comparison as it came out, as in f(r) = 6 ≥ f(W) = 2. Either name may be "".

        `signs` holds the sign that the rule asks for, and then its opposite. If the two are equal
        it says so, and `tie` may put the rule that settles it into words.
        """
        holds = {"<": a < b, "≤": a <= b, ">": a > b, "≥": a >= b}[signs[0]]
        one, other = (
            f"{name} = {text}" if name else text
            for name, text in zip((left, right), self.apart(a, b), strict=True)
        )
        rule = tie or (f"the rule's ${signs[0]}$ " + ("allows it" if holds else "is strict"))
        return f"${one} {signs[not holds]} {other}$" + self.tie(a, b, rule)

    def tie(self, a: float, b: float, rule: str) -> str:
        """A remark that names the rule, if the two are equal."""
        return f" (a tie: {rule})" if a == b and math.isfinite(a) else ""

    def test(self, lead: str, step: Any, size: str = "", signs: str = "≤>") -> Stage:
        """The stopping test, in which the maths `size` is compared with ε."""
        eps = self.options["eps"]
        done = step.converged(eps)
        text = lead + self.versus(size, step.size, "ε", eps, signs)
        text = text[0].upper() + text[1:] + (": stop." if done else ": go on.")
        return Stage("Stopping test", text, lit=("test", "stop" if done else "again"))

    def settings(self) -> str:
        """The options of the run, as in α = 1, β = 0.5."""
        method, parts = self.run.method, []
        for name in (*(own for own in method.own if own != "eps"), "eps"):
            kind, value = (
                None if name in self.idle() else method.kinds.get(name),
                self.options[name],
            )
            if isinstance(kind, Number) and value is not None and (value or name == "eps"):
                each = [powers(plain_number(v, 6, noise=0)) for v in np.ravel(value).tolist()]
                number = each[0] if len(each) == 1 else f"({', '.join(each)})"
                is_symbol = len(kind.symbol) == 1 and (kind.symbol in "αβγδεηλμrM")
                parts.append(
                    f"${kind.symbol} = {number}$" if is_symbol else f"{kind.symbol} ${number}$"
                )
        return ", ".join(parts)

    def state(self, k: int) -> str:
        """Where the method stands after iteration k."""
        state = self.states[k]
        if isinstance(state, SimplexStep):
            pairs = enumerate(
                zip(state.polytope.vertices, self.apart(*state.polytope.values), strict=True),
                start=1,
            )
            return "; ".join(self.point(f"X_{{{i}}}", x, fun) for i, (x, fun) in pairs)
        return self.point(f"x^{{({k})}}", state.x, state.fun)

    def _marks(self, k: int, polygon: str, dot: str) -> list[Mark]:
        state = self.states[k]
        if isinstance(state, SimplexStep):
            return [Mark(polygon, outline(state.polytope.vertices))]
        return [Mark(dot, [state.x], f"x^{{({k})}}")]


def outline(vertices: Sequence[Array]) -> Sequence[Array]:
    """The vertices in order round their centre, so that a polygon does not cross itself."""
    if len(vertices) <= 3 or len(vertices[0]) == 1:
        return vertices
    cx, cy = np.mean([v[:2] for v in vertices], axis=0)
    return sorted(vertices, key=lambda v: math.atan2(v[1] - cy, v[0] - cx))


def arrows(
    origin: Array, directions: Sequence[Array] | Array, length: float, letter: str
) -> list[Mark]:
    """A set of directions, drawn from one point with one length."""
    return [
        Mark("axis", [origin, origin + length * d / math.hypot(*d)], f"{letter}_{{{i}}}")
        for i, d in enumerate(directions, start=1)
    ]
