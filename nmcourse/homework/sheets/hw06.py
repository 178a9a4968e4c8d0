"""Homework 6: line searches, and the methods of Gauss-Seidel, DSC and Powell."""

from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from nmcourse.homework.code import answers, cases
from nmcourse.homework.code.cases import Kind
from nmcourse.homework.code.code_task import CodeTask
from nmcourse.homework.hand_task import HandTask, Question, experiment, iteration
from nmcourse.homework.task import Data
from nmcourse.homework.variants.draws import Draws
from nmcourse.homework.variants.exact import apart, friendly, visible
from nmcourse.homework.variants.functions import (
    Function,
    linear,
    lowest_along,
    offset,
    quadratic,
)
from nmlib.working import lines
from nmlib.working.forms import Numbers
from nmlib.working.methods import gauss_seidel, powell

# Tasks 1 and 2


def _draw_line(draws: Draws) -> Data:
    start, side = draws.integer(-4, 4), draws.nonzero(1)
    square = [1, "square", offset(0, start + side * draws.integer(3, 12))]
    kink = [draws.integer(1, 6), "abs", offset(0, start + side * draws.integer(1, 12))]
    return {"f": Function([square, kink]), "start": start, "step": 1}


def _clear_trail(s: Any, count: int) -> bool:
    places = lines.trail(s.f, s.t0, s.step)
    return len(places) == count and apart(s.f(t) for t in places)


def _fair_golden(s: Any) -> bool:
    half = Fraction(1, 2)
    return _clear_trail(s, 5) and apart(s.g_1, half) and apart(s.g_2, half)


GOLDEN = HandTask(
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
    working=partial(lines.line_search, by="golden"),
    known_as={"start": "t0"},
    asked=iteration(1, bracket_golden="bracket", inner_1="inner", g_1="g", interval_1="interval")
    | iteration(2, inner_2="inner", g_2="g", interval_2="interval"),
    draw=_draw_line,
    fair=_fair_golden,
)


def _fair_parabola(s: Any) -> bool:
    if not (_clear_trail(s, 5) and apart(s.g_dsc)):
        return False
    return visible(s.midpoint_dsc, s.vertex_dsc, s.vertex_dsc - s.three_dsc[1])


