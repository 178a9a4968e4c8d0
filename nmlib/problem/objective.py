"""The function as a method sees it: always minimised, always counted, never NaN."""

import inspect
import math
import numbers
import reprlib
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from nmlib.errors import InputError, InputTypeError, add_note
from nmlib.problem.formulas import Formula, formula
from nmlib.problem.vectors import Array, show

Function = Callable[..., Any]
"""A formula, a function of one array, or a function of n numbers."""


class Halt(BaseException):
    """Ends a run from inside an iteration. A method's `except Exception` cannot swallow it."""

    def __init__(self, status: str, message: str) -> None:
        self.status, self.message = status, message


class Trial(NamedTuple):
    """A point at which f was evaluated, and the name of the move that led to it."""

    name: str
    x: Array
    fun: float

    def negated(self) -> "Trial":
        return self._replace(fun=0.0 - self.fun)


def as_function(f: object) -> Function:
    """Read a formula, and refuse what cannot be called."""
    if isinstance(f, str):
        return formula(f)
    if not callable(f):
        raise InputTypeError(
            'f must be a formula such as "x1^2 + x2^2", or a function such as '
            f"lambda x1, x2: x1**2 + x2**2, not {reprlib.repr(f)}."
        )
    return f


def goal(f: Function, options: dict[str, Any]) -> dict[str, bool]:
    """The `maximize` option that a formula's heading sets, if the options do not hold it."""
    if not isinstance(f, Formula) or f.maximize is None:
        return {}
    if "maximize" not in options:
        return {"maximize": f.maximize}
    if options["maximize"] == (not f.maximize):
        raise InputError(
            f"The formula says {'max' if f.maximize else 'min'}, but the option says "
            f"maximize={not f.maximize}. Leave one of them out."
        )
    return {}


class Objective:
    """f of n variables, negated if it is to be maximised. Where f is NaN the value is inf."""

    def __init__(
        self,
        f: Function,
        n: int,
        *,
        maximize: bool = False,
        max_eval: int | None = None,
        gradient: Function | None = None,
        hessian: Function | None = None,
    ) -> None:
        self.function, self.n = f, n
        self.sign = -1 if maximize else 1
        self.max_eval = math.inf if max_eval is None else max_eval
        self.nfev = self.njev = 0
        self.lowest: Trial | None = None
        self._value = _on_array(f, n, "f")
        if gradient is None and isinstance(f, Formula):
            gradient = f.gradient
        self._gradient = None if gradient is None else _on_array(gradient, n, "gradient")
        if hessian is None and isinstance(f, Formula):
            hessian = f.hessian
        self._hessian = None if hessian is None else _on_array(hessian, n, "hessian")
        self.gradient_noise = 1e-10 if gradient is None else 0.0  # as a share of |f|

    def __call__(self, x: Array) -> float:
        if self.nfev >= self.max_eval:
            raise Halt("max_eval", f"Stopped at the limit of max_eval = {self.nfev} evaluations.")
        self.nfev += 1
        value = _call(self._value, x, "f")
        value = self.sign * (float(value) if isinstance(value, float) else _real(value, x))
        if not math.isfinite(value):
            if value < 0:
                raise Halt("diverged", f"f is unbounded: it is infinite at {show(x)}.")
            value = math.inf
        if self.lowest is None or value < self.lowest.fun:
            self.lowest = Trial("start", x, value)
        return value

    def at(self, name: str, x: Array) -> Trial:
        """Evaluate f at x, and keep the two together."""
        return Trial(name, x, self(x))

    def gradient(self, x: Array) -> Array:
        """∇f: exact where it is known and finite, otherwise by central differences."""
        if self._gradient is not None:
            self.njev += 1
            wanted = f"one number for each of the {self.n} variables"
            slope = _derivative(self._gradient, x, "gradient", (self.n,), wanted)
            if np.isfinite(slope).all():
                return self.sign * slope
        return np.array([self._difference(x, i) for i in range(self.n)])

    def hessian(self, x: Array) -> Array:
        """∇²f: exact where it is known and finite, otherwise by central differences.

        The differences are of the gradient if that is known, and else of f: 2n² + 1 values.
        """
        if self._hessian is not None:
            wanted = f"{self.n} rows of {self.n} numbers"
            exact = _derivative(self._hessian, x, "hessian", (self.n, self.n), wanted)
            if np.isfinite(exact).all():
                return self.sign * exact + 0.0
        known = self._gradient is not None
        sizes = (6e-6 if known else 1e-4) * np.maximum(1.0, np.abs(x))
        h = np.diag(sizes)
        if known:
            rows = np.array([self.gradient(x + e) - self.gradient(x - e) for e in h])
            rows /= 2 * sizes[:, None]
            return np.asarray((rows + rows.T) / 2)
        here, bend = self(x), np.zeros((self.n, self.n))
        for i, u in enumerate(h):
            bend[i, i] = self(x + u) - 2 * here + self(x - u)
            for j, v in enumerate(h[:i]):
                across = self(x + u + v) - self(x + u - v) - self(x - u + v) + self(x - u - v)
                bend[i, j] = bend[j, i] = across / 4
        return np.asarray(bend / np.outer(sizes, sizes))

    def _difference(self, x: Array, i: int) -> float:
        """One partial derivative. Beside a barrier it looks to the one side where f is defined."""
        h = np.zeros(self.n)
        h[i] = 6e-6 * max(1.0, abs(x[i]))  # the cube root of the rounding error
        ahead, behind = self(x + h), self(x - h)
        if math.isinf(ahead) == math.isinf(behind):
            return float((ahead - behind) / (2 * h[i]))
        here = self(x)
        return float((here - behind if math.isinf(ahead) else ahead - here) / h[i])


