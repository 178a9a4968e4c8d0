"""The rotation of the axes by hand, which Rosenbrock's method and DSC share."""

from dataclasses import replace
from typing import Any

import numpy as np

from nmlib.working.description import Working
from nmlib.working.forms import Numbers
from nmlib.working.numbers import low
from nmlib.working.rules import Expr, Op, cases
from nmlib.working.tools import ABS, DOT, LENGTH, norm, stack, total


def _moved(moves: Any) -> list[bool]:
    return [bool(abs(s) * 10**10 > max(abs(moves))) for s in moves]


_RAW = "You projected onto v₁ before it was scaled to length 1, and multiplied by v₁ too."
_SKEW = "Your new axes are not at right angles: take from each vᵢ its part along those before."
_LONG = "A new axis of yours is not of length 1. Divide each by its own length."
_SKIPPED = "You took the vᵢ themselves for the new axes. Put them through Gram-Schmidt."
UNSIGNED = "You dropped the signs of the total moves. A move backwards counts as negative."
TURNS = Op("two or more of {0} are not 0", lambda moves: sum(_moved(moves)) > 1, 1)


def named_axes(w: Working, letter: str, word: str) -> list[Expr]:
    """The rows of the line `directions` of the last iteration; at first, the usual axes."""
    eye = Op("", lambda _, values, k: np.eye(w.n, dtype=values.data["start"].dtype), lazy=True)
    usual = Expr(eye, role="vector")
    words = "axes" if word == "axis" else f"{word}s"
    axes = w.before("directions", usual, f"the {words}", f"the old {words}")
    return [w.name(axes[i], f"{letter}{low(i + 1)}", f"the old {word} {i + 1}") for i in range(w.n)]


def axes_in_a_table(w: Working) -> None:
    """The line `directions` may hold those that its row uses, and may have them as columns."""
    w.late(directions=np.eye(w.n))
    columns, form = Op("", np.transpose)(w["directions"]), Numbers((w.n, w.n))
    w.aside("directions", "a matrix with one of them in each column", columns, sure=True, form=form)


def as_column(axes: list[Expr], i: int) -> dict[str, Expr]:
    """The mistake of taking column i for axis i."""
    return {"You read the axes down the columns. Each is a row.": stack([e[i] for e in axes])}


def rotate(w: Working, axes: list[Expr], moves: Expr, when: Expr | None, free: str = "") -> Expr:
    """The lines v_i, projection_i, u_i and axis_i of Gram-Schmidt. Returns the new axes."""
    w.topic, n, new = "rotation", len(axes), list[Expr]()
    s = [
        w.name(replace(moves[i], role="move"), f"s{low(i + 1)}", f"the move along axis {i + 1}")
        for i in range(n)
    ]
    s = [move.mistaken({UNSIGNED: ABS(move)}) for move in s]
    legs = [s[i] * axes[i].mistaken(as_column(axes, i), 0.6) for i in range(n)]
    right = "vᵢ adds the moves from axis i onwards."
    vectors = []
    for i in range(n):
        ways = {
            f"You took each vᵢ as its own move sᵢeᵢ alone. {right}": legs[i],
            f"You added the moves up to axis i for vᵢ. {right}": total(legs[: i + 1]),
            f"You dropped the last move from each sum in turn, not the first. {right}": (
                total(legs[: n - i])
            ),
            "You formed the vᵢ as if the axes were still the usual ones. Use the present axes.": (
                stack([move if j >= i else 0 * move for j, move in enumerate(s)])
            ),
            "You added the axes without their moves sᵢ for the vᵢ.": total(axes[i:]),
        }
        label, rule = f"vector {i + 1} for Gram-Schmidt", total(legs[i:]).mistaken(ways)
        vectors.append(
            w.line(f"v_{i + 1}", f"v{low(i + 1)}", label, w.vector, rule, when=when, family="v")
        )
    unscaled = []
    for i, v in enumerate(vectors):
        k, u = low(i + 1), v
        if i:
            u = _less_projections(w, i + 1, v, (new, axes, vectors), when)
        unscaled.append(u)
        ways = {
            "You did not scale a new axis to length 1.": u,
            "You divided uᵢ by the length of vᵢ.": u / LENGTH(v),
        }
        moved = Op(f"s{k} is not 0", lambda moves, i=i: _moved(moves)[i], 1)(moves)
        rule = (u / norm(u, 0.35)).mistaken(ways, kin=_LONG)
        if i:
            words = "You reversed a later axis. Gram-Schmidt fixes its sign: it is uᵢ/‖uᵢ‖."
            rule = rule.mistaken({words: -u / LENGTH(u)}, 0.6)
            words = "You turned only the first axis. Gram-Schmidt gives the others too."
            rule = rule.mistaken({words: axes[i]}, 0.6, _SKEW)
        rule = cases(replace(moved, symbol=f"s{k} ≠ 0"), rule, axes[i])
        form = replace(w.vector, free=free)
        new.append(
            w.line(
                f"axis_{i + 1}",
                f"e{k}′",
                f"the new axis {i + 1}",
                form,
                rule,
                when=when,
                family="axis",
            )
        )
    ways = {
        "You kept the old axes after a rotation. Gram-Schmidt gives new ones.": stack(axes),
        "You wrote the new axes as columns. Give one a row.": Op("{0}", np.transpose)(stack(new)),
    }
    rule = stack(new).mistaken(
        {"You gave the uᵢ, not scaled to length 1.": stack(unscaled)}, 0.6, _LONG
    )
    return rule.mistaken(ways, 3).mistaken({_SKIPPED: stack(vectors)})