PARABOLA = HandTask(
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
    working=partial(lines.line_search, by="parabola"),
    known_as={"start": "t0"},
    asked=iteration(1, bracket_dsc="bracket", midpoint_dsc="midpoint", three_dsc="three")
    | iteration(1, g_dsc="g", vertex_dsc="vertex"),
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


def _fair_powell(s: Any) -> bool:
    if not (friendly([s.p1, s.p2], 4) and all(1 <= abs(leg) <= 5 for leg in s.total_move)):
        return False
    return visible(s.p1, s.p2, s.p3, s.t_move)


POWELL = HandTask(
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
    working=partial(powell.describe, rules="basic"),
    asked=iteration(1, p1="after_1", p2="after_2", total_move="move", g_move="g_move")
    | iteration(1, t_move="t_move", p3="x", next_directions="directions"),
    called={
        "g_move": "a, b and c in f(p2 + t·total_move) = at² + bt + c",
        "t_move": "the best t",
        "next_directions": "[d₁, d₂] for the next iteration",
    },
    draw=_draw_valley,
    fair=_fair_powell,
)

# Tasks 4 and 5


def _draw_search(draws: Draws, distances: tuple[float, ...]) -> Data:
    """A line that passes near the minimum of f, about one of these distances from x."""
    n, t = draws.integer(2, 3), draws.choice(distances) * draws.integer(64, 128) / 64
    d = draws.shuffled([draws.nonzero(1), *(k / 2 for k in draws.point(1, n - 1))])
    centre = cases.somewhere(draws, n, 10)
    x = [round(c + draws.integer(-1, 1) / 10 - t * k, 3) for c, k in zip(centre, d, strict=True)]
    return {"f": draws.choice((cases.kinked, cases.bowl))(draws, centre), "x": x, "d": d}


def _search_kind(name: str, *distances: float) -> Kind:
    """Two cases near each distance."""

    def meets(f: Any, x: Any, d: Any) -> Any:
        t = (answers.line_minimum(f, x, d) - x) @ d / (d @ d)
        return {f"t is near {k:g}": 1 < t / k < 2 for k in distances}.get

    situations = [f"t is near {k:g}" for k in distances] * 2
    return Kind(name, partial(_draw_search, distances=distances), situations, meets, ties=True)


def _draw_level(draws: Draws) -> Data:
    centre, t = draws.point(3), draws.choice((0.5, -0.5, 2, -2))
    return {"f": cases.bowl(draws, centre, 0.25), "x": [centre[0] - t, centre[1]], "d": [1, 0]}


def _level(f: Any, x: Any, d: Any) -> Any:
    return partial(cases.holds, **{f"g({t})": f(x + t * d) for t in range(-3, 4)})


_LEVEL = ("g(0) = g(1)", "g(0) = g(-1)", "g(1) = g(3)", "g(-1) = g(-3)")

SEARCH = CodeTask(
    key="search",
    title="A line search in code",
    points=4,
    statement=r"""Write `line_minimum(f, x, d)`, which returns the lowest **point** on the line
$x + t\,d$. The function is convex but may have kinks, and $t$ may be negative or in the
millions. Use values of $f$ only, and find $t$ to within $10^{-5}$.""",
    hints=(
        "Define `g(t)` inside your function. Bracket first and then narrow, as in task 1.",
        "If neither $g(1)$ nor $g(-1)$ is below $g(0)$, the bracket is from −1 to 1.",
        "`while b - a > 1e-6:` find the two inner points, and move one end in to the higher one.",
    ),
    function="line_minimum",
    answer=answers.line_minimum,
    kinds=(
        _search_kind("a minimum within one step", 0.2, 0.5, -0.2, -0.5),
        _search_kind("a minimum ahead", 1, 2, 5, 10),
        _search_kind("a minimum behind", -1, -2, -5, -10),
        _search_kind("a minimum far away", 3000, -1.5e6, 1.5e6),
        Kind("ties", _draw_level, _LEVEL, _level, ties=True),
        cases.rescaled(_search_kind("", 2, -2)),
    ),
    tolerance=2e-5,
    relative=False,
)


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
    working=(gauss_seidel.describe, "x"),
    answer=answers.repeated(answers.axis_sweep),
    kinds=(
        Kind("two variables", cases.bowl_and_start, ties=True),
        Kind("more variables", partial(cases.bowl_and_start, sizes=(3, 4)), ties=True),
        cases.long_run(cases.valley_and_start, rounds=25, ties=True),
        cases.short_steps(cases.bowl_and_start),
        cases.rescaled(Kind("", cases.bowl_and_start, ("",), ties=True)),
        Kind("two variables", cases.level_start, ("the first axis gives no gain",), ties=True),
    ),
    rounds=3,
    tolerance=1e-3,
)


def _draw_dsc(draws: Draws, steps: tuple[float, ...] = (1.0,), reach: int = 12) -> Data:
    centre = draws.point(reach)
    kink = [draws.integer(1, 6), "abs", offset(0, centre[0] + draws.integer(-2, 2))]
    f = Function([[1, "square", offset(0, centre[0])], kink, [1, "abs", offset(1, centre[1])]])
    d = [draws.nonzero(1), draws.integer(-2, 2)]
    return {"f": f, "x": draws.point(3), "d": d, "step": draws.choice(steps)}


def _draw_ridge(draws: Draws) -> Data:
    """The start may lie on a ridge, so that g falls both ways."""
    case = _draw_dsc(draws, reach=3)
    ridge = [-draws.integer(0, 12), "abs", offset(0, case["x"][0])]
    return case | {"f": Function([*case["f"].terms, ridge])}


def _draw_terrace(draws: Draws) -> Data:
    """g is level from t = 1 to 3, and then falls further. On a convex line, no tie would show."""
    case, kinks = _draw_dsc(draws), ((1, 1), (-1, 3), (2, draws.integer(7, 12)))
    terms = [[w, "abs", offset(0, case["x"][0] + t * case["d"][0])] for w, t in kinks]
    return case | {"f": Function(terms)}


