"""Powell's method of conjugate directions (1964)."""

import math

import numpy as np

from nmlib.methods.directions import Walker
from nmlib.methods.loop.options import STEP, Choice
from nmlib.methods.loop.run import Steps
from nmlib.methods.loop.solver import solver
from nmlib.problem.objective import Objective
from nmlib.problem.vectors import Array, norm


@solver("Powell's method", rules=Choice(("standard", "basic")), step=STEP)
def powell(
    f: Objective, start: Array, *, eps: float, rules: str = "standard", step: float = 1.0
) -> Steps:
    """Minimise along d₁ … dₙ and then along the total move, which joins the directions.

    "basic" always drops d₁ for it. "standard" drops the direction of largest gain, and only if
    Powell's test allows. Stops when a whole iteration moves x by `eps` or less. `step` is the first
    trial step of the line search.
    """
    walker = Walker(f, start, step, eps)
    directions = list(walker.axes)
    yield walker.finish("start", directions, step)

    while True:
        values = [walker.fun] + [search.fun for search in walker.search_each("d", directions)]
        move, dropped, tried = walker.move, None, []
        if move.any() and rules == "basic":
            dropped = 0
        elif move.any():
            gains = -np.diff(values)
            tried.append(f.at("extrapolate", walker.x + move))
            beyond = level_if_tied(values[0], values[-1], tried[0].fun)
            left, right = powells_test(values[0], values[-1], beyond, gains.max())
            if beyond < values[0] and left < right:
                dropped = int(gains.argmax())

        if dropped is not None:
            walker.search("move", move)
            del directions[dropped]
            directions.append(move)
        operation = "keep_directions" if dropped is None else "new_direction"
        yield walker.finish(operation, directions, norm(walker.move), dropped, tuple(tried))


def level_if_tied(first: float, last: float, beyond: float) -> float:
    """fₑ, or f₀ if only rounding tells them apart, as after one exact search on a quadratic."""
    return first if abs(beyond - first) <= 1e-9 * (first - last) < math.inf else beyond


def powells_test(first: float, last: float, beyond: float, gain: float) -> tuple[float, float]:
    """The two sides of 2(f₀ − 2fₙ + fₑ)(f₀ − fₙ − Δ)² < Δ(f₀ − fₑ)².

    f₀ and fₙ are the values before and after the sweep, fₑ the value as far again beyond it, and Δ
    the largest gain along one direction. Where it fails, the swap would make the directions more
    nearly dependent.
    """
    rest, total = first - last - gain, first - beyond
    return 2 * (first - 2 * last + beyond) * rest * rest, gain * total * total
