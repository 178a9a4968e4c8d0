"""Ties. Numbers that are equal on paper often differ in a float's last digits.

A method must not let those digits decide. So a value that ties with another is made equal to it,
and after that a plain `<` gives the answer of exact arithmetic.
"""

import math
from collections import deque
from collections.abc import Iterable, Sequence

from nmlib.problem.objective import Objective, Trial
from nmlib.problem.vectors import Array, norm

CLOSE = 1e-10  # no tie is wider than this share of a number
ROUNDING = 1e-14  # the error in a sum, as a share of its terms
FINE = 1e-5  # a step below this share of ‖x‖ is past all hand working, and floats are left to it


def level(value: float, *rivals: float, scale: float = 0.0) -> float:
    """The rival that `value` ties with, or else `value` itself.

    This is for lengths, and for the two sides of a test. Where they are differences that may
    cancel, `scale` is the size of what was subtracted.

    >>> 0.1 + 0.2 <= 0.3, level(0.1 + 0.2, 0.3) <= 0.3
    (False, True)
    """
    for rival in rivals:
        if abs(value - rival) <= CLOSE * abs(rival) + ROUNDING * scale < math.inf:
            return rival
    return value


class Levelled:
    """f, with each value made equal to a rival value that it ties with.

    Values of f need more care than `level` takes: near a minimum they all agree to many digits,
    and the last few are what the method goes by. So the rounding error is estimated from the
    points tried lately, at no cost in evaluations. With `ties=False` values stay as they are.
    """

    def __init__(self, f: Objective, start: Array, ties: bool = True) -> None:
        self._f, self._ties, self._reach = f.__call__, ties, norm(start.ravel())
        self._lately: deque[Trial] = deque(maxlen=6)

    def at(self, name: str, x: Array, *rivals: float) -> Trial:
        """Evaluate f at x, for comparison with the `rivals`."""
        value = self._f(x)
        trial = Trial(name, x, value)
        self._lately.append(trial)
        gap = CLOSE * (1 + abs(value))
        low, high = value - gap, value + gap
        for rival in rivals:
            if low < rival < high:
                return self._level(trial, rivals)
        return trial

    def each(self, name: str, points: Iterable[Array], *rivals: float) -> list[Trial]:
        """Evaluate f at several points, for comparison with each other and with the `rivals`."""
        trials = [self.at(name, x) for x in points]
        for i, trial in enumerate(trials):
            trials[i] = self._level(trial, [*rivals, *(earlier.fun for earlier in trials[:i])])
        return trials

    def _level(self, trial: Trial, rivals: Sequence[float]) -> Trial:
        if not (self._ties and rivals and trial.fun < math.inf):
            return trial
        gap, nearest = min([(abs(trial.fun - rival), rival) for rival in rivals])
        if 0 < gap < CLOSE * (1 + abs(trial.fun)) and gap <= self._noise(trial, nearest):
            return trial._replace(fun=nearest)
        return trial

    def _noise(self, trial: Trial, rival: float) -> float:
        """How far rounding may have moved the value.

        f may be a small difference of large terms. If it changes by d over a distance h, then its
        terms may be as large as d(‖x‖/h)², as those of a quadratic are when it is multiplied out.
        """
        x, size = trial.x.tolist(), max(self._reach, norm(trial.x))
        others = [other for other in self._lately if other.fun < math.inf] or [trial]
        h = max([math.dist(x, other.x.tolist()) for other in others])
        if h <= FINE * size:
            return 0.0
        d = max([abs(other.fun - trial.fun) for other in others])
        noise = ROUNDING * (abs(trial.fun) / 4 + d * (1 + size / h) ** 2)
        if len(self._lately) == self._lately.maxlen:  # a large f may differ only in its last digits
            return min(noise, d / 1000 + 100 * ROUNDING)
        if len(self._lately) <= 3:  # too few to go by, but cancellation also leaves few digits
            noise = max(noise, _grain(trial.fun, rival))
        return noise


def _grain(*values: float) -> float:
    """A few units of the last binary digit that any of the values uses."""
    ratios = [value.as_integer_ratio() for value in values if value]
    return 16 * min((top & -top) / bottom for top, bottom in ratios)
