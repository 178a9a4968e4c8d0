"""Homework 7: stationary points, and DSC and golden section in one variable."""

from fractions import Fraction
from functools import partial
from itertools import count, islice, product
from typing import Any

import numpy as np

from nmcourse.homework.code import answers, cases
from nmcourse.homework.code.cases import Kind
from nmcourse.homework.code.code_task import CodeTask
from nmcourse.homework.hand_task import HandTask, Question, experiment, iteration
from nmcourse.homework.sheets import stationary
from nmcourse.homework.task import Data, Matrix
from nmcourse.homework.variants.draws import Draws
from nmcourse.homework.variants.exact import apart, friendly, visible
from nmcourse.homework.variants.functions import Function, expanded, linear, offset
from nmlib.working.description import Working
from nmlib.working.forms import COUNT, Numbers
from nmlib.working.methods import dsc_1d, golden_section
from nmlib.working.numbers import root
from nmlib.working.tools import stack

# Tasks 1 and 2


def _as_they_are(*keys: str) -> Any:
    return iteration(1, **{key: key for key in keys})


def _draw_cubic(draws: Draws) -> Data:
    """Where ∂f/∂x₂ = 0, x₂ = slope·x₁ + height and ∂f/∂x₁ = 3·lead·(x₁ − a)(x₁ − b)."""
    lead, bend, slope = draws.nonzero(2), draws.nonzero(3), draws.nonzero(1)
    (a, b), height = draws.point(4), draws.integer(-3, 3)
    cross = -2 * bend * slope
    square = (-3 * lead * (a + b) - cross * slope) // 2
    f = expanded(
        [lead, [0, 0, 0]], [square, [0, 0]], [cross, [0, 1]], [bend, [1, 1]],
        [3 * lead * a * b - cross * height, [0]], [-2 * bend * height, [1]],
    )  # fmt: skip
    return {"f": f} if a != b and lead * (a + b) % 2 == 0 else _draw_cubic(draws)


def _fair_points(s: Any) -> bool:
    if (s.kind_A, s.kind_B) != s.wish or not all([*s.minors_A, *s.minors_B]):
        return False
    largest = max(abs(coefficient) for coefficient, _ in s.f.terms[0][2])
    return visible(s.point_A, s.point_B) and largest <= 30


POINTS = HandTask(
    key="points",
    title="Find and classify the stationary points",
    points=4,
    statement=r"""The function
$$f(x_1, x_2) = @f$$
has two stationary points. Call the one with the smaller $x_1$ A, and the other B. Find them. At
each, give the Hessian, its leading minors $(\Delta_1, \Delta_2)$, and the kind of point.""",
    hints=(
        r"$\partial f/\partial x_2 = 0$ gives $x_2$ in terms of $x_1$. Put that into "
        r"$\partial f/\partial x_1 = 0$, which leaves a quadratic with whole roots.",
        r"$\Delta_1$ is the top left entry of the Hessian, and $\Delta_2$ is its determinant.",
        r"The signs $(+, +)$ mean a minimum and $(-, +)$ a maximum. $\Delta_2 < 0$ means a saddle.",
    ),
    working=stationary.from_cubic,
    asked=_as_they_are("point_A", "point_B", "hessian_A", "minors_A", "kind_A")
    | _as_they_are("hessian_B", "minors_B", "kind_B"),
    draw=_draw_cubic,
    fair=_fair_points,
    wishes=tuple(
        pair for kind in ("minimum", "maximum") for pair in ((kind, "saddle"), ("saddle", kind))
    ),
)


def _draw_hessians(draws: Draws) -> Data:
    """A definite matrix, a saddle that its diagonal does not give away, and a singular matrix."""

    def banded(diagonal: list[int], upper: int, lower: int) -> Matrix:
        rows = np.diag(diagonal) + np.diag([upper, lower], 1) + np.diag([upper, lower], -1)
        return Matrix((draws.nonzero(1) * rows).tolist())

    definite = banded([draws.integer(3, 6) for _ in range(3)], draws.nonzero(2), draws.nonzero(2))
    saddle = banded([draws.integer(1, 4) for _ in range(3)], draws.nonzero(4), draws.nonzero(4))
    size, ratio = draws.integer(1, 2), draws.nonzero(2)
    singular = banded([size, size * ratio**2, draws.nonzero(6)], size * ratio, 0)
    return dict(zip("PQR", draws.shuffled([definite, saddle, singular]), strict=True))


