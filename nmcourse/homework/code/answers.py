"""The right answers to the code tasks: what a student's function has to agree with."""

from collections.abc import Callable, Iterator
from itertools import count
from typing import Any

import numpy as np

from nmlib.problem.vectors import Array


def repeated(step: Callable[..., Array]) -> Callable[..., Iterator[Array]]:
    """The loop that yields the result of one `step` after another."""

    def loop(f: Any, x: Array, *options: float) -> Iterator[Array]:
        while True:
            x = step(f, x, *options)
            yield x

    return loop


def exact_step(f: Any, x: Array) -> Array:
    g = f.gradient(x)
    return x - g @ g / (g @ (f.gradient(x + g) - g)) * g if g.any() else x


def fixed_step(f: Any, x: Array, alpha: float) -> Array:
    return x - alpha * f.gradient(x)


def bold(f: Any, x: Array, alpha: float, grow: float, cut: float) -> Iterator[Array]:
    while True:
        trial = fixed_step(f, x, alpha)
        x, alpha = (trial, grow * alpha) if f(trial) < f(x) else (x, cut * alpha)
        yield x


def trial_points(S: Array, *factors: float, rules: str) -> list[Array]:
    """The reflected, expanded, outside and inside points of sorted vertices."""
    centroid, (alpha, beta, gamma) = S[:-1].mean(axis=0), factors
    ahead = 1 if rules == "coppe" else alpha
    return [centroid + t * (centroid - S[-1]) for t in (alpha, gamma * ahead, beta * ahead, -beta)]


def simplex_step(
    f: Any, S: Array, alpha: float = 1, beta: float = 0.5, gamma: float = 2, rules: str = "minho"
) -> Array:
    S = np.array(sorted(S, key=f))
    new, expanded, outside, inside = trial_points(S, alpha, beta, gamma, rules=rules)
    if f(new) < f(S[0]):
        new = expanded if f(expanded) < f(new if rules == "coppe" else S[0]) else new
    elif f(new) >= f(S[-2]):
        new = outside if f(new) < f(S[-1]) else inside
        if rules == "minho" and f(new) >= f(S[-2]):
            return np.array(sorted((S + S[0]) / 2, key=f))
    return np.array(sorted([*S[:-1], new], key=f))


def relative_size(S: Array) -> float:
    return float(np.linalg.norm(S - S[0], axis=1).max() / max(1, float(np.linalg.norm(S[0]))))


def until_small(f: Any, S: Array, eps: float) -> Iterator[Array]:
    for new in repeated(simplex_step)(f, S):
        yield new
        if relative_size(new) <= eps:
            return


def explore_axes(f: Any, x: Array, step: float) -> Array:
    for move in step * np.eye(len(x)):
        x = next((trial for trial in (x + move, x - move) if f(trial) < f(x)), x)
    return x


def hooke(f: Any, x: Array, step: float, beta: float) -> Iterator[Array]:
    base = x
    while True:
        found = explore_axes(f, x, step)
        if f(found) < f(x):
            x, base = 2 * found - base, found
        else:
            x, step = base, beta * step
        yield base


def sweep(f: Any, x: Array, axes: Array, steps: Array, alpha: float, beta: float) -> Array:
    after = []
    for axis, step in zip(axes, steps, strict=True):
        x, factor = (x + step * axis, alpha) if f(x + step * axis) < f(x) else (x, -beta)
        after.append(factor * step)
    return np.array([x, after])


def trail(g: Callable[[float], float], step: float = 1) -> list[float]:
    """The places visited from 0, downhill with a doubling step, for as long as g falls."""
    if g(step) >= g(0):
        step = -step
    if g(step) >= g(0):
        return [step, 0, -step]
    places = [0, step]
    while g(places[-1]) < g(places[-2]):
        places.append(2 * places[-1] + step)
    return places


def line_minimum(f: Any, x: Array, d: Array) -> Array:
    low, _, high = sorted(trail(lambda t: f(x + t * d))[-3:])
    while high - low > 1e-7:
        left, right = low + 0.49 * (high - low), low + 0.51 * (high - low)
        low, high = (low, right) if f(x + left * d) < f(x + right * d) else (left, high)
    return x + low * d


def axis_sweep(f: Any, x: Array) -> Array:
    """A sweep of Gauss-Seidel, for a quadratic."""
    for axis in np.eye(len(x)):
        x = x + _vertex(lambda t, x=x, axis=axis: f(x + t * axis), 0, 1) * axis
    return x


def parabola_point(f: Any, x: Array, d: Array, step: float) -> Array:
    def g(t: float) -> float:
        return float(f(x + t * d))

    first, middle, _ = trail(g, step)[-3:]
    spacing = middle - first
    if middle and g(middle + spacing) < g(middle):
        middle += spacing
    return x + _vertex(g, middle, spacing) * d


def dsc_search(f: Any, x: Any, step: float) -> list[Any]:
    """The places that DSC visits in one variable, where an equal value is no rise."""
    x = np.ravel(x)[0]
    for way in (step, -step):
        places = [x, x + way]
        while f(places[-1]) <= f(places[-2]):
            places.append(3 * places[-1] - 2 * places[-2])
        if len(places) > 2:
            return places
    return [x - step, x, x + step]


def dsc_step(f: Any, x: Any, step: float) -> Array:
    first, middle, last = dsc_search(f, x, step)[-3:]
    spacing = middle - first
    if abs(last - middle) > 1.5 * abs(spacing) and f(middle + spacing) < f(middle):
        middle += spacing
    level = f(middle - spacing) == f(middle) == f(middle + spacing)
    return np.array([middle if level else _vertex(f, middle, spacing), abs(spacing)])


def dsc(f: Any, x: Any, step: float, beta: float, eps: float) -> Iterator[Any]:
    spacing = np.inf
    while spacing > eps:
        (x, spacing), step = dsc_step(f, x, step), beta * step
        yield np.array([x])


def safe_direction(gradient: Array, hessian: Array, eta: float) -> Array:
    if abs(np.linalg.det(hessian)) < 1e-9:
        return -gradient
    d = np.linalg.solve(hessian, -gradient)
    return -gradient if abs(gradient @ d) <= eta else -np.sign(gradient @ d) * d


def backtrack(f: Any, x: Array, d: Array, mu: float, cut: float) -> float:
    slope = f.gradient(x) @ d
    return next(cut**k for k in count() if f(x + cut**k * d) - f(x) <= mu * cut**k * slope)


def bfgs_steps(f: Any, x: Array, mu: float) -> Iterator[tuple[Array, float, float]]:
    """Each new point, the slope along −H∇f before it, and the cosine between s and y."""
    H = eye = np.eye(len(x))
    while True:
        g = f.gradient(x)
        H = eye if (slope := -g @ H @ g) >= 0 else H
        s = backtrack(f, x, -H @ g, mu, 0.5) * -H @ g
        x = x + s
        y = f.gradient(x) - g
        yield x, slope, s @ y / np.sqrt((s @ s) * (y @ y))
        u = s / (s @ y)
        H = H + (s @ y + y @ H @ y) * np.outer(u, u) - np.outer(H @ y, u) - np.outer(u, H @ y)


def bfgs(f: Any, x: Array, mu: float) -> Iterator[Array]:
    return (point for point, *_ in bfgs_steps(f, x, mu))


def _vertex(g: Callable[..., float], middle: float, spacing: float) -> float:
    before, here, after = g(middle - spacing), g(middle), g(middle + spacing)
    return middle + spacing * (before - after) / (2 * (before - 2 * here + after))
