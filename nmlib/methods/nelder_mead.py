"""The Nelder-Mead method, under the rules of each lecture."""

from nmlib.methods.fminsearch import TOLERANCES, SimplexMethod
from nmlib.methods.loop.options import BETA, Choice, Number
from nmlib.methods.loop.run import Steps
from nmlib.methods.loop.solver import solver
from nmlib.methods.loop.ties import Levelled
from nmlib.methods.simplex import FROZEN, Simplex, first_vertices
from nmlib.problem.objective import Objective
from nmlib.problem.vectors import Array, norm

# The value that a candidate must beat to be kept: that of the best vertex (B), the next to worst
# (N), the worst (W) or the reflected point (R). None means that it is always kept.
TO_BEAT: dict[str, dict[str, str | None]] = {
    "minho": {"reflect": "N", "expand": "B", "contract_outside": "N", "contract_inside": "N"},
    "coppe": {"reflect": "N", "expand": "R", "contract_outside": None, "contract_inside": None},
    "lodz": {"reflect": "W", "expand": "W", "contract_inside": "W"},
    "standard": {"reflect": "N", "expand": "R", "contract_outside": "R", "contract_inside": "W"},
}
TIE_IS_KEPT = ("standard", "contract_outside")


@solver(
    "Nelder-Mead",
    takes_vertices=True,
    made_as=SimplexMethod,
    rules=Choice((*TO_BEAT, "fminsearch")),
    alpha=Number("α", 1, (0.1, 3), above=0),
    beta=BETA,
    gamma=Number("γ", 2, (1.05, 4), above=1),
    step=Number("step", 1, (0.05, 4), above=0, optional=True),
    extra_vertices=Number("r", 1, (0, 5), least=0, below=1000, whole=True),
    **TOLERANCES,
)
def nelder_mead(
    objective: Objective,
    start: Array,
    *,
    rules: str = "minho",
    alpha: float = 1.0,
    beta: float = 0.5,
    gamma: float = 2.0,
    step: float | None = None,
    extra_vertices: int = 0,
    tol_x: float = 1e-4,
    tol_fun: float = 1e-4,
) -> Steps:
    """Move a simplex downhill by reflecting (α), expanding (γ), contracting (β) and shrinking.

    `rules` is "minho", "coppe", "lodz" or "standard" (SciPy's). `start` is a list of vertices, or
    a point, to which vertex i adds `step` along axis i. Stops when the simplex's size is ≤ `eps`.
    `rules="fminsearch"` is MATLAB's version, which stops by `tol_x` and `tol_fun`.
    """
    f, to_beat = Levelled(objective, start), TO_BEAT[rules]
    size = Simplex.diameter if rules == "lodz" else Simplex.relative_size
    simplex = Simplex.of(f.each("start", first_vertices(start, step, extra_vertices)))
    yield simplex.step("start", size(simplex))

    while True:
        old, worst, values = simplex, simplex.vertices[-1], simplex.values
        c = simplex.centroid()
        away = c - worst
        r = f.at("reflect", c + (away if alpha == 1 else alpha * away), *values)
        value = {"B": values[0], "N": values[-2], "W": values[-1], "R": r.fun}

        if r.fun < value["B"]:
            ahead = away if rules == "coppe" else r.x - c
            candidate = f.at("expand", c + gamma * ahead, r.fun, *values)
        elif r.fun < value["W" if rules == "lodz" else "N"]:
            candidate = r
        elif r.fun < value["W"]:
            ahead = away if rules == "coppe" else r.x - c
            candidate = f.at("contract_outside", c + beta * ahead, r.fun, *values)
        else:
            candidate = f.at("contract_inside", c - beta * away, *values)

        tried = [r] if candidate is r else [r, candidate]
        rival = to_beat[candidate.name]
        tie_is_kept = candidate.fun == r.fun and (rules, candidate.name) == TIE_IS_KEPT
        if rival is None or candidate.fun < value[rival] or tie_is_kept:
            operation, simplex = candidate.name, simplex.replacing(candidate)
        elif candidate.name == "expand":
            operation, simplex = "reflect", simplex.replacing(r)
        else:
            operation, (simplex, moved) = "shrink", simplex.halved(f)
            tried += moved
        yield simplex.step(operation, size(simplex), c, tried)

        if rival is None and _collapsed(simplex):
            return "The worst vertex has slid onto the centroid, and these rules cannot shrink."
        if operation == "shrink" and simplex.same_as(old):
            return FROZEN


def _collapsed(simplex: Simplex) -> bool:
    """Whether the worst vertex is the centroid to within rounding, so that no move is left."""
    best, worst, centroid = simplex.vertices[0], simplex.vertices[-1], simplex.centroid()
    return norm(worst - centroid) <= 1e-12 * norm(best - centroid) + 1e-14 * norm(centroid)
