"""The stories of Nelder-Mead and of Spendley's simplex, in each lecture's notation."""

import math
from itertools import pairwise
from typing import Any

from nmlib.methods.fminsearch import TOLERANCES, matlab_vertices
from nmlib.methods.nelder_mead import TIE_IS_KEPT, TO_BEAT
from nmlib.methods.simplex import Simplex, SimplexStep, first_vertices
from nmlib.methods.spendley import patience
from nmlib.problem.objective import Trial
from nmlib.problem.vectors import Array, norm
from nmlib.views.scene import Inset, Mark, Stage
from nmlib.views.stories.base import Story, outline
from nmlib.views.stories.flowchart import flowchart
from nmlib.views.stories.panel import Options, Panel

# The symbol of each point, and the formula of each move as the lecture writes it.
_MINHO = {
    "centroid": ("x\u0304", ""),
    "reflect": ("x_r", "(1 + α){c} − α{W}"),
    "expand": ("x_e", "γ{r} + (1 − γ){c}"),
    "contract_outside": ("x\u0302_c", "β{r} + (1 − β){c}"),
    "contract_inside": ("x_c", "β{W} + (1 − β){c}"),
}
_NOTATION = {
    "minho": _MINHO,
    "standard": _MINHO,
    "coppe": {
        "centroid": ("x_C", ""),
        "reflect": ("x_R", "{c} + α({c} − {W})"),
        "expand": ("x_E", "{c} + γ({c} − {W})"),
        "contract_outside": ("x_+", "{c} + β({c} − {W})"),
        "contract_inside": ("x_−", "{c} − β({c} − {W})"),
    },
    "lodz": {
        "centroid": ("𝐩^s", ""),
        "reflect": ("𝐩^o", "(1 + α){c} − α{W}"),
        "expand": ("𝐩^e", "γ{r} + (1 − γ){c}"),
        "contract_inside": ("𝐩^k", "β{W} + (1 − β){c}"),
    },
}
_TITLES = {
    "expand": "Expand",
    "contract_outside": "Contract outside",
    "contract_inside": "Contract inside",
}
_RULE_NAMES = {"minho": "Minho's", "coppe": "COPPE's", "lodz": "Łódź's", "standard": "the standard"}


class _SimplexStory(Story):
    rules = "coppe"

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.rules = self.options.get("rules", self.rules).replace("fminsearch", "standard")
        self.notation = _NOTATION[self.rules]
        total = max(2, len(self.states[-1].polytope.vertices))
        letter = "𝐩" if self.rules == "lodz" else "X"
        self.names = [f"{letter}_{{{i}}}" for i in range(1, total + 1)]
        if self.rules == "coppe":
            self.names[-2:] = "x_N", "x_W"
            self.names[0] = "x_B"
        elif self.rules == "lodz":
            self.names[0], self.names[-1] = "𝐩_l", "𝐩_h"

    def opening(self) -> Stage:
        simplex = self.states[0].polytope
        text = f"{self.state(0)}.{self.ties(0)}"
        return Stage("Sorted simplex", text, self.corners(simplex), ("sort",))

    def columns(self, step: SimplexStep) -> dict[str, Any]:
        return {"worst f": step.polytope.values[-1]}

    def state(self, k: int) -> str:
        simplex = self.states[k].polytope
        parts = list(map(self.point, self.names, simplex.vertices, self.apart(*simplex.values)))
        if len(parts) > 7:
            parts[3:-2] = ["$…$"]
        return "; ".join(parts)

    def why_it_stops(self, kind: str) -> str:
        return (
            "No vertex fell in the way down, so the simplex has closed up on this point, and the "
            "stopping test measures only its size."
        )

    def ties(self, k: int) -> str:
        """Which vertices tie after iteration k, and why they stand in this order."""
        step = self.states[k]
        pairs = zip(pairwise(self.names), pairwise(step.polytope.values), strict=True)
        tied = [f"$f({a}) = f({b})$" for (a, b), (u, v) in pairs if u == v < math.inf]
        rule = "the older vertex goes first"
        if step.operation in ("start", "initial_simplex", "shrink"):
            rule = "they keep the order that they had"
        return f" {' and '.join(tied[:3])} (a tie: {rule})." if tied else ""

    def corners(self, simplex: Simplex) -> list[Mark]:
        dots = zip(simplex.vertices, self.names, strict=True)
        polygon = Mark("old", outline(simplex.vertices))
        return [polygon, *(Mark("point", [x], name) for x, name in dots)]

    def centroid(self, old: Simplex, step: SimplexStep, leaving: int) -> Stage:
        assert step.centroid is not None
        others = [name for name in self.names if name != self.names[leaving]]
        terms = others if len(others) <= 4 else [others[0], "…", others[-1]]
        mean = f"({' + '.join(terms)})/{len(others)}" if len(others) > 1 else others[0]
        symbol = self.notation["centroid"][0]
        marks = [*self.corners(old), Mark("centroid", [step.centroid], symbol)]
        text = f"${symbol} = {mean} = {self.vec(step.centroid)}$."
        return Stage("Centroid", text, marks, ("sort",))

    def candidate(self, trial: Trial, leaving: int = -1, recipe: str = "") -> str:
        symbol, usual = self.notation[trial.name]
        recipe = (recipe or usual).format(
            c=self.notation["centroid"][0], r=self.notation["reflect"][0], W=self.names[leaving]
        )
        return f"${symbol} = {recipe} = {self.vec(trial.x)}$"

    def shrink(self, step: SimplexStep, why: str = "") -> Stage:
        moved = [trial for trial in step.tried if trial.name == "shrink"]
        parts = [
            self.point(f"({name} + {self.names[0]})/2", trial.x, trial.fun)
            for name, trial in zip(self.names[1:5], moved, strict=False)
        ]
        text = why + "; ".join(parts) + (", and so on." if len(moved) > 4 else ".")
        return Stage("Shrink", text, [Mark("kept", [trial.x]) for trial in moved], ("shrink",))

    def result(self, k: int) -> Stage:
        polygon = Mark("new", outline(self.states[k].polytope.vertices))
        return Stage(
            "New simplex, sorted and renamed", f"{self.state(k)}.{self.ties(k)}", [polygon]
        )


