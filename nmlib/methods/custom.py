"""`@nm.method`: a few lines typed in class become a method like the built-in ones."""

import inspect
import math
import numbers
import reprlib
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from nmlib.errors import InputError, InputTypeError
from nmlib.methods.loop.options import Number, Option, Switch, read_range
from nmlib.methods.loop.run import Step, Steps
from nmlib.methods.loop.solver import COMMON, Method
from nmlib.methods.simplex import Simplex
from nmlib.methods.step_length import RISES
from nmlib.problem.objective import Halt, Objective, Trial
from nmlib.problem.vectors import FAR, Array, norm

PATIENCE = 20_000  # calls of f between two yields, after which the loop is taken to be endless
REMEMBERED = 40  # of the points tried in one iteration, the record keeps so many

_EXAMPLE = """
@nm.method
def descent(f, x, alpha=0.1):
    while True:
        x = x - alpha * f.gradient(x)
        yield x"""
_SYMBOLS = {"alpha": "α", "beta": "β", "gamma": "γ", "delta": "δ", "lam": "λ", "mu": "μ"}


class _Watched:
    """The f that a user's generator gets. It checks each point, and notes those tried."""

    def __init__(self, f: Objective, name: str, far: float) -> None:
        self._f, self._name, self._far = f, name, far
        self._calls = 0
        self._tried: list[Trial] = []

    def __call__(self, *x: Any) -> float:
        self._tried.append(self._f.at("probe", self._point(x, "f")))
        return self._tried[-1].fun

    def gradient(self, *x: Any) -> Array:
        return self._f.gradient(self._point(x, "f.gradient"))

    def take_tried(self) -> list[Trial]:
        tried, self._tried, self._calls = self._tried, [], 0
        return tried

    def _point(self, given: tuple[Any, ...], callee: str) -> Array:
        self._calls += 1
        if self._calls > PATIENCE:
            raise InputError(
                f"{self._name} called f {PATIENCE:,} times without a yield. "
                "Is `yield x` inside the loop, and can each inner loop end?"
            )
        value = given[0] if len(given) == 1 else given
        x = self.read(value)
        if x is None or x.ndim != 1:
            raise InputError(
                f"{self._name} called {callee} on {_describe(value)}, but a point has "
                f"{self._f.n} numbers here."
            )
        return x

    def read(self, value: Any) -> Array | None:
        """A copy of a point or of vertices, or None if the value is neither."""
        try:
            x = np.atleast_1d(np.array(value))
        except ValueError:
            return None
        if x.dtype.kind not in "iuf" or x.ndim > 2 or x.shape[-1] != self._f.n:
            return None
        if not np.abs(x).max(initial=0) < self._far:
            raise Halt(
                "diverged",
                "The points run off to infinity or are NaN. If the step is too long, shorten it.",
            )
        return x.astype(float)


