"""The helper library of a course on unconstrained optimisation.

    import nmlib as nm

    run = nm.nelder_mead("|x1*x2| + x2^2", [(-1, 1), (1, 0), (-1, -1)], eps=1.2)
    nm.explain(run)

The names below are the public ones. Each is loaded when it is first used, which keeps
`import nmlib` quick. Editors read them from `__init__.pyi`.
"""

from importlib import import_module as _import_module
from typing import Any as _Any

__version__ = "0.1.0"

_HOMES = {
    "formula": "problem.formulas",
    "problems": "problem.catalogue",
    "Run": "methods.loop.run",
    "Step": "methods.loop.run",
    "gradient_descent": "methods.gradient_descent",
    "nelder_mead": "methods.nelder_mead",
    "spendley": "methods.spendley",
    "hooke_jeeves": "methods.hooke_jeeves",
    "rosenbrock_method": "methods.rosenbrock",
    "gram_schmidt": "methods.rotation",
    "rotate_axes": "methods.rotation",
    "gauss_seidel": "methods.gauss_seidel",
    "dsc": "methods.dsc",
    "powell": "methods.powell",
    "zangwill": "methods.zangwill",
    "dsc_1d": "methods.dsc_1d",
    "golden_section": "methods.golden_section",
    "newton": "methods.newton",
    "quasi_newton": "methods.quasi_newton",
    "method": "methods.custom",
    "for_scipy": "methods.scipy_bridge",
    "explain": "views.explain",
    "table": "views.table",
    "plot": "views.plot",
    "animate": "views.animate",
    "source": "views.source",
    "check": "views.feedback",
    "explore": "widgets.explorer.widget",
    "practise": "widgets.practice.widget",
    "compare": "studies.compare",
    "sweep": "studies.sweep",
    "probe": "studies.probe",
    "stationary_points": "studies.stationary.working",
}
__all__ = [*_HOMES, "homework"]


def __getattr__(name: str) -> _Any:
    if name == "homework":
        return _import_module(".homework", __name__)
    if name not in _HOMES:
        raise AttributeError(f"nmlib has no {name!r}. It has {', '.join(__all__)}.")
    globals()[name] = getattr(_import_module("." + _HOMES[name], __name__), name)
    return globals()[name]


def __dir__() -> list[str]:
    return __all__
