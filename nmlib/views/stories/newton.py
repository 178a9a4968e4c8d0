"""The stories of Newton's method and the quasi-Newton methods, as Minho's course tells them."""

import numpy as np

from nmlib.methods.linear import inner, solve, times
from nmlib.methods.loop.ties import level
from nmlib.methods.newton import NewtonStep
from nmlib.methods.quasi_newton import QuasiNewtonStep
from nmlib.problem.formulas import Formula, notation
from nmlib.problem.vectors import Array, norm
from nmlib.views.landscape import Ground
from nmlib.views.scene import Mark, Stage
from nmlib.views.stories.descent import DescentStory
from nmlib.views.stories.model import model_marks

_UPDATES = {
    "dfp": r"H − \frac{Hyy^⊤H}{y^⊤Hy} + \frac{ss^⊤}{s^⊤y}",
    "bfgs": r"\left(I − \frac{sy^⊤}{s^⊤y}\right) H \left(I − \frac{ys^⊤}{s^⊤y}\right) "
    r"+ \frac{ss^⊤}{s^⊤y}",
}
_WORDS = {
    "newton": "whole step",
    "descent": "descent direction",
    "singular": "singular, so −∇f",
    "orthogonal": "orthogonal, so −∇f",
    "ascent": "ascent, so reversed",
    "no_descent": "no descent, so −∇f",
}


class _ModelStory(DescentStory):
    in_view = 1

    def model(self, k: int, bend: Array) -> list[Mark]:
        """The quadratic model that iteration k goes by, whose Hessian is `bend`."""
        before, after = self.states[k - 1 : k + 1]
        reach = min(1, 4 * after.alpha) * norm(after.direction)
        return model_marks(before.x, before.fun, after.gradient, bend, reach, self.sign)

    def leap(self, k: int, d: Array, label: str) -> list[Mark]:
        """The step to where the model is level."""
        before, after = self.states[k - 1 : k + 1]
        far = "" if norm(d) <= 4.1 * after.alpha * norm(after.direction) else "far_"
        ends = [before.x, before.x + d]
        if self.n > 1:
            return [Mark(far + "model_step", ends, label)]
        heights = self.sign * (before.fun + np.array([0, after.gradient[0] * d[0] / 2]))
        ends = list(np.column_stack([ends, heights]))
        onto_f = [ends[1], *Ground(self.run.f, before.x).flat([before.x + d])]
        return [Mark(far + "model_step", ends, label), Mark("far_guide", onto_f)]

    def operation(self, k: int) -> str:
        return _WORDS.get(self.states[k].operation) or super().operation(k)


