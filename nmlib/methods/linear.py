"""The linear algebra of Newton's methods, in which what is zero by hand comes out as zero.

None of it goes through BLAS, so a run is the same on every machine.
"""

import numpy as np

from nmlib.problem.vectors import Array, dot

CANCELLED = 1e-14  # a sum that is so small a share of its terms is only their rounding error


def inner(u: Array, v: Array) -> float:
    """uᵀv."""
    total = dot(u, v)
    return 0.0 if abs(total) < CANCELLED * dot(np.abs(u), np.abs(v)) else total


def times(matrix: Array, v: Array) -> Array:
    """A matrix times a vector."""
    return np.add.accumulate(matrix * v, axis=1)[:, -1]


def solve(matrix: Array, b: Array) -> Array | None:
    """Gaussian elimination with partial pivoting. None if there is no single solution.

    It works on exact fractions too.
    """
    rows, n = np.column_stack([matrix, b]), len(b)
    rows = rows if rows.dtype == object else rows.astype(float)
    for i in range(n):
        pivot = i + int(np.abs(rows[i:, i]).argmax())
        if not 0 < abs(rows[pivot, i]) < np.inf:
            return None
        rows[[i, pivot]] = rows[[pivot, i]]
        taken = np.outer(rows[i + 1 :, i] / rows[i, i], rows[i])
        left = rows[i + 1 :] - taken
        rows[i + 1 :] = np.where(np.abs(left) < CANCELLED * np.abs(taken), 0, left)
    x = 0 * rows[:, -1]
    for i in reversed(range(n)):
        x[i] = (rows[i, -1] - np.add.accumulate(rows[i, :n] * x)[-1]) / rows[i, i]
    return x if (np.abs(x) < np.inf).all() else None
