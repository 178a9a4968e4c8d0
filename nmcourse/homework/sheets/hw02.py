"""Homework 2: the five operations of Nelder-Mead, under Minho's rules."""

import re
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from nmcourse.homework.code import answers, cases
from nmcourse.homework.code.code_task import CodeTask
from nmcourse.homework.hand_task import HandTask, Question, experiment, in_turn, iteration
from nmcourse.homework.sheets.shared import first_simplex, simplex_iteration, under
from nmcourse.homework.task import Data, TaskMark
from nmcourse.homework.variants.draws import Draws
from nmcourse.homework.variants.exact import apart, friendly, visible
from nmcourse.homework.variants.functions import along, quadratic
from nmcourse.homework.variants.simplices import USUAL, clear, unsorted_triangle
from nmlib.working.description import Working
from nmlib.working.forms import Numbers
from nmlib.working.methods import nelder_mead
from nmlib.working.methods.nelder_mead import EXPAND, INSIDE, OUTSIDE
from nmlib.working.numbers import root
from nmlib.working.plain import BLANK, is_blank
from nmlib.working.records import Answer, Marking


def _draw_bowl(draws: Draws, spread: int = 6) -> Data:
    a, b = draws.integer(1, 3), draws.integer(1, 3)
    f = quadratic(a, b, 0, draws.nonzero(spread), draws.nonzero(spread))
    return {"f": f, "start": unsorted_triangle(draws, f, 2, roam=2), **USUAL}


# Task 1


def _fair_two(s: Any) -> bool:
    """One iteration is a plain reflection, and the other keeps the second point wished for."""
    one, two = s(1), s(2)
    if one.trial is None:
        suits = two.operation == s.wish
    else:
        suits = one.operation == s.wish and two.trial is None
    return suits and clear(s, 1) and clear(s, 2)


TWO_ITERATIONS = HandTask(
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
    working=nelder_mead.describe,
    asked=first_simplex(1)
    | simplex_iteration(1, "xbar_1 xr_1 fr_1 xt_1 ft_1 operation_1 S_2 fS_2")
    | simplex_iteration(2, "xbar_2 xr_2 fr_2 xt_2 ft_2 operation_2 S_3 fS_3"),
    draw=_draw_bowl,
    fair=_fair_two,
    wishes=(EXPAND, OUTSIDE, INSIDE),
)

# Task 2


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
    (a, b, c), (d, e, f), (g, h, i) = s.start[1:] - s.start[0]
    volume = a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g)
    points = [s.centroid_3d, s.reflected_3d, s.expanded_3d, s.outside_3d, s.inside_3d]
    return volume != 0 and visible(*points) and friendly(points, 4)


def _every_point(S: Any, **factors: Any) -> Working:
    """There is no f to choose among the points, so all of them are worked."""
    w = nelder_mead.describe(None, S, **factors)
    w.change("start_simplex", rule=w["start"], form=None)
    for key in (EXPAND, OUTSIDE, INSIDE):
        w.change(key, when=None)
    w.change("operation", rule="shrink", form=None)
    w.change("vertices", form=Numbers((4, 3), role="point"), label="the vertices after a shrink")
    return w


