"""Our methods as a `method=` for `scipy.optimize.minimize`."""

import copy
import inspect
import math
import pickle
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from nmlib.errors import InputError
from nmlib.methods.custom import CustomMethod
from nmlib.methods.golden_section import IntervalMethod
from nmlib.methods.loop.run import Run, Step
from nmlib.methods.loop.solver import Method, as_method
from nmlib.problem.objective import Halt

_OUR_NAMES = {"tol": "eps", "maxiter": "max_iter", "maxfev": "max_eval"}
_NEVER = 10**18  # the limit that stands for np.inf
_CODES = {
    "converged": 0,
    "max_eval": 1,
    "max_iter": 2,
    "stalled": 3,
    "diverged": 4,
    "undefined": 5,
    "callback": 99,
}


def for_scipy(method: Method, **preset: Any) -> Callable[..., Any]:
    """A `method=` for `scipy.optimize.minimize` or `minimize_scalar`.

    It honours `args`, `jac`, `hess`, `hessp`, `tol`, `callback`, and the options `maxiter`,
    `maxfev`, `disp` and `initial_simplex`. The method's own options go in `options=`, or here. The
    result's `run` is the full record. Other options are ignored with a warning, as in SciPy.
    """
    method = as_method(method)

    def minimize(
        fun: Callable[..., Any],
        x0: Any = None,
        args: tuple[Any, ...] = (),
        *,
        jac: Any = None,
        hess: Any = None,
        hessp: Any = None,
        bounds: Any = None,
        bracket: Any = None,
        constraints: Any = (),
        callback: Callable[..., Any] | None = None,
        disp: bool = False,
        initial_simplex: Any = None,
        **options: Any,
    ) -> Any:
        from scipy.optimize import OptimizeResult, OptimizeWarning

        scalar = x0 is None  # the call is from minimize_scalar
        if isinstance(method, IntervalMethod) and bounds is not None:
            x0, bounds = np.ravel((bounds.lb, bounds.ub) if hasattr(bounds, "lb") else bounds), None
        elif scalar:
            ends = np.array([0.0, 1.0] if bracket is None else bracket)[[0, -1]]
            x0 = ends if isinstance(method, IntervalMethod) else ends.mean()
        if bounds is not None or constraints:
            raise InputError(
                f"{method.__name__} is for unconstrained problems, so it cannot honour "
                f"{'constraints' if bounds is None else 'bounds'}. Leave them out, or use one of "
                'SciPy\'s methods that can, as in method="SLSQP".'
            )

        def watch(step: Step) -> None:
            assert callback is not None
            try:
                if _wants_result(callback):
                    callback(intermediate_result=OptimizeResult(x=step.x.copy(), fun=step.fun))
                else:
                    callback(step.x.copy())
            except StopIteration:
                raise Halt("callback", "The callback raised StopIteration.") from None

        given = {_OUR_NAMES[name]: options.pop(name) for name in _OUR_NAMES if name in options}
        given |= {name: options.pop(name) for name in method.defaults if name in options}
        given |= {name: _NEVER for name in ("max_iter", "max_eval") if given.get(name) == math.inf}
        if unknown := [name for name, value in options.items() if value is not None]:
            text = f"Unknown solver options: {', '.join(unknown)}. "
            text += f"Those of {method.__name__} are {', '.join(method.defaults)}."
            warnings.warn(text, OptimizeWarning, stacklevel=3)
        if "hessian" in method.own and callable(hess):
            given["hessian"] = partial(_with_args, hess, args)
        elif "hessian" in method.own and callable(hessp):
            given["hessian"] = lambda x: [hessp(np.asarray(x), p, *args) for p in np.eye(len(x))]
        run = method.solve(
            (lambda x: fun(float(x), *args)) if scalar else partial(_with_args, fun, args),
            x0 if initial_simplex is None else initial_simplex,
            preset | given,
            gradient=partial(_with_args, jac, args) if callable(jac) else None,
            watch=None if callback is None else watch,
        )
        if disp:
            print(run)
        names = ("x", "fun", "nit", "nfev", "njev", "success", "message")
        fields = {name: getattr(run, name) for name in names}
        if scalar:
            fields["x"] = float(run.x[0])
        return OptimizeResult(**fields, status=_CODES[run.status], run=_PortableRun(**vars(run)))

    return minimize


def _with_args(function: Callable[..., Any], args: tuple[Any, ...], x: Any) -> Any:
    return function(np.asarray(x), *args)


class _PortableRun(Run):
    """A run that can be pickled, as SciPy's results can. What cannot, such as a lambda, stays
    behind."""

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {
            "f": _portable(self.f, _left_behind),
            "method": _portable(self.method, CustomMethod(_left_behind, self.method.title, {})),
            "options": {name: _portable(v, _left_behind) for name, v in self.options.items()},
        }

    def __deepcopy__(self, memo: dict[int, Any]) -> Run:
        return _PortableRun(**copy.deepcopy(vars(self), memo))


def _portable(value: Any, otherwise: Any) -> Any:
    try:
        pickle.dumps(value)
    except (pickle.PicklingError, AttributeError, TypeError):
        return otherwise
    return value


def _left_behind(x: Any) -> Any:
    raise InputError("This run was pickled without its function. Define that with a top-level def.")


def _wants_result(callback: Callable[..., Any]) -> bool:
    """SciPy tells its two forms of callback apart by the name of the parameter."""
    try:
        return set(inspect.signature(callback).parameters) == {"intermediate_result"}
    except (TypeError, ValueError):
        return False
