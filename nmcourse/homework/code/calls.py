"""Call a student's function on one case and keep what happens as plain JSON."""

import inspect
import io
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import redirect_stdout
from itertools import islice
from typing import Any

import numpy as np

import nmlib
from nmcourse.homework.code.solvers import watching
from nmcourse.homework.variants.functions import Function
from nmlib.working.plain import BLANK, plain

MAX_CALLS = 20_000  # for one result, or one iteration of a loop
_MAX_RUNAWAYS = 4  # after so many endless loops, the other cases are not tried
_WATCHED_ROUNDS = 3  # watching is slow, so a solver that no case calls by then goes unseen


class _Runaway(BaseException):
    """Raised through the student's loop; not an Exception, so that the loop cannot catch it."""


class Counted:
    """The f that a student's function receives. It breaks out of a loop that never ends."""

    def __init__(self, function: Function) -> None:
        self._function = function
        self._seen: dict[bytes, float] = {}
        self.calls = 0

    def __call__(self, *x: Any) -> float:
        point = self._admit(x)
        if (key := point.tobytes()) not in self._seen:  # most code asks for a value many times
            watch = sys.gettrace()
            sys.settrace(None)  # f calls no solver, and is much quicker unwatched
            try:
                self._seen[key] = float(self._function(point))
            finally:
                sys.settrace(watch)
        return self._seen[key]

    def gradient(self, *x: Any) -> Any:
        """∇f at x."""
        return self._function.gradient(self._admit(x))

    def hessian(self, *x: Any) -> Any:
        """∇²f at x. A failing case is pasted with a formula for f, and that has one too."""
        return nmlib.formula(self._function.formula).hessian(self._admit(x))

    def _admit(self, x: Any) -> Any:
        self.calls += 1
        if self.calls > MAX_CALLS:
            raise _Runaway
        point = np.asarray(x[0] if len(x) == 1 else x, dtype=float)
        if point.ndim > 1 and point.squeeze().ndim > 1:
            raise ValueError(f"f takes one point at a time, not an array of shape {point.shape}")
        return point


class _Discard(io.StringIO):
    def write(self, text: str) -> int:
        return len(text)


def arguments(
    case: dict[str, Any], wrap: Callable[[Function], Any] = lambda f: f
) -> dict[str, Any]:
    """Fresh arguments from a case: arrays for lists, and `wrap(function)` for f."""
    fresh = {k: np.array(v, dtype=float) if isinstance(v, list) else v for k, v in case.items()}
    if "f" in case:
        fresh["f"] = wrap(Function(**case["f"]))
    return fresh


def call_all(function: Any, cases: list[tuple[dict[str, Any], int]], into: list[Any]) -> None:
    """Append an outcome for each case to `into`, which keeps them if a time limit strikes.

    A case has its arguments, and the rounds to run if the function is a generator. We take one
    value more, as it may yield its start.
    """
    with redirect_stdout(_Discard()), warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        for case, rounds in cases:
            into.append(outcome := _outcome(function, case, rounds))
            if "solver" in outcome or sum("runaway" in past for past in into) == _MAX_RUNAWAYS:
                return


def names_used(name: str, namespace: Mapping[str, Any]) -> set[str]:
    """The names that a notebook's function reads, itself or through its other functions."""
    found: set[str] = set()
    waiting = [name]
    while waiting:
        function = _unwrapped(namespace.get(waiting.pop()))
        if inspect.isfunction(function) and function.__globals__ is namespace:
            waiting += set(function.__code__.co_names) - found
            found.update(function.__code__.co_names)
    return found


def _unwrapped(function: Any) -> Any:
    return getattr(function, "generator", function)  # what @nm.method was given


def _outcome(function: Any, case: dict[str, Any], rounds: int) -> dict[str, Any]:
    solvers: list[str] = []
    given = arguments(case, Counted)
    outcome: dict[str, Any]
    try:
        with watching(function, solvers):
            outcome = {"value": _call(function, given, rounds)}
    except _Runaway:
        outcome = {"error": f"was still calling f after {MAX_CALLS:,} calls", "runaway": True}
    except NotImplementedError:
        outcome = {"value": BLANK}
    except (Exception, SystemExit) as error:
        outcome = {"error": f"raised {_described(error)}"}
    return {"solver": solvers[0]} if solvers else outcome


def _call(function: Any, given: dict[str, Any], rounds: int) -> Any:
    function = _unwrapped(function)
    named = set[str]()
    if not inspect.isfunction(function) or function.__code__.co_kwonlyargcount or vars(function):
        parameters = inspect.signature(function).parameters
        named = {k for k, p in parameters.items() if p.kind is p.KEYWORD_ONLY and k in given}
    result = function(
        *(value for name, value in given.items() if name not in named),
        **{name: given[name] for name in named},
    )
    if not rounds:
        return plain(result)
    if not isinstance(result, Iterator):
        return BLANK if result is Ellipsis else {"odd": "nothing, as it has no `yield`"}
    values = []
    for value in islice(result, rounds + 1):
        values.append(plain(value))
        if len(values) == _WATCHED_ROUNDS:
            sys.settrace(None)  # until `watching` ends
        if "f" in given:
            given["f"].calls = 0
    return values


def _described(error: BaseException) -> str:
    try:
        return f"{type(error).__name__}: {error}"[:300]
    except Exception:
        return type(error).__name__