def _fair_hessians(s: Any) -> bool:
    regular = [s[f"kind_{tag}"] for tag in "PQR" if all(s[f"minors_{tag}"])]
    return len(regular) == 2 and regular.count("saddle") == 1


def _other_matrices(data: Data, given: Data) -> bool:
    """Δ₁ needs no arithmetic, so two that are wrong belong to other matrices."""
    written = [(given.get(f"minors_{tag}"), data[tag]) for tag in "PQR"]
    return sum(minors[0] != matrix[0][0] for minors, matrix in written if minors) > 1


HESSIANS = HandTask(
    key="hessians",
    title="What the Hessian can tell",
    points=2,
    statement=r"""A function of three variables has the stationary points P, Q and R, where
$$\nabla^2 f(P) = @P, \quad \nabla^2 f(Q) = @Q, \quad \nabla^2 f(R) = @R.$$
For each, give the leading minors $(\Delta_1, \Delta_2, \Delta_3)$, and say what the Hessian shows
the point to be.""",
    hints=(
        r"If $\Delta_3 \ne 0$, then $(+, +, +)$ is a minimum, $(-, +, -)$ is a maximum, and any "
        "other signs are a saddle.",
        r"If $\Delta_3 = 0$, the minors do not settle it. Eigenvalues of both signs still mean a "
        "saddle. Otherwise the test cannot decide.",
        r"In the singular matrix, the last diagonal entry is an eigenvalue. The other two belong "
        r"to the $2 \times 2$ block: one is 0, and they add up to that block's diagonal.",
    ),
    working=stationary.from_hessians,
    asked=_as_they_are(*(f"{key}_{tag}" for tag in "PQR" for key in ("minors", "kind"))),
    draw=_draw_hessians,
    fair=_fair_hessians,
    foreign=_other_matrices,
)

# Tasks 3 and 4


def _cubic(*coefficients: int) -> Function:
    """From the coefficients of x³, x² and x."""
    return expanded(*([c, [0] * (3 - k)] for k, c in enumerate(coefficients)))


def _draw_hill(draws: Draws) -> Data:
    """A cubic whose top is a few steps from the start, with its trough well beyond the search."""
    side, lead, top = draws.nonzero(1), draws.nonzero(1), draws.nonzero(4)
    square = -3 * lead * top - draws.integer(12, 24)
    slope = -top * (3 * lead * top + 2 * square) + draws.integer(-9, 9)
    start, eps = top - side * draws.integer(2, 5), Fraction(draws.choice((1, 2, 2, 3)), 4)
    given = {"f": _cubic(lead, square, slope), "start": [start]}
    return given | {"step": 1, "beta": Fraction(1, 2), "eps": eps}


def _fair_dsc(s: Any) -> bool:
    """Two doublings, a vertex on a tenth, and then a rise both ways."""
    one, two = s(1), s(2)
    if one.direction != s.wish[0] or one.f_double_2 is None or one.f_double_2 <= one.f_double_1:
        return False
    if (s.midpoint_1 == s.three_1[1]) != s.wish[1] or not friendly(s.vertex_1, 20):
        return False
    first = [one.f_x, one.f_ahead, one.f_double_1, one.f_double_2, s.f(s.midpoint_1)]
    if not (apart(first) and two.direction == "neither" and apart(s.values_2)):
        return False
    moves = s.vertex_1 - s.three_1[1], s.vertex_2 - s.vertex_1
    return visible(s.midpoint_1, s.vertex_1, s.vertex_2, moves[0]) and abs(moves[1][0]) * 20 >= 1


DSC = HandTask(
    key="dsc",
    title="A maximum by DSC",
    points=5,
    statement=r"""Maximise
$$F(x) = @f$$
by two iterations of DSC from $x = @start$, with $\delta = @step$, $M = @beta$ and
$\varepsilon = @eps$. Minimise $f = -F$, and give the values of $f$. The method stops when
$\Delta \le \varepsilon$.""",
    hints=(
        r"Try $x + \delta$ first, and $x - \delta$ only if $f$ rose. Double the step until $f$ "
        "rises, and then add the midpoint of the last step.",
        r"Keep the lower inner point with its two neighbours, $\Delta$ apart. The vertex is "
        r"$x_2 + \dfrac{\Delta\,(f_1 - f_3)}{2\,(f_3 - 2f_2 + f_1)}$.",
        r"Iteration 2 starts at the vertex, with the first step $M\delta$. If $f$ rises on both "
        "sides, you have the three points already.",
    ),
    working=dsc_1d.describe,
    known_as={"step": "first_step"},
    asked=iteration(1, search_1="bracket", midpoint_1="midpoint", three_1="three", values_1="g")
    | iteration(1, spacing_1="size", vertex_1="x", stop_1="stop")
    | iteration(2, step_2="step", three_2="three", values_2="g", vertex_2="x", stop_2="stop"),
    called={
        "values_1": "f at those three",
        "spacing_1": "Δ, the gap between them",
        "vertex_1": "the parabola's vertex",
        "step_2": "δ, the first step",
        "values_2": "f at those three",
        "vertex_2": "the parabola's vertex",
    },
    draw=_draw_hill,
    fair=_fair_dsc,
    wishes=tuple(product(("right", "left"), (True, False))),
    maximum=True,
)


