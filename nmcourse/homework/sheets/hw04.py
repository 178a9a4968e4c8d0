"""Homework 4: Spendley's SIMPLEX, and COPPE's COMPLEX with extra vertices."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from nmcourse.homework.code import answers, cases
from nmcourse.homework.code.cases import Kind, simplex_kind
from nmcourse.homework.code.code_task import CodeTask
from nmcourse.homework.hand_task import HandTask, Question, experiment, iteration
from nmcourse.homework.sheets.shared import first_simplex, simplex_iteration, under
from nmcourse.homework.task import Data
from nmcourse.homework.variants.draws import Draws
from nmcourse.homework.variants.exact import apart, visible
from nmcourse.homework.variants.functions import Function, offset, quadratic
from nmcourse.homework.variants.simplices import USUAL, clear, unsorted_triangle
from nmlib.working.forms import Numbers
from nmlib.working.methods import nelder_mead, spendley
from nmlib.working.methods.nelder_mead import EXPAND, INSIDE, OUTSIDE
from nmlib.working.numbers import root


def _regular(corner: Any, p: Any, q: Any) -> list[list[Any]]:
    x, y = corner
    return [[x, y], [x + p, y + q], [x + q, y + p]]


# Task 1


def _draw_tumble(draws: Draws) -> Data:
    """The triangle of `nm.spendley` with the edge 2, to two decimals."""
    centre = [draws.nonzero(6), draws.nonzero(6)]
    f = Function([[draws.integer(1, 2), "square", offset(i, c)] for i, c in enumerate(centre)])
    corner = [c + draws.integer(-4, 2) for c in centre]
    return {"f": f, "start": _regular(corner, Fraction(193, 100), Fraction(52, 100))}


def _fair_tumble(s: Any) -> bool:
    flips = s.fR_1 > s.sorted_values[1]
    points = (s.xW_1, s.xC_1, s.xR_1, s.xW_2, s.xC_2, s.xR_2)
    return (
        flips == s.wish
        and apart([*s.values_1, s.fR_1], Fraction(1, 2))
        and max(s.values_1) <= 40
        and visible(*points, s.fR_1, s.fR_2)
    )


TUMBLE = HandTask(
    key="tumble",
    title="Two steps of SIMPLEX",
    points=4,
    statement=r"""Minimise
$$f(x_1, x_2) = @f$$
by Spendley's method. Start from the regular triangle $\langle @start \rangle$, whose edge is 2, and
make two reflections with $\alpha = 1$.""",
    hints=(
        r"$x_C$ is the midpoint of the two vertices that stay, and $x_R = x_C + (x_C - x_W)$.",
        "The reflected point is always kept. If it turns out to be the worst vertex, reflecting it "
        "would only undo the step, so the second worst is reflected instead.",
    ),
    working=spendley.describe,
    asked=iteration(1, values_1="start_values")
    | iteration(1, xW_1="leaving", xC_1="centroid", xR_1="reflect", fR_1="f_reflect")
    | iteration(2, xW_2="leaving", xC_2="centroid", xR_2="reflect", fR_2="f_reflect"),
    draw=_draw_tumble,
    fair=_fair_tumble,
    wishes=(True, False),
)

# Tasks 2 and 3


def _complex(tag: str) -> dict[str, Any]:
    """One iteration in COPPE's letters. It calls a contracted point x_C too; we call it xT."""
    names = ("xC", "xR", "fR", "xT", "fT", "operation", "new", "fnew")
    return first_simplex(tag) | simplex_iteration(1, " ".join(f"{name}_{tag}" for name in names))


def _draw_complex(draws: Draws) -> Data:
    a, b = draws.integer(1, 3), draws.integer(1, 3)
    f = quadratic(a, b, 0, draws.nonzero(8), draws.nonzero(8))
    return {"f": f, "start": unsorted_triangle(draws, f, 2, roam=2), **USUAL}


def _fair_three(s: Any) -> bool:
    """A second point is tried, on which Minho's rules would decide otherwise."""
    return bool(s.case == s.wish and under("minho", s).operation != s.operation and clear(s))


def _draw_four(draws: Draws) -> Data:
    """Four different points, of which the best three have a centroid on the grid."""
    while True:
        data = _draw_complex(draws)
        points = [*data["start"], draws.point(4)]
        kept = sorted(points, key=data["f"])[:3]
        if points[3] not in points[:3] and all(
            sum(axis) % 3 == 0 for axis in zip(*kept, strict=True)
        ):
            return data | {"start": points}


COMPLEX = HandTask(
    key="complex",
    title="One iteration of COMPLEX",
    points=4,
    statement=r"""Minimise
$$f(x_1, x_2) = @f$$
by one iteration of COMPLEX with COPPE's rules ($\alpha = 1$, $\beta = 0.5$, $\gamma = 2$), from the
vertices $@start$. Leave $x_W$ out of the centroid.""",
    hints=(
        r"Sort into $x_B$, $x_N$, $x_W$. Every point tried is $x_C + t\,(x_C - x_W)$, with $t$ "
        r"equal to $\alpha$, $\gamma$, $\beta$ or $-\beta$.",
        "These are not Minho's rules. An expansion has to beat $x_R$, and a contraction is always "
        "kept.",
    ),
    working=partial(nelder_mead.describe, rules="coppe"),
    asked=_complex("a"),
    draw=_draw_complex,
    fair=_fair_three,
    wishes=(EXPAND, OUTSIDE, INSIDE),
)

