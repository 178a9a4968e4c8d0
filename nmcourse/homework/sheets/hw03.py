"""Homework 3: Nelder-Mead by hand on functions with kinks, a maximum, and the stopping test."""

import json
import math
from fractions import Fraction
from functools import lru_cache, partial
from itertools import combinations, islice
from types import SimpleNamespace
from typing import Any

import numpy as np

import nmlib as nm
from nmcourse.homework.code import answers, cases
from nmcourse.homework.code.cases import Kind, simplex_kind
from nmcourse.homework.code.code_task import CodeTask
from nmcourse.homework.hand_task import HandTask, Question, experiment, in_turn, iteration
from nmcourse.homework.sheets.shared import first_simplex, simplex_iteration, under
from nmcourse.homework.task import Data
from nmcourse.homework.variants.draws import Draws
from nmcourse.homework.variants.exact import apart, as_fractions, visible
from nmcourse.homework.variants.functions import Function, linear, offset
from nmcourse.homework.variants.simplices import (
    USUAL,
    clear,
    shrinks_once,
    triangle,
    unsorted_triangle,
)
from nmlib.working.description import Working
from nmlib.working.forms import COUNT, Numbers
from nmlib.working.methods import nelder_mead
from nmlib.working.methods.nelder_mead import EXPAND, INSIDE, OUTSIDE
from nmlib.working.numbers import length

_TENTH = Fraction(1, 10)


def _scaled(s: Any) -> bool:
    """Whether the division in the stopping test makes a clear difference."""
    return bool(length(s.simplex[0]) * 5 >= 7 and s.size * 4 >= 1)


# Task 1


def _draw_maximum(draws: Draws) -> Data:
    while True:  # few draws are fair, and the exact working is slow to find that out
        product = [-draws.integer(1, 3), "abs", [[1, [0, 1]]]]
        square = [-draws.integer(1, 2), "square", offset(1, draws.integer(-3, 3))]
        f = Function([product, square])
        start = unsorted_triangle(draws, f, 2, roam=3)
        if shrinks_once(-f, start):
            return {"f": f, "start": start, **USUAL}


def _fair_maximum(s: Any) -> bool:
    """Like the lecture's exercise: one iteration keeps its second point, and one shrinks."""
    one, two = s(1), s(2)
    if one.case == "reflect" or not clear(s, 1) or two.case == "reflect":
        return False
    if [one.operation, two.operation].count("shrink") != 1 or not clear(s, 2):
        return False
    return _scaled(one) and _scaled(two) and _eps(s)["eps"] + _TENTH <= one.size


def _eps(s: Any) -> Data:
    """An ε that the second test passes or fails, as wished, by a tenth or more."""
    if s.wish:
        return {"eps": (math.ceil(s.size_2 * 10) + 1) * _TENTH}
    return {"eps": (math.floor(min(s.size_1, s.size_2) * 10) - 1) * _TENTH}


MAXIMUM = HandTask(
    key="maximum",
    title="A maximum in two iterations",
    points=7,
    statement=r"""Find the **maximum** of
$$F(x_1, x_2) = @f$$
by Nelder-Mead with Minho's rules ($\alpha = 1$, $\beta = 0.5$, $\gamma = 2$), starting from the
simplex $\langle @start \rangle$. Stop when the relative size is at most $\varepsilon = @eps$, or
after two iterations. Every value that you enter is a value of the $f$ that you *minimise*.""",
    hints=(
        "Nelder-Mead only goes downhill. Which $f$ has its minimum where $F$ has its maximum?",
        r"Sort first. Then $\bar x = (X_1 + X_2)/2$ and $x_r = 2\bar x - X_3$, and where $f(x_r)$ "
        "falls among the three values decides the second point.",
        r"A contracted point must beat $f(X_2)$, not just $f(X_3)$. If it does not, move $X_2$ and "
        r"$X_3$ halfway to $X_1$. Sort again before you measure the size.",
    ),
    working=nelder_mead.describe,
    maximum=True,
    asked=first_simplex(1)
    | simplex_iteration(1, "xbar_1 xr_1 fr_1 xt_1 ft_1 operation_1 S_2 fS_2 size_1 stop_1")
    | simplex_iteration(2, "xbar_2 xr_2 fr_2 xt_2 ft_2 operation_2 S_3 fS_3 size_2 stop_2"),
    called=dict.fromkeys(("size_1", "size_2"), "the relative size"),
    draw=_draw_maximum,
    fair=_fair_maximum,
    wishes=(True, False),
    then=_eps,
)

# Task 2