def _draw_valley(draws: Draws) -> Data:
    """A cubic that is convex over the interval."""
    a, lead = draws.integer(-4, 2), draws.nonzero(1)
    b = a + draws.integer(3, 6)
    square = max(-3 * lead * a, -3 * lead * b) + draws.integer(0, 3)
    low = draws.integer(a, b)
    slope = -low * (3 * lead * low + 2 * square) + draws.integer(-5, 5)
    eps = Fraction(draws.integer(2, 5), 2)
    return {"f": _cubic(lead, square, slope), "start": [a, b], "eps": eps}


def _fair_golden(s: Any) -> bool:
    if (s(1).operation, s(2).operation) != s.wish or s(1).stop:
        return False
    if not apart([s(1).size, s.width, s.eps]):
        return False
    falls, rises = (s.f.gradient([end])[0] for end in s.start)
    return falls < 0 < rises and all(apart(g, Fraction(1)) for g in (s.heights_1, s.heights_2))


GOLDEN = HandTask(
    key="golden",
    title="Golden section with a stopping test",
    points=3,
    statement=r"""The function
$$f(x) = @f$$
has one minimum between the ends $(a, b) = @start$. Make two iterations of golden section. Is
$b - a \le \varepsilon = @eps$ after the second?""",
    hints=(
        r"The inner points are $a + 0.382\,(b - a)$ and $b - 0.382\,(b - a)$. Cut off what lies "
        "beyond the higher of the two.",
        "The lower inner point is an inner point of the next interval too, so iteration 2 needs "
        "only one new value.",
    ),
    working=golden_section.describe,
    asked=iteration(1, inner_1="inner", heights_1="g", interval_1="interval")
    | iteration(2, inner_2="inner", heights_2="g", interval_2="interval")
    | iteration(2, width="size", stop_golden="stop"),
    draw=_draw_valley,
    fair=_fair_golden,
    wishes=tuple(product(("keep_left", "keep_right"), repeat=2)),
)

# Tasks 5 and 6


def _draw_step(draws: Draws, steps: tuple[float, ...] = (1.0,), reach: int = 12) -> Data:
    centre = draws.integer(-reach, reach)
    kink = [draws.integer(1, 6), "abs", offset(0, centre + draws.integer(-2, 2))]
    f = Function([[1, "square", offset(0, centre)], kink])
    return {"f": f, "x": draws.integer(-6, 6) / 2, "step": draws.choice(steps)}


def _draw_uneven(draws: Draws) -> Data:
    """A function with a ridge or a level stretch."""
    a, b, c = (offset(0, centre) for centre in draws.point(4, 3))
    if draws.integer(0, 1):
        floor = [1, "plain", linear([], draws.integer(3, 9))]
        f = Function([[1, "abs", a], [draws.integer(1, 3), "abs", b], floor], largest=True)
    else:
        f = Function([[2, "abs", a], [draws.integer(2, 3), "abs", b], [-3, "abs", c]])
    return {"f": f, "x": float(draws.integer(-6, 6)), "step": draws.choice((0.5, 1.0, 2.0))}


def _places(f: Any, x: float, step: float) -> Any:
    """The values round the start, at the search's last points, and at the midpoint."""
    *_, before, middle, last = answers.dsc_search(f, x, step)
    places = {"f(x)": x, "f(x + δ)": x + step, "f(x − δ)": x - step, "f(x + 1)": x + 1}
    places |= {"last but two": before, "last but one": middle, "midpoint": (middle + last) / 2}
    values = {name: f(place) for name, place in places.items()}
    return partial(cases.holds, **values, **{"Δ": abs(middle - before), "2": 2})


