"""The method of Davies, Swann and Campey by hand: each search is a bracket and one parabola."""

from dataclasses import replace
from typing import Any

import numpy as np

from nmlib.working import lines, searches
from nmlib.working.decisions import Choice
from nmlib.working.description import Search, Working
from nmlib.working.forms import Numbers
from nmlib.working.function import lowest
from nmlib.working.numbers import length
from nmlib.working.rotation import TURNS, named_axes, rotate
from nmlib.working.rules import Expr, Op, cases, unless
from nmlib.working.tools import ABS, DOT, LARGEST, LENGTH, norm, stack

_OPERATION = Choice(
    (
        ("reduce_step", "redu|cut|short|shrink|decreas|tenth|diminu|zmniej"),
        ("rotate", "rota|turn|roda|obr|gram|new ax|new dir"),
        ("sweep", "sweep|keep|no |varr"),
    )
)
_AT = Op("", lambda x, d, t: x + np.multiply.outer(t, d / length(d)))
_LONGEST_GAP = Op("", lambda t: max(t[1:] - t[:-1]))


def _along(f: Any, x: Any, d: Any) -> Any:
    """g, as a function of the distance gone."""
    unit = d / (length(d) or 1)
    return lambda t: f(x + t * unit)


def describe(f: Any, start: Any, *, step: Any = 1, eps: Any = 1e-6, **_: Any) -> Working:
    w, origin = searches.begin(f, start, "dsc")
    directions = named_axes(w, "d", "direction")
    delta = w.before(
        "step", w.given("first", step, "λ⁰", "the first step", "length"), "λ", "the step"
    )

    def search(name: str, x: Expr, d: Expr) -> Expr:
        raw = {
            "You stepped by multiples of the total move. The step λ is a distance, so scale the "
            "move to length 1.": Op("", lambda f, x, d: lambda t: f(x + t * d))(w.f, x, d)
        }
        g = w.name(
            replace(Op("", _along)(w.f, x, d), role="").mistaken(raw), "g", f"f along {d.symbol}"
        )
        carried: dict[str, Expr] = {}
        if last := [key for key in w.lines if key.startswith("bracket")][-1:]:
            begun = "You began a search with the last one's {}. Each begins with the step λ."
            carried[begun.format("longest step")] = _LONGEST_GAP(w[last[0]])
            carried[begun.format("spacing")] = w.called("Δ")
        first = delta.mistaken(carried, 0.5)
        three = lines.bracket(w, g, 0 * delta, first, f"_{name}", either=True)
        vertex = lines.parabola(w, g, three, delta, f"_{name}")[-1]
        keys = tuple(f"{key}_{name}" for key in ("bracket", "midpoint", "three", "vertex"))
        if name != "move":
            w.searches += [Search(d, DOT(x, d), each) for each in (keys, (f"t_{name}",))]
        for key in keys:
            points, shape = _AT(x, d, w[key]), (*w.lines[key].form.shape, w.n)  # type: ignore[union-attr]
            w.aside(key, "given as points", points, sure=True, form=Numbers(shape))
        lower = Op("g({1})", lambda g, t: g(t))(g, vertex) < w.called("g₂")
        words = (
            "You moved to the vertex although it is higher than the middle point. Then stay there."
        )
        best = cases(lower.mistaken({words: True}), vertex, w.called("t₂"))
        rule = best if name != "move" else unless(LENGTH(d).is_(0), 0.0, best / LENGTH(d))
        ways = {
            "You minimised exactly along a line. DSC's search ends after one parabola.": (
                Op("", lowest)(w.f, x, d)
            ),
            **({next(iter(raw)): best} if name == "move" else {}),
        }
        label, form = (
            f"the step along {d.symbol}, as a multiple of it",
            Numbers(tolerance=0.0051, role="step"),
        )
        words = (
            "You took the lowest of the three points, without fitting the parabola, as the step."
        )
        ways["You searched forwards only. If the first step rises, go the other way."] = LARGEST(
            0, rule
        )
        rule = rule.mistaken(ways).mistaken({words: w.called("t₂") / LENGTH(d)}, 3)
        words = "You added the middle point to the vertex. That is measured from p already."
        rule = rule.mistaken({words: (w.called("t₂") + vertex) / LENGTH(d)}, 0.5)
        # A vertex that is wrong already is seldom lower, and may be gone to all the same.
        is_sound = ABS(vertex - w.lines[f"vertex_{name}"].rule) * 50 < 1
        also = (cases(is_sound, best, vertex) / (LENGTH(d) if name == "move" else 1),)
        return w.line(f"t_{name}", "t", label, form, rule, family="t", also=also, loose=1)

    points = [point for point, _ in searches.sweep(w, origin, directions, search)]
    move = searches.total_move(w, origin, points, directions)
    x = w.line(
        "x",
        "x_new",
        "the new point",
        w.point,
        searches.along_move(w, origin, points[-1], move, search),
    )
    w.value("fun", x)
    early = "You measured the move before the search along it. Measure to the new point."
    whole = (x - origin).mistaken({early: move})
    far = w.line(
        "distance", "‖x_new − p₀‖", "the distance moved", Numbers(role="length"), norm(whole)
    )
    words = "You took the changes in the coordinates for the moves along the turned directions."
    rule = stack([DOT(whole, d) for d in directions]).mistaken({words: whole}, 0.6)
    moves = w.line(
        "moves", "s", "the whole move along each direction", Numbers((w.n,), role="move"), rule
    )
    turn = cases(TURNS(moves), "rotate", "sweep")
    ways = {
        "You rotated although the move was shorter than the step. Then the step is cut.": turn,
        "You cut the step after a long move. Then the directions turn.": "reduce_step",
        "You kept the directions after a long move. They turn as in Rosenbrock's method.": (
            cases(far < delta, "reduce_step", "sweep")
        ),
    }
    rule = cases(far < delta, "reduce_step", turn).mistaken(ways)
    operation = w.line("operation", "operation", "the operation", _OPERATION, rule)
    cut = (delta / 10).mistaken({"You halved the step. It is cut to a tenth.": delta / 2})
    steps = {
        "You cut the step after a long move. It stays, unless the move is shorter than it.": cut,
        "You kept the step after a short move. Then it is cut to a tenth.": delta,
        "You took the distance moved for the next step. It stays, or is cut to a tenth.": far,
    }
    w.line(
        "step",
        "λ_new",
        "the next step",
        Numbers(role="length"),
        cases(operation.is_("reduce_step"), cut, delta).mistaken(steps, 0.6),
    )
    turns = operation.is_("rotate")
    swapped = {
        "You swapped a direction for the total move, as Powell does. DSC rotates them all.": stack(
            [*directions[1:], move / LENGTH(move)]
        )
    }
    rule = cases(
        turns, rotate(w, directions, moves, turns, "sign").mistaken(swapped), stack(directions)
    )
    searches.directions_line(w, rule, "sign")
    w.topic = "dsc"
    ways = {
        "You tested the next step. The size has the step that this iteration used.": (
            LARGEST(w["step"], far)
        ),
        "You tested the step alone. The size is the longer of the step and the move.": delta,
        "You tested the move alone. The size is the longer of the step and the move.": far,
    }
    size = LARGEST(delta, far).mistaken(ways)
    return searches.finish(w, size, "the longer of the step and the move", eps)
