"""What several sheets ask of Nelder-Mead."""

from typing import Any

from nmcourse.homework.hand_task import Key
from nmlib.working.description import Place, Values
from nmlib.working.methods import nelder_mead

_LINES = ("centroid", "reflect", "f_reflect", "trial", "f_trial", "operation", "simplex", "values")


def first_simplex(tag: object) -> dict[str, Place]:
    """The variables for the values at the start, and for the sorted simplex."""
    return {f"values_{tag}": ("start_values", 1), f"S_{tag}": ("start_simplex", 1)}


def simplex_iteration(k: int, variables: str) -> dict[str, Place]:
    """An iteration's variables, from the centroid to the new values or on to the stop."""
    keys = zip(variables.split(), (*_LINES, "size", "stop"), strict=False)
    return {variable: (key, k) for variable, key in keys}


def under(rules: str, s: Any, **more: Any) -> Key:
    """The working of a task's triangle by one lecture's rules."""
    data = {name: getattr(s, name) for name in ("f", "start", "alpha", "beta", "gamma")}
    return Key(Values(nelder_mead.describe(None, s.start, rules=rules), data=data | more), {})
