"""The ipywidgets control for each kind of option, and the start as a student types it."""

import math
from typing import Any

import ipywidgets as widgets
import numpy as np

from nmlib.methods.loop.options import Choice, Number, Switch
from nmlib.problem.vectors import Array
from nmlib.widgets.pictured import OLD_WIDGETS


class _EndsFirst(widgets.Widget):
    """A slider that can be given new ends and a new value at once.

    The browser takes the changes in the order sent. A value that came first would be clamped to
    the old ends, and sent back as if the student had chosen it.
    """

    def get_state(self, key: Any = None, drop_defaults: bool = False) -> dict[str, Any]:
        state = super().get_state(key, drop_defaults)
        return dict(sorted(state.items(), key=lambda item: item[0] == "value"))


class _Whole(_EndsFirst, widgets.IntSlider):
    pass


class _Faithful(_EndsFirst):
    """A slider whose value survives the browser.

    The browser moves any value that it is given to the nearest notch, adds rounding noise, and
    sends it back as if the student had moved the handle. That would turn ε = 1.2 into 1.26.
    """

    def set_state(self, sync_data: dict[str, Any]) -> None:
        state = dict(sync_data)
        if "value" in state:
            sent = state.pop("value")
            if not self.is_echo(sent):
                state["value"] = self.tidy(sent)
        super().set_state(state)

    def is_echo(self, sent: float) -> bool:
        return math.isclose(sent, self.value, rel_tol=1e-9, abs_tol=0.501 * (self.step or 0))

    def tidy(self, sent: float) -> float:
        return float(f"{sent:.12g}")


class _Linear(_Faithful, widgets.FloatSlider):
    pass


class _Logarithmic(_Faithful, widgets.FloatLogSlider):
    """It has no notches. A dragged value is rounded as the readout shows it; a typed one stays."""

    def is_echo(self, sent: float) -> bool:
        return math.isclose(sent, self.value, rel_tol=1e-9)

    def tidy(self, sent: float) -> float:
        typed = float(f"{sent:.5g}")
        return typed if math.isclose(sent, typed, rel_tol=1e-11) else float(f"{sent:.2g}")


def slider(kind: Number, value: float | None, span: tuple[float, float] | None) -> Any:
    """A slider over the given span, or the kind's own, widened if need be to hold the value."""
    value = kind.example if value is None else value
    common = {
        "description": kind.symbol,
        "continuous_update": True,
        "style": {"description_width": f"{0.6 * (1 + len(kind.symbol)):.1f}em"},
        "layout": {"width": "auto", "flex": "1 1 12.5em", "max_width": "28em"},
    }
    low, high = span or kind.slider
    if kind.log and low > 0:
        value = value or low
        ends = math.floor(math.log10(min(low, value))), math.ceil(math.log10(max(high, value)))
        step = 0.001 if OLD_WIDGETS else None  # in the exponent; ipywidgets 7 must have one
        return _Logarithmic(
            value=value, min=ends[0], max=ends[1], step=step, readout_format=".2", **common
        ).add_class("nm-logarithmic")
    control = _Whole(**common) if kind.whole else _Linear(readout_format=".4", **common)
    if span is None and low > 0 and not low <= value <= high:  # on another scale altogether
        low, high = min(low, value), min(max(high, 2 * value), (value + kind.below) / 2)
    set_span(control, min(low, value), max(high, value), value)
    return control


def parts(name: str, value: Any) -> list[tuple[str, str, Any]]:
    """The key, subscript and value of each control of an option: a tuple has one for each axis."""
    if not isinstance(value, tuple):
        return [(name, "", value)]
    lowered = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
    return [(f"{name}{i}", str(i).translate(lowered), v) for i, v in enumerate(value, start=1)]


def set_span(control: Any, low: float, high: float, value: float) -> None:
    """Give a slider new ends and a value, and notches on round numbers."""
    with control.hold_sync(), control.hold_trait_notifications():
        if isinstance(control, _Linear):
            control.min, control.max, control.value = low, high, value
            control.step = 10.0 ** math.floor(math.log10((high - low) / 60))
        else:
            control.min, control.max, control.value = int(low), int(high), int(value)


def chooser(name: str, kind: Choice | Switch, value: Any) -> Any:
    """A drop-down list or a tick box."""
    if isinstance(kind, Switch):
        return widgets.Checkbox(value, description=name, indent=False, layout={"width": "auto"})
    style = {"description_width": "initial"}
    return widgets.Dropdown(
        options=kind.names, value=value, description=name, style=style, layout={"width": "auto"}
    )


def entry(name: str, value: str, share: int, placeholder: str = "") -> Any:
    """A line of text that counts once Enter is pressed."""
    return widgets.Text(
        value,
        description=name,
        placeholder=placeholder,
        continuous_update=False,
        style={"description_width": "initial"},
        layout={"width": "auto", "flex": f"{share} 1 220px"},
    )


def write_start(start: Array) -> str:
    rows = np.atleast_2d(start).tolist()
    return ", ".join("(" + ", ".join(f"{v:.10g}" for v in row) + ")" for row in rows)
