"""What the workings of the simplex methods share: sorting, reflecting and shrinking."""

from dataclasses import replace
from functools import reduce
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from nmlib.working.description import Working
from nmlib.working.forms import Numbers
from nmlib.working.rules import Expr, Op
from nmlib.working.tools import ABS, ranking, stack, total


class Vertices(NamedTuple):
    """The sorted simplex that an iteration starts from, whole and by its named rows."""

    simplex: Expr
    values: Expr
    rows: list[Expr]
    heights: list[Expr]


def _sorted(how: Any) -> Op:
    return Op("{0}, sorted by {1}", lambda points, values: points[how(points, values)], 0)


def _recall(f: Any, points: Any, known: Any, values: Any) -> Any:
    rows, found = known.tolist()[::-1], values.tolist()[::-1]
    return np.array(
        [found[rows.index(x)] if x in rows else f(np.array(x)) for x in points.tolist()]
    )


def _with(expr: Expr, values: Any, k: int) -> Any:
    """Some rows, and those of a line if the iteration has it."""
    rows, more = expr.args[0].on(values, k), expr.args[1]
    return np.concatenate([rows, more.on(values, k)]) if values.applies((more.item, k)) else rows


_WITH = Op("{0}", _with, lazy=True)
EACH = Op("{0} at each of {1}", lambda f, points: np.array([f(x) for x in points]), 0)
RECALL = Op("{0} at each of {1}", _recall, 0)  # a value found before is used again, as by hand
_SORT = _sorted(lambda points, values: ranking(values))
_DISORDER = "Your vertices are out of order."
_OLD_ORDER = "You listed the values in the old order. Keep each beside its vertex, lowest first."
BY_SIZE = "You sorted the vertices by |f|. A negative value is lower than any positive one."
_MISSORTED = {
    "You left the simplex unsorted. Order the vertices from the lowest f to the highest.": (
        lambda x, f: list(range(len(f)))
    ),
    "You sorted the simplex from the highest f to the lowest. The lowest is the best, and first.": (
        lambda x, f: ranking(-f)
    ),
}
_RARELY_MISSORTED = {
    BY_SIZE: lambda x, f: ranking(abs(f)),
    "You broke a tie the other way. Equal values keep their order, and a new vertex goes last.": (
        lambda x, f: ranking(-f)[::-1]
    ),
    "You took the second worst vertex for the worst.": (
        lambda x, f: [*(order := ranking(f))[:-2], order[-1], order[-2]]
    ),
}
_ODDLY_SORTED = {
    "You sorted the vertices by their coordinates. Sort them by f.": (
        lambda x, f: np.lexsort(x.T[::-1])
    ),
    "You sorted the vertices by their distance from the origin. Sort them by f.": (
        lambda x, f: ranking((x * x).sum(axis=1))
    ),
}


def in_order(points: Expr, values: Expr) -> Expr:
    rule = _SORT(points, values)
    for ways, weight in ((_MISSORTED, 1.0), (_RARELY_MISSORTED, 0.3), (_ODDLY_SORTED, 0.1)):
        for words, how in ways.items():
            rule = rule.mistaken({words: _sorted(how)(points, values)}, weight, _DISORDER)
    return rule


def opening(w: Working, vertices: Any, symbols: list[str], built: Any = None) -> Vertices:
    """Evaluate and sort the first vertices, and name those of every iteration.

    If they were built round a point, `built` has the wrong ways to do so, by their words.
    """
    count = len(vertices)
    points, values = forms(w, count)
    start = w.given("start", vertices, "the first vertices", "the vertices as given", "point")
    if built:
        label = "the first vertices, in the order in which they are built"
        rule = start.mistaken(
            {k: v for k, v in built.items() if np.shape(v) == vertices.shape}, 0.6
        )
        form = replace(points, free="rows")
        start = w.line("start_vertices", start.symbol, label, form, rule, opening=True)
    first = w.line(
        "start_values", "their values", "the values at the vertices, in the order given", values,
        EACH(w.f, start), opening=True, family="f",
    )  # fmt: skip
    ordered = w.line(
        "start_simplex", "S", "the first simplex, best vertex first", points,
        in_order(start, first), opening=True,
    )  # fmt: skip
    known = w.line(
        "sorted_values", "f(S)", "the values of the first simplex, lowest first", values,
        RECALL(w.f, ordered, start, first).mistaken({_OLD_ORDER: first}), opening=True, family="f",
    )  # fmt: skip
    w.aside("start_values", "the values, lowest first", known, sure=True)
    _in_any_order(w, ordered, known)
    S = w.before("simplex", ordered, "S", "the simplex that the iteration starts from")
    fS = w.before("values", known, "f(S)", "the values that the iteration starts from")
    w.late(simplex=ordered, values=known)
    w.change("start_simplex", again=S)
    w.change("sorted_values", again=fS)
    w.change("start_values", again=fS)
    words = [f"vertex number {i + 1}" for i in range(count)]
    words[-2:], words[0] = ["the second worst vertex", "the worst vertex"], "the best vertex"
    rows = [w.name(S[i], symbols[i], words[i]) for i in range(count)]
    heights = [w.name(fS[i], f"f({symbols[i]})", f"the value at {words[i]}") for i in range(count)]
    return Vertices(S, fS, rows, heights)


