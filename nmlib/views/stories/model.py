"""The quadratic model gᵀp + ½pᵀBp of f round a point, as curves to draw over f."""

import numpy as np

from nmlib.problem.vectors import Array, norm
from nmlib.views.scene import Mark

_SHARES = (1.0, 2 / 3, 1 / 3)  # the sizes of the contours, from that through the point inwards


def model_marks(x: Array, fun: float, g: Array, B: Array, reach: float, sign: int) -> list[Mark]:
    """The model's contours, or in one variable its graph. `reach` is the length of the step."""
    if not np.isfinite(B).all():
        return []
    if len(x) == 1:
        bottom = float(-g[0] / B[0, 0]) if B[0, 0] else 0.0
        p = bottom + max(1.5 * abs(bottom), reach) * np.linspace(-1, 1, 61)
        heights = sign * (fun + g[0] * p + B[0, 0] * p**2 / 2)
        return [Mark("far_model", list(np.column_stack([x[0] + p, heights])))]
    marks = []
    for curve in _contours(g[:2], B[:2, :2], reach):
        points = x + np.pad(curve, ((0, 0), (0, len(x) - 2)))
        near = np.abs(curve).max() <= 3 * reach
        marks.append(Mark("model" if near else "far_model", list(points)))
    return marks


def _contours(g: Array, B: Array, reach: float) -> list[Array]:
    """Ellipses, hyperbolas or parabolas, each as rows of p. They are found along B's own axes."""
    bends, axes = np.linalg.eigh(B)
    slopes = g @ axes
    if np.abs(bends).min() <= 1e-9 * np.abs(bends).max():
        return [curve @ axes.T for curve in _valley(slopes, bends, reach)]
    roots = np.sqrt(np.abs(bends))
    here = slopes / bends * roots  # the point, seen from the centre, where the model is ±u² ± v²
    radius = norm(here)
    if bends[0] * bends[1] > 0:
        angles = np.arctan2(here[1], here[0]) + np.linspace(0, 2 * np.pi, 73)
        curves = [np.column_stack([np.cos(angles), np.sin(angles)])]
    else:
        t = np.linspace(-3.5, 3.5, 57)
        branch = np.column_stack([np.cosh(t), np.sinh(t)])
        curves = [branch, -branch, branch[:, ::-1], -branch[:, ::-1]]
        radius = max(abs(here[0] ** 2 - here[1] ** 2) ** 0.5, radius / 5)
    shares = _SHARES if len(curves) == 1 else (1.0, 0.4)
    return [
        (share * radius * curve - here) / roots @ axes.T for share in shares for curve in curves
    ]


def _valley(slopes: Array, bends: Array, reach: float) -> list[Array]:
    """The contours of a model that is straight along one axis, and so has no single centre."""
    straight, bent = np.argsort(np.abs(bends)) if bends.any() else np.argsort(-np.abs(slopes))
    t, curves = 8 * reach * np.sinh(np.linspace(-6, 6, 81)) / np.sinh(6), []
    for offset in reach * np.array([-0.5, 0, 0.5, 1]):
        curve = np.zeros((len(t), 2))
        if abs(slopes[straight]) > 1e-9 * norm(slopes):
            drop = slopes[bent] * t + bends[bent] * t**2 / 2 + offset * norm(slopes)
            curve[:, bent], curve[:, straight] = t, -drop / slopes[straight]
        else:
            curve[:, bent], curve[:, straight] = -offset * np.sign(slopes[bent]), t
        curves.append(curve)
    return curves
