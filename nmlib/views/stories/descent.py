"""What the gradient, Newton and quasi-Newton stories share: all but the direction."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from nmlib.methods.descent import DescentStep
from nmlib.methods.linear import inner
from nmlib.methods.loop.ties import level
from nmlib.methods.step_length import is_rounding
from nmlib.problem.formulas import Formula, notation
from nmlib.problem.formulas.algebra import along_line
from nmlib.problem.vectors import Array
from nmlib.views.landscape import heights
from nmlib.views.scene import Item, Mark, Stage
from nmlib.views.stories.along import ALONG, SHOWN, along
from nmlib.views.stories.counted import CountedStory
from nmlib.views.text import plain_number, powers


class DescentStory(CountedStory):
    """A subclass tells how the direction was chosen, in `aim`."""

    size_name = "‖∇f‖"
    inset = ALONG

    @property
    def search(self) -> str:
        """How α is chosen: "armijo", "exact", "fixed" or "whole"."""
        return str(self.options["line_search"])

    @property
    def sign(self) -> int:
        return -1 if self.options["maximize"] else 1

    def aim(self, k: int, x: Array, step: Any) -> list[Stage]:
        raise NotImplementedError

    def idle(self) -> set[str]:
        return set() if self.search == "armijo" else {"mu"}

    def settings(self) -> str:
        how = {"armijo": "Armijo's rule", "exact": "exact line search", "fixed": "a fixed step"}
        return f"{how.get(self.search, 'whole steps')}, {super().settings()}"

    def preamble(self) -> list[str]:
        f = self.run.f
        partials = f.gradient_latex(self.n, self.sign) if isinstance(f, Formula) else None
        if not partials:
            return []
        at = notation(f, self.n).call("f")
        return [rf"The gradient is $∇{at} = \left(" + r",\; ".join(partials) + r"\right)$."]

    def opening(self) -> Stage:
        opening = super().opening()
        if self.states[0].size > 0:
            return opening
        return opening._replace(text=f"{opening.text} The gradient is zero there: stop.")

    def columns(self, step: DescentStep) -> dict[str, Any]:
        return (
            {"∇f used": step.gradient, "d": step.direction, "α": step.alpha} if step.alpha else {}
        )

    def stages(self, k: int, before: DescentStep, after: DescentStep) -> list[Stage]:
        x, new = before.x, self.name(k)
        alpha = {"exact": "α^*", "whole": ""}.get(self.search, "α")
        moved = self.point(f"{new} = {self.name(k - 1)} + {alpha}d", after.x, after.fun) + "."
        marks = [Mark("move", [x, after.x]), Mark("kept", [after.x], new)]
        if self.search == "armijo":
            length = [self._armijo(before, after)]
        else:
            length = [] if self.search == "whole" else self._line(k, x, after)
        arrival = Stage("New point", moved, marks, ("curve", "alpha"))
        return [*self.aim(k, x, after), *length, arrival, self.stopping_test(k)]

    def stopping_test(self, k: int) -> Stage:
        lead = f"$∇f({self.name(k)}) = {self.vec(self.states[k].new_gradient)}$; "
        return self.test(lead, self.states[k], "‖∇f‖")

    def inset_items(self, k: int) -> list[Item]:
        if k == 0:
            return []
        before, after = self.states[k - 1], self.states[k]

        def g(alphas: Array) -> Array:
            return self.sign * heights(self.run.f, (before.x + np.outer(alphas, after.direction)).T)

        with np.errstate(all="ignore"):
            return along(g, before.fun, after, self.options["mu"], self.num)

    # Phrases

    def gradient(self, k: int, x: Array, step: DescentStep, more: str = "") -> Stage:
        """∇f at the point that iteration k sets out from."""
        text = f"$∇f({self.name(k - 1)}) = {self.vec(step.gradient)}${more}."
        return Stage("Gradient", text, [Mark("point", [x], self.name(k - 1))])

    def pointer(self, x: Array, step: DescentStep) -> list[Mark]:
        """d as an arrow; in one variable it would only hide the curve."""
        arrow = Mark("axis", [x, x + 0.45 * step.alpha * step.direction], "d")
        return [arrow] if self.n > 1 or not self.first else []

    def matrix(self, rows: Array) -> str:
        if self.n > 5:
            return "…"
        cells = [self.vec(row).strip("()") for row in rows]
        return f"⟦{'; '.join(cells)}⟧" if self.n > 1 else cells[0]

    def _armijo(self, before: DescentStep, after: DescentStep) -> Stage:
        slope, lines, marks = inner(after.gradient, after.direction), [], []
        for i, (_, x, fun) in enumerate(after.tried):
            alpha, left = 0.5**i, len(after.tried) - 1 - i
            wanted = self.options["mu"] * alpha * slope
            bound = fun if level(fun - before.fun, wanted) == wanted else before.fun + wanted
            if is_rounding(fun - before.fun, wanted, before.fun):
                test = "rounding hides the change in $f$, so its slope decides"
            else:
                test = self.versus(f"f{self.at(x)}", fun, "", bound, "≤>")
            shown = f"1/{2**i}" if 0 < i < 14 else f"2^{{−{i}}}" if i else "1"
            lines.append(f"$α = {shown}$: {test}" + ("; " if left else ": accept."))
            marks += [Mark("failed" if left < SHOWN else "far_failed", [x])] * (0 < left < 12)
        if len(lines) > 8:
            lines[3:-2] = ["$…$; "]
        if marks and self.n > 1:
            marks.insert(0, Mark("far_guide", [before.x, after.tried[0].x]))
        rate = self.num(abs(self.options["mu"] * slope))
        bound = f"{self.num(before.fun)} − {rate}{'·' * ('^' in rate)}α"
        text = f"Halve until $g(α) = f(x + αd) ≤ f + μα∇f^⊤d = {bound}$. Try {''.join(lines)}"
        return Stage("Armijo's rule", text, marks, ("curve", "alpha"))

    def _line(self, k: int, x: Array, step: DescentStep) -> list[Stage]:
        d = step.direction
        line = ", ".join(self._polynomial(pair, ascending=True) for pair in zip(x, d, strict=True))
        text = f"$x(α) = {self.name(k - 1)} + αd" + (f" = ({line})$" if self.n <= 6 else "$")
        g = self._g(x, d)
        text += ", and $g(α) = f(x(α))" + ("$." if g is None else f" = {self._polynomial(g)}$.")
        return [
            Stage("Line", text, [Mark("guide", [x, x + 1.6 * step.alpha * d])], ("curve",)),
            Stage("Step", self._step(step.alpha, g), lit=("alpha",)),
        ]

    def _step(self, alpha: float, g: Array | None) -> str:
        value = powers(plain_number(alpha, self.digits, noise=0))
        if self.search == "fixed":
            return f"The step is fixed: $α = {value}$."
        ratio = Fraction(alpha).limit_denominator(500)
        if ratio.denominator > 1 and abs(ratio - alpha) < 1e-12 * alpha:
            value = f"{ratio} = {value}"
        if g is not None and len(g) > 2:
            slope = self._polynomial(g[1:] * np.arange(1, len(g)))
            return f"$g′(α) = {slope} = 0$ gives $α^* = {value}$."
        return f"A search along the line finds a minimum of $g$ at $α^* = {value}$."

    def _g(self, x: Array, d: Array) -> Array | None:
        if not isinstance(self.run.f, Formula):
            return None
        g = along_line(self.run.f.tree, x, d)
        if g is None or not np.isfinite(g).all():
            return None
        return np.trim_zeros(self.sign * g, "b")

    def _polynomial(self, coefficients: Sequence[float] | Array, ascending: bool = False) -> str:
        terms = []
        for power, value in enumerate(coefficients):
            size = self.num(abs(value))
            if size != "0":
                symbol = "" if power == 0 else "α" if power == 1 else f"α^{power}"
                size = "" if size == "1" and symbol else size + "·" * ("^" in size and power > 0)
                terms.append(("− " if value < 0 else "+ ") + size + symbol)
        text = " ".join(terms if ascending else terms[::-1]) or "0"
        return "−" + text[2:] if text.startswith("−") else text.removeprefix("+ ")
