"""Putting off drawing for as long as no cell needs its result, which is usually for ever.

`nm.plot(run)` and `plt.plot(x, y)` give a `Deferred` that only notes what is done with it. Asking
it for a real value, as in `low, high = ax.get_xlim()`, does the drawing after all. An explorer or a
sweep is put off only if the cell just shows it. So a cell computes what it would in Jupyter.
"""

import ast
import functools
import importlib
import importlib.abc
import importlib.machinery
import linecache
import operator
import sys
from collections.abc import Callable
from contextlib import suppress
from types import FrameType, ModuleType
from typing import Any

import numpy as np

import nmlib

DRAWINGS = ("plot", "animate")
VIEWS = ("explore", "practise", "explain", "table", "source", "compare", "sweep")
PYPLOT = "matplotlib.pyplot"
UNSET = object()

waiting: list["Deferred"] = []  # this cell's drawing; Jupyter closes the figures after each cell
_real_work = 0  # above zero while deferred calls are being carried out


class Deferred:
    """The result of a call that has not been made yet."""

    def __init__(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> None:
        vars(self).update(_call=(function, args, kwargs), _value=UNSET)

    def __getattr__(self, name: str) -> Any:
        return getattr(real(self), name)

    def __setattr__(self, name: str, value: Any) -> None:
        setattr(real(self), name, value)

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        """Let a cell's `isinstance` see the real type; IPython's own tests need no drawing."""
        in_cell = sys._getframe(1).f_globals.get("__name__") == "__main__"
        return type(real(self)) if in_cell else type(self)


class Drawing(Deferred):
    """A deferred figure, or a part of one. Using it defers more."""

    def __getattr__(self, name: str) -> Any:
        return getattr(real(self), name) if name.startswith("_") else _draw(getattr, self, name)

    def __setattr__(self, name: str, value: Any) -> None:
        _draw(setattr, self, name, value)

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        return _draw(operator.call, self, *args, **kwargs)

    def __getitem__(self, key: Any) -> Any:
        return _draw(operator.getitem, self, key)

    def __setitem__(self, key: Any, value: Any) -> None:
        _draw(operator.setitem, self, key, value)


def _forward(name: str, function: Callable[..., Any]) -> None:
    setattr(Deferred, f"__{name}__", lambda *args, **kwargs: function(*real(args), **kwargs))


def _forward_operators() -> None:
    """Make whatever needs a value, from `float(x)` to `2 * x`, use the real one."""
    for function in (bool, int, float, str, repr, format, len, iter, reversed, abs, round, hash):
        _forward(function.__name__, function)
    for name in ("eq", "ne", "lt", "le", "gt", "ge", "neg", "index", "contains", "getitem"):
        _forward(name, getattr(operator, name))
    for name in ("add", "sub", "mul", "truediv", "floordiv", "mod", "pow", "matmul"):
        binary = getattr(operator, name)
        _forward(name, binary)
        _forward(f"r{name}", functools.partial(lambda op, a, b: op(b, a), binary))
    _forward("array", np.asarray)
    _forward("enter", lambda manager: manager.__enter__())
    _forward("exit", lambda manager, *details: manager.__exit__(*details))


def _draw(function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Any:
    if _real_work:
        return function(*real(args), **real(kwargs))
    waiting.append(Drawing(function, *args, **kwargs))
    return waiting[-1]


def real(value: Any) -> Any:
    """Return `value` with every deferred call in it carried out."""
    global _real_work
    if type(value) in (list, tuple):
        return type(value)(map(real, value))
    if type(value) is dict:
        return {key: real(item) for key, item in value.items()}
    if not issubclass(type(value), Deferred):
        return value
    state = vars(value)
    if state["_value"] is UNSET:
        _real_work += 1
        try:
            if type(value) is Drawing and waiting:
                earlier, waiting[:] = waiting[:], []
                for drawing in earlier:
                    with suppress(Exception):
                        real(drawing)
            if state["_value"] is UNSET:
                function, args, kwargs = state["_call"]
                state["_value"] = function(*real(args), **real(kwargs))
        finally:
            _real_work -= 1
    return state["_value"]


@functools.cache
def _real_pyplot() -> ModuleType:
    sys.meta_path[:] = [finder for finder in sys.meta_path if type(finder) is not _Pyplot]
    sys.modules.pop(PYPLOT, None)
    return importlib.import_module(PYPLOT)


def _subplots(nrows: int = 1, ncols: int = 1, **options: Any) -> Any:
    """`fig, (left, right) = plt.subplots(1, 2)` can be unpacked without drawing."""
    pair = _draw(lambda: _real_pyplot().subplots(nrows, ncols, **options))
    if _real_work:
        return pair
    axes = np.empty((nrows, ncols), dtype=object)
    for place in range(axes.size):
        axes.flat[place] = Drawing(lambda both, k: np.ravel(both[1])[k], pair, place)
    if options.get("squeeze", True):
        return pair[0], axes.item() if axes.size == 1 else axes.squeeze()
    return pair[0], axes


class _Pyplot(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    """Answers `import matplotlib.pyplot` with a module whose every name is deferred."""

    def find_spec(self, name: str, path: Any, target: Any = None) -> Any:
        return importlib.machinery.ModuleSpec(name, self) if name == PYPLOT else None

    def exec_module(self, module: ModuleType) -> None:
        def attribute(name: str) -> Any:
            if name == "__all__":
                return [name for name in dir(_real_pyplot()) if not name.startswith("_")]
            if name.startswith("_"):
                raise AttributeError(name)
            return _draw(lambda: getattr(_real_pyplot(), name))

        vars(module).update(__getattr__=attribute, subplots=_subplots)


def _only_shown(name: str, caller: FrameType) -> bool:
    """Whether the calling statement is just `nm.name(...)` or `display(nm.name(...))`."""
    try:
        cell = ast.parse("".join(linecache.getlines(caller.f_code.co_filename)))
    except SyntaxError:
        return False
    shown = [node.value for node in ast.walk(cell) if isinstance(node, ast.Expr)]
    for call in shown:
        if isinstance(call, ast.Call):
            function = ast.unparse(call.func).rpartition(".")[2]
            if function == "display":
                shown += call.args
            elif (function, call.lineno) == (name, caller.f_lineno):
                return True
    return False


def _deferring(name: str, load: Callable[[str], Any]) -> Callable[..., Any]:
    def call(*args: Any, **kwargs: Any) -> Any:
        def make(*args: Any, **kwargs: Any) -> Any:
            try:
                return load(name)(*args, **kwargs)
            finally:
                setattr(nmlib, name, call)  # loading may have put the real function back

        if name in DRAWINGS:
            return _draw(make, *args, **kwargs)
        # One that is kept is made at once: by a later cell, its f may compute something else.
        view = Deferred(make, *args, **kwargs)
        return view if _only_shown(name, sys._getframe(1)) else real(view)

    call.__name__ = name
    return call


def put_off_drawing() -> None:
    """Replace the drawing functions of nmlib and pyplot, before any cell can import them."""
    _forward_operators()
    sys.meta_path.insert(0, _Pyplot())
    for name in DRAWINGS + VIEWS:
        setattr(nmlib, name, _deferring(name, vars(nmlib)["__getattr__"]))
