"""Rosenbrock's method by hand: one sweep of the axes, and their rotation after one with no gain."""

from dataclasses import replace
from typing import Any

import numpy as np

from nmlib.working.decisions import Choice
from nmlib.working.description import Working
from nmlib.working.forms import Numbers
from nmlib.working.numbers import low
from nmlib.working.rotation import TURNS, UNSIGNED, as_column, axes_in_a_table, named_axes, rotate
from nmlib.working.rules import BEFORE, Expr, Op, cases
from nmlib.working.tools import ABS, LARGEST, LENGTH, stack, stopping

_OPERATION = Choice(
    (
        ("rotate", "rota|turn|roda|obr|gram|new ax|new dir"),
        ("no_gain", "no |none|fail|sem |brak|insucess|poraz"),
        ("sweep", "sweep|gain|succ?ess|sukces|move|varr"),
    ),
    ((("sweep", "no_gain"), "keep|same|unchanged|continu|mant"),),
)
_ANY = Op("a trial gains", lambda *gains: any(gains), 1)
_WHEN = "You rotated at the wrong time: the axes turn after a sweep with no gain at all."
_RESET = "You reset the steps after the rotation. They are kept."
_EVERY = "You moved to every trial point, even one that failed. After a failure, stay put."
_OVERSHOT = "You moved by the step after multiplying it by α. It grows only for the next sweep."
_RECOILED = "You moved by the reversed step straight after a failure. Stay put, and try it next."
_SHARED = "You used one step for all the axes, changing it after each. Each has its own."
_SHARED_AND_LISTED = _SHARED.replace("its own", "its own in the next sweep too")
_FAILED = "You compared a trial with a failed one. Compare it with the best so far."
_GROWN = "You multiplied each step by α before you tried it. It grows only after a gain."
_OPPOSITE = (
    "You tried the opposite direction at once when a trial failed, as Hooke-Jeeves does. "
    "Here that waits for the next sweep."
)


