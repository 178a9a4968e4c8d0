"""Write nmlib/__init__.pyi, through which editors and mypy see the names that load lazily.

A method's options are its generator's and those that all methods share. No annotation can join the
two, so each method's call is spelt out here from its real signature.
"""

import subprocess
import sys
from pathlib import Path

import nmlib
from nmlib.methods.loop.options import Choice, Number, Switch
from nmlib.methods.loop.solver import Method

STUB = Path(__file__).resolve().parents[1] / "nmlib" / "__init__.pyi"
HEAD = f"""# Written by tools/stubs.py.
from typing import Any, Literal
from numpy.typing import ArrayLike
from nmlib import homework as homework
from nmlib.problem.objective import Function
from {Method.__module__} import Method
"""


def _type(kind: object, default: object) -> str:
    if isinstance(kind, Choice):
        name = f"Literal{list(kind.names)} | str"  # the spelling may vary, as in "Łódź"
    elif isinstance(kind, Switch):
        name = "bool"
    elif type(kind) is Number:
        name = "int" if kind.whole else "float"
    else:
        return "Any"
    return name + " | None" * (default is None or getattr(kind, "optional", False))


def _method(name: str, method: Method) -> str:
    options = "".join(
        f"{option}: {_type(method.kinds.get(option), default)} = {default!r}, "
        for option, default in method.defaults.items()
    )
    own = "_" + name.title().replace("_", "")
    return (
        f"class {own}(Method):\n    def __call__(  # type: ignore[override]\n"
        f"self, f: str | Function, start: ArrayLike, *, {options}) -> Run: ...\n{name}: {own}\n"
    )


def stub() -> str:
    """The stub for the package as it is now."""
    imports, methods = [], []
    for name, home in vars(nmlib)["_HOMES"].items():
        if isinstance(value := getattr(nmlib, name), Method):
            methods.append(_method(name, value))
        else:
            imports.append(f"from nmlib.{home} import {name} as {name}\n")
    names = f"__version__: str\n__all__ = {sorted(nmlib.__all__)}\n"
    text = "".join([HEAD, *imports, names, *methods])
    for tidy in (["check", "--fix-only", "--quiet"], ["format"]):
        ruff = [sys.executable, "-m", "ruff", *tidy, "--stdin-filename", str(STUB)]
        text = subprocess.check_output(ruff, input=text, encoding="utf-8")
    return text


if __name__ == "__main__":
    STUB.write_text(stub(), encoding="utf-8", newline="\n")