_RIGHT = [
    f"f(x + δ) < f(x), {pair}" for pair in ("midpoint < last but one", "last but one < midpoint")
]
_LEFT = [f"{situation.replace('+', '−')}, f(x) < f(x + δ)" for situation in _RIGHT]
_NEITHER = ("f(x) < f(x + δ) < f(x − δ)", "f(x) < f(x − δ) < f(x + δ)")
_TIES = (
    "f(x) = f(x + δ) < f(x − δ)",
    "f(x) = f(x − δ) < f(x + δ)",
    "f(x − δ) < f(x) = f(x + δ)",
    "last but two = last but one < f(x)",
    "midpoint = last but one < last but two",
    "midpoint = last but one = last but two, Δ < 2",
    "midpoint = last but one = last but two, 2 < Δ",
)


def _one_step(f: Any, x: Any, step: float) -> Working:
    w = dsc_1d.describe(f, np.array([x]), step=step)
    w.line("result", "", "the vertex and Δ", None, stack([w["x"][0], w["size"]]))
    return w


STEP = CodeTask(
    key="step",
    title="An iteration of DSC in code",
    points=3,
    statement=r"""Write `dsc_step(f, x, step)`, one iteration of DSC from the number `x` with
$\delta$ = `step`. Return the pair (vertex, $\Delta$), where $\Delta > 0$.

- Go right if $f(x + \delta) \le f(x)$, or else left if $f(x - \delta) \le f(x)$. If neither holds,
  those are the three points.
- The step doubles until $f$ rises. An equal value is no rise.
- The midpoint becomes the middle point only if it is lower than the other inner point.
- Three equal values have no vertex. Return the middle point in its place.""",
    hints=(
        "Keep the last point before the rise, and the step that led to it. That step's length is "
        r"$\Delta$, and one more such step gives the midpoint.",
        "The vertex formula holds for a negative gap too, so only the returned Δ needs `abs`.",
    ),
    function="dsc_step",
    working=(_one_step, "result"),
    answer=answers.dsc_step,
    kinds=(
        Kind("a minimum to the right", _draw_step, _RIGHT * 2, _places),
        Kind("a minimum to the left", _draw_step, _LEFT * 2, _places),
        Kind("a rise both ways", partial(_draw_step, reach=3), _NEITHER * 2, _places),
        Kind(
            "a fall both ways",
            _draw_uneven,
            (
                "f(x − δ) < f(x + δ) < f(x)",
                "f(x + δ) < f(x − δ) < f(x)",
                "f(x + δ) = f(x − δ) < f(x)",
            ),
            _places,
            ties=True,
        ),
        Kind(
            "other steps and far minima",
            lambda draws: _draw_step(draws, (0.125, 3.0), draws.choice((3, 900))),
            (*_RIGHT, *_LEFT) * 2 + _NEITHER,
            _places,
        ),
        cases.rescaled(Kind("", _draw_step, _RIGHT + _LEFT, _places)),
        Kind("ties", _draw_uneven, _TIES * 2, _places, ties=True),
    ),
)


def _draw_run(draws: Draws, usual: bool = True, eps: Any = (0.05, 0.3, 0.7, 2.6)) -> Data:
    step, beta = (1.0, 0.5) if usual else (draws.choice((0.75, 3.0)), draws.choice((0.25, 0.75)))
    given = {"f": cases.kinked(draws, cases.somewhere(draws, 1, 10)), "x": [draws.nonzero(12)]}
    return given | {"step": step, "beta": beta, "eps": draws.choice(eps)}


_AT_ONCE, _LATER = "it stops at once", "it takes a few iterations"
_EQUAL, _WIDER = "the first Δ equals ε", "δ < ε < Δ at first"


def _ending(f: Any, x: Any, step: float, beta: float, eps: float) -> Any:
    """Only the first Δ may equal ε, as a later one depends on how the vertex was rounded."""
    length = len(list(islice(answers.dsc(f, x, step, beta, eps), 8)))
    first = answers.dsc_step(f, x, step)[1]
    ends = {_AT_ONCE: length == 1, _LATER: 2 < length < 8}
    return (ends | {_EQUAL: first == eps, _WIDER: step < eps < first}).get


