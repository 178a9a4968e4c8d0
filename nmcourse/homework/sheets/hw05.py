"""Homework 5: Hooke-Jeeves, Rosenbrock's method and Nelder-Mead, as taught in Łódź."""

from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from nmcourse.homework.code import answers, cases
from nmcourse.homework.code.cases import Kind
from nmcourse.homework.code.code_task import CodeTask
from nmcourse.homework.hand_task import HandTask, Question, experiment, iteration
from nmcourse.homework.sheets.shared import first_simplex, simplex_iteration, under
from nmcourse.homework.task import Data
from nmcourse.homework.variants.draws import Draws
from nmcourse.homework.variants.exact import apart, visible
from nmcourse.homework.variants.functions import along, quadratic
from nmcourse.homework.variants.simplices import USUAL, clear, unsorted_triangle
from nmlib.working.description import Working
from nmlib.working.forms import COUNT, Numbers
from nmlib.working.methods import hooke_jeeves, nelder_mead, rosenbrock_method
from nmlib.working.methods.nelder_mead import EXPAND, INSIDE
from nmlib.working.numbers import length
from nmlib.working.rotation import rotate


def _draw_bowl(draws: Draws, spread: int = 14) -> Data:
    a, b = draws.integer(1, 3), draws.integer(2, 3)
    f = quadratic(a, b, draws.nonzero(1), draws.nonzero(spread), draws.nonzero(spread))
    return {"f": f, "start": draws.point(4)}


# Task 1


def _two_gains(**data: Any) -> Working:
    """The task asks for both pattern points, even if a slip has spoilt a gain."""
    w = hooke_jeeves.describe(**data)
    w.change("operation", rule=hooke_jeeves.MOVE)
    return w


def _fair_pattern(s: Any) -> bool:
    """Two gains, by the printed test and the usual one alike, from six probes with no tie."""
    one, two = s(1), s(2)
    if not (s.f2_a < s.f0_a and s.f2_b < s.f0_b and s.f2_b < s.f2_a):
        return False
    tried = [(t.f_origin, t.f_plus_1, t.f_minus_1) for t in (one, two)]
    tried += [(t.f_after_1, t.f_plus_2, t.f_minus_2) for t in (one, two)]
    known = [[value for value in values if value is not None] for values in tried]
    if sum(len(values) - 1 for values in known) != 6 or not all(map(apart, known)):
        return False
    return visible(*(s[name] for name in PATTERN.names)) and all(
        all(t.after_2 - t.origin) for t in (one, two)
    )


PATTERN = HandTask(
    key="pattern",
    title="Two iterations of Hooke-Jeeves",
    points=4,
    statement=r"""Minimise
$$f(x_1, x_2) = @f$$
by Hooke-Jeeves from $\mathbf{x} = @start$ with $\lambda = @step$. In each of two iterations (a and
b), explore from $\mathbf{x}_0$ along the first axis to $\mathbf{x}_1$ and along the second to
$\mathbf{x}_2$, and then find the pattern point.""",
    hints=(
        r"Along each axis try $+\lambda$, then $-\lambda$ if that gave no gain. If neither helps, "
        "stay where you are.",
        r"The pattern point is $2\mathbf{x}_2 - \mathbf{x}_b$. After that, $\mathbf{x}_2$ becomes "
        r"the base $\mathbf{x}_b$.",
        r"Iteration b explores from the pattern point, but its base is $\mathbf{x}_2$ of "
        "iteration a.",
    ),
    working=_two_gains,
    asked=iteration(1, f0_a="f_origin", x1_a="after_1", x2_a="after_2", f2_a="f_after_2")
    | iteration(1, pattern_a="pattern")
    | iteration(2, f0_b="f_origin", x1_b="after_1", x2_b="after_2", f2_b="f_after_2")
    | iteration(2, pattern_b="pattern"),
    draw=lambda draws: _draw_bowl(draws, spread=20) | {"step": 1},
    fair=_fair_pattern,
)

