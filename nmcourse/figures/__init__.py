"""The lessons' diagrams, kept here so that a lesson's cells hold only mathematics.

`figure("gradient.line")` shows what the function `line` of the module `gradient` draws. Students'
copies of the lessons call them by these names, so a name that has been released stays.
"""

from dataclasses import dataclass
from importlib import import_module
from inspect import getdoc, isfunction
from io import BytesIO
from typing import Any

from nmlib.errors import InputError

__all__ = ["figure"]


@dataclass(frozen=True)
class Diagram:
    """A picture, and the sentence that stands for it where it cannot be seen."""

    image: bytes
    description: str

    def __repr__(self) -> str:
        return self.description

    def _repr_png_(self) -> tuple[bytes, dict[str, Any]]:
        return self.image, {"alt": self.description}


def figure(name: str) -> Diagram:
    """One of the lessons' diagrams, such as "gradient.line"."""
    from matplotlib import rc_context

    topic, _, title = name.partition(".")
    try:
        draw = getattr(import_module(f"{__name__}.{topic}"), title, None)
    except ModuleNotFoundError:
        draw = None
    if not isfunction(draw) or draw.__module__ != f"{__name__}.{topic}":
        raise InputError(f'The course has no figure {name!r}. One that it has is "gradient.line".')
    with rc_context({"font.size": 12, "axes.titlesize": 13, "legend.frameon": False}):
        look = {"dpi": 90, "facecolor": "white", "bbox_inches": "tight"}
        draw().savefig(image := BytesIO(), format="png", metadata={"Software": None}, **look)
    return Diagram(image.getvalue(), " ".join(str(getdoc(draw)).split()))
