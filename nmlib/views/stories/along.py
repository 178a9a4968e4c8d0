"""The inset of a descent method: g(α) = f(x + αd), and how α was chosen on it."""

from collections.abc import Callable

import numpy as np

from nmlib.methods.descent import DescentStep
from nmlib.problem.vectors import Array, dot
from nmlib.views.scene import Inset, Item

_LEFT, _RIGHT, _TOP, _BOTTOM = 84, 370, 24, 108  # the axes, in pixels
SHOWN = 3  # of Armijo's trials; earlier ones would squeeze the last into a corner

ALONG = Inset(
    400,
    132,
    [
        Item("line", "", [(_LEFT, _TOP - 8), (_LEFT, _BOTTOM + 4), (_RIGHT, _BOTTOM + 4)]),
        Item("text", "*", [(_RIGHT + 14, _BOTTOM + 4)], "$α$"),
        Item("text", "*", [(_LEFT / 2, (_TOP + _BOTTOM) / 2)], "$g(α)$"),
    ],
)


def along(
    g: Callable[[Array], Array],
    origin: float,
    step: DescentStep,
    mu: float,
    number: Callable[[float], str],
) -> list[Item]:
    """The curve from g(0) = `origin`, and the α taken. For Armijo's rule, the trials and the line
    that a value must not be above."""
    trials = [(0.5**i, trial.fun) for i, trial in enumerate(step.tried)][-SHOWN:]
    reach = 1.1 * trials[0][0] if len(trials) > 1 else 2 * step.alpha
    alphas = np.linspace(0, reach, 65 if len(trials) > 1 else 25)
    values = g(alphas)
    line = [origin, origin + mu * reach * dot(step.gradient, step.direction)] if trials else []
    known = [value for value in (*values.tolist(), origin, step.fun) if np.isfinite(value)]
    low, start = min(known), max(origin, step.fun)
    high = min(max(known), start + 2 * (start - low))
    if not high - low > 1e-14 * max(abs(low), abs(high)):
        return []

    def pixel(alpha: float, value: float) -> tuple[float, float]:
        up = (min(value, high) - low) / (high - low)
        across = _LEFT + alpha / reach * (_RIGHT - _LEFT)
        return round(across, 1), round(_BOTTOM - up * (_BOTTOM - _TOP), 1)

    def tick(alpha: float, value: float, shape: str) -> list[Item]:
        x, y = pixel(alpha, value)
        label = f"1/{round(1 / alpha)}" if trials and 1e-4 < alpha < 1 else number(alpha)
        return [
            Item("line", "", [(x, y), (x, _BOTTOM + 4)]),
            Item(shape, "alpha", [(x, y)]),
            Item("text", "alpha", [(x, _BOTTOM + 16)], f"${label}$"),
        ]

    items = []
    for piece in np.split(np.arange(len(alphas)), np.flatnonzero(~(values <= high))):
        points = [pixel(alphas[i].item(), values[i].item()) for i in piece if values[i] <= high]
        items += [Item("line", "curve", points)] * (len(points) > 1)
    if line:
        share = min(1.0, (origin - low) / (origin - line[1])) if line[1] < origin else 1.0
        end = pixel(share * reach, origin + share * (line[1] - origin))
        items.append(Item("dashes", "alpha", [pixel(0, origin), end]))
        items.append(Item("dashes", "alpha", [(_LEFT + 10, 8), (_LEFT + 38, 8)]))
        items.append(
            Item("text", "alpha", [(_LEFT + 160, 8)], "sufficient decrease, $f + μα∇f^⊤d$")
        )
    for alpha, value in trials[:-1]:
        items += tick(alpha, value, "cross")
        x, y = pixel(alpha, value)
        items += [Item("arrow", "", [(x + 11, y + 7), (x + 11, y - 7)])] * (value > high)
    return [
        *items,
        *tick(step.alpha, step.fun, "dot"),
        Item("text", "*", [(_LEFT / 2, _TOP)], f"${number(high)}$"),
        Item("text", "*", [(_LEFT / 2, _BOTTOM)], f"${number(low)}$"),
    ]
