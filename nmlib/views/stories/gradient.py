"""The story of the gradient method, with g(α) as its inset."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, ClassVar

import numpy as np

from nmlib.methods.gradient_descent import GradientStep
from nmlib.methods.loop.run import Run
from nmlib.problem.formulas import Formula, notation
from nmlib.problem.formulas.algebra import along_line
from nmlib.problem.vectors import Array, norm
from nmlib.views.landscape import heights
from nmlib.views.scene import Inset, Item, Mark, Stage
from nmlib.views.stories.base import Story
from nmlib.views.stories.panel import Panel
from nmlib.views.text import plain_number, powers

_LEFT, _RIGHT, _TOP, _BOTTOM = 80, 370, 12, 104  # the inset's axes, in pixels


class _AlphaPanel(Panel):
    automatic: ClassVar = {"exact": ("exact α", "alpha")}

    def spans(self, run: Run) -> dict[str, tuple[float, float, float]]:
        """The α slider reaches about twice the first step, whatever the scale of f."""
        first = run.steps[0].alpha if run.steps else 0.0
        high = float(f"{2 * first:.1g}") if run.options["alpha"] is None else 3 * first
        if not 1e-100 < high < 1e100:
            return {}
        low = float(f"1e{int(f'{high / 30:e}'.split('e')[1])}")
        return {"alpha": (low, float(f"{high:.6g}"), first)}


class GradientStory(Story):
    panel = _AlphaPanel()
    size_name = "‖∇f‖"
    inset = Inset(
        400,
        128,
        [
            Item("line", "", [(_LEFT, _TOP - 8), (_LEFT, _BOTTOM + 4), (_RIGHT, _BOTTOM + 4)]),
            Item("text", "*", [(_RIGHT + 14, _BOTTOM + 4)], "$α$"),
            Item("text", "*", [(_LEFT + 140, _TOP)], "$g(α)$"),
        ],
    )

    @property
    def sign(self) -> int:
        return -1 if self.options["maximize"] else 1

    def settings(self) -> str:
        how = "exact line search" if self.options["alpha"] is None else "a fixed step"
        return f"{how}, {super().settings()}"

    def preamble(self) -> list[str]:
        f = self.run.f
        partials = f.gradient_latex(self.n, self.sign) if isinstance(f, Formula) else None
        if not partials:
            return []
        at = notation(f, self.n).call("f")
        return [rf"The gradient is $∇{at} = \left(" + r",\; ".join(partials) + r"\right)$."]

    def opening(self) -> Stage:
        opening, start = super().opening(), self.states[0]
        if not np.isfinite(start.size):
            return opening
        return opening._replace(text=f"{opening.text} {self._test(0).text}")

    def columns(self, step: GradientStep) -> dict[str, Any]:
        return {"∇f used": step.gradient, "α": step.alpha} if step.alpha else {}

    def stages(self, k: int, before: GradientStep, after: GradientStep) -> list[Stage]:
        x, d = before.x, -after.gradient
        old, new = f"x^{{({k - 1})}}", f"x^{{({k})}}"
        gradient = Stage(
            "Gradient",
            f"$∇f({old}) = {self.vec(after.gradient)}$, so $d = −∇f = {self.vec(d)}$.",
            [Mark("point", [x], old), Mark("axis", [x, x + 0.45 * after.alpha * d], "d")],
        )
        line = ", ".join(
            self._polynomial([a, b], ascending=True) for a, b in zip(x, d, strict=True)
        )
        text = f"$x(α) = {old} + αd" + (f" = ({line})$" if self.n <= 6 else "$")
        g = self._g(x, d)
        text += ", and $g(α) = f(x(α))" + ("$." if g is None else f" = {self._polynomial(g)}$.")
        search = Stage("Line", text, [Mark("guide", [x, x + 1.6 * after.alpha * d])], ("curve",))
        alpha = "α^*" if self.options["alpha"] is None else "α"
        moved = self.point(f"{new} = {old} + {alpha}d", after.x, after.fun) + "."
        return [
            gradient,
            search,
            Stage("Step", self._step(after.alpha, g), lit=("alpha",)),
            Stage("New point", moved, [Mark("move", [x, after.x]), Mark("kept", [after.x], new)]),
            self._test(k),
        ]

    def _test(self, k: int) -> Stage:
        signs = "<≥" if self.options["eps"] else "≤>"
        return self.test("", self.states[k], f"‖∇f(x^{{({k})}})‖", signs)

    def _step(self, alpha: float, g: Array | None) -> str:
        value = powers(plain_number(alpha, self.digits, noise=0))
        if self.options["alpha"] is not None:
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

    def inset_items(self, k: int) -> list[Item]:
        if k == 0:
            return []
        before, after = self.states[k - 1], self.states[k]
        reach = 2.0  # the curve runs to so many times the α that was taken
        shares = np.linspace(0, reach, 25)
        points = before.x - np.outer(shares * after.alpha, after.gradient)
        g = self.sign * heights(self.run.f, points.T)
        ends = [value for value in (*g.tolist(), before.fun, after.fun) if np.isfinite(value)]
        low, high = min(ends), max(ends)
        high = min(high, max(before.fun, after.fun) + 2 * (max(before.fun, after.fun) - low))
        if not high - low > 1e-14 * norm(np.array([low, high])):
            return []

        def pixel(share: float, value: float) -> tuple[float, float]:
            up = (value - low) / (high - low)
            across = _LEFT + share / reach * (_RIGHT - _LEFT)
            return round(across, 1), round(_BOTTOM - up * (_BOTTOM - _TOP), 1)

        curve = [pixel(s, v) for s, v in zip(shares.tolist(), g.tolist(), strict=True) if v <= high]
        x, y = pixel(1, after.fun)
        return [
            Item("line", "curve", curve),
            Item("line", "", [(x, y), (x, _BOTTOM + 4)]),
            Item("dot", "alpha", [(x, y)]),
            Item("text", "alpha", [(x, _BOTTOM + 16)], f"${self.num(after.alpha)}$"),
            Item("text", "*", [(_LEFT / 2, _TOP)], f"${self.num(high)}$"),
            Item("text", "*", [(_LEFT / 2, _BOTTOM)], f"${self.num(low)}$"),
        ]