def _derivative(
    function: Callable[[Array], Any], x: Array, name: str, shape: tuple[int, ...], wanted: str
) -> Array:
    given = _call(function, x, name)
    try:
        return np.array(given, dtype=float).reshape(shape)
    except (TypeError, ValueError):
        raise InputError(
            f"{name} must return {wanted}, but at {show(x)} it returned {reprlib.repr(given)}."
        ) from None


def _call(function: Callable[[Array], Any], x: Array, name: str) -> Any:
    try:
        return function(x)
    except Exception as error:
        add_note(error, f"This happened while {name} was evaluated at x = {show(x)}.")
        raise


class _Single(np.ndarray[Any, Any]):
    """The point of a one-variable problem: it serves as x in math.sin(x) as well as in x[0]."""

    def __float__(self) -> float:
        return float(self.item())


def dimension(f: Function | None) -> int | None:
    """How many variables f has, where that shows without calling it."""
    if isinstance(f, Formula):
        return f.n
    needed = 0 if f is None else _arguments(f)[0]
    return needed if needed > 1 else None


def _arguments(f: Function) -> tuple[int, int]:
    """The least and the most arguments that f takes by position."""
    try:
        parameters = list(inspect.signature(f).parameters.values())
    except (TypeError, ValueError):  # a built-in with no signature
        parameters = []
    positional = [p for p in parameters if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
    return sum(p.default is p.empty for p in positional), len(positional)


def _on_array(f: Function, n: int, name: str) -> Callable[[Array], Any]:
    """f as a function of one array, which it cannot change."""
    if isinstance(f, Formula):
        f.require(n, "the start")
        return f.evaluate
    needed, most = _arguments(f)
    if needed > 1:
        if not needed <= n <= most:
            raise InputError(
                f"{name} takes {needed} numbers, but the start has {n}. Give a start with "
                f"{needed} numbers, or a function of one array, as in lambda x: x[0]**2."
            )
        return lambda x: f(*x)
    if n == 1:
        return lambda x: f(x.copy().view(_Single))
    return lambda x: f(x.copy())


def _real(value: Any, x: Array) -> float:
    """The one real number in what f returned."""
    if isinstance(value, np.ndarray | list | tuple) and np.size(np.array(value, object)) == 1:
        value = np.array(value, object).item()
    if value is None:
        found = "None (is a `return` missing?)"
    elif isinstance(value, np.ndarray | list | tuple):
        found = f"a vector of {np.size(np.array(value, object))} numbers"
    elif isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real):
        found = f"the complex number {value}"
    elif hasattr(value, "__float__"):
        try:
            return float(value)
        except OverflowError:
            return math.inf if value > 0 else -math.inf
    else:
        found = reprlib.repr(value)
    raise InputTypeError(f"f must return one real number, but at {show(x)} it returned {found}.")
