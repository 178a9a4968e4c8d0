"""Find the lowest point on a line, from values of f alone."""

import math
import operator
from collections.abc import Callable
from typing import NamedTuple

from nmlib.methods.loop.run import runaway
from nmlib.problem.objective import Halt
from nmlib.problem.vectors import FAR

GOLDEN = (3 - math.sqrt(5)) / 2  # the smaller part of a golden section, 0.382
LEVEL = "f stays level however far the search goes, so no minimum can be bracketed."


class Sample(NamedTuple):
    """g(t) = value, at the distance t along the line."""

    t: float
    value: float


Line = Callable[[float], Sample]


def bracket(
    g: Line, here: Sample, step: float, falls: Callable[[float, float], bool] = operator.lt
) -> tuple[Sample, Sample, Sample]:
    """Double the step for as long as g `falls`. Returns three samples, the middle lowest."""
    ahead = g(step)
    if not falls(ahead.value, here.value):
        behind = g(-step)
        if not falls(behind.value, here.value):
            return behind, here, ahead
        ahead, step = behind, -step
    far = FAR * max(1.0, abs(step))
    while abs(step) < far:
        step *= 2
        beyond = g(ahead.t + step)
        if not falls(beyond.value, ahead.value):
            return here, ahead, beyond
        here, ahead = ahead, beyond
    raise runaway() if ahead.value < here.value else Halt("stalled", LEVEL)


def evenly_spaced(
    g: Line, here: Sample, step: float, falls: Callable[[float, float], bool] = operator.lt
) -> tuple[Sample, Sample, Sample]:
    """DSC's three points: bracket, add the last midpoint, and keep those round the lowest."""
    a, b, c = bracket(g, here, step, falls)
    if b is here:
        return a, b, c
    middle = g((b.t + c.t) / 2)  # the gaps are h and 2h, so this makes four evenly spaced samples
    return (b, middle, c) if middle.value < b.value else (a, b, middle)


def parabola(a: Sample, b: Sample, c: Sample) -> float:
    """Where the parabola through three samples is flat; NaN if there is no such place."""
    p = (b.t - a.t) * (b.value - c.value)
    q = (b.t - c.t) * (b.value - a.value)
    return b.t - ((b.t - a.t) * p - (b.t - c.t) * q) / (2 * (p - q)) if p != q else math.nan


def one_parabola(g: Line, here: Sample, step: float) -> Sample:
    """The line search of DSC: a single parabola through three evenly spaced samples."""
    a, b, c = evenly_spaced(g, here, step)
    t = parabola(a, b, c)
    if not math.isfinite(t) or abs(t - b.t) <= 1e-12 * step:  # b is the parabola's minimum
        return b
    return min(b, g(t), key=lambda sample: sample.value)


def minimise(g: Line, here: Sample, step: float, tolerance: float) -> Sample:
    """Bracket a minimum, then narrow it by parabolas while they behave, else by golden section.

    This is Brent's combination. The answer is within `tolerance` plus a millionth of its distance.
    """
    a, best, c = bracket(g, here, step)
    if a.value == best.value == c.value:
        return best
    low, high = sorted((a.t, c.t))
    second, third = sorted((a, c), key=lambda sample: sample.value)
    move = earlier_move = high - low
    while True:
        close = tolerance + 1e-6 * abs(best.t)
        room = max(low - best.t, high - best.t, key=abs)  # to the further end
        if abs(room) <= 2 * close:
            return best
        t = parabola(second, best, third)
        if low < t < high and abs(t - best.t) < abs(earlier_move) / 2:
            earlier_move, move = move, t - best.t
        else:
            earlier_move, move = room, GOLDEN * room
        if abs(move) < close:  # as good as there: see whether the further side is higher
            move = math.copysign(close, room)

        new = g(best.t + move)
        if new.value < best.value:
            low, high = (best.t, high) if move > 0 else (low, best.t)
            best, second, third = new, best, second
        else:
            low, high = (low, new.t) if move > 0 else (new.t, high)
            second, third = sorted((new, second, third), key=lambda sample: sample.value)[:2]