# Task 2


def _unrotated(steps: Any, **data: Any) -> Working:
    """All three sweeps are along the usual axes, even if a slip has spoilt a gain."""
    w = rosenbrock_method.describe(step=steps, **data)
    w.change("operation", rule="sweep")
    return w


def _draw_sweeps(draws: Draws) -> Data:
    factors = {"alpha": draws.integer(2, 3), "beta": Fraction(1, 2)}
    return _draw_bowl(draws) | {"steps": [1, 1], **factors}


def _fair_sweeps(s: Any) -> bool:
    """Two sweeps gain and the third does not, and both axes have moved."""
    x = s.start
    for sweep, gains in zip(map(s, (1, 2, 3)), (True, True, False), strict=True):
        if any(sweep.x - x) != gains or not apart([s.f(x), sweep.f_probe_1]):
            return False
        if not apart([sweep.f_after_1, sweep.f_probe_2]):
            return False
        x = sweep.x
    return all(s.s_total) and visible(s.x_1, s.x_2, s.s_total - s.lambda_3)


SWEEPS = HandTask(
    key="sweeps",
    title="Three sweeps of Rosenbrock's method",
    points=3,
    statement=r"""Minimise
$$f(x_1, x_2) = @f$$
by Rosenbrock's method from $@start$, along the usual axes, with $(\lambda_1, \lambda_2) = @steps$,
$\alpha = @alpha$ and $\beta = @beta$. Give the point and the two steps after each of three sweeps,
and then the total moves $(s_1, s_2)$ that the rotation would use.""",
    hints=(
        r"There is one trial for each axis. A gain keeps the point and multiplies $\lambda_j$ by "
        r"$\alpha$. A failure drops the point and multiplies $\lambda_j$ by $-\beta$.",
        "$s_j$ is the sum of the steps that succeeded along axis $j$.",
    ),
    working=_unrotated,
    known_as={"steps": "step"},
    asked=iteration(1, x_1="x", lambda_1="lengths")
    | iteration(2, x_2="x", lambda_2="lengths")
    | iteration(3, x_3="x", lambda_3="lengths", s_total="moves"),
    draw=_draw_sweeps,
    fair=_fair_sweeps,
)

# Task 3


def _draw_rotation(draws: Draws) -> Data:
    cos, sin = (Fraction(k * draws.nonzero(1), 5) for k in draws.shuffled([3, 4]))
    return {"e1": [cos, sin], "e2": [-sin, cos], "moves": [draws.nonzero(8), draws.nonzero(8)]}


def _rotation(e1: Any, e2: Any, moves: Any) -> Working:
    w = Working()
    axes = [w.given("e1", e1, "e₁", "the old axis 1", "vector")]
    axes += [w.given("e2", e2, "e₂", "the old axis 2", "vector")]
    rotate(w, axes, w.given("moves", moves, "s", "the total moves", "move"), None)
    w.change("projection_2", label="⟨v2, new_e1⟩")
    return w


def _other_moves(data: Data, answers: Data) -> bool:
    """Whether v₁ and v₂ are faultless for other moves. No later line reads the data to show it."""
    if answers.get("v1") is None or answers.get("v2") is None:
        return False
    legs = np.array([np.subtract(answers["v1"], answers["v2"]), answers["v2"]])
    moves = np.linalg.norm(legs, axis=1)
    sound = np.allclose([*moves, legs[0] @ legs[1]], [*moves.round(), 0]) and moves.min() > 1.5
    return bool(sound and sorted(moves.round()) != sorted(map(abs, data["moves"])))


