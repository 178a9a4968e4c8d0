"""Homework 2: the five operations of Nelder-Mead, under Minho's rules."""

from fractions import Fraction
from types import SimpleNamespace
from typing import Any

from nmcourse.homework.code import answers, cases
from nmcourse.homework.code.code_task import CodeTask
from nmcourse.homework.hand import simplex, slips
from nmcourse.homework.hand.chain import Quantity, numbered, part
from nmcourse.homework.hand.forms import Numbers, Operation
from nmcourse.homework.hand.simplex import EXPAND, INSIDE, OUTSIDE, USUAL
from nmcourse.homework.task import ChainTask, Data
from nmcourse.homework.variants.draws import Draws
from nmcourse.homework.variants.exact import apart, friendly, root, visible
from nmcourse.homework.variants.functions import along, lowest_along, quadratic

_ITERATION = simplex.iteration("minho")
_WHOLE = [*simplex.ordering(), *simplex.iteration("minho", count=4, n=3)]


def _draw_bowl(draws: Draws, spread: int = 6) -> Data:
    a, b = draws.integer(1, 3), draws.integer(1, 3)
    f = quadratic(a, b, 0, draws.nonzero(spread), draws.nonzero(spread))
    return {"f": f, "start": simplex.unsorted_triangle(draws, f, 2, roam=2), **USUAL}


# Task 1

_ONE = numbered(_ITERATION, 1, S="S_1", fS="fS_1", new="S_2", fnew="fS_2")
_TWO = numbered(_ITERATION, 2, S="S_2", fS="fS_2", new="S_3", fnew="fS_3")


def _fair_two(s: Any) -> bool:
    """One iteration is a plain reflection, and the other keeps the second point wished for."""
    one, two = part(s, _ONE), part(s, _TWO)
    if one.xt is None:
        suits = two.operation == s.wish
    else:
        suits = one.operation == s.wish and two.xt is None
    return suits and simplex.clear(one) and simplex.clear(two)


TWO_ITERATIONS = ChainTask(
    key="two",
    title="Two iterations",
    points=6,
    statement=r"""Minimise
$$f(x_1, x_2) = @f$$
by Nelder-Mead with Minho's rules ($\alpha = 1$, $\beta = 0.5$, $\gamma = 2$). Do two iterations
from the simplex $\langle @start \rangle$.""",
    hints=(
        r"Sort first. Then $\bar x = (X_1 + X_2)/2$ and $x_r = 2\bar x - X_3$.",
        r"Place $f(x_r)$ among the three values. Below $f(X_1)$, try an expansion; below $f(X_2)$, "
        r"keep $x_r$; below $f(X_3)$, contract outside; otherwise contract inside.",
        "The new point replaces the worst vertex. Sort again before the second iteration.",
    ),
    chain=[*numbered(simplex.ordering(), 1), *_ONE, *_TWO],
    draw=_draw_bowl,
    fair=_fair_two,
    wishes=(EXPAND, OUTSIDE, INSIDE),
)

# Task 2

_IN_SPACE = Numbers((3,))


def _draw_space(draws: Draws) -> Data:
    """A tetrahedron whose centroid is a point of the grid."""
    centroid, one, two = draws.point(3, 3), draws.point(2, 3), draws.point(2, 3)
    edges = [one, two, [-a - b for a, b in zip(one, two, strict=True)], draws.point(4, 3)]
    return {
        "S": [[c + e for c, e in zip(centroid, edge, strict=True)] for edge in edges],
        "alpha": draws.choice((Fraction(1, 2), Fraction(3, 2), 2)),
        "beta": draws.choice((Fraction(1, 4), Fraction(1, 2))),
        "gamma": draws.choice((2, 3)),
    }


def _fair_space(s: Any) -> bool:
    (a, b, c), (d, e, f), (g, h, i) = s.S[1:] - s.S[0]
    volume = a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g)
    points = [s.centroid_3d, s.reflected_3d, s.expanded_3d, s.outside_3d, s.inside_3d]
    return volume != 0 and visible(*points) and friendly(points, 4)