SPACE = HandTask(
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
    working=_every_point,
    known_as={"S": "start"},
    asked=iteration(1, centroid_3d="centroid", reflected_3d="reflect", expanded_3d=EXPAND)
    | iteration(1, outside_3d=OUTSIDE, inside_3d=INSIDE, shrunk_3d="vertices"),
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


def _decisions(fX: Any, pairs: Any) -> Working:
    """Each pair is an iteration of its own, from the same three values."""
    w = nelder_mead.describe(None, np.eye(3, 2))
    values = w.given("fX", fX, "f(S)", "the three values", "")
    rows = w.given("pairs", pairs, "the pairs", "the pairs", "")
    for key in ("sorted_values", "values"):
        w.change(key, rule=values, form=None, also=())
    w.change("simplex", rule=w["start"])  # no decision depends on where the vertices are
    for column, key in enumerate(("f_reflect", "f_trial")):
        w.change(key, rule=in_turn(*(rows[k][column] for k in range(8))), form=None, also=())
    return w


class _Decisions(HandTask):
    """One variable holds a list of decisions, and each that is right earns its share."""

    @property
    def names(self) -> tuple[str, ...]:
        return ("operations",)

    def mark(self, data: Data, answers: Data) -> TaskMark:
        given = answers.get("operations", BLANK)
        if is_blank(given) or given is None:
            return self.unanswered()
        entries = re.split(r"[,;\n]", given.strip(" \n,;")) if isinstance(given, str) else given
        if not isinstance(entries, list) or len(entries) != len(self.asked):
            problem = f"I expected a list of {len(self.asked)} operations."
        elif all(entry == entries[0] for entry in entries):
            problem = "One operation for every pair is a guess, and is not marked."
        else:
            return super().mark(data, dict(zip(self.asked, entries, strict=True)))
        return self.marked(
            Marking([Answer("operations", 1, "unreadable", None, given=given, detail=problem)])
        )

    def presented(self, marking: Marking) -> Marking:
        def decision(a: Answer) -> Answer:
            excused = a.outcome == "follows" and a.slip is not None  # a named slip costs once
            outcome = "wrong" if a.outcome == "follows" and not excused else a.outcome
            return replace(a, name="operations", iteration=1, label=a.name, outcome=outcome)

        return replace(marking, answers=list(map(decision, marking.answers)))


DECIDE = _Decisions(
    key="decide",
    title="Which operation?",
    points=2,
    kind="experiment",
    statement=r"""A sorted triangle has the values $@fX$. Each pair below is one thing that might
happen next: first $f(x_r)$, then the value at the second point *if* Minho's rules try one.
$$@pairs$$
For each of the eight pairs, name the operation that gives the new simplex.
Each earns its share.""",
    hints=(
        "The first number alone decides which second point is tried, if any.",
        r"An expansion has to beat $f(X_1)$, or $x_r$ is kept, which counts as a reflection. A "
        r"contraction has to beat $f(X_2)$, or the simplex shrinks.",
    ),
    working=_decisions,
    called={"operations": "a list of eight operations"},
    asked={f"pair {k}": ("operation", k) for k in range(1, 9)},
    draw=_draw_decisions,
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
    working=(nelder_mead.describe, "simplex"),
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
    working=(nelder_mead.describe, "simplex"),
    answer=answers.repeated(answers.simplex_step),
    kinds=cases.LOOP_KINDS,
    rounds=12,
    any_order=True,
)

# Task 6

_ON_A_SLIDER = Numbers(tolerance=0.06)


def _parabola(s: Any) -> Any:
    """f of the expanded point, as a polynomial in γ."""
    return along(s.f, s.first.centroid, s.first.reflect - s.first.centroid)


def _reaches(s: Any, level: Any) -> Any:
    """The larger γ at which f of the expanded point equals `level`."""
    a, b, c = _parabola(s)
    return (-b + root(b * b - 4 * a * (c - level))) / (2 * a)


def _fair_reach(s: Any) -> bool:
    return bool(
        s.first.case == EXPAND
        and s.gamma_best * 10 >= 13
        and s.gamma_limit * 10 <= 38
        and apart([s.gamma_limit, _reaches(s, s.first.f_reflect)])
    )


REACH = experiment(
    Question("first", "the first iteration", None, partial(under, "minho")),
    Question(
        "gamma_best",
        "the γ with the lowest value",
        _ON_A_SLIDER,
        lambda s: -_parabola(s)[1] / (2 * _parabola(s)[0]),
    ),
    Question(
        "gamma_limit",
        "the γ above which the expansion is refused",
        _ON_A_SLIDER,
        lambda s: _reaches(s, s.first.sorted_values[0]),
        {
            "You compared the expansion with x_r. Minho compares it with X₁.": lambda s: _reaches(
                s, s.first.f_reflect
            )
        },
    ),
    key="reach",
    title="How far can an expansion go?",
    points=3,
    statement=r"""The explorer below minimises $f = @f$ from $\langle @start \rangle$. Its first
iteration tries an expansion. Stay on that iteration and move only $\gamma$. Which $\gamma$ gives
the lowest $f(x_e)$? Above which $\gamma$ is the expansion refused? Answer to within 0.05.""",
    hints=(
        r"Put the iteration slider on 1 and watch $f(x_e)$ while you drag $\gamma$.",
        r"To calculate it, note that $f(\bar x + \gamma(x_r - \bar x))$ is a parabola in $\gamma$. "
        r"Find its lowest point, and where it climbs back to $f(X_1)$.",
    ),
    draw=lambda draws: _draw_bowl(draws, spread=14),
    fair=_fair_reach,
)

EDITIONS = [[TWO_ITERATIONS, SPACE, DECIDE, STEP, LOOP, REACH]]
