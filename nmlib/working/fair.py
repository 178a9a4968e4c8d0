"""Whether a problem is fit to be set for working by hand.

The variants of a teacher's own homework are drawn by this test, so its verdicts must not change.
"""

from fractions import Fraction

import numpy as np

from nmlib.methods.loop.run import Run
from nmlib.working.description import FAILURES, Working
from nmlib.working.follow import Script, Walk
from nmlib.working.numbers import comparisons, is_numeric, written
from nmlib.working.runs import working_of


def unfair(
    problem: Run | Working, iterations: int, gap: float = 0.05, denominator: int = 0
) -> list[str]:
    """Why a problem's first iterations should not be set; nothing if they are fair.

    They are fair if no decision hangs on less than `gap`, the numbers are of a size to write down,
    and two decimals lead to the same decisions and much the same values. With a `denominator`,
    every point must also be a fraction with one no larger.
    """
    if isinstance(problem, Run) and problem.nit < iterations:
        return [
            f"The run ends after {problem.nit} of the {iterations} iterations. {problem.message}"
        ]
    working = working_of(problem) if isinstance(problem, Run) else problem
    reasons: dict[str, str] = {}
    truth, rounding = working.values(), Walk(Script(working, {}))
    for place in ((key, k) for k in range(1, iterations + 1) for key in working.keys(k)):
        line = working.lines[place[0]]
        where = f"In iteration {place[1]}, {line.label}"
        try:
            with np.errstate(all="ignore"):
                with comparisons() as compared:
                    value = truth[place] if truth.applies(place) else None
                others = rounding.results(place)
        except FAILURES:
            return [f"{where} cannot be worked out."]
        for a, b in compared:
            limit = gap / 5 if line.key == "stop" else gap  # a precision is itself small
            if (
                is_numeric(a)
                and not isinstance(a, int)
                and abs(a - b) < min(limit, max(abs(a), abs(b)) / 2 + 1e-9)
            ):
                reasons.setdefault(
                    "tie", f"{where} hangs on a tie or nearly: {written(a)} and {written(b)}."
                )
        if not is_numeric(value):
            if any(is_numeric(other) or other != value for other in others):
                reasons.setdefault("rounding", f"{where} changes if one rounds to two decimals.")
            continue
        size = np.abs(np.asarray(value)).max()
        if not size < 1e4 or 1e-7 < size < 0.01:
            reasons.setdefault("size", f"{where} is awkward to write down: {written(value)}.")
        elif any(
            other is None or np.abs(other - value).max() > 0.1 * size + 0.1 for other in others
        ):
            reasons.setdefault("rounding", f"{where} changes much if one rounds to two decimals.")
        elif (
            denominator
            and getattr(line.form, "role", "") == "point"
            and not _is_friendly(value, denominator)
        ):
            reasons.setdefault("friendly", f"{where} has no friendly numbers: {written(value)}.")
    return list(reasons.values())


def _is_friendly(value: object, denominator: int) -> bool:
    numbers = np.ravel(np.array(value, dtype=float))
    return all(abs(Fraction(x).limit_denominator(denominator) - x) < 1e-7 for x in numbers)
