"""Nelder-Mead as a chain, for any n, under the rules of each lecture.

The data are `f`, the vertices `start`, and `alpha`, `beta` and `gamma`.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np

from nmcourse.homework.hand import slips
from nmcourse.homework.hand.chain import Chain, Quantity, Rule, Slip
from nmcourse.homework.hand.forms import NUMBER, Numbers, Operation, YesNo
from nmcourse.homework.variants.draws import Draws
from nmcourse.homework.variants.exact import apart, friendly, norm, visible

USUAL = {"alpha": 1, "beta": Fraction(1, 2), "gamma": 2}
EXPAND, OUTSIDE, INSIDE = "expand", "contract_outside", "contract_inside"
SIZE = Numbers(tolerance=0.02)  # a quotient of two lengths, each of which may have been rounded

_MISTAKEN_FOR = {"minho": "standard", "standard": "minho", "coppe": "minho", "lodz": "minho"}


def ordering(count: int = 3, n: int = 2, maximum: bool = False) -> Chain:
    """Evaluate and sort the vertices `start`, to give `S` and its values `fS`."""

    def values(s: Any, sign: int = 1) -> Any:
        return np.array([sign * s.f(vertex) for vertex in s.start])

    def sorted_values(s: Any) -> Any:
        return _values_at(s.S, list(zip(s.start, s.values, strict=True)), s.f)

    return [
        Quantity(
            "values",
            "the values at the vertices, in the order given",
            Numbers((count,)),
            values,
            _unnegated(values, maximum),
        ),
        Quantity(
            "S",
            "the vertices, from best to worst",
            Numbers((count, n)),
            lambda s: _sorted(s.start, s.values),
            {
                slips.UNSORTED: lambda s: s.start,
                slips.WORST_FIRST: lambda s: _sorted(s.start, -s.values),
            },
        ),
        Quantity("fS", "", None, sorted_values),
    ]


def iteration(rules: str, count: int = 3, n: int = 2, maximum: bool = False) -> Chain:
    """One iteration, from `S` and `fS` to `new` and `fnew`."""

    def fr(s: Any, sign: int = 1) -> Any:
        return sign * s.f(s.xr)

    def ft(s: Any, sign: int = 1) -> Any:
        return None if s.xt is None else sign * s.f(s.xt)

    def swapped(s: Any) -> Any:
        return candidate(s, other_side(zone(s, rules)), rules)

    def expanded(point: Rule) -> Rule:
        return lambda s: point(s) if zone(s, rules) == EXPAND else second(s)

    def second(s: Any, rules: str = rules) -> Any:
        return candidate(s, zone(s, rules), rules)

    second_slips = {
        slips.SWAPPED: swapped,
        slips.FROM_REFLECTED: expanded(lambda s: s.xr + s.gamma * (s.xr - s.xbar)),
    }
    if rules == "lodz":
        misprint = expanded(lambda s: (1 - s.gamma) * s.xr - s.gamma * s.xbar)
        second_slips[slips.PRINTED_EXPANSION] = misprint
    if rules == "coppe":
        second_slips[slips.OTHER_FORMULAS] = lambda s: candidate(s, zone(s, rules))
    operation_slips: dict[Slip, Rule] = {
        slips.OTHER_RULES: lambda s: decide(s, rules, _MISTAKEN_FOR[rules]),
        slips.SWAPPED: lambda s: other_side(decide(s, rules)),
    }
    if count > 3:
        second_slips[slips.SECOND_BEST] = lambda s: candidate(s, zone(s, rules, second=1), rules)
        operation_slips[slips.SECOND_BEST] = lambda s: decide(s, rules, second=1)
    centroid_slips = {slips.WORST_IN_CENTROID: lambda s: mean(s.S)}
    if count > n + 1:
        centroid_slips[slips.EXTRA_LEFT_OUT] = lambda s: mean(s.S[: s.S.shape[1]])
    new_slips: dict[Slip, Rule] = {
        slips.UNSORTED: lambda s: _next_vertices(s)[0],
        slips.WORST_FIRST: lambda s: _new(s)[::-1],
        **_unnegated(_new, maximum),
    }
    if rules in ("minho", "standard"):
        new_slips[slips.SHRINK_ONE] = partial(_new, moving=-1)

    point = Numbers((n,))
    return [
        Quantity("xbar", "the centroid", point, lambda s: mean(s.S[:-1]), centroid_slips),
        Quantity(
            "xr",
            "the reflected point",
            point,
            lambda s: s.xbar + s.alpha * (s.xbar - s.S[-1]),
            {slips.WRONG_WAY: lambda s: s.S[-1] + s.alpha * (s.S[-1] - s.xbar)},
        ),
        Quantity("fr", "the value at the reflected point", NUMBER, fr, _unnegated(fr, maximum)),
        Quantity(
            "xt",
            "the second point tried, or None",
            Numbers((n,), optional=True),
            second,
            second_slips,
        ),
        Quantity(
            "ft",
            "the value at the second point, or None",
            Numbers(optional=True),
            ft,
            _unnegated(ft, maximum),
        ),
        Quantity(
            "operation",
            "the operation that gives the new simplex",
            Operation(contraction=INSIDE if rules == "lodz" else ""),
            lambda s: decide(s, rules),
            operation_slips,
        ),
        Quantity("new", "the new vertices, best first", Numbers((count, n)), _new, new_slips),
        Quantity(
            "fnew",
            "the values at the new vertices",
            Numbers((count,)),
            _new_values,
            _unnegated(_new_values, maximum),
            also=lambda s: np.array([s.f(vertex) for vertex in s.new]),
        ),
    ]


def zone(s: Any, rules: str, second: int = -2) -> str:
    """Which second point the value at the reflected point calls for; "reflect" means none."""
    if s.fr < s.fS[0]:
        return EXPAND
    if s.fr < s.fS[-1 if rules == "lodz" else second]:
        return "reflect"
    return OUTSIDE if s.fr < s.fS[-1] else INSIDE


def candidate(s: Any, kind: str, rules: str = "minho") -> Any:
    """The expanded or contracted point."""
    if kind == "reflect":
        return None
    if kind == INSIDE:
        return s.xbar + s.beta * (s.S[-1] - s.xbar)
    ahead = s.xbar - s.S[-1] if rules == "coppe" else s.xr - s.xbar
    return s.xbar + (s.gamma if kind == EXPAND else s.beta) * ahead


def decide(s: Any, rules: str, accepting: str = "", second: int = -2) -> str:
    """The operation, when the second point is judged by `accepting` (by default, `rules`)."""
    kind, accepting = zone(s, rules, second), accepting or rules
    if s.ft is None or kind == "reflect":
        return kind
    if kind == EXPAND:
        rival = {"minho": s.fS[0], "lodz": s.fS[-1]}.get(accepting, s.fr)
        return EXPAND if s.ft < rival else "reflect"
    if accepting == "standard" and kind == OUTSIDE:
        return kind if s.ft <= s.fr else "shrink"
    kept = accepting == "coppe" or s.ft < s.fS[second if accepting == "minho" else -1]
    return kind if kept else "shrink"


def stopping() -> Chain:
    """Minho's test on the sorted simplex `new`, against `eps`."""

    size_slips = {
        slips.NO_DIVISION: lambda s: reach(s.new),
        slips.NO_FLOOR: lambda s: reach(s.new) / (norm(s.new[0]) or 1),
        slips.OTHER_SIZE: lambda s: diameter(s.new),
    }
    return [
        Quantity(
            "size",
            "the relative size",
            SIZE,
            lambda s: reach(s.new) / max(1, norm(s.new[0])),
            size_slips,
        ),
        Quantity(
            "stop",
            "whether the size is at most ε: True or False",
            YesNo(),
            lambda s: bool(s.size <= s.eps),
            {slips.TEST_REVERSED: lambda s: bool(s.size > s.eps)},
        ),
    ]