class NewtonStory(_ModelStory):
    @property
    def search(self) -> str:
        return "whole" if self.options["rules"] == "basic" else super().search

    def idle(self) -> set[str]:
        return super().idle() | ({"eta", "line_search"} if self.search == "whole" else set())

    def settings(self) -> str:
        return f"{'no' if self.search == 'whole' else 'the'} safeguards, {super().settings()}"

    def preamble(self) -> list[str]:
        f = self.run.f
        rows = f.hessian_latex(self.n, self.sign) if isinstance(f, Formula) else None
        if not rows:
            return super().preamble()
        matrix = r" \cr ".join(" & ".join(row) for row in rows)
        matrix = rf"\begin{{pmatrix}}{matrix}\end{{pmatrix}}" if self.n > 1 else matrix
        at = notation(f, self.n).call("f")
        return [*super().preamble(), f"The Hessian is $∇^2{at} = {matrix}$."]

    def aim(self, k: int, x: Array, step: NewtonStep) -> list[Stage]:
        assert step.hessian is not None
        d, marks = step.newton_direction, self.model(k, step.hessian)
        text = f"$∇^2f({self.name(k - 1)}) = {self.matrix(step.hessian)}$. "
        if d is not None:
            text += f"$∇^2f d_N = −∇f$ gives $d_N = {self.vec(d)}$."
            marks += self.leap(k, d, "d_N" * (step.operation in ("ascent", "orthogonal")))
        elif np.isfinite(step.hessian).all():
            text += "It is singular: $∇^2f d_N = −∇f$ has no single solution."
        else:
            text = "The Hessian is not defined here."
        stages = [self.gradient(k, x, step), Stage("Newton's system", text, marks)]
        if self.search == "whole":
            stages[1] = stages[1]._replace(text=text.replace("d_N", "d"))
            return stages
        return [*stages, Stage("Safeguard", self._safeguard(step), self.pointer(x, step))]

    def _safeguard(self, step: NewtonStep) -> str:
        d, eta = self.vec(step.direction), self.options["eta"]
        if step.newton_direction is None:
            return f"There is no $d_N$, so $d = −∇f = {d}$."
        slope = level(inner(step.gradient, step.newton_direction), eta, -eta)
        if step.operation == "orthogonal":
            test = self.versus("|∇f^⊤d_N|", abs(slope), "η", eta, "≤>")
            return f"{test}: $d_N$ counts as orthogonal to $∇f$, so $d = −∇f = {d}$."
        if step.operation == "ascent":
            return f"$∇f^⊤d_N = {self.num(slope)} > η$: $d_N$ leads uphill, so $d = −d_N = {d}$."
        return f"$∇f^⊤d_N = {self.num(slope)} < −η$: $d_N$ leads downhill, so $d = d_N$."


class QuasiNewtonStory(_ModelStory):
    def settings(self) -> str:
        return f"the {self.options['update'].upper()} update, {super().settings()}"

    def preamble(self) -> list[str]:
        update = (
            "$H$ stands for the inverse of the Hessian. With $s$ the last change in the point and "
            f"$y$ that in $∇f$, the next $H$ is ${_UPDATES[self.options['update']]}$."
        )
        return [*super().preamble(), update]

    def aim(self, k: int, x: Array, step: QuasiNewtonStep) -> list[Stage]:
        H = step.inverse_hessian
        assert H is not None
        columns = [solve(H, axis) for axis in np.eye(self.n)[:2]]
        known = [column for column in columns if column is not None]
        marks = self.model(k, np.array(known)) if len(known) == len(columns) else []
        d = -times(H, step.gradient)
        text = f"$d_{{QN}} = −H^{{({k})}}∇f = {self.vec(d)}$; "
        text += f"$∇f^⊤d_{{QN}} = {self.num(inner(step.gradient, d))} "
        if step.operation == "descent":
            text += "< 0$: it leads downhill, so $d = d_{QN}$."
        else:
            text += f"≥ 0$: it does not lead downhill, so $d = −∇f = {self.vec(step.direction)}$"
            text += ", and $H$ starts again as $I$." if self.options["restart"] else "."
        leap = self.leap(k, d, "d_{QN}" * (step.operation != "descent"))
        return [
            self.gradient(k, x, step),
            Stage("Update" if k > 1 else "Matrix", self._update(k, step, H), marks),
            Stage("Direction", text, [*leap, *self.pointer(x, step)]),
        ]

    def _update(self, k: int, step: QuasiNewtonStep, H: Array) -> str:
        if k == 1:
            return "$H^{(1)} = I$."
        earlier, last = self.states[k - 2 : k]
        s, y = last.x - earlier.x, step.gradient - last.gradient
        sy = inner(s, y)
        text = f"$s = {self.vec(s)}$, $y = {self.vec(y)}$ and $s^⊤y = {self.num(sy)}$. "
        if not step.updated:
            divisor = "s^⊤y" if not sy or self.options["update"] == "bfgs" else "y^⊤Hy"
            return text + f"The update would divide by ${divisor} = 0$, so $H$ stays as it is."
        text += f"{self.options['update'].upper()} gives $H^{{({k})}} = {self.matrix(H)}$."
        return text + " As $s^⊤y < 0$, it is not positive definite." * (sy < 0)
