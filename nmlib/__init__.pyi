# Written by tools/stubs.py.
from typing import Any, Literal

from numpy.typing import ArrayLike

from nmlib import homework as homework
from nmlib.methods.custom import method as method
from nmlib.methods.loop.run import Run as Run
from nmlib.methods.loop.run import Step as Step
from nmlib.methods.loop.solver import Method
from nmlib.methods.rotation import gram_schmidt as gram_schmidt
from nmlib.methods.rotation import rotate_axes as rotate_axes
from nmlib.methods.scipy_bridge import for_scipy as for_scipy
from nmlib.problem.catalogue import problems as problems
from nmlib.problem.formulas import formula as formula
from nmlib.problem.objective import Function
from nmlib.studies.compare import compare as compare
from nmlib.studies.probe import probe as probe
from nmlib.studies.stationary.working import stationary_points as stationary_points
from nmlib.studies.sweep import sweep as sweep
from nmlib.views.animate import animate as animate
from nmlib.views.explain import explain as explain
from nmlib.views.feedback import check as check
from nmlib.views.plot import plot as plot
from nmlib.views.source import source as source
from nmlib.views.table import table as table
from nmlib.widgets.explorer.widget import explore as explore
from nmlib.widgets.practice.widget import practise as practise

__version__: str
__all__ = [
    "Run",
    "Step",
    "animate",
    "check",
    "compare",
    "dsc",
    "dsc_1d",
    "explain",
    "explore",
    "for_scipy",
    "formula",
    "gauss_seidel",
    "golden_section",
    "gradient_descent",
    "gram_schmidt",
    "homework",
    "hooke_jeeves",
    "method",
    "nelder_mead",
    "newton",
    "plot",
    "powell",
    "practise",
    "probe",
    "problems",
    "quasi_newton",
    "rosenbrock_method",
    "rotate_axes",
    "source",
    "spendley",
    "stationary_points",
    "sweep",
    "table",
    "zangwill",
]

class _GradientDescent(Method):
    def __call__(  # type: ignore[override]
        self,
        f: str | Function,
        start: ArrayLike,
        *,
        eps: float = 1e-06,
        max_iter: int | None = 20000,
        max_eval: int | None = None,
        maximize: bool = False,
        alpha: float | None = None,
        line_search: Literal["exact", "armijo"] | str = "exact",
        mu: float = 0.001,
        gradient: Any = None,
    ) -> Run: ...

gradient_descent: _GradientDescent

class _NelderMead(Method):
    def __call__(  # type: ignore[override]
        self,
        f: str | Function,
        start: ArrayLike,
        *,
        eps: float = 1e-06,
        max_iter: int | None = 20000,
        max_eval: int | None = None,
        maximize: bool = False,
        rules: Literal["minho", "coppe", "lodz", "standard", "fminsearch"] | str = "minho",
        alpha: float = 1.0,
        beta: float = 0.5,
        gamma: float = 2.0,
        step: float | None = None,
        extra_vertices: int = 0,
        tol_x: float = 0.0001,
        tol_fun: float = 0.0001,
    ) -> Run: ...

nelder_mead: _NelderMead

class _Spendley(Method):
    def __call__(  # type: ignore[override]
        self,
        f: str | Function,
        start: ArrayLike,
        *,
        eps: float = 1e-06,
        max_iter: int | None = 20000,
        max_eval: int | None = None,
        maximize: bool = False,
        step: float = 1.0,
        shrink: bool = True,
    ) -> Run: ...

spendley: _Spendley

class _HookeJeeves(Method):
    def __call__(  # type: ignore[override]
        self,
        f: str | Function,
        start: ArrayLike,
        *,
        eps: float = 1e-06,
        max_iter: int | None = 20000,
        max_eval: int | None = None,
        maximize: bool = False,
        rules: Literal["standard", "lodz"] | str = "standard",
        step: Any = 1.0,
        beta: float = 0.5,
    ) -> Run: ...