def _draw_ridge(draws: Draws) -> Data:
    first = [1, "square", offset(0, draws.integer(-2, 2))]
    second = [draws.integer(2, 4), "abs", linear([1, draws.nonzero(1)], draws.integer(-2, 2))]
    f = Function([first, second], largest=True)
    return {"f": f, "start": unsorted_triangle(draws, f, 4), **USUAL}


RIDGE = HandTask(
    key="ridge",
    title="The larger of two functions",
    points=3,
    statement=r"""Do one iteration of Nelder-Mead with Minho's rules to **minimise**
$$f(x_1, x_2) = @f,$$
starting from $\langle @start \rangle$.""",
    hints=(
        "At each point, work out both expressions and take the larger. Nothing else changes.",
        r"$x_e = 2x_r - \bar x$. The outside contraction is halfway from $\bar x$ to $x_r$, and "
        r"the inside one halfway from $\bar x$ to $X_3$.",
    ),
    working=nelder_mead.describe,
    asked=first_simplex("ridge")
    | simplex_iteration(
        1, "xbar_ridge xr_ridge fr_ridge xt_ridge ft_ridge operation_ridge new_ridge fnew_ridge"
    ),
    draw=_draw_ridge,
    fair=lambda s: s.operation == s.wish and clear(s),
    wishes=(EXPAND, OUTSIDE, INSIDE),
)

# Task 3


def _two_tests(eps: Any, **data: Any) -> Working:
    """A and B stand for the vertices that two iterations end with."""
    w = nelder_mead.describe(None, data["A"], eps=eps)
    given = {name: w.given(name, value, name, name, "") for name, value in data.items()}
    w.change("vertices", rule=in_turn(given["A"], given["B"]))
    w.change("heights", rule=in_turn(given["fA"], given["fB"]))
    w.change("simplex", label="the vertices, best first")
    return w


def _draw_tests(draws: Draws) -> Data:
    data: Data = {"eps": draws.integer(4, 8) * _TENTH}
    for name, unit in zip("AB", draws.shuffled([_TENTH, Fraction(1)]), strict=True):
        corner = draws.point(5)
        edges = triangle(draws, 4 if unit < 1 else 2)
        low, middle, high = (draws.integer(k, k + 5) for k in (1, 7, 13))
        data[name] = [[(a + b) * unit for a, b in zip(v, corner, strict=True)] for v in edges]
        data[f"f{name}"] = draws.choice(
            ([middle, low, high], [middle, high, low], [high, low, middle])
        )
    return data


def _fair_tests(s: Any) -> bool:
    """One simplex lies near the origin and one far from it, so both sides of the max are met."""
    tests = [s(1), s(2)]
    near, far = sorted(tests, key=lambda test: length(test.simplex[0]))
    if not (2 <= length(near.simplex[0]) * 10 <= 7 and near.size * 4 >= 1 and _scaled(far)):
        return False
    if 0 < max(length(a - b) for a, b in combinations(near.simplex, 2)) - near.size < _TENTH / 2:
        return False  # the longest edge would pass for the size
    return near.stop != far.stop and all(apart([test.size, s.eps], _TENTH) for test in tests)


STOPPING = HandTask(
    key="stopping",
    title="Two stopping tests",
    points=2,
    statement=r"""Two runs have reached these simplices, which are not sorted yet.

- $A = \langle @A \rangle$, with the values $@fA$.
- $B = \langle @B \rangle$, with the values $@fB$.

Sort each, find its relative size, and say whether the run stops for $\varepsilon = @eps$.""",
    hints=(
        "Both distances are measured from the best vertex, so you need to know which that is.",
        r"Divide the longer distance by $\Delta = \max(1, \lVert X_1 \rVert_2)$.",
    ),
    working=_two_tests,
    iterates=False,
    asked=iteration(1, S_A="simplex", size_A="size", stop_A="stop")
    | iteration(2, S_B="simplex", size_B="size", stop_B="stop"),
    called=dict.fromkeys(("size_A", "size_B"), "the relative size"),
    draw=_draw_tests,
    fair=_fair_tests,
)

# Tasks 4 to 6


def _draw_sorted(draws: Draws, sizes: tuple[int, ...] = (2,)) -> Data:
    case = cases.simplex_case(draws, sizes)
    return {"f": case["f"], "simplex": sorted(case["simplex"], key=case["f"])}


def _size_working(S: Any) -> Working:
    w = nelder_mead.describe(None, S)
    w.change("simplex", rule=w["start"])
    return w