def describe(
    f: Any, start: Any, *, step: Any = 1, alpha: Any = 3, beta: Any = 0.5, eps: Any = 1e-6, **_: Any
) -> Working:
    w = Working(f, n := len(start))
    steps, nothing = Numbers((n,), role="step"), 0 * start
    first = w.given("step", nothing + np.array(step), "λ⁰", "the first steps", "step")
    start = w.given("start", start, "x⁰", "the start", "point")
    a, b = w.given("alpha", alpha, "α", "the factor α"), w.given("beta", beta, "β", "the factor β")
    usual = "You used the usual factors α = 3 and β = 0.5 in place of those given."
    a, b = a.mistaken({usual: 3}), b.mistaken({usual: 0.5})
    zero = w.given("zero", nothing, "0", "no move", "move")
    here = origin = w.before("x", start, "x", "the point where the sweep starts")
    height = f_origin = w.before("fun", w.at(start), "f(x)", "the value where the sweep starts")
    turned = w.before("operation", "", "the last operation", "the last operation").is_("rotate")
    lengths = w.before("lengths", first, "λ", "the old steps")
    reset = {_RESET: cases(turned, first, lengths)}
    so_far = w.before("moves", zero, "s", "the moves so far")
    ways = {
        "You counted only the last sweep in the total moves. Add all since the rotation.": zero,
        "You went on adding to the total moves after the rotation. They start again at 0.": so_far,
    }
    so_far = cases(turned, zero, so_far).mistaken(ways)
    axes = named_axes(w, "e", "axis")

    w.topic = "sweep"
    probes, gains, new_lengths, moves = (list[Expr]() for _ in range(4))
    for i, axis in enumerate(axes):
        k = low(i + 1)
        length = w.name(lengths.mistaken(reset)[i], f"λ{k}", f"the step along axis {i + 1}")
        moved = w.name(so_far[i], f"s{k}", f"the move so far along axis {i + 1}")
        unturned = {"You went on along the old axes after the rotation.": np.eye(n)[i]}
        running = new_lengths[-1] if i else lengths[n - 1]
        length = length.mistaken({_SHARED: running, _SHARED_AND_LISTED: running}, 0.3)
        unsigned = {"You stepped by |λ|, forwards every time. A negative λ goes back.": ABS(length)}
        along = axis.mistaken(unturned).mistaken(as_column(axes, i), 0.6)
        move = length.mistaken(unsigned | {_GROWN: a * length}, 0.3) * along
        alone = (
            "You tried each axis from the point where the sweep began. Go on from the last gain."
        )
        label, rule = f"the trial along axis {i + 1}", here.mistaken({alone: origin}) + move
        probe = w.line(f"probe_{i + 1}", f"y{k}", label, w.point, rule, family="probe")
        f_probe = w.value(f"f_probe_{i + 1}", probe)
        ways = {
            "You compared each trial with the value where the sweep began. Compare it with the "
            "best so far.": f_probe < f_origin,
            "You counted a rise in f as a gain. A gain is a lower value.": height < f_probe,
        }
        tie = {"You counted a tie as a gain. A trial must be strictly lower.": f_probe <= height}
        rule = (f_probe < height).mistaken(ways).mistaken(tie, 3)
        last = w[f"f_probe_{i}"] if i else Expr(BEFORE, (height,), f"f_probe_{n}")
        wordings = [_FAILED] * bool(i) + [_FAILED.replace(".", ", across sweeps too.", 1)]
        rule = rule.mistaken(dict.fromkeys(wordings, f_probe < last), 0.35)
        symbol, label = f"y{k} gains", f"the test of trial {i + 1}"
        told = f"{symbol} if {rule.text()}"
        gain = w.line(f"gain_{i + 1}", symbol, label, None, rule, family="gain", told=told)
        back = w.at(here - move) < height
        ways = {
            _EVERY: probe,
            _OPPOSITE: cases(gain, probe, back, here - move, here),
            _OVERSHOT: cases(gain, here + a * move, here),
        }
        rule, label = cases(gain, probe, here).mistaken(ways), f"the point after axis {i + 1}"
        rule = rule.mistaken({_RECOILED: cases(gain, probe, here - b * move)}, 0.3)
        after = w.line(f"after_{i + 1}", f"x{k}", label, w.point, rule, family="after")
        known = cases(after.is_(probe), f_probe, after.is_(here), height, w.at(after))
        here, height = after, w.value(f"f_after_{i + 1}", after, known)
        probes.append(probe)
        gains.append(gain)
        words = "You applied α and β to the first step each time. Apply them to the last."
        rule = _next_length(gain, back, length.mistaken({words: first[i]}, 0.6), a, b)
        words = "You shortened the first step after a failure. Multiply the last one by −β."
        anew = -b * first[i] * length / ABS(length)
        rule = rule.mistaken({words: cases(gain, a * length, anew)}, 0.3)
        words = "You took −β times the first step after a failure. It is −β times the last."
        rule = rule.mistaken({words: cases(gain, a * length, -b * first[i])}, 0.3)
        new_lengths.append(
            w.line(
                f"length_{i + 1}",
                f"λ{k}′",
                f"the next step along axis {i + 1}",
                Numbers(role="step"),
                rule,
                family="length",
            )
        )
        rule = _next_move(gain, back, moved, length, new_lengths[-1])
        further = cases(gain, moved + a * length, moved)
        rule = rule.mistaken({_GROWN: further}, 0.3).mistaken({_OVERSHOT: further})
        rule = rule.mistaken({_RECOILED: moved + cases(gain, length, -b * length)}, 0.3)
        moves.append(
            w.line(
                f"move_{i + 1}",
                f"s{k}′",
                f"the total move along axis {i + 1}",
                Numbers(role="move"),
                rule,
                family="move",
            )
        )
    w.line(
        "probe",
        "the trials",
        "the points tried",
        Numbers((n, n), role="point"),
        stack(probes),
        family="probes",
    )
    x = w.line("x", "x_new", "the point after the sweep", w.point, here)
    w.value("fun", x, cases(x.is_(here), height, w.at(x)))
    will_turn = cases(_ANY(*gains), False, TURNS(stack(moves)))
    early = _RESET.replace(".", ", in the same iteration.", 1)
    rule = stack(new_lengths).mistaken({early: cases(will_turn, first, stack(new_lengths))})
    rule = rule.mistaken({_SHARED_AND_LISTED: stack(new_lengths[-1:] * n)}, 0.3)
    new = w.line("lengths", "λ_new", "the steps for the next sweep", steps, rule)
    ways = {"You gave the step lengths as the total moves. Add up the steps that gained.": new}
    point = "You took the point itself for the total moves. They count from the last rotation."
    rule = stack(moves).mistaken(ways).mistaken({point: x}, 0.6)
    s = w.line(
        "moves", "s_new", "the total move along each axis", replace(steps, role="move"), rule
    )
    ways = {
        "You rotated after a sweep that gained. Rotate only after one with no gain at all.": (
            cases(TURNS(s), "rotate", _ANY(*gains), "sweep", "no_gain")
        ),
        "You did not rotate after a sweep with no gain.": cases(_ANY(*gains), "sweep", "no_gain"),
    }
    every = Op("", lambda *gains: all(gains))(*gains)
    rare = {
        "You rotated as soon as one trial failed. Rotate only after a sweep with no gain at all.": (
            cases(every, "sweep", TURNS(s), "rotate", _ANY(*gains), "sweep", "no_gain")
        ),
        "You rotated although fewer than two axes had moved. Then the axes stay.": (
            cases(_ANY(*gains), "sweep", LENGTH(s) > 0, "rotate", "no_gain")
        ),
    }
    rule = cases(_ANY(*gains), "sweep", TURNS(s), "rotate", "no_gain")
    rule = rule.mistaken(ways, kin=_WHEN).mistaken(rare, 0.6, _WHEN)
    turns = w.line("operation", "operation", "the operation", _OPERATION, rule).is_("rotate")
    words = "You built the new axes from the step lengths. They come from the total moves."
    ways = {words: new, point.replace(". ", ", in building the new axes. "): x}
    rule = cases(turns, rotate(w, axes, s.mistaken(ways, 0.6), turns), stack(axes))
    w.line(
        "directions",
        "the axes",
        "the axes for the next sweep",
        Numbers((n, n), role="vector"),
        rule,
    )
    w.topic = "sweep"
    rule = LARGEST(
        *(ABS(w.name(new[i], f"λ{low(i + 1)}′", f"next step {i + 1}")) for i in range(n))
    )
    ways = {
        "You took the largest step with its sign.": Op("{0}", max)(new),
        "You took the shortest step.": Op("{0}", min)(ABS(new)),
        "You took the length of the vector of steps.": LENGTH(new),
        "You took the steps of this sweep, not the next.": Op("{0}", max)(ABS(lengths)),
        "You measured how far x moved.": LENGTH(x - origin),
    }
    rule = rule.mistaken(
        ways, 0.6, "You have the wrong size: it is the largest |λᵢ| of the next sweep."
    )
    rule = rule.mistaken({_RESET: cases(turns, Op("{0}", max)(ABS(first)), rule)})
    size = w.line("size", "size", "the longest step", Numbers(role="length"), rule)
    eps = w.given("eps", eps, "ε", "the precision", "length")
    failed = {"You stopped at the first sweep with no gain.": cases(_ANY(*gains), False, True)}
    stopping(w, size <= eps, failed)
    w.late(lengths=first)
    w.late(**{f"length_{i + 1}": first[i] for i in range(n)})
    w.late(x=start, fun=w.at(start))
    axes_in_a_table(w)
    gone, words = s - so_far, "the move in this sweep alone"
    w.aside("moves", words, gone)
    for i in range(n):
        w.aside(f"move_{i + 1}", words, gone[i])
    w.aside("moves", "set to 0 after the rotation", cases(turns, zero, s), sure=True)
    w.aside("operation", "a sweep with no gain", cases(_ANY(*gains), "sweep", "no_gain"))
    w.synonyms = {"steps": "lengths", "axes": "directions", "u_1": "v_1"}
    return w


