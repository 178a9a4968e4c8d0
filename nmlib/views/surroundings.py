"""What a formula does round a point: whether it falls, has a kink, or is stationary nearby."""

import numpy as np

from nmlib.problem.formulas import Formula
from nmlib.problem.vectors import Array, norm


class Surroundings:
    """The formula as it was minimised, seen from `near` up to `far` from a point."""

    def __init__(self, f: Formula, sign: int, near: float, far: float) -> None:
        self._f, self._sign, self.near, self.far = f, sign, near, far

    def value(self, x: Array) -> float:
        return float(self._values(x[None])[0])

    def _values(self, points: Array) -> Array:
        values = self._sign * self._f(points.T)
        return np.where(np.isfinite(values), values, np.inf)

    def _cloud(self, count: int, n: int, seed: int = 0) -> Array:
        """Scattered offsets of about unit length, the same on every run."""
        half = np.random.RandomState(seed).standard_normal((count // 2, n)) / np.sqrt(n)
        return np.vstack([half, -half])

    def way_down(self, x: Array) -> list[tuple[Array, float]]:
        """Ever lower points with their values, from x on.

        It tries a cloud of points, moves to the lowest, and gives the next cloud the shape of the
        best few. So the cloud stretches along a valley, however sharp. It grows only while it
        gains, which keeps it from leaping out of a true minimum.
        """
        n, way = len(x), [(x, self.value(x))]
        shape, offsets = self.near * np.eye(n), self._cloud(4000, n)
        picks = np.random.RandomState(0)
        for _ in range(40 + 20 * min(n, 10)):
            here, fun = way[-1]
            moves = offsets[picks.randint(len(offsets), size=40 * min(n, 10))] @ shape
            values = self._values(here + moves)
            order = np.argsort(values)[: 3 * n]
            gains = values[order[0]] < fun - 1e-14 * abs(fun)
            if gains:
                way.append((here + moves[order[0]], float(values[order[0]])))
            _, lengths, axes = np.linalg.svd(moves[order], full_matrices=False)
            shape = (lengths[:, None] * axes) * (1.0 if gains else 0.5)
            shape *= min(1.0, self.far / 8 / (np.abs(shape).max() or 1))
            if np.abs(shape).max() < 1e-6 * self.near or norm(way[-1][0] - x) > self.far:
                break
        return way

    def stationary_point(self, x: Array) -> Array | None:
        """Where ∇f = 0, if Newton's steps from x settle there without going far."""
        point = x
        for _ in range(12):
            slope, curvature = self._f.gradient(point), self._f.hessian(point)
            if not slope.any():
                return point
            if not (np.isfinite(slope).all() and np.isfinite(curvature).all()):
                return None
            step = np.linalg.lstsq(curvature, slope, rcond=1e-14)[0].astype(float)
            if norm(curvature @ step - slope) > 0.01 * norm(slope):
                return None
            point = point - step
            if norm(point - x) > self.far / 4:
                return None
            if norm(step) < 0.01 * self.near:
                return point
        return None

    def is_bowl(self, x: Array) -> bool:
        """Whether f has no kinks, and curves upwards in every direction at x and close by."""
        if any(node.op in ("abs", "max", "min") for node in self._f.tree.walk()):
            return False
        curvatures = [self._sign * self._f.hessian(x + shift) for shift in (self.near, -self.near)]
        if not np.isfinite(curvatures).all():
            return False
        one, other = curvatures
        return bool(np.linalg.eigvalsh(one + other).min() > 2 * np.abs(one - other).sum())

    def kind(self, x: Array) -> str:
        """What f is like at x: "edge" of its domain, "kink", "peak", or else "slope"."""
        offsets = self.near * self._cloud(6 + 2 * len(x), len(x))
        around = self._values(x + offsets)
        if np.isinf(around).any():
            return "edge"
        wide, narrow = (  # how far the gradient turns; at a kink, no less over a shorter way
            np.ptp([self._f.gradient(x + share * offset) for offset in offsets], axis=0).max()
            for share in (1, 0.1)
        )
        if narrow > 0.5 * wide:
            return "kink"
        curvature = self._sign * self._f.hessian(x)
        falls = np.isfinite(curvature).all() and np.linalg.eigvalsh(curvature).max() < 0
        return "peak" if falls and (around < self.value(x)).all() else "slope"