def _size_kind(name: str, n: int, scale: float, low: float, high: float) -> Kind:
    """‖X₁‖ is in a range, each vertex in turn is the farthest, and no longest edge ends at X₁."""

    def meets(S: Any) -> Any:
        if not low < math.hypot(*S[0]) < high:
            return {}.get
        lengths = np.linalg.norm(S - S[0], axis=1)
        telling = S[0].all() and np.linalg.norm(S[:, None] - S, axis=2).max() > lengths.max()
        telling &= np.count_nonzero(lengths == lengths.max()) == 1
        return {f"row {lengths.argmax()} is the farthest": telling}.get

    rows = [f"row {k} is the farthest" for k in range(1, n + 1)]
    return Kind(name, lambda draws: {"simplex": cases.vertices(draws, n, 0, scale)}, rows, meets)


def _draw_loop(draws: Draws, n: int = 2) -> Data:
    f = cases.kinked(draws, cases.somewhere(draws, n, 10))
    S = cases.vertices(draws, n, scale=draws.choice((1, 0.125)))
    return {"f": f, "simplex": S, "eps": draws.choice((0.29, 0.53, 0.83))}


def _draw_small(draws: Draws) -> Data:
    return cases.wide_simplex(draws, scale=1) | {"eps": cases.SMALL / 8}


def _draw_tie(draws: Draws) -> Data:
    """ε is the size after the second iteration."""
    f, S = cases.kinked(draws, [0.1, -0.2]), np.array(cases.vertices(draws, 2, scale=0.25))
    size = answers.relative_size(answers.simplex_step(f, answers.simplex_step(f, S)))
    return {"f": f, "simplex": S.tolist(), "eps": size}


def _ending(f: Any, S: Any, eps: float) -> Any:
    run = list(islice(answers.until_small(f, S, eps), 9))
    small = answers.relative_size(np.array(sorted(S, key=f))) < eps
    return {
        "it ends after one iteration": len(run) == 1 and not small,
        "the start is small already": len(run) == 1 and small,
        "a small start grows": len(run) > 1 and small,
        "it ends after several iterations": 2 < len(run) < 8,
        "it goes on": len(run) > 8,
        "the size equals ε": len(run) == 2 and eps * 64 % 1 == 0 and run[1][0] @ run[1][0] < 1,
    }.get


_ENDINGS = ("it ends after one iteration", "it ends after several iterations", "it goes on")

CONTRACT = CodeTask(
    key="contract",
    title="Contract or shrink",
    points=2,
    statement=r"""Write `contract_or_shrink(f, simplex)`, the part of an iteration that follows a
poor reflection. `simplex` is a **sorted** array with a vertex in each row, for any $n$, and
$f(x_r) \ge f(X_n)$. Use Minho's rules with $\alpha = 1$ and $\beta = 0.5$. Return the new
vertices, in any order.""",
    hints=(
        "`simplex[:-1].mean(axis=0)` is the centroid, and `simplex[-1]` the worst vertex.",
        "Both contractions are `(centroid + p) / 2`, where `p` is the better of two points.",
        "`(simplex + simplex[0]) / 2` shrinks every vertex at once, and leaves the best in place.",
    ),
    function="contract_or_shrink",
    working=(nelder_mead.describe, "simplex"),
    answer=answers.simplex_step,
    kinds=(
        simplex_kind("outside contractions", cases.OUTSIDE * 3, draw=_draw_sorted),
        simplex_kind("inside contractions", cases.INSIDE * 3, draw=_draw_sorted),
        simplex_kind("shrinks", cases.POOR_CONTRACTIONS, draw=_draw_sorted),
        simplex_kind("ties", cases.CONTRACTION_TIES, draw=_draw_sorted),
        simplex_kind(
            "more variables", cases.CROWDED_CONTRACTIONS * 2, draw=_draw_sorted, sizes=(3, 4)
        ),
        cases.rescaled(
            simplex_kind(
                "", cases.OUTSIDE + cases.INSIDE + cases.POOR_CONTRACTIONS, draw=_draw_sorted
            )
        ),
    ),
    any_order=True,
)

SIZE = CodeTask(
    key="size",
    title="The relative size",
    points=2,
    statement="""Write `relative_size(simplex)`, the number that Minho's stopping test compares with
$\\varepsilon$. `simplex` is a **sorted** array with a vertex in each row, for any $n$.""",
    hints=(
        "`simplex - simplex[0]` holds the edges from the best vertex, one in each row.",
        "`np.linalg.norm(edges, axis=1)` gives all their lengths.",
    ),
    function="relative_size",
    working=(_size_working, "size"),
    answer=answers.relative_size,
    kinds=(
        _size_kind("a best vertex far from 0", 2, 1, 1.4, 4),
        _size_kind("a best vertex near 0", 2, 0.25, 0.5, 1),
        _size_kind("a best vertex a little farther than 1", 2, 0.2, 1.1, 1.15),
        _size_kind("more variables", 4, 1, 1.4, 4),
    ),
)