def _in_any_order(w: Working, *lines: Expr) -> None:
    """A student may sort when the next step needs it, or only in their head."""
    for line in lines:
        form = replace(w.lines[line.item].form, free="rows")  # type: ignore[type-var]
        w.aside(
            line.item,
            "in another order, but the working goes on from the right one",
            line,
            form=form,
        )


def forms(w: Working, count: int) -> tuple[Numbers, Numbers]:
    """Those of so many points, and of their values."""
    return Numbers((count, w.n), role="point"), Numbers((count,), role="value")


_AVERAGES = {
    "each coordinate's median": Op("", lambda rows: np.median(rows, axis=0)),
    "the middle of each coordinate's range": Op("", lambda rows: (rows.min(0) + rows.max(0)) / 2),
    "midpoints of midpoints": Op("", lambda rows: reduce(lambda a, b: (a + b) / 2, rows)),
}


def centroid(w: Working, rows: list[Expr]) -> Expr:
    """The mean of all the rows but the last."""
    kept, count, n = rows[:-1], len(rows), w.n
    right = "Average all the vertices but the worst."
    ways = {
        "You included the worst vertex in the centroid.": total(rows) / count,
        "You left the worst vertex out of the centroid's sum, but counted it in the divisor.": (
            total(kept) / count
        ),
        "You added all the vertices for the centroid, but divided by one fewer.": (
            total(rows) / (count - 1)
        ),
        "You left the best vertex out of the centroid.": total(rows[1:]) / (count - 1),
        "You added the vertices for the centroid, but did not divide.": total(kept),
    }
    if count > 2:
        ways["You left the second worst vertex out of the centroid, and kept the worst."] = total(
            [*kept[:-1], rows[-1]]
        ) / (count - 1)
    if count > 3:
        ways["You took the centroid of the two best vertices only."] = total(kept[:2]) / 2
        ways["You took the centroid of the best and second worst only."] = (kept[0] + kept[-1]) / 2
        ways["You divided the centroid's sum by 2, as for a triangle."] = total(kept) / 2
    if count > n + 1:
        ways["You left the extra vertices out of the centroid."] = total(kept[:n]) / n
        ways["You divided the centroid's sum by n, not by its number of terms."] = total(kept) / n
    words, gap = "You took half the difference of two vertices for the centroid", kept[0] - kept[-1]
    rare = {f"{words}.": gap / 2, f"{words}, without its signs.": ABS(gap) / 2}
    if count == n + 1:
        means = Op("", lambda rows: rows.mean(axis=1))(stack(kept))
        rare["You averaged each vertex's own coordinates for the centroid."] = means
    averages = _AVERAGES if count > 3 else {}  # of two vertices, each is the mean
    rare |= {f"You took {what} for the centroid.": by(stack(kept)) for what, by in averages.items()}
    weighted = total([w.at(x) * x for x in kept]) / total([w.at(x) for x in kept])
    rare["You weighted the vertices by their values for the centroid."] = weighted
    rule = total(kept) / (count - 1)
    for each, weight in ((ways, 1), (rare, 0.3)):
        rule = rule.mistaken({f"{k} {right}": way for k, way in each.items()}, weight)
    return rule


def misreflected(c: Expr, rows: list[Expr], a: Any) -> dict[str, Expr]:
    B, N, W = rows[0], rows[-2], rows[-1]
    ways = {
        "You reflected the centroid through the worst vertex.": W + a * (W - c),
        "You stepped from the centroid towards the worst vertex.": c + a * (W - c),
        "You gave the reflection's move as the point, without adding the centroid.": a * (c - W),
        "You reflected the worst vertex through the best one, not the centroid.": B + a * (B - W),
        "You reflected the best vertex.": c + a * (c - B),
        "You reflected the second worst vertex.": c + a * (c - N),
        "You measured the reflection from the worst vertex.": W + a * (c - W),
    }
    ways |= {
        "You added the worst vertex in the reflection, where it is subtracted.": c + a * (c + W),
        "You reflected the worst vertex through the origin.": -W,
        "You reflected the worst vertex through the origin, by the weights 1 − α and −α.": (
            (1 - a) * c - a * W
        ),
    }
    if len(rows) > 3:
        words = "You added the other vertices and subtracted the worst, as suits only a triangle."
        ways[words] = total(rows[:-1]) - W
    right = "Start at the centroid and go away from the worst vertex."
    return {f"{words} {right}": way for words, way in ways.items()}