def _places(f: Any, x: Any, d: Any, step: float) -> Any:
    """Which way the search goes, and the values at its last two points and between them."""
    *_, middle, last = answers.trail(lambda t: f(x + t * d), step)
    places = {"last": last, "last but one": middle, "midpoint": (middle + last) / 2}
    places |= {"g(0)": 0, "g(step)": step, "g(−step)": -step, "g(1)": 1}
    return partial(cases.holds, **{name: f(x + t * d) for name, t in places.items()})


_AHEAD = [
    f"g(step) < g(0), {pair}" for pair in ("midpoint < last but one", "last but one < midpoint")
]
_BEHIND = [situation.replace("step", "−step") for situation in _AHEAD]

DSC_CODE = CodeTask(
    key="dsc",
    title="The line search of DSC in code",
    points=3,
    statement=r"""Write `parabola_point(f, x, d, step)`, which does task 2 on $g(t) = f(x + t\,d)$
from $t = 0$, and returns the **point** $x + t\,d$ at the parabola's vertex.

- The first step is `step` if that lowers $g$, and otherwise `-step`. If neither does, the parabola
  goes through `-step`, 0 and `step`.
- The step doubles for as long as $g$ falls. An equal value is no fall.
- The midpoint becomes the middle one of the three points only if it is the lowest.""",
    hints=(
        "Keep the last three values of $t$. Their gaps are $h$ and $2h$, and $h$ may be negative.",
        "The vertex needs only the middle point and $h$. Its formula holds for either sign of $h$.",
    ),
    function="parabola_point",
    answer=answers.parabola_point,
    kinds=(
        Kind("a minimum ahead", _draw_dsc, _AHEAD * 2, _places),
        Kind("a minimum behind", _draw_dsc, _BEHIND * 2, _places),
        Kind(
            "a rise or a fall both ways",
            _draw_ridge,
            ("g(0) < g(step) < g(−step)", "g(−step) < g(step) < g(0)"),
            _places,
        ),
        Kind("a minimum far away", partial(_draw_dsc, reach=900), _AHEAD + _BEHIND, _places),
        Kind(
            "other steps",
            partial(_draw_dsc, steps=(0.125, 3.0), reach=3),
            (*_AHEAD, *_BEHIND, "g(step) < g(0) < g(1)", "g(1) < g(0) < g(step)"),
            _places,
        ),
        Kind(
            "ties",
            partial(_draw_dsc, steps=(1.0, 2.0), reach=6),
            ("last = last but one < g(0)", "g(step) = g(0)", "g(−step) = g(0)") * 2,
            _places,
            ties=True,
        ),
        Kind("ties", _draw_terrace, ("g falls again after an equal value",), ties=True),
        cases.rescaled(Kind("", _draw_dsc, _AHEAD + _BEHIND, _places)),
    ),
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


SLOW = experiment(
    Question("pass_factor", "the factor of one sweep", Numbers(tolerance=0.0051), _ratio),
    Question("stuck_at", "the point where it stops", Numbers((2,)), lambda s: s.start[[1, 1]]),
    key="slow",
    title="Slow in a valley, stuck on a kink",
    points=2,
    statement=r"""Run Gauss-Seidel from $@start$, in the explorer below or in your head.

1. On $f = @f$, each sweep multiplies $x_2$ by the same factor. What is it, to two decimals or more?
2. On $f = @kinked$, the method stops at a point that is not the minimum. Which?""",
    hints=(
        "Step through two sweeps, and divide the later $x_2$ by the earlier.",
        "For the second function, sketch $f$ along the first axis. It has two kinks, and the "
        "lowest point is at the sharper one. From there, does any move along an axis help?",
    ),
    draw=_draw_slow,
    fair=_fair_slow,
)

EDITIONS = [
    [GOLDEN, PARABOLA, POWELL, SEARCH, LOOP, SLOW],
    [GOLDEN, PARABOLA, POWELL, SEARCH.worth(2), LOOP.worth(1), DSC_CODE, SLOW],
]