ROTATE = HandTask(
    key="rotate",
    title="Rotate the axes",
    points=3,
    statement=r"""Later in a run of Rosenbrock's method the axes are $\mathbf{e}_1 = @e1$ and
$\mathbf{e}_2 = @e2$, and the total moves along them are $(s_1, s_2) = @moves$. Rotate them: find
$\mathbf{v}_1$ and $\mathbf{v}_2$, and apply Gram-Schmidt.""",
    hints=(
        r"$\mathbf{v}_1 = s_1\mathbf{e}_1 + s_2\mathbf{e}_2$ and $\mathbf{v}_2 = s_2\mathbf{e}_2$.",
        r"With the *new* $\mathbf{e}_1$, $\mathbf{u}_2 = \mathbf{v}_2 - \langle \mathbf{v}_2, "
        r"\mathbf{e}_1 \rangle \mathbf{e}_1$. As a check, the two new axes are at right angles.",
    ),
    working=_rotation,
    asked=iteration(1, v1="v_1", v2="v_2", new_e1="axis_1")
    | iteration(1, projection="projection_2", u2="u_2", new_e2="axis_2"),
    draw=_draw_rotation,
    fair=lambda s: min(map(abs, s.moves)) >= 2,
    foreign=_other_moves,
)

# Task 4


def _draw_lodz(draws: Draws) -> Data:
    f = _draw_bowl(draws, spread=8)["f"]
    return {"f": f, "start": unsorted_triangle(draws, f, 2, roam=2), **USUAL}


def _fair_lodz(s: Any) -> bool:
    """A second point is kept that Minho's rules would refuse."""
    if s.operation != s.wish or under("minho", s).operation == s.wish:
        return False
    return clear(s) and length(s.simplex[0]) * 5 >= 7


LODZ = HandTask(
    key="lodz",
    title="Nelder-Mead by this lecture's rules",
    points=3,
    statement=r"""Minimise
$$f(x_1, x_2) = @f$$
by one iteration of Nelder-Mead with the Łódź rules ($\alpha = 1$, $\beta = 0.5$, $\gamma = 2$),
from the vertices $@start$. List vertices from $\mathbf{p}_l$ to $\mathbf{p}_h$, and use the
corrected expansion $\mathbf{p}^e = \gamma\mathbf{p}^o + (1 - \gamma)\mathbf{p}^s$.""",
    hints=(
        r"$f^o < f_l$ calls for an expansion, and $f^o \ge f_h$ for a contraction towards "
        r"$\mathbf{p}_h$. In between, $\mathbf{p}^o$ is kept.",
        "Here a second point only has to beat $f_h$, the worst value. The size is the longest "
        "edge.",
    ),
    working=partial(nelder_mead.describe, rules="lodz"),
    asked=first_simplex("lodz")
    | simplex_iteration(1, "p_s p_o f_o p_t f_t operation_lodz new_lodz fnew_lodz size_lodz"),
    draw=_draw_lodz,
    fair=_fair_lodz,
    wishes=(EXPAND, INSIDE),
)

# Tasks 5 and 6


def _draw_probe(draws: Draws, n: int = 2) -> Data:
    step = draws.choice((0.5, 1.5, 2.0, 4.0))
    return {"f": cases.creased(draws, n), "x": cases.somewhere(draws, n), "step": step}


def _probes(f: Any, x: Any, step: float) -> Any:
    """The values along the last axis, after a gain along the first."""
    move = step * np.eye(len(x))[-1]
    here = answers.explore_axes(lambda y: f([*y, x[-1]]), x[:-1], step)
    here = np.append(here, x[-1])
    values = {"start": f(x), "here": f(here), "+λ": f(here + move), "−λ": f(here - move)}
    values["−λ on axis 1"] = f(x - step * np.eye(len(x))[0])
    return partial(cases.holds, **values, further=f(here + 2 * move))


_GAINS = ("further < +λ < here < start", "−λ < here < +λ", "−λ < here = start, here < +λ")
_FAILURES = (
    "here < +λ < start, here < −λ",
    "here < −λ < start, here < +λ",
    "start < +λ, start < −λ",
)
_BOTH = ("−λ < +λ < here", "+λ < −λ < here", "−λ < +λ < here = −λ on axis 1 < start")
_TIES = ("+λ = here < start", "−λ = here < +λ", "−λ < +λ = here", "+λ = here < −λ")

