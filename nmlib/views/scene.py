"""What there is to see of an iteration, apart from how matplotlib or the browser draws it."""

from collections.abc import Sequence
from typing import NamedTuple

from nmlib.problem.vectors import Array

# Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY = (
    "#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9",
)  # fmt: skip
INK, GREY = "#222222", "#777777"
RUN_COLOURS = (BLUE, RED, GREEN, PURPLE, ORANGE, INK, SKY, GREY)


class Style(NamedTuple):
    shape: str  # "dot", "ring", "cross", "square", "line", "curve", "arrow", "polygon" or "band"
    colour: str
    dashed: bool = False
    legend: str = ""
    framed: bool = True  # a picture makes room for it


# Roles differ in shape as well as in colour.
STYLES = {
    "old": Style("polygon", BLUE),
    "new": Style("polygon", GREEN),
    "guide": Style("line", GREY, dashed=True),
    "move": Style("arrow", GREEN),
    "leap": Style("arrow", PURPLE, dashed=True, legend="pattern move"),
    "axis": Style("arrow", ORANGE, legend="direction"),
    "point": Style("dot", BLUE),
    "centroid": Style("square", INK, legend="centroid"),
    "tried": Style("ring", RED, legend="tried"),
    "failed": Style("cross", RED, legend="failed"),
    "kept": Style("dot", GREEN, legend="kept"),
    "model": Style("curve", PURPLE, legend="quadratic model"),
    "model_step": Style("arrow", PURPLE, dashed=True, legend="the model's step"),
    "interval": Style("band", GREEN, legend="interval"),
    "cut": Style("band", RED, legend="cut off"),
}
STYLES |= {
    f"far_{role}": STYLES[role]._replace(framed=False)
    for role in ("model", "model_step", "failed", "guide")
}


class Mark(NamedTuple):
    """Something drawn over the contours. The label is maths, and goes by the last point.

    In one variable a point lies on the graph of f, unless it is given as (x, height).
    """

    role: str
    points: Sequence[Array]
    label: str = ""


class Stage(NamedTuple):
    """One move within an iteration: its sentence, what it adds to the picture, and which parts
    of the inset it lights."""

    title: str
    text: str
    marks: Sequence[Mark] = ()
    lit: Sequence[str] = ()


class Item(NamedTuple):
    """A part of an inset: a "line", "dashes", "arrow", "box", "dot", "cross" or "text".

    Its points are in pixels from the top left. It is lit once a stage names its tag. The tag "*"
    is always lit.
    """

    kind: str
    tag: str
    points: Sequence[Sequence[float]]
    text: str = ""


class Inset(NamedTuple):
    """A small diagram beside the picture, and the items that it has in every iteration."""

    width: int
    height: int
    items: Sequence[Item]
