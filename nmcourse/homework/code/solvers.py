"""Noticing when a student's function leaves the work to a ready-made solver."""

import functools
import inspect
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any

from nmlib.methods.loop.solver import Method

SCIPY_SOLVERS = re.compile(
    r"_?(minimize|fmin|line_search|scalar_search)\w*|golden|brent|brute|bracket\w*|direct|shgo"
    r"|basinhopping|differential_evolution|dual_annealing|least_squares|leastsq|curve_fit"
    r"|root|root_scalar|fsolve|brent[qh]|bisect|ridder|toms748|newton\w*|find_(minimum|root)"
)
ANSWER_KEY = (
    "nmcourse.homework.code.answers",
    "nmcourse.homework.sheets.",
    "nmlib.working.methods.",
)
SHARED = ("nmlib.methods.loop.", "nmlib.methods.custom", "nmlib.methods.simplex")
WATCHED = ("scipy.optimize", "nmlib.methods.", *ANSWER_KEY)


def _solver_name(module: str, function: str) -> str | None:
    if module.startswith("scipy"):
        return f"scipy.optimize.{function}" if SCIPY_SOLVERS.fullmatch(function) else None
    if module.startswith(ANSWER_KEY):
        return "the answer key"
    # A student's own method under @nm.method runs on the shared loop, and on its Simplex.
    return None if module.startswith(SHARED) or function.startswith("_") else f"nm.{function}"


def _itself(function: object) -> list[str]:
    """The solver that this is, if it is one. It may refuse its arguments before its code runs."""
    function = function.func if isinstance(function, functools.partial) else function
    module, name = (str(getattr(function, key, "")) for key in ("__module__", "__name__"))
    solver = _solver_name(module, name) if module.startswith(WATCHED) else None
    return [solver] if solver else []


@contextmanager
def watching(answer: object, found: list[str]) -> Iterator[None]:
    """Add to `found` a solver that `answer` is, or that is called in the block, by any name."""
    found += _itself(answer)

    def on_call(frame: FrameType, event: str, arg: Any) -> None:
        module = frame.f_globals.get("__name__") or ""
        if not module.startswith(WATCHED):
            return
        if module == Method.__module__ and frame.f_code.co_name == "__call__" and not found:
            found.extend(_itself(frame.f_locals.get("self")))
        elif not found:
            code = frame.f_code
            is_function = code.co_flags & inspect.CO_OPTIMIZED and code.co_name.isidentifier()
            if is_function and (name := _solver_name(module, code.co_name)):
                found.append(name)

    before = sys.gettrace()  # a debugger's, perhaps
    sys.settrace(on_call)
    try:
        yield
    finally:
        sys.settrace(before)
