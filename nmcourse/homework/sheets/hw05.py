"""Homework 5: Hooke-Jeeves, Rosenbrock's method and Nelder-Mead, as taught in Łódź."""

from fractions import Fraction
from typing import Any

import numpy as np

from nmcourse.homework.code import cases
from nmcourse.homework.code.code_task import CodeTask
from nmcourse.homework.hand import simplex, slips
from nmcourse.homework.hand.chain import Chain, Quantity, numbered, part
from nmcourse.homework.hand.forms import COUNT, NUMBER, POINT, Numbers
from nmcourse.homework.hand.probing import (
    EXPLORATION,
    ROTATION,
    SWEEP,
    bases,
    pattern_search,
    probes,
)
from nmcourse.homework.hand.simplex import EXPAND, INSIDE, USUAL
from nmcourse.homework.task import ChainTask, Data
from nmcourse.homework.variants.draws import Draws
from nmcourse.homework.variants.exact import apart, norm, visible
from nmcourse.homework.variants.functions import along, quadratic


def _draw_bowl(draws: Draws, spread: int = 14) -> Data:
    a, b = draws.integer(1, 3), draws.integer(2, 3)
    f = quadratic(a, b, draws.nonzero(1), draws.nonzero(spread), draws.nonzero(spread))
    return {"f": f, "start": draws.point(4)}


# Task 1

_ONE = numbered(pattern_search(), "a", x0="start", base="start")
_TWO = numbered(pattern_search(), "b", x0="pattern_a", base="x2_a")


def _fair_pattern(s: Any) -> bool:
    """Two gains, by the printed test and the usual one alike, from six probes with no tie."""
    one, two = part(s, _ONE), part(s, _TWO)
    if not (one.f2 < one.f0 and two.f2 < two.f0 and two.f2 < one.f2):
        return False
    tried = [
        probes(s.f, x, axis, s.step) for t in (one, two) for axis, x in enumerate((t.x0, t.x1))
    ]
    if sum(len(values) - 1 for values in tried) != 6 or not all(map(apart, tried)):
        return False
    return all(visible(t.f0, t.x1, t.x2, t.f2, t.pattern) and all(t.x2 - t.x0) for t in (one, two))


PATTERN = ChainTask(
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
    chain=[*_ONE, *_TWO],
    draw=lambda draws: _draw_bowl(draws, spread=20) | {"step": 1},
    fair=_fair_pattern,
)

# Task 2

_SWEEPS = [
    numbered(SWEEP, 1, x="start", lam="steps", new="x_1", new_lam="lambda_1"),
    numbered(SWEEP, 2, x="x_1", lam="lambda_1", new="x_2", new_lam="lambda_2"),
    numbered(SWEEP, 3, x="x_2", lam="lambda_2", new="x_3", new_lam="lambda_3"),
]


def _draw_sweeps(draws: Draws) -> Data:
    factors = {"alpha": draws.integer(2, 3), "beta": Fraction(1, 2)}
    return _draw_bowl(draws) | {"steps": [1, 1], **factors}


def _fair_sweeps(s: Any) -> bool:
    """Two sweeps gain and the third does not, and both axes have moved."""
    sweeps = [part(s, chain) for chain in _SWEEPS]
    for sweep, gains in zip(sweeps, (True, True, False), strict=True):
        if any(sweep.new - sweep.x) != gains:
            return False
    for sweep in sweeps:
        between = np.array([sweep.new[0], sweep.x[1]])
        for x, move in zip((sweep.x, between), np.diag(sweep.lam), strict=True):
            if not apart([s.f(x), s.f(x + move)]):
                return False
    return all(s.s_total) and visible(s.x_1, s.x_2, s.s_total - s.lambda_3)


SWEEPS = ChainTask(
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
    chain=[
        *(quantity for chain in _SWEEPS for quantity in chain),
        Quantity(
            "s_total",
            "the total move along each axis",
            POINT,
            lambda s: s.x_3 - s.start,
            {slips.LAST_STEPS: lambda s: s.lambda_3},
        ),
    ],
    draw=_draw_sweeps,
    fair=_fair_sweeps,
)

# Task 3


def _draw_rotation(draws: Draws) -> Data:
    cos, sin = (Fraction(k * draws.nonzero(1), 5) for k in draws.shuffled([3, 4]))
    return {"e1": [cos, sin], "e2": [-sin, cos], "moves": [draws.nonzero(8), draws.nonzero(8)]}