class _VertexPanel(Panel):
    """The start is a list of vertices, or else a point round which `step` builds them."""

    def hidden(self, start: Array, given: Options) -> set[str]:
        hidden = set(TOLERANCES)
        if given.get("rules") == "fminsearch":
            hidden = {"rules", "eps"} | {"step"} - given.keys()
        return hidden | ({"step"} if start.ndim == 2 else set()) | {"extra_vertices"} - given.keys()

    def handles(self, start: Array, options: Options) -> Array:
        build = matlab_vertices if options["rules"] == "fminsearch" else first_vertices
        return build(start, options["step"], 0) if start.ndim == 1 else start

    def reconciled(self, start: Array, options: Options, changed: str) -> tuple[Array, Options]:
        if start.ndim == 1:
            return start, options
        return (start[0], options) if changed == "step" else (start, options | {"step": None})


class NelderMeadStory(_SimplexStory):
    panel = _VertexPanel()

    def operation(self, k: int) -> str:
        step = self.states[k]
        refused = step.operation == "reflect" and len(step.tried) > 1
        return super().operation(k) + " (expansion refused)" * refused

    def idle(self) -> set[str]:
        return set(TOLERANCES)

    def flowchart(self) -> Inset:
        r, e = (self.notation[name][0] for name in ("reflect", "expand"))
        return flowchart(self.rules, self.names, r, e)

    def settings(self) -> str:
        return f"{_RULE_NAMES[self.rules]} rules, {super().settings()}"

    def stages(self, k: int, before: SimplexStep, after: SimplexStep) -> list[Stage]:
        old, r = before.polytope, after.tried[0]
        self._rivals = {
            "B": (self.names[0], old.values[0]),
            "N": (self.names[-2], old.values[-2]),
            "W": (self.names[-1], old.values[-1]),
            "R": (self.notation["reflect"][0], r.fun),
        }
        second = after.tried[1] if len(after.tried) > 1 else None
        stages = [self.centroid(old, after, -1), self._reflection(old, r, second)]
        if second:
            stages.append(self._second_try(after, r, second))
        if after.operation == "shrink":
            stages.append(self.shrink(after))
        return [*stages, self.result(k), self._stopping_test(after)]

    def _against(self, trial: Trial, rival: str) -> str:
        name, value = self._rivals[rival]
        signs = "≤>" if (self.rules, trial.name) == TIE_IS_KEPT else "<≥"
        symbol = self.notation[trial.name][0]
        return self.versus(f"f({symbol})", trial.fun, f"f({name})", value, signs)

    def _between(self, low: str, high: str) -> str:
        (below, a), (above, b), (symbol, value) = (self._rivals[key] for key in (low, high, "R"))
        bottom, middle, top = self.apart(a, value, b)
        chain = f"$f({below}) = {bottom} ≤ f({symbol}) = {middle} < f({above}) = {top}$"
        return chain + self.tie(a, value, f"only a lower value beats ${below}$")

    def _reflection(self, old: Simplex, r: Trial, second: Trial | None) -> Stage:
        symbol = self.notation["reflect"][0]
        marks = [Mark("guide", [old.vertices[-1], r.x]), Mark("tried", [r.x], symbol)]
        lit = ["reflect", "best?"]
        if second is None:
            verdict = (
                f"{self._between('B', TO_BEAT[self.rules]['reflect'] or '')}: keep ${symbol}$."
            )
            marks.append(Mark("kept", [r.x]))
            lit += ["good?", "keep"]
        elif second.name == "expand":
            verdict = f"{self._against(r, 'B')}: expand."
        elif second.name == "contract_outside":
            verdict = f"{self._between('N', 'W')}: contract outside."
            lit += ["good?", "worst?"]
        else:
            verdict = f"{self._against(r, 'W')}: contract inside."
            lit += ["good?", "worst?"]
        return Stage("Reflect", f"{self.candidate(r)}. {verdict}", marks, lit)

    def _second_try(self, step: SimplexStep, r: Trial, trial: Trial) -> Stage:
        assert step.centroid is not None
        symbol, rival = self.notation[trial.name][0], TO_BEAT[self.rules][trial.name]
        marks = [Mark("guide", [step.centroid, trial.x]), Mark("tried", [trial.x], symbol)]
        if step.operation == trial.name:
            verdict = f"keep ${symbol}$"
            marks.append(Mark("kept", [trial.x]))
        elif step.operation == "reflect":
            verdict = f"keep ${self.notation['reflect'][0]}$"
            marks.append(Mark("kept", [r.x]))
        else:
            verdict = "refuse it, and shrink"
        reason = (
            self._against(trial, rival)
            if rival
            else f"$f({symbol}) = {self.num(trial.fun)}$, and these rules make no test"
        )
        text = f"{self.candidate(trial)}. {reason}: {verdict}."
        return Stage(_TITLES[trial.name], text, marks, (trial.name,))

    def _stopping_test(self, step: SimplexStep) -> Stage:
        if self.rules == "lodz":
            return self.test("the largest distance between vertices is ", step)
        best, distances = step.polytope.vertices[0], list(step.polytope.edges[1:])
        shown = distances if len(distances) <= 4 else [max(distances)]
        longest = f"max({', '.join(map(self.num, shown))})" if len(shown) > 1 else self.num(*shown)
        scale = f"$Δ = max(1, ‖{self.names[0]}‖) = {self.num(max(1.0, norm(best)))}$"
        return self.test(f"{scale}, and the relative size is ", step, f"{longest}/Δ")


