"""Turn whatever a student's variable holds into a small piece of plain JSON."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from typing import Any

import numpy as np

MAX_TEXT = 500
_MAX_ITEMS = 400  # in all, however they are nested
_MAX_DEPTH = 3
BLANK = {"blank": True}


class Unreadable(ValueError):
    """An answer is not of the form that was asked for. The message says what would be."""


class _TooLarge(Exception):
    pass


def plain(value: Any) -> Any:
    """None, a bool, a float, text, a list of these, `BLANK`, or {"odd": what it was}."""
    usual = type(value) is np.ndarray and value.dtype == float and value.ndim < 3
    if usual and value.size <= _MAX_ITEMS // 4 and np.isfinite(value).all():
        return value.tolist()
    try:
        return _plain(value, 0, count())
    except _TooLarge:
        return {"odd": "a very long or deeply nested list"}
    except Exception:
        return {"odd": "something that cannot be read"}


def _plain(value: Any, depth: int, seen: Iterator[int]) -> Any:
    if next(seen) > _MAX_ITEMS or depth > _MAX_DEPTH:
        raise _TooLarge
    if value is Ellipsis:
        return BLANK
    if hasattr(value, "tolist") and not isinstance(value, type):  # NumPy, SymPy, pandas
        if math.prod(getattr(value, "shape", ())) > _MAX_ITEMS:
            raise _TooLarge
        value = value.tolist()
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, str):
        return str(value) if len(value) <= MAX_TEXT else {"odd": "a very long text"}
    if isinstance(value, Sequence) and not isinstance(value, bytes | bytearray):
        return [_plain(item, depth + 1, seen) for item in value]
    if isinstance(value, set | frozenset | Mapping):
        return {"odd": "a set or a dictionary (use round brackets, which keep the order)"}
    try:
        number = float(value + 0)  # the sum refuses bytes, which float() would read
    except OverflowError:
        number = math.inf
    except (TypeError, ValueError):
        return {"odd": f"a value of type {type(value).__name__[:40]}"}
    return number if math.isfinite(number) else {"odd": f"{number}, which is not a finite number"}


def is_text(value: Any, among: tuple[str, ...] = ()) -> bool:
    """Whether a value is text of a length that we read, and if need be one of some."""
    if not isinstance(value, str) or len(value) > MAX_TEXT:
        return False
    return not among or value.strip().lower() in among


def is_blank(value: Any, depth: int = 0) -> bool:
    """Whether a plain value is still a placeholder: `...`, empty text, or a list of them."""
    if isinstance(value, list):
        return depth < _MAX_DEPTH and all(is_blank(item, depth + 1) for item in value)
    return value.strip() in ("", "...", "…") if isinstance(value, str) else value == BLANK


def shown(value: Any, depth: int = 0) -> str:
    """A plain value on one short line, written as Python would read it."""
    if isinstance(value, list) and depth <= _MAX_DEPTH:
        text = f"[{', '.join(shown(item, depth + 1) for item in value[:_MAX_ITEMS])}]"
    elif isinstance(value, float):
        text = f"{round(value, 14) + 0.0:.6g}"  # rounding noise differs between machines
    elif isinstance(value, str | bool | None):
        text = repr(value)
    elif isinstance(value, dict) and isinstance(value.get("odd"), str):
        text = value["odd"]
    else:
        text = "..."
    return one_line(text)


def one_line(text: str, limit: int = 240) -> str:
    """Text with no line breaks or control characters, cut to a length."""
    text = "".join(c if c.isprintable() else " " for c in text[: limit + 1])
    return text if len(text) <= limit else text[:limit] + "…"