ROTATE = ChainTask(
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
    chain=ROTATION,
    draw=_draw_rotation,
    fair=lambda s: min(map(abs, s.moves)) >= 2,
)

# Task 4

_LETTERS = {"xbar": "p_s", "xr": "p_o", "fr": "f_o", "xt": "p_t", "ft": "f_t"}
_LODZ: Chain = numbered([*simplex.ordering(), *simplex.iteration("lodz")], "lodz", **_LETTERS)


def _draw_lodz(draws: Draws) -> Data:
    f = _draw_bowl(draws, spread=8)["f"]
    return {"f": f, "start": simplex.unsorted_triangle(draws, f, 2, roam=2), **USUAL}


def _fair_lodz(s: Any) -> bool:
    """A second point is kept that Minho's rules would refuse."""
    step = part(s, _LODZ)
    if step.operation != s.wish or simplex.decide(step, "minho") == s.wish:
        return False
    return simplex.clear(step) and norm(step.new[0]) * 5 >= 7


LODZ = ChainTask(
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
    chain=[
        *_LODZ,
        Quantity(
            "size_lodz",
            "the size that this lecture's stopping test measures",
            NUMBER,
            lambda s: simplex.diameter(s.new_lodz),
            {slips.OTHER_SIZE: lambda s: simplex.reach(s.new_lodz) / max(1, norm(s.new_lodz[0]))},
        ),
    ],
    draw=_draw_lodz,
    fair=_fair_lodz,
    wishes=(EXPAND, INSIDE),
)

# Tasks 5 and 6


def _draw_probe(draws: Draws) -> Data:
    n = draws.integer(2, 3)
    f = cases.bowl(draws, [k / 10 for k in draws.point(29, n)])
    return {"f": f, "x": cases.somewhere(draws, n), "step": draws.choice((0.5, 1.0, 2.0, 4.0))}


def _moves(s: Any) -> str:
    signs = set(np.sign(s.found - s.x0).tolist())
    return _MOVES[0] if signs == {0} else _MOVES[1] if 0 in signs else _MOVES[2 + (-1 in signs)]


_MOVES = ("no axis gains", "only some axes gain", "+λ gains on every axis", "−λ is needed")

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
    chain=EXPLORATION[:1],
    draw=_draw_probe,
    solve=lambda work, f, x, step: work(f=f, x0=x, step=step).found,
    branch=_moves,
    branches=_MOVES,
)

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
    chain=EXPLORATION,
    draw=lambda draws: _draw_probe(draws) | {"beta": draws.choice((0.5, 0.25))},
    solve=bases,
    branch=lambda s: "a gain at once" if s.gain else "no gain at first",
    branches=("a gain at once", "no gain at first"),
    rounds=7,
)

# Task 7


def _longest(s: Any) -> Any:
    """Along an axis, f(x ± λ) − f(x) = aλ² ± bλ, which is negative for one sign if λ < |b|/a."""
    parabolas = (along(s.f, s.start, axis) for axis in np.eye(2, dtype=int))
    return max(abs(b) / a for a, b, _ in parabolas)


def _fair_longest(s: Any) -> bool:
    return bool(1 < s.longest_step * 2 < 7 and apart([s.longest_step, 1, 2], Fraction(1, 10)))


LONGEST = ChainTask(
    key="longest",
    title="When is a step too long?",
    points=2,
    kind="experiment",
    statement=r"""The explorer below runs Hooke-Jeeves on $f = @f$ from $@start$. Above which
$\lambda$ does the first exploration find no gain at all? Answer to within 0.05. Now predict: from
$\lambda = @first$ with $\beta = 0.5$, how many explorations fail before one gains?""",
    hints=(
        r"Put the iteration slider on 1 and raise $\lambda$ until all four probes fail.",
        r"Along one axis $f$ is a parabola, so a probe fails once it goes twice as far as that "
        "parabola's lowest point. One good axis is enough for a gain.",
    ),
    chain=[
        Quantity("longest_step", "the λ above which nothing gains", Numbers((), 0.06), _longest),
        Quantity(
            "failures",
            "the number of explorations that fail",
            COUNT,
            lambda s: sum(s.first / 2**k >= s.longest_step for k in range(20)),
        ),
    ],
    draw=lambda draws: _draw_bowl(draws, spread=8) | {"first": 2 ** draws.integer(5, 9)},
    fair=_fair_longest,
)

TASKS = [PATTERN, SWEEPS, ROTATE, LODZ, EXPLORE, LOOP, LONGEST]