class SpendleyStory(_SimplexStory):
    size_name = "edge"

    def idle(self) -> set[str]:
        return {"step"} if self.run.start.ndim == 2 else set()

    def stages(self, k: int, before: SimplexStep, after: SimplexStep) -> list[Stage]:
        old = before.polytope
        if after.operation == "shrink":
            why = "A reflection would only flip back."
            if self.n > 1:
                why = f"$x_B$ has outlived {patience(self.n) + 1} reflections: "
                why += "the simplex circles it."
            stages = [Stage("Circling", why, self.corners(old)), self.shrink(after)]
        else:
            r = after.tried[0]
            flips_back = any(v is old.vertices[-1] for v in after.polytope.vertices)
            leaving = -2 if flips_back else -1
            text = self.candidate(r, leaving, "2{c} − {W}") + f" with $f = {self.num(r.fun)}$."
            centroid = self.centroid(old, after, leaving)
            if flips_back:
                why = "$x_W$ is the newest vertex and would only flip back, so $x_N$ goes. "
                centroid = centroid._replace(text=why + centroid.text)
            marks = [Mark("guide", [old.vertices[leaving], r.x]), Mark("kept", [r.x], "x_R")]
            stages = [centroid, Stage("Reflect", text, marks)]
        return [*stages, self.result(k), self.test("the edge is ", after)]