def iterations(work: Callable[..., Any], start: Any, **data: Any) -> Iterator[Any]:
    """The working of one iteration after another, for a chain of `ordering` and `iteration`."""
    while True:
        s = work(start=start, **data)
        yield s
        start = s.new


def mean(points: Any) -> Any:
    """The average of some points."""
    return sum(points[1:], points[0]) / len(points)


def other_side(operation: str) -> str:
    """The other contraction; any other operation stays as it is."""
    return {OUTSIDE: INSIDE, INSIDE: OUTSIDE}.get(operation, operation)


def shrunk(vertices: Any, first: int = 1) -> Any:
    """The vertices, with those from `first` on moved halfway to the best."""
    return np.vstack([vertices[:first], (vertices[first:] + vertices[0]) / 2])


def reach(vertices: Any) -> Any:
    """The largest distance from the first vertex."""
    return max(norm(vertex - vertices[0]) for vertex in vertices[1:])


def diameter(vertices: Any) -> Any:
    """The largest distance between two vertices."""
    return max(norm(a - b) for a, b in combinations(vertices, 2))


def triangle(draws: Draws, reach: int) -> list[list[int]]:
    """Three integer points that are not on one line."""
    while True:
        (a, b), (c, d), (e, f) = points = [draws.point(reach) for _ in range(3)]
        if (c - a) * (f - b) != (d - b) * (e - a):
            return points


