"""Numbers as plain, rounded text, which a run needs in order to show itself."""

import math

from nmlib.problem.vectors import Array

NOISE = 1e-13  # anything smaller is shown as 0, for it would differ between machines
_HALVES_UP = 1 + 1e-15  # 0.78125 rounds to 0.7813, as it does by hand


def plain_number(value: float, digits: int = 4, noise: float = NOISE) -> str:
    """Rounded, with no trailing zeros; in e-notation if it is huge or would round to nothing."""
    size = abs(value)
    if size <= noise:
        return "0"
    if 0.5 * 10.0**-digits < size < 1e7:
        text = f"{value * _HALVES_UP:.{digits}f}"
        return text.rstrip("0").rstrip(".") if digits else text
    if not math.isfinite(value):
        return "undefined" if math.isnan(value) else "∞" if value > 0 else "-∞"
    value *= _HALVES_UP if size < 1e308 else 1
    mantissa, exponent = f"{value:.{max(1, digits - 2)}e}".split("e")
    return f"{mantissa.rstrip('0').rstrip('.')}e{int(exponent)}"


def plain_point(x: Array, digits: int = 4) -> str:
    """A point. Only one that is tiny as a whole goes into e-notation."""
    values = x.tolist()
    last_place = 0.5 * 10.0**-digits
    noise = last_place if max(map(abs, values)) > last_place else NOISE
    parts = [plain_number(value, digits, noise) for value in values]
    if len(parts) > 12:
        parts[6:-2] = ["…"]
    return parts[0] if len(parts) == 1 else f"({', '.join(parts)})"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + ("" if number == 1 else "s")
