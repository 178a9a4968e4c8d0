"""Turn a generator of steps into a method that users can call."""

import difflib
import inspect
import sys
from collections.abc import Callable
from functools import update_wrapper
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nmlib.errors import InputError, InputTypeError
from nmlib.methods.loop.options import EPS, MAX_EVAL, MAX_ITER, Option, Switch
from nmlib.methods.loop.run import Run, Step, Steps, drive
from nmlib.problem.objective import Function, Objective, as_function, dimension, goal
from nmlib.problem.points import as_points
from nmlib.problem.vectors import Array

COMMON = {"eps": 1e-6, "max_iter": 20_000, "max_eval": None, "maximize": False}
"""The options that every method has, with their defaults."""

_CHECKS: dict[str, Option] = {
    "eps": EPS,
    "max_iter": MAX_ITER,
    "max_eval": MAX_EVAL,
    "maximize": Switch(),
}
_OTHER_NAMES = {"tol": "eps", "epsilon": "eps", "maxfev": "max_eval"}


class Method:
    """`method(f, start, *, eps, max_iter, max_eval, maximize, …)` returns a Run."""

    __name__: str

    def __init__(
        self,
        generator: Callable[..., Any],
        title: str,
        kinds: dict[str, Option],
        takes_vertices: bool = False,
    ) -> None:
        update_wrapper(self, generator)
        self.generator, self.title, self.takes_vertices = generator, title, takes_vertices
        self.kinds = _CHECKS | kinds
        own = list(inspect.signature(generator).parameters.values())[2:]
        self.own = [parameter.name for parameter in own]
        self.defaults: dict[str, Any] = COMMON | {
            p.name: COMMON.get(p.name, p.empty) if p.default is p.empty else p.default for p in own
        }
        P = inspect.Parameter
        self.__signature__ = inspect.Signature(
            [P(name, P.POSITIONAL_OR_KEYWORD) for name in ("f", "start")]
            + [P(name, P.KEYWORD_ONLY, default=value) for name, value in self.defaults.items()]
        )

    def __call__(self, f: str | Function, start: ArrayLike, **options: Any) -> Run:
        return self.solve(f, start, options)

    def solve(
        self,
        f: str | Function,
        start: ArrayLike,
        options: dict[str, Any],
        gradient: Function | None = None,
        watch: Callable[[Step], None] | None = None,
    ) -> Run:
        """Run the method. `watch` is called after each iteration, with the step."""
        function = as_function(f)
        x = self.read_start(start, function)
        options = self.read_options(options | goal(function, options))
        objective = Objective(
            function,
            x.shape[-1],
            maximize=options["maximize"],
            max_eval=options["max_eval"],
            gradient=gradient or options.get("gradient"),
            hessian=options.get("hessian"),
        )
        steps = self.steps(objective, x, {name: options[name] for name in self.own})
        try:
            return drive(self, objective, x, steps, options, watch)
        except (IndexError, ValueError):
            # [[1], [2]] was taken for vertices on a line. If f wants more numbers, it is a column.
            if x.shape[1:] != (1,) or objective.nfev != 1:
                raise
        return self.solve(f, x[:, 0], options, gradient, watch)

    def steps(self, f: Objective, start: Array, options: dict[str, Any]) -> Steps:
        step, n = options.get("step"), start.shape[-1]
        if isinstance(step, tuple) and len(step) != n:
            raise InputError(
                f"step has {len(step)} numbers, but the start has {n}. Give one step for all the "
                "axes, as in step=0.5, or one for each."
            )
        if step and np.any(start + step == start):
            raise InputError(
                f"step={np.min(step):g} is lost in rounding when it is added to this start. "
                f"Give a longer one, as in step={np.abs(start).max() / 10:.0e}."
            )
        steps: Steps = self.generator(f, start, **options)
        return steps

    def read_start(self, start: ArrayLike, f: Function | None = None) -> Array:
        """The start as a point of shape (n,), or as vertices with one a row."""
        x = as_points(start, "start", "start=(0, 0)", dimension(f), self.takes_vertices)
        if x.ndim > (2 if self.takes_vertices else 1):
            wanted = "a point or a list of vertices" if self.takes_vertices else "one point"
            raise InputError(
                f"start must be {wanted} for {self.__name__}, as in start=(0, 0), "
                f"not an array of shape {x.shape}."
            )
        return x

    def read_options(self, given: dict[str, Any]) -> dict[str, Any]:
        """Every option, checked, with defaults for those not given."""
        for name in sorted(given.keys() - self.defaults.keys()):
            close = difflib.get_close_matches(_OTHER_NAMES.get(name, name), self.defaults, n=1)
            raise InputTypeError(
                f"{self.__name__} has no option {name!r}. "
                + "".join(f"Did you mean {guess}? " for guess in close)
                + f"Its options are {', '.join(self.defaults)}, as in eps=0.01."
            )
        options = self.defaults | given
        for name, value in options.items():
            if value is inspect.Parameter.empty:
                raise InputTypeError(f"{self.__name__} needs a value for {name}, as in {name}=1.")
            if name in self.kinds:
                options[name] = self.kinds[name].check(name, value)
        if options["max_iter"] is None:
            options["max_iter"] = COMMON["max_iter"]
        for name, value in (("gradient", "2 * x"), ("hessian", "[[2, 0], [0, 2]]")):
            if options.get(name) is not None and not callable(options[name]):
                raise InputTypeError(f"{name} must be a function, as in {name}=lambda x: {value}.")
        return options

    def __reduce_ex__(self, protocol: Any) -> Any:
        """A method is pickled by its name, as a function is."""
        named = getattr(sys.modules.get(self.__module__), self.__name__, None) is self
        return self.__name__ if named else super().__reduce_ex__(protocol)

    def __repr__(self) -> str:
        return f"<method {self.__name__}{self.__signature__}>"


def solver(
    title: str, *, takes_vertices: bool = False, made_as: type[Method] = Method, **kinds: Option
) -> Callable[[Callable[..., Steps]], Method]:
    """Make a method of a generator `(f, start, *, options…)`, given the kind of each option."""
    return lambda generator: made_as(generator, title, kinds, takes_vertices)


def as_method(method: object) -> Method:
    """Refuse anything but a method."""
    if not isinstance(method, Method):
        raise InputTypeError(
            "method must be a method such as nm.nelder_mead (with no brackets after it), or a "
            f"generator of your own under @nm.method, not a {type(method).__name__}."
        )
    return method
