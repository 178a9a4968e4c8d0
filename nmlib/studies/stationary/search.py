"""Stationary points by Newton's method on ∇f = 0, from many starts."""

import time
from collections.abc import Iterator, Sequence

import numpy as np

from nmlib.problem.formulas import Formula
from nmlib.problem.formulas.tree import differentiate, differentiate_twice
from nmlib.problem.vectors import Array, norm
from nmlib.studies.stationary.point import StationaryPoint, kind_of
from nmlib.views.text import plain_point

STARTS = 120
NEAR = 10  # most starts lie within this distance of 0 along each axis


def search(f: Formula, deadline: float) -> list[StationaryPoint]:
    """The points found from the fixed starts, or from as many as the time allows."""
    found: list[StationaryPoint] = []
    with np.errstate(all="ignore"):
        for start in _starts(f.n):
            if time.monotonic() > deadline:
                break
            x = _newton(f, start, deadline, [p.x for p in found if not p.eigenvalues.all()])
            if x is None or any(norm(x - p.x) < 1e-5 * (1 + norm(x)) for p in found):
                continue
            point = _classify(f, x, deadline)
            if point and not any(_same(f, point, other) for other in found):
                found.append(point)
    return found


def _starts(n: int) -> Iterator[Array]:
    yield from (np.zeros(n), np.ones(n), -np.ones(n))
    random = np.random.RandomState(0)
    scales = (1, 3, NEAR, 3, 6, NEAR, 100, 1000)
    for k in range(STARTS):
        start = scales[k % len(scales)] * random.uniform(-1, 1, n)
        yield np.abs(start) if k % 5 == 0 else start  # many an f has only positive variables


def _slope(f: Formula, x: Array) -> tuple[Array, Array]:
    """∇f and ∇²f; NaN where f has no value, as the gradient of ln x has one at −1."""
    value, gradient, hessian = differentiate_twice(f.tree, x, np.eye(f.n))
    blank = np.full(f.n, 0.0 if np.isfinite(value) else np.nan)
    return blank if gradient is None else gradient + blank, hessian + np.zeros((f.n, f.n))


def _newton(f: Formula, x: Array, deadline: float, flat: Sequence[Array] = ()) -> Array | None:
    """Where the steps come to rest. A gradient that only fades, as e⁻ˣ's does, gives no rest.

    The way to a `flat` point is slow, so it is given up once it nears one that is already known.
    """
    gradient, hessian = _slope(f, x)
    for _ in range(100):
        if time.monotonic() > deadline or not np.isfinite([gradient, *hessian]).all():
            return None
        if any(norm(x - known) < 1e-3 for known in flat):
            return None
        weights = np.abs(hessian).max(axis=1)
        weights[weights < 1e-300] = 1
        if not np.isfinite(gradient / weights).all():
            return None
        step = np.linalg.lstsq(hessian / weights[:, None], -gradient / weights, rcond=1e-12)[0]
        if norm(step) < 1e-11 * (1 + norm(x)):
            level = np.abs(gradient) <= 1e-9 * (1 + norm(x)) * np.abs(hessian).max(axis=1)
            return np.round(x + step, 13) + 0.0 if level.all() else None
        for share in 0.25 ** np.arange(6):
            there = _slope(f, x + share * step)
            if norm(there[0] / weights) < norm(gradient / weights):
                x, (gradient, hessian) = x + share * step, there
                break
        else:  # rounding noise in ∇f ends the descent to a flat point early
            return x if norm(step) < 1e-7 * (1 + norm(x)) else None
    return None


def _classify(f: Formula, x: Array, deadline: float) -> StationaryPoint | None:
    """The entry for x, unless it is a kink, or flat only because of rounding."""
    hessian = f.hessian(x)
    if not np.isfinite(hessian).all():
        return None
    eigenvalues, vectors = np.linalg.eigh(hessian)
    doubt = np.full(f.n, 1e-12 * np.abs(eigenvalues).max())
    for shift in 1e-6 * (1 + norm(x)) * np.vstack([np.eye(f.n), -np.eye(f.n)]):
        if time.monotonic() > deadline:
            return None
        (close, _), (further, bend) = _slope(f, x + shift), _slope(f, x + 10 * shift)
        if norm(close) > 0.9 * norm(further) > 1e-9:  # the slope does not fall to 0: a kink
            return None
        if np.isfinite(bend).all():
            doubt = np.maximum(doubt, np.abs(np.linalg.eigvalsh(bend) - eigenvalues))
    eigenvalues[np.abs(eigenvalues) <= doubt] = 0
    minors = np.array([np.linalg.det(hessian[:k, :k]) for k in range(1, f.n + 1)])
    point = StationaryPoint(x, f(x), kind_of(eigenvalues), hessian, minors, eigenvalues)
    if eigenvalues.all():
        return point
    minors[-1] = 0
    if np.abs(x).max() > NEAR or _leaves_float_range(f, x):
        return None
    for along in vectors.T[eigenvalues == 0]:
        ahead, behind = (_level(f, x, x + side * along, 1e-9) for side in (2 * NEAR, -2 * NEAR))
        if ahead != behind and not any(node.op in ("abs", "max", "min") for node in f.tree.walk()):
            return None  # a smooth f that is level on one side only has faded, not stopped
        beside = _newton(f, x + 0.05 * along, deadline)
        if beside is not None and 0.02 < norm(beside - x) < 0.1:
            point.family = "a curve or region"
            if np.count_nonzero(eigenvalues == 0) == 1 < f.n and _level(f, x - along, x + along):
                direction = along / along[np.abs(along) > 1e-6][0]
                point.family = f"a line in the direction {plain_point(direction)}"
    return point


def _leaves_float_range(f: Formula, x: Array) -> bool:
    try:
        with np.errstate(under="raise", over="raise"):
            differentiate(f.tree, x, np.eye(f.n))
    except FloatingPointError:
        return True
    return False


def _level(f: Formula, one: Array, other: Array, within: float = 1e-12) -> bool:
    """Whether f is the same all the way from one point to the other."""
    values = f(one[:, None] + np.outer(other - one, np.linspace(0, 1, 30) ** 1.1))
    return bool(np.ptp(values) <= within * (1 + abs(values[0])))


def _same(f: Formula, one: StationaryPoint, other: StationaryPoint) -> bool:
    """Whether two points belong to one line or curve, or to one very flat spot."""
    if one.eigenvalues.all() or other.eigenvalues.all():
        return False
    if "curve" in one.family and "curve" in other.family:
        return bool(np.isclose(one.fun, other.fun, rtol=1e-9, atol=1e-12))
    return _level(f, one.x, other.x)
