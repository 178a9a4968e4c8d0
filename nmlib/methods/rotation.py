"""Gram-Schmidt, and the rotation of the axes that Rosenbrock's method and DSC share."""

import numpy as np
from numpy.typing import ArrayLike

from nmlib.errors import InputError
from nmlib.problem.vectors import Array, as_array, dot, norm


def gram_schmidt(vectors: ArrayLike) -> Array:
    """Orthonormal vectors e₁, e₂, …, one a row, of which the first i span what v₁ … vᵢ do."""
    rows = as_array(vectors, "vectors", "[(4, 1), (0, 1)]")
    if rows.ndim != 2:
        raise InputError("vectors must be a list of vectors, as in [(4, 1), (0, 1)].")
    units: list[Array] = []
    for v in rows:
        u = v
        for _ in range(2):  # the second pass removes what rounding left of the first
            u = u - sum(dot(u, e) * e for e in units)
        if norm(u) <= 1e-13 * norm(v):
            raise InputError(
                "vectors must be linearly independent, as in [(4, 1), (0, 1)], but vector "
                f"{len(units) + 1} is zero or a combination of those before it."
            )
        units.append(u / norm(u))
    return np.array(units)


def rotate_axes(axes: ArrayLike, moves: ArrayLike) -> Array:
    """Turn orthonormal axes, one a row, so that the first points along the total move.

    `moves` holds sᵢ, the distance gone along each axis. The new axes are vᵢ = sᵢeᵢ + … + sₙeₙ made
    orthonormal. An axis with sᵢ = 0 stays as it is, and so do all if fewer than two moved.
    """
    e = as_array(axes, "axes", "[(1, 0), (0, 1)]")
    s = as_array(moves, "moves", "(4, 1)")
    if e.ndim != 2 or s.shape != (len(e),):
        raise InputError(
            "moves must have one number for each row of axes, as in "
            "rotate_axes([(1, 0), (0, 1)], (4, 1))."
        )
    turning = moved(s)
    if len(turning) < 2:
        return e
    e[turning] = gram_schmidt(partial_moves(e, s))
    return gram_schmidt(e)  # so that rounding cannot build up over many rotations


def moved(s: Array) -> list[int]:
    """The axes along which there was a move that is more than rounding."""
    noise = 1e-10 * norm(s)
    return [i for i, distance in enumerate(s) if abs(distance) > noise]


def partial_moves(e: Array, s: Array) -> Array:
    """vᵢ = sᵢeᵢ + … + sₙeₙ, over the axes that moved."""
    turning = moved(s)
    return np.cumsum((s[turning, None] * e[turning])[::-1], axis=0)[::-1]