def _point(name: str, label: str, kind: str, slip: Any, slipped: Any) -> Quantity:
    def rule(s: Any) -> Any:
        return simplex.candidate(s, kind)

    return Quantity(name, label, _IN_SPACE, rule, {slip: slipped})


SPACE = ChainTask(
    key="space",
    title="The five operations in space",
    points=3,
    statement=r"""This tetrahedron is already sorted:
$$\langle X_1, X_2, X_3, X_4 \rangle = \langle @S \rangle.$$
With $\alpha = @alpha$, $\beta = @beta$ and $\gamma = @gamma$, find the centroid and every point
that an iteration might try. Then find the vertices after a shrink, in the same order.""",
    hints=(
        "Now $n = 3$, so the centroid is the average of three vertices.",
        r"$x_r = (1 + \alpha)\bar x - \alpha X_4$ and $x_e = \gamma x_r + (1 - \gamma)\bar x$.",
        r"$\hat x_c = \beta x_r + (1 - \beta)\bar x$ and $x_c = \beta X_4 + (1 - \beta)\bar x$. A "
        r"shrink always halves, whatever $\beta$ is.",
    ),
    chain=numbered(
        [
            *simplex.iteration("minho", count=4, n=3)[:2],
            _point(
                "expanded",
                "the expanded point",
                EXPAND,
                slips.FROM_REFLECTED,
                lambda s: s.xr + s.gamma * (s.xr - s.xbar),
            ),
            _point(
                "outside",
                "the outside contraction",
                OUTSIDE,
                slips.SWAPPED,
                lambda s: simplex.candidate(s, INSIDE),
            ),
            _point(
                "inside",
                "the inside contraction",
                INSIDE,
                slips.SWAPPED,
                lambda s: simplex.candidate(s, OUTSIDE),
            ),
            Quantity(
                "shrunk",
                "the four vertices after a shrink",
                Numbers((4, 3)),
                lambda s: simplex.shrunk(s.S),
                {slips.SHRINK_ONE: lambda s: simplex.shrunk(s.S, first=-1)},
            ),
        ],
        "3d",
        xbar="centroid_3d",
        xr="reflected_3d",
    ),
    draw=_draw_space,
    fair=_fair_space,
)

# Task 3


def _draw_decisions(draws: Draws) -> Data:
    """Eight pairs (f(x_r), the second value): every way through the rules, and the traps."""
    best = draws.integer(10, 20)
    middle = best + draws.integer(6, 12)
    worst = middle + draws.integer(6, 12)
    pairs = [
        (best - 3, best - 6),
        (best - 6, best - 3),
        (best - 3, best + 2),
        (best + 3, best - 3),
        (middle + 3, middle - 3),
        (middle + 4, middle + 1),
        (worst + 3, middle - 3),
        (worst + 3, middle + 3),
    ]
    rows = [[value + draws.integer(0, 1) for value in pair] for pair in draws.shuffled(pairs)]
    return {"fX": [best, middle, worst], "pairs": rows}


def _decisions(s: Any, rules: str = "minho") -> tuple[str, ...]:
    rows = (SimpleNamespace(fS=s.fX, fr=fr, ft=ft) for fr, ft in s.pairs)
    return tuple(simplex.decide(row, rules) for row in rows)


DECIDE = ChainTask(
    key="decide",
    title="Which operation?",
    points=2,
    kind="experiment",
    statement=r"""A sorted triangle has the values $@fX$. Each pair below is one thing that might
happen next: first $f(x_r)$, then the value at the second point *if* Minho's rules try one.
$$@pairs$$
For each of the eight pairs, name the operation that gives the new simplex. All must be right.""",
    hints=(
        "The first number alone decides which second point is tried, if any.",
        r"An expansion has to beat $f(X_1)$, or $x_r$ is kept, which counts as a reflection. A "
        r"contraction has to beat $f(X_2)$, or the simplex shrinks.",
    ),
    chain=[
        Quantity(
            "operations",
            "a list of eight operations",
            Operation(count=8),
            _decisions,
            {
                slips.OTHER_RULES: lambda s: _decisions(s, "standard"),
                slips.SWAPPED: lambda s: tuple(map(simplex.other_side, _decisions(s))),
            },
        )
    ],
    draw=_draw_decisions,
    fair=lambda s: True,
)

