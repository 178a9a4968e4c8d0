"""The direct searches in exact fractions, written from the lectures and sharing no code with nmlib.

Each yields the operation and the points after every iteration.
"""

from fractions import Fraction

import numpy as np

HALF = Fraction(1, 2)


def nelder_mead(f, vertices, rules):
    simplex = sorted(vertices, key=f)
    while True:
        *rest, worst = simplex
        c = sum(rest) / len(rest)
        r, e = 2 * c - worst, 3 * c - 2 * worst
        outside, inside = (c + r) / 2, (c + worst) / 2
        fb, fn, fw, fr = f(rest[0]), f(rest[-1]), f(worst), f(r)
        if fr < fb:
            bar = {"minho": fb, "lodz": fw}.get(rules, fr)
            name, new = ("expand", e) if f(e) < bar else ("reflect", r)
        elif fr < (fw if rules == "lodz" else fn):
            name, new = "reflect", r
        else:
            name, new = ("contract_outside", outside) if fr < fw else ("contract_inside", inside)
            kept = {
                "minho": f(new) < fn,
                "coppe": True,
                "lodz": f(new) < fw,
                "standard": f(new) <= fr if fr < fw else f(new) < fw,
            }
            name = name if kept[rules] else "shrink"
        moved = [(x + rest[0]) / 2 for x in simplex] if name == "shrink" else [*rest, new]
        simplex = sorted(moved, key=f)
        yield name, simplex


def hooke_jeeves(f, base, step, rules):
    origin = base
    while True:
        x = origin
        for move in step * np.eye(len(base), dtype=int):
            x = next((y for y in (x + move, x - move) if f(y) < f(x)), x)
        if f(x) < f(origin if rules == "lodz" else base):
            name, origin, base = "pattern_move", 2 * x - base, x
        elif rules == "standard" and origin is not base:
            name, origin = "return_to_base", base
        else:
            name, origin, step = "reduce_step", base, step / 2
        yield name, base


def rosenbrock(f, x, steps):
    """Up to the first rotation, which brings in square roots."""
    steps, moves = list(steps), [0] * len(x)
    while True:
        name = "no_gain"
        for i, axis in enumerate(np.eye(len(x), dtype=int)):
            if f(x + steps[i] * axis) < f(x):
                name, x = "sweep", x + steps[i] * axis
                moves[i] += steps[i]
                steps[i] *= 3
            else:
                steps[i] *= -HALF
        if name == "no_gain" and np.count_nonzero(moves) >= 2:
            yield "rotate", x
            return
        yield name, x


def dsc(f, start, step):
    """The n searches along the axes with which DSC begins."""
    x = start
    for axis in np.eye(len(x), dtype=int):
        d = next((d for d in (step * axis, -step * axis) if f(x + d) < f(x)), None)
        if d is None:
            d = step * axis
        else:
            while f(x + d) < f(x):
                x, d = x + d, 2 * d
            d = d / 2
            x = x + d if f(x + d) < f(x) else x
        curve = f(x - d) - 2 * f(x) + f(x + d)
        if curve:
            x = min(x, x + d * (f(x - d) - f(x + d)) / (2 * curve), key=f)
        yield x
