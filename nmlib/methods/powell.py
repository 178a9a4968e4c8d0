"""Powell's method of conjugate directions (1964)."""

from itertools import pairwise
from typing import NamedTuple

from nmlib.methods.directions import Walker
from nmlib.methods.loop.options import STEP, Choice
from nmlib.methods.loop.run import Steps
from nmlib.methods.loop.solver import solver
from nmlib.methods.loop.ties import level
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
            tried.append(walker.f.at("extrapolate", walker.x + move, values[0]))
            beyond, gains, left, right = powells_test(values, tried[0].fun)
            if beyond < values[0] and left < right:
                dropped = gains.index(max(gains))  # the first, if several tie

        if dropped is not None:
            walker.search("move", move)
            del directions[dropped]
            directions.append(move)
        operation = "keep_directions" if dropped is None else "new_direction"
        yield walker.finish(operation, directions, norm(walker.move), dropped, tuple(tried))


class PowellsTest(NamedTuple):
    """Whether fₑ < f₀ and 2(f₀ − 2fₙ + fₑ)(f₀ − fₙ − Δ)² < Δ(f₀ − fₑ)², that is, left < right.

    f₀ and fₙ are the values before and after the sweep, fₑ the value as far again `beyond` it, and
    Δ the largest of the `gains` along one direction. Where the test fails, the swap would make the
    directions more nearly dependent.
    """

    beyond: float
    gains: list[float]
    left: float
    right: float


def powells_test(values: list[float], beyond: float) -> PowellsTest:
    """The test for a sweep through these values. They come from line searches, whose own error
    is wider than rounding, so a tie is measured against the whole gain."""
    first, last = values[0], values[-1]
    scale = 1e5 * (first - last)
    gains = [a - b for a, b in pairwise(values)]
    gain = max(gains)
    gains = [gain if level(gain - other, 0, scale=scale) == 0 else other for other in gains]
    beyond = first if level(beyond - first, 0, scale=scale) == 0 else beyond
    rest, total = first - last - gain, first - beyond
    left, right = 2 * (first - 2 * last + beyond) * rest * rest, gain * total * total
    return PowellsTest(beyond, gains, level(left, right, scale=1e5 * right), right)