# Tasks 4 and 5


STEP = CodeTask(
    key="step",
    title="One iteration in code",
    points=4,
    statement="""Write `minho_step(f, simplex, alpha, beta, gamma)`: one iteration of Minho's rules,
for any $n$. `simplex` is an array with a vertex in each row, **not** sorted. Return the new
vertices, in any order.""",
    hints=(
        "`np.array(sorted(simplex, key=f))` sorts the rows by their values.",
        "`simplex[:-1].mean(axis=0)` is the centroid. The three values that matter are those of "
        "`simplex[0]`, `simplex[-2]` and `simplex[-1]`.",
        "`np.vstack([simplex[:-1], point])` replaces the worst vertex, and "
        "`(simplex + simplex[0]) / 2` shrinks.",
    ),
    function="minho_step",
    answer=answers.simplex_step,
    kinds=cases.step_kinds("minho"),
    any_order=True,
)

LOOP = CodeTask(
    key="loop",
    title="The loop",
    points=2,
    statement="""Complete the generator `minho(f, simplex, alpha, beta, gamma)`. It repeats your
`minho_step` and yields each new simplex. `@@nm.method` adds the stopping test.""",
    hints=(
        "Three lines will do: `while True:`, the step, and `yield simplex`.",
        "Pass all three factors on, or the sliders will do nothing.",
    ),
    function="minho",
    answer=answers.repeated(answers.simplex_step),
    kinds=cases.LOOP_KINDS,
    rounds=12,
    any_order=True,
)

# Task 6

_ON_A_SLIDER = Numbers(tolerance=0.06)
_HIDDEN = [Quantity(q.name, "", None, q.rule) for q in _WHOLE[:6]]


def _reaches(s: Any, level: Any) -> Any:
    """The larger γ at which f of the expanded point equals `level`."""
    a, b, c = along(s.f, s.xbar, s.xr - s.xbar)
    return (-b + root(b * b - 4 * a * (c - level))) / (2 * a)


def _fair_reach(s: Any) -> bool:
    return bool(
        s.fr < s.fS[0]
        and s.gamma_best * 10 >= 13
        and s.gamma_limit * 10 <= 38
        and apart([s.gamma_limit, _reaches(s, s.fr)])
    )


REACH = ChainTask(
    key="reach",
    title="How far can an expansion go?",
    points=3,
    kind="experiment",
    statement=r"""The explorer below minimises $f = @f$ from $\langle @start \rangle$. Its first
iteration tries an expansion. Stay on that iteration and move only $\gamma$. Which $\gamma$ gives
the lowest $f(x_e)$? Above which $\gamma$ is the expansion refused? Answer to within 0.05.""",
    hints=(
        r"Put the iteration slider on 1 and watch $f(x_e)$ while you drag $\gamma$.",
        r"To calculate it, note that $f(\bar x + \gamma(x_r - \bar x))$ is a parabola in $\gamma$. "
        r"Find its lowest point, and where it climbs back to $f(X_1)$.",
    ),
    chain=[
        *_HIDDEN,
        Quantity(
            "gamma_best",
            "the γ with the lowest value",
            _ON_A_SLIDER,
            lambda s: lowest_along(s.f, s.xbar, s.xr - s.xbar),
        ),
        Quantity(
            "gamma_limit",
            "the γ above which the expansion is refused",
            _ON_A_SLIDER,
            lambda s: _reaches(s, s.fS[0]),
            {slips.OTHER_RULES: lambda s: _reaches(s, s.fr)},
        ),
    ],
    draw=lambda draws: _draw_bowl(draws, spread=14),
    fair=_fair_reach,
)

EDITIONS = [[TWO_ITERATIONS, SPACE, DECIDE, STEP, LOOP, REACH]]
