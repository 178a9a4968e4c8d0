"""Inputs for code tasks. Unlike a variant, these may change from one release to the next.

A tie is only ever set among whole numbers and their halves, quarters and eighths. Floats hold these
exactly, so right code meets the same tie however its arithmetic is arranged.
"""

import operator
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

import numpy as np

from nmcourse.homework.code import answers
from nmcourse.homework.task import Data
from nmcourse.homework.variants.draws import Draws
from nmcourse.homework.variants.functions import Function, Term, linear, offset

TINY = 1e-20  # so far below any margin that one costs the same with every secret
SMALL = 1e-10
_FACTORS = {"alpha": 1.0, "beta": 0.5, "gamma": 2.0}
_USUAL = tuple(_FACTORS.values())
_ROWS = {"best": 0, "second best": 1, "third worst": -3, "second worst": -2, "worst": -1}
_POINTS = [
    usual + point
    for usual in ("", "usual ")
    for point in ("reflected", "expanded", "outside", "inside")
]


@dataclass(frozen=True)
class Kind:
    """Cases that earn a share of a task's points together.

    `draw` proposes arguments until there is a case for each of the `situations`.
    `meets(*arguments)(situation)` says whether they are such a case. Without `ties`, arguments on
    which the right answer meets two values of f within `gap` are passed over.

    `rounds` is the length of a loop's run, where it is not the task's. Kinds of one name earn one
    share together. The task's tolerance is for results of about the size `unit`. A case helps to
    name a mistake if it is `traceable`: not too long or too fine for a working by hand.
    """

    name: str
    draw: Callable[[Draws], Data]
    situations: Sequence[str] = ("",) * 3
    meets: Callable[..., Callable[[str], Any]] = lambda *arguments: lambda situation: True
    ties: bool = False
    rounds: int = 0
    gap: float = 1e-7
    unit: float = 1
    traceable: bool = True


def rescaled(kind: Kind, name: str = "tiny and negative values", factor: float = TINY) -> Kind:
    """The same kind of case for factor·(f − 100), which a margin or a rounded value gets wrong."""

    def draw(draws: Draws) -> Data:
        case = kind.draw(draws)
        terms: list[Term] = [*case["f"].terms, [1, "plain", linear([], -100)]]
        return case | {"f": Function([[_times(w, factor), *rest] for w, *rest in terms])}

    return replace(kind, name=name, draw=draw, gap=kind.gap * factor, traceable=factor == 1)


def long_run(draw: Callable[[Draws], Data], rounds: int = 110, ties: bool = False) -> Kind:
    """One case that outlasts a loop with a limit of its own. It must not converge that soon."""
    return Kind("a long run", draw, ("",), ties=ties, rounds=rounds, traceable=False)


def shrunk(kind: Kind, floor: float = 0) -> Kind:
    """A kind of case on a quadratic, with all lengths `SMALL` times as long and a `floor` added."""

    def draw(draws: Draws) -> Data:
        case = kind.draw(draws)
        terms = [
            [weight, shape, [[c if among else _times(c, SMALL), among] for c, among in line]]
            for weight, shape, line in case["f"].terms
        ]
        start, terms = list(case)[1], terms + [[floor, "plain", linear([], 1)]] * bool(floor)
        return case | {"f": Function(terms), start: _times(case[start], SMALL)}

    return replace(kind, draw=draw, gap=kind.gap * SMALL**2, unit=SMALL, traceable=False)


def short_steps(draw: Callable[[Draws], Data], floor: float = 0) -> Kind:
    """A case on which a loop with a test of its own would end. Nothing else about it matters.

    With a `floor`, rounding makes the values equal too.
    """
    situation = "the steps are as short as at the end of a long run"
    return replace(shrunk(Kind("a long run", draw, (situation,), ties=True), floor), unit=1)


def _times(value: Any, factor: float) -> Any:
    """A product without the digits that rounding adds, as a student may have to read it."""
    if isinstance(value, list):
        return [_times(each, factor) for each in value]
    return float(f"{value * factor:.12g}")


def bowl(draws: Draws, centre: Sequence[float], unit: float = 0.1) -> Function:
    """A quadratic with tilted contours, its minimum at `centre`, and weights in a `unit`."""
    lines = [offset(i, c) for i, c in enumerate(centre)]
    if len(centre) > 1:
        lines.append(linear([1, -1], centre[1] - centre[0]))
    return Function([[round(draws.integer(5, 30) * unit, 4), "square", line] for line in lines])


def kinked(draws: Draws, centre: Sequence[float]) -> Function:
    """A strictly convex function with a kink along each axis, and its minimum at `centre`."""
    kinks = [[draws.integer(5, 40) / 10, "abs", offset(i, c)] for i, c in enumerate(centre)]
    return Function(kinks + bowl(draws, centre, 0.02).terms)


