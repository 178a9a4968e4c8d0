"""Homework 6: line searches, and the methods of Gauss-Seidel, DSC and Powell."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from nmcourse.homework.code import cases
from nmcourse.homework.code.code_task import CodeTask
from nmcourse.homework.hand import lines, slips
from nmcourse.homework.hand.chain import Chain, Quantity, numbered
from nmcourse.homework.hand.forms import POINT, STEP, Numbers
from nmcourse.homework.task import ChainTask, Data
from nmcourse.homework.variants.draws import Draws
from nmcourse.homework.variants.exact import apart, friendly, visible
from nmcourse.homework.variants.functions import (
    Function,
    along,
    linear,
    lowest_along,
    offset,
    quadratic,
)

# Tasks 1 and 2


def _draw_line(draws: Draws) -> Data:
    start, side = draws.integer(-4, 4), draws.nonzero(1)
    square = [1, "square", offset(0, start + side * draws.integer(3, 12))]
    kink = [draws.integer(1, 6), "abs", offset(0, start + side * draws.integer(1, 12))]
    return {"f": Function([square, kink]), "start": start, "step": 1}


def _clear_trail(s: Any, count: int) -> bool:
    places = lines.trail(s.f, s.start, s.step)
    return len(places) == count and apart(s.f(t) for t in places)


def _fair_golden(s: Any) -> bool:
    half = Fraction(1, 2)
    return _clear_trail(s, 5) and apart(s.g_1, half) and apart(s.g_2, half)


GOLDEN = ChainTask(
    key="golden",
    title="Bracket, then golden section",
    points=4,
    statement=r"""Along a line, $f$ takes the values
$$g(t) = @f.$$
Bracket the minimum: from $t = @start$ take a step of 1 downhill, and double the step each time
until $g$ rises. Then make two golden-section reductions of the interval between the bracket's
ends.""",
    hints=(
        "If a step of +1 does not lower $g$, go the other way. The steps are 1, 2, 4, …, each "
        "from the last point, and the bracket is the last three points.",
        "The inner points lie 0.382 and 0.618 of the way along the interval. Cut off the part "
        "beyond the higher of the two.",
        "As a check, one inner point of the second reduction is a point that you have already.",
    ),
    chain=[
        *numbered([lines.BRACKET], "golden"),
        *numbered(lines.GOLDEN, 1, ends="bracket_golden"),
        *numbered(lines.GOLDEN, 2, ends="interval_1"),
    ],
    draw=_draw_line,
    fair=_fair_golden,
)


def _fair_parabola(s: Any) -> bool:
    if not (_clear_trail(s, 5) and apart(s.g_dsc)):
        return False
    return visible(s.midpoint_dsc, s.vertex_dsc, s.vertex_dsc - s.three_dsc[1])


PARABOLA = ChainTask(
    key="parabola",
    title="The line search of DSC",
    points=3,
    statement=r"""Now let