def _less_projections(
    w: Working, i: int, v: Expr, bases: tuple[list[Expr], ...], when: Any
) -> Expr:
    new, old, raw = (rows[: i - 1] for rows in bases)

    def dots(rows: list[Expr]) -> Expr:
        return stack([DOT(v, e) for e in rows]) if i > 2 else DOT(v, rows[0])

    ways = {
        "You projected onto v₁ before it was scaled to length 1. Use the new unit axis.": dots(raw),
        _RAW: dots(raw),
    }
    stale = {"You projected onto the old axis. Use the new one.": dots(old)}
    form, k = Numbers((i - 1,) * (i > 2), role="move"), low(i)
    label = f"the projection of v{k} on each new axis so far"
    p = w.line(
        f"projection_{i}",
        f"p{k}",
        label,
        form,
        dots(new).mistaken(ways).mistaken(stale, 0.35, _SKEW),
        twin=f"shadow_{i}",
        when=when,
        family="projection",
    )

    def along(rows: list[Expr]) -> Expr:
        return total([p[j] * e for j, e in enumerate(rows)]) if i > 2 else p * rows[0]

    ways = {
        "You took the projection along the old axis. It lies along the new one.": along(old),
        "You took the projection times v₁, which is not of length 1. Use the new axis.": along(raw),
    }
    words = "You subtracted the projection from each entry. Multiply it by the new axis first."
    rule = along(new).mistaken(ways).mistaken({words: along([0 * e + 1 for e in new])}, 0.6)
    rule = rule.mistaken({_RAW: Op("", lambda v, *rows: sum(v @ r * r for r in rows))(v, *raw)})
    words = "You projected entry by entry. The projection is one number, a scalar product."
    rule = rule.mistaken({words: total([v * e * e for e in new])}, 0.3)
    label, more = f"the part of v{k} along the new axes so far", {"when": when, "family": "shadow"}
    shadow = w.line(f"shadow_{i}", f"w{k}", label, w.vector, rule, **more)
    ways = {
        "You added the projection in Gram-Schmidt. Subtract it.": v + shadow,
    }
    rule = (
        (v - shadow).mistaken(ways).mistaken({"You did not subtract the projection.": v}, 1, _SKEW)
    )
    u = w.line(
        f"u_{i}", f"u{k}", f"v{k} less its projections", w.vector, rule, when=when, family="u"
    )
    w.aside(u.item, f"a multiple of u{k}", u, form=replace(w.vector, free="length"), sure=True)
    if i == 2:
        w.aside(p.item, "the projection as a multiple of v₁", p / LENGTH(raw[0]))
    return u


def rotation(axes: Any, moves: Any) -> Working:
    """A rotation on its own, of these axes (one a row) after these total moves."""
    w = Working(None, len(moves))
    given = w.given("axes", axes, "the axes", "the old axes", "vector")
    rows = [w.name(given[i], f"e{low(i + 1)}", f"the old axis {i + 1}") for i in range(w.n)]
    new = rotate(w, rows, w.given("moves", moves, "s", "the total moves", "move"), None)
    w.line("directions", "the axes", "the new axes", Numbers((w.n, w.n), role="vector"), new)
    return w