def unsorted_triangle(draws: Draws, f: Any, reach: int, roam: int = 0) -> list[list[int]]:
    """A triangle, moved by up to `roam`, whose integer values differ and are in neither order."""
    while True:
        across, up = draws.point(roam)
        points = [[x + across, y + up] for x, y in triangle(draws, reach)]
        if needs_sorting([f(point) for point in points]):
            return points


def needs_sorting(values: Any) -> bool:
    """Whether some values have no near-tie, and neither rise nor fall throughout."""
    values = list(values)
    return sorted(values) not in (values, values[::-1]) and apart(values)


def clear(s: Any) -> bool:
    """Whether an iteration has friendly numbers, no near-tie and no answer of zero."""
    second = [] if s.xt is None else [s.xt, s.ft]
    return (
        apart([*s.fS, s.fr, *second[1:]])
        and visible(s.xbar, s.xr, s.fr, *second)
        and apart(s.fnew)
        and friendly([*s.new, *second[:1]], 8)
    )


def _unnegated(rule: Callable[..., Any], maximum: bool) -> dict[Slip, Rule]:
    return {slips.NOT_NEGATED: partial(rule, sign=-1)} if maximum else {}


def _sorted(points: Any, values: Any) -> Any:
    return points[sorted(range(len(points)), key=lambda i: values[i])]


def _next_vertices(s: Any, moving: int = 1) -> tuple[Any, list[Any]]:
    """The new vertices before sorting, and the values of those that need no new evaluation."""
    if s.operation == "shrink":
        return shrunk(s.S, moving), list(s.fS[:moving])
    point, value = (s.xr, s.fr) if s.operation == "reflect" else (s.xt, s.ft)
    return np.vstack([s.S[:-1], point]), [*s.fS[:-1], value]


def _new(s: Any, sign: int = 1, moving: int = 1) -> Any:
    points, known = _next_vertices(s, moving)
    return _sorted(points, known + [sign * s.f(point) for point in points[len(known) :]])


def _new_values(s: Any, sign: int = 1) -> Any:
    points, known = _next_vertices(s)
    return _values_at(s.new, list(zip(points, known, strict=False)), lambda x: sign * s.f(x))


def _values_at(vertices: Any, known: list[tuple[Any, Any]], f: Callable[[Any], Any]) -> Any:
    """f at each vertex. A value that was found before is used again, as a student would."""
    found = {tuple(point.tolist()): value for point, value in known}
    values = []
    for vertex in vertices:
        value = found.get(tuple(vertex.tolist()))
        values.append(f(vertex) if value is None else value)
    return np.array(values)