LOOP = CodeTask(
    key="loop",
    title="Iterate until the simplex is small",
    points=2,
    statement="""Complete the generator `minho(f, simplex, eps)`. After each iteration it yields the
new simplex, and then it **ends** if the relative size is at most `eps`. It always does at least
one iteration. Use `iterate`, which is given below, and your `relative_size`.""",
    hints=(
        "Inside `while True:`, first iterate, then `yield`, and test last.",
        "A bare `return` ends a generator.",
    ),
    function="minho",
    answer=answers.until_small,
    kinds=(
        Kind("two variables", _draw_loop, _ENDINGS * 4, _ending),
        Kind("more variables", partial(_draw_loop, n=3), _ENDINGS[1:] * 4, _ending),
        Kind(
            "a small start",
            _draw_loop,
            ("the start is small already", "a small start grows") * 2,
            _ending,
        ),
        Kind("a size that equals ε", _draw_tie, ("the size equals ε",), _ending),
        cases.long_run(lambda draws: cases.wide_simplex(draws) | {"eps": 1e-9}),
        cases.shrunk(Kind("a small start", _draw_small, ("ε is tiny too",))),
    ),
    rounds=8,
    any_order=True,
)

# Task 7

_LONGEST = 10


def _run(s: Any, rules: str) -> list[Any]:
    """The exact run. Drawing a variant has just worked it out when marking asks for it."""
    return _exact_run(
        json.dumps([s.f.terms, s.start.astype(int).tolist()]), round(10 * s.eps), rules
    )


@lru_cache(maxsize=4)
def _exact_run(problem: str, tenths: int, rules: str) -> list[Any]:
    terms, start = json.loads(problem)
    data = SimpleNamespace(f=Function(terms), start=as_fractions(start), **USUAL)
    run: list[Any] = []
    working = under(rules, data, eps=tenths * _TENTH)
    while len(run) < _LONGEST and not (run and run[-1].stop):
        run.append(working(len(run) + 1))
    return run


def _draw_race(draws: Draws) -> Data:
    across = [1, "abs", offset(0, draws.nonzero(2))]
    valley = [draws.integer(2, 5), "abs", linear([1, draws.nonzero(1)], draws.integer(-2, 2))]
    eps = draws.integer(3, 5) * _TENTH
    return {
        "f": Function([across, valley]),
        "start": triangle(draws, 4),
        "eps": eps,
        **USUAL,
    }


def _fair_race(s: Any) -> bool:
    def decisive(run: list[Any]) -> bool:
        return all(apart([step.size, s.eps], _TENTH / 10) for step in run)

    def quickly(rules: str) -> int:
        """The solver counts otherwise only at a tie with ε, which is unfair anyway."""
        start, eps = s.start.astype(float), float(s.eps)
        run = nm.nelder_mead(s.f, start, rules=rules, eps=eps, max_iter=_LONGEST)
        return run.nit if run.success else 0

    return (
        (first := quickly("minho")) >= 4
        and 4 <= quickly("standard") != first
        and decisive(s.minho)
        and visible(s.best_minho)
        and decisive(s.scipy)
    )


RACE = experiment(
    Question("minho", "Minho's run", None, partial(_run, rules="minho")),
    Question("scipy", "SciPy's run", None, partial(_run, rules="standard")),
    Question("iterations_minho", "iterations with Minho's rules", COUNT, lambda s: len(s.minho)),
    Question(
        "best_minho",
        "their last best vertex",
        Numbers((2,)),
        lambda s: s.minho[-1].x.astype(s.start.dtype),
    ),
    Question("iterations_scipy", "iterations with SciPy's", COUNT, lambda s: len(s.scipy)),
    key="race",
    title="Minho's rules against SciPy's",
    points=2,
    statement=r"""The explorer below minimises $f = @f$ from $\langle @start \rangle$ with
$\varepsilon = @eps$. How many iterations do Minho's rules need, and what is their best vertex at
the end? How many do the rules `standard`, which are SciPy's, need?""",
    hints=(
        "Drag the iteration slider to its end. If you have moved anything else, press reset.",
        "Change the rule set and nothing else, and read the number of iterations again.",
    ),
    draw=_draw_race,
    fair=_fair_race,
)

EDITIONS = [[MAXIMUM, RIDGE, STOPPING, CONTRACT, SIZE, LOOP, RACE]]