EXPLORE = CodeTask(
    key="explore",
    title="The exploration in code",
    points=2,
    statement=r"""Write `explore_axes(f, x, step)`, the exploration of Hooke-Jeeves with $\lambda$ =
`step`, for any $n$. Return the point $\mathbf{x}_n$ where it ends.""",
    hints=(
        "`for axis in np.eye(len(x)):` runs through the unit vectors.",
        "Compare each trial with the best point so far, and try `-step` only if `+step` failed.",
    ),
    function="explore_axes",
    working=(hooke_jeeves.describe, "found"),
    answer=answers.explore_axes,
    kinds=(
        Kind("axes that gain", _draw_probe, _GAINS, _probes),
        Kind("axes that do not", _draw_probe, _FAILURES, _probes),
        Kind("a gain on both sides", _draw_probe, _BOTH, _probes),
        Kind("ties", _draw_probe, _TIES, _probes, ties=True),
        cases.rescaled(Kind("", _draw_probe, _TIES, _probes, ties=True), "ties", factor=1),
        Kind("more variables", partial(_draw_probe, n=4), _GAINS, _probes),
        cases.rescaled(Kind("", _draw_probe, _GAINS + _FAILURES, _probes)),
    ),
)


def _draw_hooke(draws: Draws, sizes: tuple[int, ...] = (2,), usual: bool = True) -> Data:
    step, beta = (1.0, 0.5) if usual else (draws.choice((1.5, 8.0)), draws.choice((0.25, 0.75)))
    return cases.bowl_and_start(draws, sizes) | {"step": step, "beta": beta}


LOOP = CodeTask(
    key="loop",
    title="Hooke-Jeeves as printed",
    points=3,
    statement=r"""Complete the generator `hooke(f, x, step, beta)`, with the rules as the lecture
prints them. Each iteration explores from $\mathbf{x}$, which gives $\mathbf{x}_n$.

- If $f(\mathbf{x}_n) < f(\mathbf{x})$, then $\mathbf{x}$ becomes $2\mathbf{x}_n - \mathbf{x}_b$ and
  $\mathbf{x}_n$ becomes the base $\mathbf{x}_b$.
- Otherwise $\mathbf{x}$ goes back to the base, and the step is multiplied by `beta`.

Yield the base after every iteration, whether or not it has moved.""",
    hints=(
        "Keep two points, `x` and `base`. They start out equal.",
        "`x, base = 2 * found - base, found` uses the old base before it is replaced.",
    ),
    function="hooke",
    working=(partial(hooke_jeeves.describe, rules="lodz"), "x"),
    answer=answers.hooke,
    kinds=(
        Kind("two variables", _draw_hooke, ("",) * 5),
        Kind("more variables", partial(_draw_hooke, sizes=(3,))),
        Kind("other steps and factors", partial(_draw_hooke, usual=False), ("",) * 5),
        cases.rescaled(Kind("", _draw_hooke)),
        cases.long_run(
            lambda draws: cases.bowl_and_start(draws) | {"step": 0.7321, "beta": 0.7}, ties=True
        ),
    ),
    rounds=12,
)


def _draw_sweep(draws: Draws, n: int = 2, turned: bool = False, usual: bool = True) -> Data:
    axes = np.eye(n)
    if turned:
        axes[:2, :2] = draws.choice(([[0.6, 0.8], [-0.8, 0.6]], [[0.28, -0.96], [0.96, 0.28]]))
    alpha, beta = (3.0, 0.5) if usual else (draws.choice((1.5, 2.5)), draws.choice((0.25, 0.75)))
    given = {"f": cases.creased(draws, n), "x": cases.somewhere(draws, n), "axes": axes.tolist()}
    return given | {"steps": [draws.nonzero(6) / 2 for _ in axes], "alpha": alpha, "beta": beta}