def creased(draws: Draws, n: int, reach: int = 2) -> Function:
    """A function with small whole weights, and with ridges as well as valleys."""
    lines = [offset(i, draws.integer(-reach, reach)) for i in range(n)]
    terms = [[draws.choice((-1, 1, 1, 2, 3)), "abs", line] for line in lines]
    crease = linear([1, draws.nonzero(1)], draws.integer(-reach, reach))
    return Function([*terms, [draws.nonzero(3), "abs", crease]])


def somewhere(draws: Draws, n: int, parts: int = 4) -> list[float]:
    """A point near the origin, whose coordinates are multiples of 1/`parts`."""
    return [k / parts for k in draws.point(4 * parts, n)]


def bowl_and_start(draws: Draws, sizes: Sequence[int] = (2,), unit: float = 0.1) -> Data:
    """A quadratic in one of these numbers of variables, and a point."""
    n = draws.choice(sizes)
    return {"f": bowl(draws, somewhere(draws, n, 10), unit), "x": somewhere(draws, n)}


def level_start(draws: Draws) -> Data:
    """A quadratic in two variables, and a point that is lowest already along the first axis."""
    x, (a, b) = somewhere(draws, 2), (draws.integer(1, 3), draws.nonzero(3))
    across = linear([1, -1], x[1] - x[0] - b)
    squares = (1, offset(0, x[0] - a * b)), (a, across), (1, offset(1, x[1]))
    return {"f": Function([[weight, "square", line] for weight, line in squares]), "x": x}


def valley_and_start(draws: Draws) -> Data:
    """A narrow, tilted valley below 0, and a point from which every method needs a long run."""
    along, across = linear([1, 1], draws.integer(-9, 9)), linear([1, -1])
    walls = [[0.05, "square", along], [draws.integer(20, 25) / 10, "square", across]]
    f = Function([*walls, [1, "plain", linear([], -300)]])
    far = draws.integer(30, 40)
    return {"f": f, "x": [far, far + draws.nonzero(1) * 1.75]}


def vertices(draws: Draws, n: int, extra: int = 0, scale: float = 1) -> list[list[float]]:
    """n + 1 + `extra` different points that span the space."""
    while True:
        points = [draws.point(4, n) for _ in range(n + 1 + extra)]
        edges = np.subtract(points[1 : n + 1], points[0])
        if len({tuple(p) for p in points}) == len(points) and abs(np.linalg.det(edges)) > 0.5:
            return [[round(float(scale * x), 10) for x in point] for point in points]


def simplex_case(
    draws: Draws, sizes: Sequence[int] = (2,), extra: Sequence[int] = (0,), usual: bool = True
) -> Data:
    """The arguments of a step of Nelder-Mead."""
    n = draws.choice(sizes)
    factors = _FACTORS
    if not usual:
        choices = {
            "alpha": (0.75, 1.25, 1.5),
            "beta": (0.25, 0.375, 0.625),
            "gamma": (1.625, 2.5, 3.5),
        }
        factors = {name: draws.choice(values) for name, values in choices.items()}
    f = creased(draws, n, draws.choice((2, 9)))
    if n == 2 and usual:  # values below zero
        f = Function([*f.terms, [1, "plain", linear([], -50)]])
    return {"f": f, "simplex": vertices(draws, n, draws.choice(extra))} | factors


def loop_case(draws: Draws, **how: Any) -> Data:
    """The same, on a function that has a minimum and seldom the same value twice."""
    case = simplex_case(draws, **how)
    return case | {"f": kinked(draws, somewhere(draws, len(case["simplex"][0]), 10))}


def ridged_case(draws: Draws) -> Data:
    """A loop's case with a ridge, so that a contraction can be the worst point of all."""
    case, crest = loop_case(draws), linear([1, draws.nonzero(1)], draws.integer(-9, 9) / 7)
    ridge: Term = [-draws.integer(41, 99) / 10, "abs", crest]
    return case | {"f": Function([*case["f"].terms, ridge])}


def wide_simplex(draws: Draws, scale: float = 1e4) -> Data:
    """A simplex so large that it is still far from converged after a long run."""
    return {"f": bowl(draws, somewhere(draws, 4, 10)), "simplex": vertices(draws, 4, scale=scale)}


