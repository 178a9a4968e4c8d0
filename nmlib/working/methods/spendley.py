"""Spendley's simplex by hand. `start` is a corner of the regular simplex, or its vertices."""

from typing import Any

import numpy as np

from nmlib.methods.simplex import longest_edge
from nmlib.methods.spendley import patience, regular_simplex
from nmlib.working import simplex
from nmlib.working.decisions import Operation
from nmlib.working.description import Working
from nmlib.working.forms import Numbers
from nmlib.working.numbers import low
from nmlib.working.rules import Op, cases
from nmlib.working.tools import LARGEST, LENGTH, stack, stopping, total


def _index(rows: Any, point: Any) -> int:
    return int(np.abs(rows - point).sum(axis=1).argmin())


def _is_last(rows: Any, point: Any) -> bool:
    is_near = 2 * np.abs(rows[-1] - point).sum() < np.abs(rows[-1] - rows[0]).sum()
    return bool(is_near) and _index(rows, point) == len(rows) - 1


_EXPANDED = "You expanded, as Nelder-Mead does. Spendley's simplex only reflects."
_CONTRACTED = "You contracted, as Nelder-Mead does. Spendley's simplex only reflects."
_POOR = "You shrank because the reflected point was poor. Spendley's simplex keeps it."
_WITHOUT = Op("{0} without {1}", lambda rows, x: np.delete(rows, _index(rows, x), axis=0), 0)
_IS_LAST = Op("{1} is the last of {0}", _is_last, 1)