LOOP = CodeTask(
    key="loop",
    title="DSC to the end",
    points=1,
    statement=r"""Complete the generator `dsc(f, x, step, beta, eps)`, where `beta` is $M$. It
repeats your `dsc_step`, yields each vertex, and ends after the first iteration with
$\Delta \le \varepsilon$.""",
    hints=(
        "Yield before you test, so that the last vertex is yielded too. `return` ends a generator.",
        r"It is the first step $\delta$ that is multiplied by $M$, and not the spacing $\Delta$.",
    ),
    function="dsc",
    answer=answers.dsc,
    kinds=(
        Kind("the usual δ and M", _draw_run, (_AT_ONCE, _WIDER, _LATER, _LATER), _ending),
        Kind("other δ and M", partial(_draw_run, usual=False), (_LATER,) * 4, _ending),
        Kind("a Δ that equals ε", partial(_draw_run, eps=(1.0, 2.0, 4.0)), (_EQUAL,) * 2, _ending),
        cases.long_run(lambda draws: _draw_run(draws) | {"beta": 0.9, "eps": 1e-9}, 60, ties=True),
    ),
    rounds=8,
)

# Task 7


def _draw_valleys(draws: Draws) -> Data:
    """A quartic with f′ = 12(x − left)(x − ridge)(x − right)."""
    left = draws.integer(-5, 1)
    ridge = left + draws.integer(2, 4)
    right = ridge + draws.integer(2, 4)
    pairs = left * ridge + ridge * right + left * right
    f = expanded(
        [3, [0] * 4], [-4 * (left + ridge + right), [0] * 3], [6 * pairs, [0, 0]],
        [-12 * left * ridge * right, [0]],
    )  # fmt: skip
    start = [left - draws.integer(1, 5), right + draws.integer(1, 5)]
    return {"f": f, "start": start, "eps": Fraction(draws.choice((1, 2, 5)), 100)}


def _minima(s: Any) -> list[Fraction]:
    """The bottoms of the two valleys, the lower first."""
    level = [Fraction(x) for x in range(*map(int, s.start)) if not s.f.gradient([x])[0]]
    return sorted(level[::2], key=s.f)


def _cuts(s: Any) -> tuple[Any, Any, list[Any]]:
    """The interval after six cuts, and by how much the inner values differed at each."""
    (a, b), gaps = s.start, []
    for _ in range(6):
        cut = (b - a) * 382 / 1000
        gaps.append(s.f(a + cut) - s.f(b - cut))
        a, b = (a, b - cut) if gaps[-1] < 0 else (a + cut, b)
    return a, b, gaps


def _ends_at(s: Any) -> Any:
    a, b, _ = _cuts(s)
    return min(_minima(s), key=lambda x: abs(a + b - 2 * x)) + 0 * a


def _width(s: Any, k: int) -> Any:
    return (s.start[1] - s.start[0]) * ((root(0 * s.eps + 5) - 1) / 2) ** k


def _fair_valleys(s: Any) -> bool:
    """It misses the lower valley by clear decisions, and 0.618 or 0.62 gives the same count."""
    if not s.f(s.lowest_at) < s.f(s.ends_at) or not visible(s.ends_at, s.lowest_at):
        return False
    clear = all(abs(gap) >= 2 for gap in _cuts(s)[2][:3])
    return clear and 11 * _width(s, s.cuts) < 10 * s.eps < 9 * _width(s, s.cuts - 1)


VALLEYS = experiment(
    Question("ends_at", "the x that it closes in on", Numbers((), 0.06), _ends_at),
    Question(
        "lowest_at",
        "the x where f is lowest",
        Numbers((), 0.06),
        lambda s: _minima(s)[0] + 0 * s.eps,
        {"You gave the minimum that golden section finds. The other is lower.": _ends_at},
    ),
    Question(
        "cuts",
        "the number of iterations",
        COUNT,
        lambda s: next(k for k in count() if _width(s, k) <= s.eps),
    ),
    key="valleys",
    title="Two valleys in one interval",
    points=2,
    statement=r"""Golden section assumes one minimum, but
$$f(x) = @f$$
has two between $(a, b) = @start$, both at whole numbers. Which does the method close in on, in the
explorer below, and at which is $f$ lowest? Now predict: how many iterations does it need for
$b - a \le @eps$?""",
    hints=(
        "Step through the first iterations, and watch for the cut that throws a valley away.",
        r"The minima are roots of $f'$ with $f'' > 0$. Compare $f$ at the two.",
        "Each iteration keeps 0.618 of the interval, whatever $f$ is.",
    ),
    draw=_draw_valleys,
    fair=_fair_valleys,
)

EDITIONS = [[POINTS, HESSIANS, DSC, GOLDEN, STEP, LOOP, VALLEYS]]