def _next_length(gain: Expr, back: Expr, length: Expr, a: Expr, b: Expr) -> Expr:
    right = "A gain multiplies λ by α, and a failure by −β."
    ways = {
        "You did not reverse a step that failed.": cases(gain, a * length, b * length),
        "You reversed a step that failed, but did not shorten it.": cases(
            gain, a * length, -length
        ),
        "You left a step as it was after a failure.": cases(gain, a * length, length),
        "You did not lengthen a step that gained.": cases(gain, length, -b * length),
        "You added α to a step that gained.": cases(gain, length + a, -b * length),
        "You divided a step that failed by β.": cases(gain, a * length, -length / b),
        "You swapped the factors α and β.": cases(gain, b * length, -a * length),
        "You reversed a step that gained.": cases(gain, -a * length, -b * length),
        "You lengthened a step that failed.": cases(gain, a * length, -a * length),
        "You lengthened every step, whether or not it gained.": a * length,
        "You took α and −β themselves for the new steps.": cases(gain, a, -b),
        "You swapped the rules for a gain and a failure.": cases(gain, -b * length, a * length),
        "You made every failed step negative, even one that was negative already.": (
            cases(gain, a * length, -b * ABS(length))
        ),
    }
    rule = cases(gain, a * length, -b * length)
    opposite = {_OPPOSITE: cases(gain, a * length, back, -a * length, -b * length)}
    return rule.mistaken({f"{k} {right}": way for k, way in ways.items()} | opposite)


def _next_move(gain: Expr, back: Expr, moved: Expr, length: Expr, new_length: Expr) -> Expr:
    ways = {
        "You added the failed steps to the total moves too. Only gains count.": moved + length,
        "You added each step to the total move after multiplying it by α. Add the step that was "
        "taken.": cases(gain, moved + new_length, moved),
        UNSIGNED: cases(gain, moved + ABS(length), moved),
        "You kept only the last gain in each total move. Add them all up.": cases(
            gain, length, moved
        ),
        _EVERY: moved + length,
        _OPPOSITE: cases(gain, moved + length, back, moved - length, moved),
    }
    words = "You counted the gains for the total moves. Add up their lengths."
    counted = cases(gain, moved + length / ABS(length), moved)
    return cases(gain, moved + length, moved).mistaken(ways).mistaken({words: counted}, 0.3)