$$g(t) = @f.$$
Bracket as before from $t = @start$, and add the midpoint of the last step. Of the four evenly
spaced points, keep the lowest and its two neighbours, and find the vertex of the parabola through
them.""",
    hints=(
        "The last step was twice the one before, so its midpoint makes three equal gaps.",
        r"For the points $b - h$, $b$, $b + h$ with the values $g_1$, $g_2$, $g_3$, the vertex is "
        r"at $b + \dfrac{h\,(g_1 - g_3)}{2\,(g_1 - 2g_2 + g_3)}$.",
    ),
    chain=numbered(lines.PARABOLA, "dsc"),
    draw=_draw_line,
    fair=_fair_parabola,
)

# Task 3

_AXES = np.eye(2, dtype=int)


def _lowest(f: Any, x: Any, d: Any) -> Any:
    return x + lowest_along(f, x, d) * d


def _draw_valley(draws: Draws) -> Data:
    a, b = draws.choice(((1, 1), (1, 2), (2, 1), (2, 2)))
    cross = draws.nonzero(1) * (1 if a * b == 1 else 2)
    f = quadratic(a, b, cross, draws.nonzero(9), draws.nonzero(9))
    return {"f": f, "start": draws.point(4)}


_POWELL: Chain = [
    Quantity("p1", "the lowest point along d₁", POINT, lambda s: _lowest(s.f, s.start, _AXES[0])),
    Quantity(
        "p2",
        "then the lowest along d₂",
        POINT,
        lambda s: _lowest(s.f, s.p1, _AXES[1]),
        {slips.FROM_ORIGIN: lambda s: s.p1 + _lowest(s.f, s.start, _AXES[1]) - s.start},
    ),
    Quantity(
        "total_move",
        "the total move",
        POINT,
        lambda s: s.p2 - s.start,
        {slips.LAST_LEG: lambda s: s.p2 - s.p1},
    ),
    Quantity(
        "g_move",
        "a, b and c in f(p2 + t·total_move) = at² + bt + c",
        Numbers((3,), tolerance=0.05, polynomial=True),
        lambda s: along(s.f, s.p2, s.total_move),
    ),
    Quantity(
        "t_move",
        "the best t",
        STEP,
        lambda s: -s.g_move[1] / (2 * s.g_move[0]),
        {slips.NO_TWO: lambda s: -s.g_move[1] / s.g_move[0]},
    ),
    Quantity(
        "p3", "the point that ends the iteration", POINT, lambda s: s.p2 + s.t_move * s.total_move
    ),
    Quantity(
        "next_directions",
        "[d₁, d₂] for the next iteration, not normalised",
        Numbers((2, 2)),
        lambda s: np.array([_AXES[1], s.total_move]),
        {slips.WRONG_DROPPED: lambda s: np.array([_AXES[0], s.total_move])},
    ),
]


def _fair_powell(s: Any) -> bool:
    if not (friendly([s.p1, s.p2], 4) and all(1 <= abs(leg) <= 5 for leg in s.total_move)):
        return False
    return visible(s.p1, s.p2, s.p3, s.t_move)


POWELL = ChainTask(
    key="powell",
    title="From Gauss-Seidel to Powell",
    points=5,
    statement=r"""Minimise
$$f(x_1, x_2) = @f$$
from $@start$. First make one sweep of Gauss-Seidel, along $d_1 = (1, 0)$ and then $d_2 = (0, 1)$.
Then finish the iteration as Powell's basic method does: search along the total move, and give the
directions for the next one. Do every line search exactly.""",
    hints=(
        r"Along an axis, set that partial derivative to zero and keep the other coordinate fixed.",
        "The total move runs from the start to the end of the Gauss-Seidel sweep. Put "
        r"$p_2 + t \cdot \text{move}$ into $f$, and collect the powers of $t$.",
        "The oldest direction leaves, the other moves up, and the total move joins at the end.",
    ),
    chain=_POWELL,
    draw=_draw_valley,
    fair=_fair_powell,
)

# Tasks 4 and 5


def _along_line(s: Any) -> float:
    return lines.lowest(lambda t: s.f(s.x + t * s.d))


def _draw_search(draws: Draws) -> Data:
    """A line with one lowest point: f curves only across x1 = x2, so d must not run along that."""
    n = draws.integer(2, 3)
    d = [0.0, 0.0]
    while d[0] == d[1]:
        d = [draws.nonzero(2) * draws.choice((0.125, 1.0)) for _ in range(n)]
    return {"f": cases.kinked(draws, n), "x": cases.somewhere(draws, n), "d": d}


_PLACES = ("the minimum is within one step", "the minimum is ahead", "the minimum is behind")

SEARCH = CodeTask(
    key="search",
    title="A line search in code",
    points=4,
    statement=r"""Write `line_minimum(f, x, d)`, which returns the lowest **point** on the line