def _describe(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return f"an array of shape {value.shape}"
    return reprlib.repr(value)


class CustomMethod(Method):
    """A user's generator of points or simplices, told as steps."""

    def steps(self, f: Objective, start: Array, options: dict[str, Any]) -> Steps:
        watched = _Watched(f, self.__name__, FAR * max(1.0, float(np.abs(start).max())))
        known: dict[bytes, float] = {}  # values at hand, so that the record repeats no evaluation

        def record(x: Array, operation: str, tried: list[Trial]) -> Step:
            nonlocal known
            known |= {trial.x.tobytes(): trial.fun for trial in tried}
            points = [
                Trial("start", v, known[v.tobytes()]) if v.tobytes() in known else f.at("start", v)
                for v in np.atleast_2d(x)
            ]
            known = {point.x.tobytes(): point.fun for point in points}
            if x.ndim == 1:
                return Step(x, points[0].fun, operation, tried=tuple(tried[-REMEMBERED:]))
            simplex = Simplex.of(points)
            return simplex.step(operation, simplex.relative_size(), tried=tried[-REMEMBERED:])

        last = record(start, "start", [])
        yield last
        rest, climb = _Rest(f.n), _Climb(last.fun)
        for count, value in enumerate(self.generator(watched, start.copy(), **options)):
            x = watched.read(value)
            if x is None or (x.ndim == 2 and len(x) <= f.n):
                raise InputError(
                    f"{self.__name__} yielded {_describe(value)}. It must yield a point of shape "
                    f"({f.n},) or a simplex of shape ({f.n + 1}, {f.n})."
                )
            tried = watched.take_tried()
            if count == 0 and np.array_equal(x, start) and len(tried) <= len(np.atleast_2d(x)):
                continue  # it only announced its start
            step = record(x, "step", tried)
            if x.ndim == 1:
                reach = max((norm(trial.x - last.x) for trial in tried), default=0.0)
                step.size = rest.size(norm(x - last.x), reach)
            climb.check(last.fun, step.fun)
            yield step
            last = step
        if "eps" in self.own and last.fun < math.inf:
            raise Halt("converged", f"{self.__name__} ended by its own test on eps.")
        return f"{self.__name__} ended by itself, before the test on ε held."


class _Rest:
    """Measures how far a method that yields points is from coming to rest.

    The move alone will not do: a search that fails, halves its step and yields the same point has
    not converged. So the size is the move or the distance to the furthest point tried, whichever
    is larger. A line search, though, looks equally far however little it moves. Once that
    distance has stayed the same for a round of all the axes, only the moves count.
    """

    def __init__(self, n: int) -> None:
        self._round = 2 * n + 1
        self._moves: list[float] = []
        self._reach = math.nan

    def size(self, move: float, reach: float) -> float:
        same = math.isclose(reach, self._reach, rel_tol=1e-3)
        self._moves = [*self._moves[1 - self._round :], move] if same else [move]
        self._reach = reach
        return max(self._moves) if len(self._moves) == self._round else max(move, reach)


class _Climb:
    """Ends a run in which f climbs ever faster, above its value at the start.

    A method with momentum may go uphill for long, but not like that.
    """

    def __init__(self, start: float) -> None:
        self._start, self._rise, self._count = start, 0.0, 0

    def check(self, before: float, now: float) -> None:
        faster = now > self._start and now - before > self._rise
        self._rise, self._count = max(0.0, now - before), self._count + 1 if faster else 0
        if self._count == RISES:
            raise Halt("diverged", "f keeps rising. If the step is too long, shorten it.")


def method(
    generator: Callable[..., Iterator[Any]] | None = None, /, **ranges: tuple[float, float]
) -> Any:
    """Make a method of a generator `(f, x, options…)` that yields each new point or simplex.

    `f(x)` is the value and `f.gradient(x)` the gradient. The run is counted, limited and stopped
    for you. Numeric options become sliders in `nm.explore`; `@nm.method(alpha=(0, 0.3))` gives
    one its range.
    """
    if generator is None:
        return lambda later: method(later, **ranges)
    if not inspect.isgeneratorfunction(generator):
        raise InputTypeError(f"A method must `yield` each new point, as in:\n{_EXAMPLE}")
    parameters = list(inspect.signature(generator).parameters.values())
    if len(parameters) < 2 or any(p.kind in (p.VAR_POSITIONAL, p.VAR_KEYWORD) for p in parameters):
        raise InputTypeError(f"A method takes f, a start and named options, as in:\n{_EXAMPLE}")
    defaults = {p.name: p.default for p in parameters[2:] if p.name not in COMMON}
    kinds: dict[str, Option] = {}
    for name, default in defaults.items():
        if isinstance(default, bool):
            kinds[name] = Switch()
        elif isinstance(default, numbers.Real) and math.isfinite(default):
            kinds[name] = _number(name, default, ranges.pop(name, None))
    for name in ranges:
        raise InputError(
            f"A range is given for {name}, which is not an option of {generator.__name__} with a "
            f"number as its default, as in {name}=0.1."
        )
    return CustomMethod(generator, generator.__name__, kinds, takes_vertices=True)


class _AsTyped(Number):
    """Any number. A whole one stays an int, which the user's code may need for `range`."""

    def check(self, name: str, value: Any) -> Any:
        Number(self.symbol, self.example, self.slider).check(name, value)
        return value


def _number(name: str, default: Any, span: Any) -> Number:
    """The slider for an option: from near 0 to three times its default, unless a range is given."""
    whole = isinstance(default, int) and name not in (*_SYMBOLS, "step")
    if span is None:
        low, high = sorted((default / 20, 3 * default)) if default else (0, 1)
        span = (math.ceil(low), math.ceil(high)) if whole else (low, high)
    low, high = read_range(name, span)
    whole = whole and all(isinstance(end, int) for end in span)
    return _AsTyped(_SYMBOLS.get(name, name), default, (low, high), whole=whole)