def describe(f: Any, start: Any, *, step: Any = 1, eps: Any = 1e-6, **_: Any) -> Working:
    vertices = regular_simplex(start, step) if start.ndim == 1 else start
    step = step if start.ndim == 1 or start.dtype != float else longest_edge(start)
    count, n = vertices.shape
    w = Working(f, n)
    names = [f"x{low(i + 1)}" for i in range(count)]
    names[-2:], names[0] = ["x_N", "x_W"], "x_B"
    w.topic = "spendley"
    first = w.given("step", step, "a", "the first edge", "length")
    built, unit = None, "You built the first simplex with an edge of 1, not the one given."
    if start.ndim == 1:
        offsets, moves = np.eye(count)[:, 1:], vertices - start
        built = {
            "You built the first simplex along the axes. Spendley's is regular.": (
                start + step * offsets
            ),
            unit: start + moves / step,
            "You took n as the number of vertices in the offsets p and q.": (
                start + regular_simplex(np.zeros(count), step)[:count, :n]
            ),
            "You left the √2 out of the first simplex's offsets p and q.": (start + moves * 2**0.5),
            "You left the offsets q out of the first simplex.": start + moves * offsets,
            "You built the first simplex at the origin. Add the start to each vertex.": moves,
            "You took the offsets p and q for vertices. Add the start to each.": (
                np.vstack([start, moves[1:]])
            ),
            "You took the plane's offsets p and q. They depend on the number of variables.": (
                np.vstack([start, start + step * (0.258819 + 0.707107 * np.eye(n))])
            ),
            "You laid the first triangle along the x₁ axis. Spendley's lies across the diagonal.": (
                np.resize(start, 2) + step * np.array([[0, 0], [1, 0], [0.5, 0.75**0.5]])
            ),
        }
    old = simplex.opening(w, vertices, names, built)
    edge = w.before("size", first.mistaken({unit: 1}, 0.6) if built else first, "a", "the edge")
    flips = w.before("flips", False, "x_W is the newest", "whether the worst vertex is the newest")
    age = w.before("age", 0, "the age of x_B", "the reflections since it became the best")
    begun = Op("", lambda _, values, k: k > 1, lazy=True)()
    B, N, W = old.rows[0], old.rows[-2], old.rows[-1]

    ways = {
        "You shrank as soon as the new vertex was the worst. Reflect the second worst instead.": (
            cases(flips, "shrink", "reflect")
        ),
        "You went on reflecting although the simplex had circled its best vertex.": "reflect",
    }
    tests = [patience(n) < age, "shrink"] + [flips, "shrink"] * (n == 1)
    rule = cases(*tests, "reflect").mistaken(ways)
    mirror = w.at(2 * total(old.rows[:-1]) / n - W)
    rule = rule.mistaken(
        {
            _EXPANDED: cases(mirror < old.heights[0], "expand", rule),
            _CONTRACTED: cases(
                mirror < old.heights[-2],
                rule,
                mirror < old.heights[-1],
                "contract_outside",
                "contract_inside",
            ),
        }
    )
    words = _POOR
    for bar in (old.heights[-1], old.heights[-2]):
        rule = rule.mistaken({words: cases(mirror < bar, rule, "shrink")}, 0.35)
        words = words.replace("poor.", "poor, and no better than the others.")
    told = f"Shrink if the age of x_B is over {patience(n)}"
    told += " or x_W is the newest" * (n == 1) + "; otherwise reflect."
    operation = w.line(
        "operation", "operation", "the operation", Operation(contraction="shrink"), rule, told=told
    )
    reflects = cases(operation.is_("shrink"), False, True)
    ways = {
        "You reflected the newest vertex straight back. When it is the worst, reflect the second "
        "worst.": W,
        "You reflected the best vertex when the newest was the worst. Take the second worst.": (
            cases(flips, B, W)
        ),
        "You reflected the best vertex. It is the worst that leaves.": B,
        "You reflected the second worst vertex, although the worst was not the newest.": N,
    }
    words = "You reflected the second worst vertex in every iteration after the first."
    ways[f"{words} Do so only when the worst is the newest."] = cases(begun, N, W)
    rule = cases(flips, N, W).mistaken(ways)
    words = "You reflected the oldest vertex, whatever its value. It is the worst that leaves."
    rule = rule.mistaken({words: w.before("vertices", w["start"], "the old vertices", "")[0]}, 0.2)
    leaving = w.line("leaving", "x_L", "the vertex to reflect", w.point, rule, when=reflects)
    others = _WITHOUT(old.simplex, leaving)
    rows = [w.name(others[i], f"y{low(i + 1)}", f"staying vertex {i + 1}") for i in range(n)]
    stale = "You left the worst vertex out of the centroid, not the one that is reflected."
    rule = simplex.centroid(w, [*rows, leaving]).mistaken({stale: total(old.rows[:-1]) / n})
    c = w.line("centroid", "x_C", "the centroid", w.point, rule, when=reflects)
    rule = (2 * c - leaving).mistaken(simplex.misreflected(c, [B, N, leaving], 1))
    ways = {
        "You went twice as far beyond the centroid. A mirror image is as far.": 3 * c - 2 * leaving,
        "You went half as far beyond the centroid. A mirror image is as far.": (3 * c - leaving)
        / 2,
        "You went a whole edge beyond the centroid. A mirror image is as far as the vertex was.": (
            c + edge * (c - leaving) / LENGTH(c - leaving)
        ),
    }
    rule = rule.mistaken(ways, 0.3)
    r = w.line("reflect", "x_R", "the reflected point", w.point, rule, when=reflects)
    fr = w.value("f_reflect", r, when=reflects)

    shrunk = simplex.shrink(w, old, c, operation.is_("shrink"))
    worse = old.heights[-2] < fr
    ways = {
        "You threw the reflected point away because it was the worst. It always joins the "
        "simplex.": cases(worse, old.simplex, stack([*rows, r])),
        "You kept the reflected point only if it beat the worst vertex. It always joins the "
        "simplex.": cases(fr < old.heights[-1], stack([*rows, r]), old.simplex),
    }
    e, inner = 2 * r - c, cases(fr < old.heights[-1], (c + r) / 2, (c + leaving) / 2)
    borrowed = {
        _EXPANDED: stack([*rows, cases((fr < old.heights[0]) & (w.at(e) < old.heights[0]), e, r)]),
        _CONTRACTED: stack([*rows, cases(worse, inner, r)]),
    }
    words = "You removed the worst vertex, and not the one that you reflected."
    borrowed[words] = stack([*old.rows[:-1], r])
    borrowed[_POOR] = cases(fr < old.heights[-1], stack([*rows, r]), shrunk)
    kin = "You threw a poor reflected point away. In Spendley's method it always joins the simplex."
    joined = stack([*rows, r]).mistaken(ways, kin=kin).mistaken(borrowed)
    new = simplex.closing(
        w, count, cases(reflects, joined, shrunk),
        cases(reflects, stack([*old.rows, r]), old.simplex),
        cases(reflects, stack([*old.heights, fr]), old.values),
    )  # fmt: skip
    rule = (reflects & _IS_LAST(new, r)).mistaken({next(iter(ways)): reflects & worse}, kin=kin)
    w.line("flips", "", "the test for flipping back", None, rule)
    w.line(
        "age",
        "",
        "the age of the best vertex",
        None,
        cases(reflects, cases(fr < old.heights[0], 0, age + 1), 0),
    )
    ways = {
        "You halved the edge after a reflection. Only a shrink changes it.": edge / 2,
        "You gave Minho's relative size. Spendley's test is on the edge.": (
            LENGTH(new[1] - new[0]) / LARGEST(1, LENGTH(new[0]))
        ),
    }
    rule = cases(reflects, edge, edge / 2).mistaken(ways, 0.6)
    size = w.line("size", "a_new", "the edge", Numbers(role="length"), rule)
    stopping(w, size <= w.given("eps", eps, "ε", "the precision", "length"))
    w.synonyms = {"edge": "size", "worst": "leaving"}
    return w
