"""The size of a simplex by hand: Łódź's longest edge, and the relative size of the other rules."""

from itertools import combinations

import numpy as np

from nmlib.working.description import Working
from nmlib.working.rules import Expr, Op
from nmlib.working.simplex import Vertices
from nmlib.working.tools import ABS, LARGEST, LENGTH, SMALLEST, norm, stack, total

_PART = 0.35  # the weight of a wrong length, beside that of a wrong rule for the size
_AREA = Op("", lambda rows: abs(np.linalg.det(rows[1:] - rows[0])) / 2)


def _spokes(rows: list[Expr]) -> list[Expr]:
    return [norm(x - rows[0], _PART) for x in rows[1:]]


def _edges(rows: list[Expr]) -> list[Expr]:
    return [norm(x - y, _PART) for y, x in combinations(rows, 2)]


def _relative(rows: list[Expr]) -> Expr:
    return LARGEST(*_spokes(rows)) / LARGEST(1, norm(rows[0], _PART))


def size_of(w: Working, rules: str, rows: list[Expr], old: Vertices, lectures: list[str]) -> Expr:
    """The rule for the size of the sorted vertices `rows`. The `lectures` have a relative one."""
    stale = "You measured the simplex that the iteration started from. Measure the new one."
    spread = "You measured the spread of the values. The size is a distance."
    rare = {spread: ABS(w.at(rows[-1]) - w.at(rows[0]))}
    rare["You measured the standard deviation of the values. The size is a distance."] = Op(
        "", np.std
    )(w["values"])
    rare["You measured how far the best vertex moved. The size is that of the simplex."] = LENGTH(
        rows[0] - old.rows[0]
    )
    spokes, edges, middle = _spokes(rows), _edges(rows), total(rows) / len(rows)
    distances = {
        "You measured only from the best vertex to the worst.": spokes[-1],
        "You took the smallest distance.": SMALLEST(*(edges if rules == "lodz" else spokes)),
        "You measured from the middle of the simplex.": LARGEST(*_spokes([middle, *rows])),
    }
    if rules == "lodz":
        kin = (
            "You measured the wrong distance: Łódź's size is the largest between any two vertices."
        )
        distances["You measured from the best vertex only."] = LARGEST(*spokes)
        distances["You gave Minho's relative size."] = relative = _relative(rows)
        distances["You added the distances."] = total(edges)
        distances["You averaged the distances for the size."] = total(edges) / len(edges)
        distances["You divided the longest edge by max(1, ‖p₁‖)."] = LARGEST(*edges) / LARGEST(
            1, LENGTH(rows[0])
        )
        rare["You measured the simplex's area. The size is a distance."] = _AREA(stack(rows))
        rare["You measured the diagonal of a box round the simplex. Take its longest edge."] = (
            LENGTH(Op("", lambda rows: np.ptp(rows, axis=0))(stack(rows)))
        )
        rule = LARGEST(*edges).mistaken(distances, kin=kin)
        rule = rule.mistaken(dict.fromkeys(lectures, relative), 0.35)
        return rule.mistaken({stale: LARGEST(*_edges(old.rows))}).mistaken(rare, 0.5)

    kin = "You measured the wrong distance: the size uses the largest from the best vertex."
    distances["You took the longest edge of all."] = LARGEST(*edges)
    distances["You added the distances."] = total(spokes)
    distances["You averaged the distances for the size."] = total(spokes) / len(spokes)
    best, right = norm(rows[0], _PART), "The divisor is max(1, ‖X₁‖), where X₁ is the best vertex."
    divisors = {
        "You did not divide the size.": 1,
        "You divided the size by ‖X₁‖ although that is below 1.": best,
    }
    odd = {
        "You divided the size by max(1, |f(X₁)|).": LARGEST(1, ABS(w.at(rows[0]))),
        "You divided the size by min(1, ‖X₁‖).": SMALLEST(1, best),
        "You divided the size by 1 + ‖X₁‖.": best + 1,
        "You divided the size by the length of the worst vertex.": LARGEST(1, LENGTH(rows[-1])),
        "You divided the size by the length of the centroid.": LARGEST(1, LENGTH(middle)),
        "You divided the size by the old best vertex's length.": LARGEST(1, LENGTH(old.rows[0])),
    }
    first = [w["start_simplex"][i] for i in range(len(rows))]
    odd["You divided the size by that of the first simplex."] = LARGEST(*_spokes(first))
    scale = LARGEST(1, best)
    for ways, weight in ((divisors, 1), (odd, 0.3)):
        scale = scale.mistaken({f"{words} {right}": way for words, way in ways.items()}, weight)
    unsorted = [w["vertices"][i] for i in range(len(rows))]
    origins = {
        "You measured from the worst vertex.": _relative(rows[::-1]),
        "You measured from the first vertex before sorting.": _relative(unsorted),
    }
    rule = LARGEST(*spokes).mistaken(distances, kin=kin) / scale
    rare["You gave Łódź's size, the longest edge. These rules use the relative size."] = LARGEST(
        *edges
    )
    each = Op("", lambda x: np.maximum(1, abs(x)))(rows[0])
    rare[f"You made the size relative coordinate by coordinate. {right}"] = LARGEST(
        *(LENGTH((x - rows[0]) / each) for x in rows[1:])
    )
    rare[f"You divided each distance by the length of its own vertex. {right}"] = LARGEST(
        *(LENGTH(x - rows[0]) / LARGEST(1, LENGTH(x)) for x in rows[1:])
    )
    rare["You counted each vertex's value as one more coordinate in the size."] = _relative(
        [Op("", np.append)(x, w["values"][i]) for i, x in enumerate(rows)]
    )
    return (
        rule.mistaken(origins, kin=kin).mistaken({stale: _relative(old.rows)}).mistaken(rare, 0.35)
    )
