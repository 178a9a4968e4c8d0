"""Our methods as a `method=` for `scipy.optimize.minimize`."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np

from nmlib.errors import InputError
from nmlib.methods.loop.run import Step
from nmlib.methods.loop.solver import Method, as_method
from nmlib.problem.objective import Halt

_OUR_NAMES = {"tol": "eps", "maxiter": "max_iter", "maxfev": "max_eval"}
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
    """A `method=` for `scipy.optimize.minimize`.

    It honours `args`, `jac`, `tol`, `callback`, and the options `maxiter`, `maxfev`, `disp` and
    `initial_simplex`. The method's own options go in `options=`, or here. The result's `run` is
    the full record.
    """
    method = as_method(method)

    def minimize(
        fun: Callable[..., Any],
        x0: Any,
        args: tuple[Any, ...] = (),
        *,
        jac: Any = None,
        hess: Any = None,
        hessp: Any = None,
        bounds: Any = None,
        constraints: Any = (),
        callback: Callable[..., Any] | None = None,
        disp: bool = False,
        initial_simplex: Any = None,
        **options: Any,
    ) -> Any:
        from scipy.optimize import OptimizeResult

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
        run = method.solve(
            lambda x: fun(np.asarray(x), *args),
            x0 if initial_simplex is None else initial_simplex,
            preset | given | options,
            gradient=(lambda x: jac(np.asarray(x), *args)) if callable(jac) else None,
            watch=None if callback is None else watch,
        )
        if disp:
            print(run)
        names = ("x", "fun", "nit", "nfev", "njev", "success", "message")
        fields = {name: getattr(run, name) for name in names}
        return OptimizeResult(**fields, status=_CODES[run.status], run=run)

    return minimize


def _wants_result(callback: Callable[..., Any]) -> bool:
    """SciPy tells its two forms of callback apart by the name of the parameter."""
    try:
        return set(inspect.signature(callback).parameters) == {"intermediate_result"}
    except (TypeError, ValueError):
        return False