def _trials(f: Any, x: Any, axes: Any, steps: Any, *factors: float) -> Any:
    """The values round the last trial."""
    here = answers.sweep(f, x, axes, np.append(steps[:-1], 0), *factors)[0]
    move = steps[-1] * axes[-1]
    values = {"start": f(x), "here": f(here), "trial": f(here + move), "opposite": f(here - move)}
    return partial(cases.holds, **values)


_TRIALS = ("trial < here < start", "opposite < here < trial < start", "trial < here = start")

SWEEP_CODE = CodeTask(
    key="sweep",
    title="A sweep of Rosenbrock's method in code",
    points=2,
    statement=r"""Write `rosenbrock_sweep(f, x, axes, steps, alpha, beta)`, one sweep as in task 2,
for any $n$. Row $j$ of `axes` is $\mathbf{e}_j$, which may have been rotated, and `steps[j]` is
$\lambda_j$. Only a lower value is a gain. Return the pair (point, steps) after the sweep.""",
    hints=(
        "The trial along axis `j` is `x + steps[j] * axes[j]`, from the best point so far.",
        "Each step is changed exactly once: by `alpha` after a gain, and otherwise by `-beta`.",
    ),
    function="rosenbrock_sweep",
    answer=answers.sweep,
    kinds=(
        Kind("the usual axes", _draw_sweep, _TRIALS, _trials),
        Kind("rotated axes", partial(_draw_sweep, turned=True), _TRIALS, _trials),
        Kind("other factors", partial(_draw_sweep, usual=False), _TRIALS, _trials),
        Kind("ties", _draw_sweep, ("trial = here < start",), _trials, ties=True),
        Kind("more variables", partial(_draw_sweep, n=4, turned=True), _TRIALS, _trials),
        cases.rescaled(Kind("", _draw_sweep, _TRIALS, _trials)),
    ),
)

# Task 7


def _longest(s: Any) -> Any:
    """Along an axis, f(x ± λ) − f(x) = aλ² ± bλ, which is negative for one sign if λ < |b|/a."""
    parabolas = (along(s.f, s.start, axis) for axis in np.eye(2, dtype=int))
    return max(abs(b) / a for a, b, _ in parabolas)


def _fair_longest(s: Any) -> bool:
    return bool(1 < s.longest_step * 2 < 7 and apart([s.longest_step, 1, 2], Fraction(1, 10)))


LONGEST = experiment(
    Question("longest_step", "the λ above which nothing gains", Numbers((), 0.06), _longest),
    Question(
        "failures",
        "the number of explorations that fail",
        COUNT,
        lambda s: sum(s.first / 2**k >= s.longest_step for k in range(20)),
    ),
    key="longest",
    title="When is a step too long?",
    points=2,
    statement=r"""The explorer below runs Hooke-Jeeves on $f = @f$ from $@start$. Above which
$\lambda$ does the first exploration find no gain at all? Answer to within 0.05. Now predict: from
$\lambda = @first$ with $\beta = 0.5$, how many explorations fail before one gains?""",
    hints=(
        r"Put the iteration slider on 1 and raise $\lambda$ until all four probes fail.",
        r"Along one axis $f$ is a parabola, so a probe fails once it goes twice as far as that "
        "parabola's lowest point. One good axis is enough for a gain.",
    ),
    draw=lambda draws: _draw_bowl(draws, spread=8) | {"first": 2 ** draws.integer(5, 9)},
    fair=_fair_longest,
)

EDITIONS = [
    [PATTERN, SWEEPS, ROTATE, LODZ, EXPLORE, LOOP, LONGEST],
    [PATTERN, SWEEPS, ROTATE, LODZ, EXPLORE.worth(1), LOOP.worth(2), SWEEP_CODE, LONGEST],
]