EXTRA = HandTask(
    key="extra",
    title="An extra vertex",
    points=4,
    statement=r"""Do the same with $r = 1$ extra vertex, for
$$f(x_1, x_2) = @f$$
and the vertices $@start$.""",
    hints=(
        "The centroid is now the average of three vertices: all but the worst.",
        "$x_N$ is the second *worst* vertex, which is no longer the second best.",
    ),
    working=partial(nelder_mead.describe, rules="coppe"),
    asked=_complex("b"),
    draw=_draw_four,
    fair=lambda s: s.case == s.wish and clear(s),
    wishes=(EXPAND, OUTSIDE, INSIDE),
)

# Tasks 4 and 5


def _complex_step(*given: Any) -> Any:
    return answers.simplex_step(*given, rules="coppe")  # type: ignore[misc]


STEP = CodeTask(
    key="step",
    title="COMPLEX in code",
    points=4,
    statement=r"""Write `complex_step(f, vertices, alpha, beta, gamma)`: one iteration of COPPE's
rules. `vertices` is an array with $n + 1 + r$ rows for any $n$ and any $r \ge 0$, **not** sorted.
Return the new vertices, in any order.""",
    hints=(
        "After `np.array(sorted(vertices, key=f))`, the rows `0`, `-2` and `-1` are $x_B$, $x_N$ "
        "and $x_W$, however many there are.",
        r"All four points are measured along $x_C - x_W$. With $\alpha \ne 1$ that is not the same "
        "as $x_R - x_C$, which Minho's formulas use.",
    ),
    function="complex_step",
    working=(partial(nelder_mead.describe, rules="coppe"), "simplex"),
    answer=_complex_step,
    kinds=(
        *cases.step_kinds("coppe"),
        simplex_kind("extra vertices", cases.CROWDED, "coppe", extra=(1, 2)),
    ),
    any_order=True,
)

LOOP = CodeTask(
    key="loop",
    title="The loop",
    points=2,
    statement="""Complete the generator `coppe(f, vertices, alpha, beta, gamma)`. It repeats your
`complex_step` and yields the new vertices each time.""",
    hints=(
        "Three lines will do: `while True:`, the step, and `yield vertices`.",
        "Pass all three factors on, or the sliders will do nothing.",
    ),
    function="coppe",
    working=(partial(nelder_mead.describe, rules="coppe"), "simplex"),
    answer=answers.repeated(_complex_step),
    kinds=(*cases.LOOP_KINDS, Kind("extra vertices", partial(cases.loop_case, extra=(1, 2)))),
    rounds=12,
    any_order=True,
)

# Task 6


def _best_vertices(f: Any, corner: Any, edge: Any) -> Iterator[Any]:
    """The best vertex after each reflection, or None once two values nearly tie."""
    two, three = root(0 * edge + 2), root(0 * edge + 3)
    p, q = edge * two * (three + 1) / 4, edge * two * (three - 1) / 4
    vertices = [(f(v), v) for v in np.array(_regular(corner, p, q))]
    newest = None
    while True:
        vertices.sort(key=lambda pair: pair[0])
        clear = apart([value for value, _ in vertices], Fraction(1, 1000))
        yield vertices[0][1] if clear else None
        _, leaving = vertices.pop(1 if vertices[2][1] is newest else 2)
        newest = vertices[0][1] + vertices[1][1] - leaving
        vertices.append((f(newest), newest))


def _circled(s: Any, edge: Any) -> Any:
    """The vertex that stays best for a whole turn, or None if a shorter wait ends elsewhere."""
    last, age = None, 0
    for best in _best_vertices(s.f, s.start, edge):
        if best is None or (best is not last and age >= 4):
            return None
        last, age = best, age + 1 if best is last else 0
        if age == 6:
            break
    return last


def _draw_circle(draws: Draws) -> Data:
    a, b = draws.integer(1, 2), draws.integer(1, 2)
    f = quadratic(a, b, 0, a * draws.nonzero(7), b * draws.nonzero(7))
    return {"f": f, "start": draws.point(3), "edge": 2}


def _fair_circle(s: Any) -> bool:
    if s.circled_wide is None or s.circled_narrow is None:
        return False
    moves = (s.circled_wide - s.start, s.circled_narrow - s.circled_wide)
    return visible(s.circled_wide, s.circled_narrow, *moves)


CIRCLE = experiment(
    Question(
        "circled_wide", "the vertex, for the edge 2", Numbers((2,)), lambda s: _circled(s, s.edge)
    ),
    Question(
        "circled_narrow",
        "the vertex, for the edge 1",
        Numbers((2,)),
        lambda s: _circled(s, s.edge / 2),
    ),
    key="circle",
    title="Where SIMPLEX gets stuck",
    points=2,
    statement=r"""The explorer below runs Spendley's method on $f = @f$ from $@start$, with no
shrink. Its triangle ends up circling one vertex. Which vertex is that with the edge 2? Which is it
with the edge 1? Compare both with the true minimum.""",
    hints=(
        "At the last iteration, the vertex that is circled is the best one.",
        "To set the edge exactly, click the number beside its slider, type, and press Enter.",
    ),
    draw=_draw_circle,
    fair=_fair_circle,
)

EDITIONS = [[TUMBLE, COMPLEX, EXTRA, STEP, LOOP, CIRCLE]]