# Where the points of Nelder-Mead fall, finely enough to tell every acceptance rule from the others.
EXPANSIONS = (
    "expanded < reflected < best",
    "reflected < expanded < best",
    "reflected < best < expanded < second worst",
)
OUTSIDE = (
    "outside < best, second worst < reflected < worst",
    "best < outside < second worst < reflected < worst",
)
INSIDE = (
    "inside < best, worst < reflected",
    "best < inside < second worst, worst < reflected",
)
POOR_CONTRACTIONS = (
    "second worst < outside < reflected < worst",
    "second worst < reflected < outside, reflected < worst",
    "second worst < inside < worst < reflected",
    "worst < inside, worst < reflected",
)
CONTRACTION_TIES = (
    "outside < reflected = second worst",
    "inside < second worst, reflected = worst",
    "outside = second worst < reflected < worst",
    "inside = second worst, worst < reflected",
)
EXPANSION_TIES = (
    "expanded < reflected = best",
    "reflected < expanded = best",
    "reflected = expanded < best",
)
OTHER_FACTORS = (  # the factor changes what happens, and not only where
    "usual reflected < best < reflected < second worst",
    "reflected < second worst < usual reflected",
    "expanded < reflected < best",
    "expanded < reflected < best < usual expanded",
    "usual expanded < reflected < best < expanded",
    "outside < second worst < reflected < worst",
    "outside < second worst < usual outside, second worst < reflected < worst",
    "inside < second worst, worst < reflected",
    "usual inside < second worst < inside, worst < reflected",
)
CROWDED_CONTRACTIONS = (  # these need four vertices or more
    "third worst < outside < second worst < reflected < worst",
    "third worst < inside < second worst, worst < reflected",
    "second worst < outside, second worst < reflected < worst",
    "second worst < inside < worst < reflected",
)
CROWDED = (
    "best < reflected < second best, expanded < second best",
    "third worst < reflected < second worst",
    "expanded < reflected < best",
    "reflected < best < expanded < second best",
    *CROWDED_CONTRACTIONS,
)


def simplex_kind(
    name: str, situations: Sequence[str], rules: str = "minho", draw: Any = simplex_case, **how: Any
) -> Kind:
    """Cases in which the values at the vertices and at the points to try compare as told."""

    def meets(f: Any, S: Any, *factors: float) -> Callable[[str], bool]:
        values = [f(vertex) for vertex in S]
        if len(set(values)) < len(values):  # the lectures do not say which vertex comes first
            return lambda situation: False
        S, values = S[np.argsort(values)], sorted(values)
        named = {name: values[row] for name, row in _ROWS.items()}
        points = answers.trial_points(S, *(factors or _USUAL), rules=rules)
        if factors not in ((), _USUAL):  # each point again, with its own factor at the usual value
            points += answers.trial_points(S, 1, 0.5, 2, rules=rules)[:1]
            points += answers.trial_points(S, factors[0], 0.5, 2, rules=rules)[1:]
        return partial(holds, **named, **dict(zip(_POINTS, map(f, points), strict=False)))

    return Kind(name, partial(draw, **how), situations, meets, any("=" in s for s in situations))


def step_kinds(rules: str) -> tuple[Kind, ...]:
    """The cases of a whole iteration. The first four kinds are in the plane, with α, β, γ usual."""
    reflections = ("best < reflected < second worst", "expanded < best < reflected < second worst")
    return (
        simplex_kind("reflection and expansion", (reflections + EXPANSIONS) * 3, rules),
        simplex_kind("good contractions", (OUTSIDE + INSIDE) * 2, rules),
        simplex_kind("poor contractions", POOR_CONTRACTIONS, rules),
        simplex_kind("ties", EXPANSION_TIES + CONTRACTION_TIES, rules),
        simplex_kind("other factors", OTHER_FACTORS * 2, rules, usual=False),
        simplex_kind("more variables", CROWDED * 2, rules, sizes=(3, 3, 4)),
        rescaled(simplex_kind("", reflections + EXPANSIONS + OUTSIDE + INSIDE, rules)),
    )


LOOP_KINDS = (
    Kind("two variables", loop_case),
    simplex_kind("two variables", POOR_CONTRACTIONS[-1:], draw=ridged_case),
    Kind("more variables", partial(loop_case, sizes=(3,))),
    Kind("other factors", partial(loop_case, usual=False), ("",) * 5),
    long_run(lambda draws: wide_simplex(draws) | _FACTORS),
    short_steps(lambda draws: wide_simplex(draws, scale=1) | _FACTORS, floor=-100),
)


def holds(situation: str, **values: float) -> bool:
    """Whether some named values compare as in "a < b = c, a < d"."""
    return all(test(values[a], values[b]) for a, test, b in _comparisons(situation))


@cache
def _comparisons(situation: str) -> list[tuple[str, Any, str]]:
    tests = {"<": operator.lt, "=": operator.eq}
    chains = [re.split(" ([<=]) ", chain) for chain in situation.split(", ")]
    return [(c[k - 1], tests[c[k]], c[k + 1]) for c in chains for k in range(1, len(c), 2)]
