"""A method's real code, to be read beside its slide."""

import ast
import inspect
import re
import textwrap
from collections.abc import Callable
from typing import Any

from nmlib.errors import InputTypeError


class Source:
    """Code that a notebook highlights. `str()` gives it as text."""

    def __init__(self, name: str, code: str) -> None:
        self._name, self._code = name, code

    def __str__(self) -> str:
        return self._code

    def __repr__(self) -> str:
        return f"<source of {self._name}>"

    def _repr_markdown_(self) -> str:
        fence = "```" + max(re.findall("`+", self._code), key=len, default="")
        return f"{fence}python\n{self._code}\n{fence}"


def source(method: Callable[..., Any]) -> Source:
    """The code of a method or function, after the constants of its file that it uses."""
    try:
        function = inspect.unwrap(method)
        code = textwrap.dedent(inspect.getsource(function))
        name = function.__name__
    except (TypeError, OSError, AttributeError):
        raise InputTypeError(
            "source needs a method or a function whose code Python can find, as in "
            f"nm.source(nm.nelder_mead), not this {type(method).__name__}."
        ) from None
    if function.__module__.startswith("nmlib."):
        code = code[code.index(f"def {name}(") :]  # the decorator only describes the options
        code = "\n\n".join([*_constants(function), code])
    return Source(name, code.rstrip())


def _constants(function: Any) -> list[str]:
    text = inspect.getsource(inspect.getmodule(function) or function)
    lines, found = text.splitlines(), []
    for node in ast.parse(text).body:
        name = lines[node.lineno - 1].split(":")[0].split(" = ")[0]
        if isinstance(node, ast.Assign | ast.AnnAssign) and name in function.__code__.co_names:
            first = node.lineno - 1
            while lines[first - 1].startswith("#"):
                first -= 1
            found.append("\n".join(lines[first : node.end_lineno]))
    return found