hooke_jeeves: _HookeJeeves

class _RosenbrockMethod(Method):
    def __call__(  # type: ignore[override]
        self,
        f: str | Function,
        start: ArrayLike,
        *,
        eps: float = 1e-06,
        max_iter: int | None = 20000,
        max_eval: int | None = None,
        maximize: bool = False,
        step: Any = 1.0,
        alpha: float = 3.0,
        beta: float = 0.5,
    ) -> Run: ...

rosenbrock_method: _RosenbrockMethod

class _GaussSeidel(Method):
    def __call__(  # type: ignore[override]
        self,
        f: str | Function,
        start: ArrayLike,
        *,
        eps: float = 1e-06,
        max_iter: int | None = 20000,
        max_eval: int | None = None,
        maximize: bool = False,
        step: float = 1.0,
    ) -> Run: ...

gauss_seidel: _GaussSeidel

class _Dsc(Method):
    def __call__(  # type: ignore[override]
        self,
        f: str | Function,
        start: ArrayLike,
        *,
        eps: float = 1e-06,
        max_iter: int | None = 20000,
        max_eval: int | None = None,
        maximize: bool = False,
        step: float = 1.0,
    ) -> Run: ...

dsc: _Dsc

class _Powell(Method):
    def __call__(  # type: ignore[override]
        self,
        f: str | Function,
        start: ArrayLike,
        *,
        eps: float = 1e-06,
        max_iter: int | None = 20000,
        max_eval: int | None = None,
        maximize: bool = False,
        rules: Literal["standard", "basic"] | str = "standard",
        step: float = 1.0,
    ) -> Run: ...

powell: _Powell

class _Zangwill(Method):
    def __call__(  # type: ignore[override]
        self,
        f: str | Function,
        start: ArrayLike,
        *,
        eps: float = 1e-06,
        max_iter: int | None = 20000,
        max_eval: int | None = None,
        maximize: bool = False,
        step: float = 1.0,
    ) -> Run: ...

zangwill: _Zangwill

class _Dsc1D(Method):
    def __call__(  # type: ignore[override]
        self,
        f: str | Function,
        start: ArrayLike,
        *,
        eps: float = 1e-06,
        max_iter: int | None = 20000,
        max_eval: int | None = None,
        maximize: bool = False,
        step: float = 1.0,
        beta: float = 0.5,
    ) -> Run: ...

dsc_1d: _Dsc1D

class _GoldenSection(Method):
    def __call__(  # type: ignore[override]
        self,
        f: str | Function,
        start: ArrayLike,
        *,
        eps: float = 1e-06,
        max_iter: int | None = 20000,
        max_eval: int | None = None,
        maximize: bool = False,
    ) -> Run: ...

golden_section: _GoldenSection

class _Newton(Method):
    def __call__(  # type: ignore[override]
        self,
        f: str | Function,
        start: ArrayLike,
        *,
        eps: float = 1e-06,
        max_iter: int | None = 20000,
        max_eval: int | None = None,
        maximize: bool = False,
        rules: Literal["safeguarded", "basic"] | str = "safeguarded",
        line_search: Literal["armijo", "exact"] | str = "armijo",
        mu: float = 0.001,
        eta: float = 1e-20,
        gradient: Any = None,
        hessian: Any = None,
    ) -> Run: ...

newton: _Newton

class _QuasiNewton(Method):
    def __call__(  # type: ignore[override]
        self,
        f: str | Function,
        start: ArrayLike,
        *,
        eps: float = 1e-06,
        max_iter: int | None = 20000,
        max_eval: int | None = None,
        maximize: bool = False,
        update: Literal["bfgs", "dfp"] | str = "bfgs",
        line_search: Literal["armijo", "exact"] | str = "armijo",
        mu: float = 0.001,
        restart: bool = False,
        gradient: Any = None,
    ) -> Run: ...

quasi_newton: _QuasiNewton