def shrink(
    w: Working, old: Vertices, centroid: Expr, when: Expr, beta: Any = None, **tried: Expr
) -> Expr:
    """The line `shrink`: every vertex but the best, moved halfway to it. Returns all vertices.

    Any of the points `tried` may be taken for the worst vertex.
    """
    best, *others = old.rows

    def each(move: Any) -> Expr:
        return stack([move(x) for x in others])

    ways = {
        "You moved only the worst vertex in the shrink. Every vertex but the best one moves.": (
            stack([*others[:-1], (others[-1] + best) / 2])
        ),
        "You halved each vertex's difference from the best in the shrink, without adding the best "
        "vertex back.": each(lambda x: (x - best) / 2),
        "You shrank towards the origin. Each vertex moves halfway to the best one.": (
            each(lambda x: x / 2)
        ),
        "You shrank towards the centroid. Each vertex moves halfway to the best one.": (
            each(lambda x: (x + centroid) / 2)
        ),
        "You shrank towards the worst vertex. Each vertex moves halfway to the best one.": (
            each(lambda x: (x + others[-1]) / 2)
        ),
        "You added the best vertex to each other one in the shrink, without halving.": (
            each(lambda x: x + best)
        ),
        "You shrank to the far side of the best vertex. Each vertex moves halfway to it.": (
            each(lambda x: best - (x - best) / 2)
        ),
        "You moved the vertices away from the best one in the shrink.": (
            each(lambda x: x + (x - best) / 2)
        ),
        "You moved each vertex halfway to the one before it in the shrink. All go to the best.": (
            stack([(a + b) / 2 for a, b in pairwise(old.rows)])
        ),
    }
    if beta is not None:
        words = "You shrank by the factor β. A shrink always halves."
        ways[words] = each(lambda x: best + beta * (x - best))
    rule = each(lambda x: (x + best) / 2).mistaken(ways)
    for name, point in tried.items():
        words = (
            f"You put the {name.replace('_', ' ')} in the worst vertex's place before the shrink."
        )
        rule = rule.mistaken({words: stack([(x + best) / 2 for x in (*others[:-1], point)])}, 0.5)
    upside_down = "You shrank towards the worst vertex, and kept that. The best one stays."
    rule = rule.mistaken({upside_down: stack([(x + others[-1]) / 2 for x in old.rows[:-1]])}, 0.6)
    (form, heights), label = forms(w, len(others)), "the shrunk vertices"
    moved = w.line("shrink", label, label, replace(form, free="rows"), rule, when=when, spare=best)
    w.line(
        "f_shrink", "their values", "the values at the shrunk vertices", heights, EACH(w.f, moved),
        when=when, family="f", spare=old.heights[0],
    )  # fmt: skip
    joined = Op("{0} and {1}", lambda first, rest: np.vstack([first, rest]), 0)(best, moved)
    ways = {
        upside_down: stack([(x + others[-1]) / 2 for x in old.rows]),
        "You shrank towards the origin, and moved the best vertex too.": old.simplex / 2,
        "You shrank towards the centroid, and moved the best vertex too.": (
            (old.simplex + centroid) / 2
        ),
    }
    return joined.mistaken(ways, 0.6)


def closing(w: Working, count: int, unsorted: Expr, known: Expr, heights: Expr) -> Expr:
    """Sort the new vertices. Some are among the `known` points, whose `heights` are at hand."""
    points, values = forms(w, count)
    new = w.line("vertices", "the new vertices", "the new vertices", None, unsorted)
    known, at_hand = _WITH(known, w["shrink"]), _WITH(heights, w["f_shrink"])
    words = "You kept the old values for vertices that had moved. Evaluate f there again."
    stale = Op("{1}", lambda fresh, old: old[:count] if len(set(fresh) - set(old)) else fresh)
    rule = replace(RECALL(w.f, new, known, at_hand), role="value")
    rule = rule.mistaken({words: stale(rule, heights)}, 0.3)
    found = w.line("heights", "their values", "the values at the new vertices", None, rule)
    words = "You left the simplex unsorted, once the new vertex had joined. Order it again by f."
    rule = in_order(new, found).mistaken({words: new}, 1.5, _DISORDER)
    words = "You put the new vertex ahead of an old one with the same value. It goes after it."
    ahead = _sorted(lambda x, f: (np.array(ranking(np.roll(f, 1))) - 1) % count)(new, found)
    rule = rule.mistaken({words: ahead}, 2)
    simplex = w.line("simplex", "S_new", "the new simplex, best vertex first", points, rule)
    rule = RECALL(w.f, simplex, new, found).mistaken({_OLD_ORDER: found})
    sorted_values = w.line(
        "values", "f(S_new)", "the values of the new simplex", values,
        rule, also=(EACH(w.f, simplex),), family="f",
    )  # fmt: skip
    _in_any_order(w, simplex, sorted_values)
    ways = {
        "You gave the worst vertex as the result. It is the best one.": simplex[-1],
        "You gave the middle of the simplex as the result. It is the best vertex.": (
            Op("{0}", lambda rows: rows.mean(axis=0))(simplex)
        ),
        "You gave the newest vertex as the result. It is the best one.": new[-1],
    }
    best = w.line("x", "x", "the new best vertex", w.point, simplex[0].mistaken(ways, 0.3))
    w.value("fun", best, sorted_values[0])
    return simplex