$x + t\,d$. The function is convex but may have kinks, and $t$ may be large or negative. Use values
of $f$ only, and find $t$ to within $10^{-5}$.""",
    hints=(
        "Define `g(t)` inside your function. Bracket first and then narrow, as in task 1.",
        "If neither $g(1)$ nor $g(-1)$ is below $g(0)$, the bracket is from −1 to 1.",
        "`while b - a > 1e-6:` find the two inner points, and move one end in to the higher one.",
    ),
    function="line_minimum",
    chain=[
        Quantity("t", "", None, _along_line, {slips.FORWARD_ONLY: lambda s: max(0, _along_line(s))})
    ],
    draw=_draw_search,
    solve=lambda work, f, x, d: x + work(f=f, x=x, d=d).t * d,
    branch=lambda s: _PLACES[0 if abs(s.t) < 1 else 1 if s.t > 0 else 2],
    branches=_PLACES,
    tolerance=1e-3,
    compares=False,
)


def _sweep(s: Any, least: float = -np.inf) -> Any:
    x = s.x
    for axis in np.eye(len(x)):
        x = x + max(least, lowest_along(s.f, x, axis)) * axis
    return x


def _sweeps(work: Any, f: Any, x: Any) -> Iterator[Any]:
    while True:
        x = work(f=f, x=x).new
        yield x


def _draw_sweeps(draws: Draws) -> Data:
    n = draws.integer(2, 3)
    return {"f": cases.bowl(draws, cases.somewhere(draws, n)), "x": cases.somewhere(draws, n)}


_SWEEP_SLIPS = {
    slips.FROM_ORIGIN: lambda s: s.x + [lowest_along(s.f, s.x, e) for e in np.eye(len(s.x))],
    slips.FORWARD_ONLY: lambda s: _sweep(s, least=0),
}

LOOP = CodeTask(
    key="loop",
    title="Gauss-Seidel in code",
    points=2,
    statement="""Complete the generator `coordinates(f, x)`. In each sweep it uses your
`line_minimum` along every axis in turn, and then yields the point once.""",
    hints=(
        "`for axis in np.eye(len(x)):` runs through the unit vectors.",
        "The `yield` belongs inside the `while`, but outside the `for`.",
    ),
    function="coordinates",
    chain=[Quantity("new", "", None, _sweep, _SWEEP_SLIPS)],
    draw=_draw_sweeps,
    solve=_sweeps,
    branch=lambda s: f"{len(s.x)} variables",
    branches=("2 variables", "3 variables"),
    each=2,
    rounds=2,
    tolerance=1e-3,
    compares=False,
)

# Task 6


def _draw_slow(draws: Draws) -> Data:
    a, b, cross = draws.integer(1, 5), draws.integer(1, 5), draws.nonzero(7)
    crease = [draws.integer(2, 5), "abs", linear([1, -1])]
    kinked = Function([crease, [1, "abs", linear([1, 1], draws.nonzero(6))]])
    return {"f": quadratic(a, b, cross, 0, 0), "kinked": kinked, "start": draws.point(4)}


def _ratio(s: Any) -> Any:
    after = _lowest(s.f, _lowest(s.f, s.start, _AXES[0]), _AXES[1])
    return after[1] / s.start[1]


def _fair_slow(s: Any) -> bool:
    x1, x2 = s.start
    return bool(x2 and x1 != x2 and s.kinked(s.stuck_at) > 0 and 3 <= s.pass_factor * 10 <= 9)


SLOW = ChainTask(
    key="slow",
    title="Slow in a valley, stuck on a kink",
    points=2,
    kind="experiment",
    statement=r"""Run Gauss-Seidel from $@start$, in the explorer below or in your head.

1. On $f = @f$, each sweep multiplies $x_2$ by the same factor. What is it, to two decimals or more?
2. On $f = @kinked$, the method stops at a point that is not the minimum. Which?""",
    hints=(
        "Step through two sweeps, and divide the later $x_2$ by the earlier.",
        "For the second function, sketch $f$ along the first axis. It has two kinks, and the "
        "lowest point is at the sharper one. From there, does any move along an axis help?",
    ),
    chain=[
        Quantity("pass_factor", "the factor of one sweep", STEP, _ratio),
        Quantity("stuck_at", "the point where it stops", POINT, lambda s: s.start[[1, 1]]),
    ],
    draw=_draw_slow,
    fair=_fair_slow,
)

TASKS = [GOLDEN, PARABOLA, POWELL, SEARCH, LOOP, SLOW]
