"""Golden section by hand."""

from typing import Any

from nmlib.working.description import Working
from nmlib.working.forms import Choice, Numbers
from nmlib.working.lines import golden
from nmlib.working.rules import cases
from nmlib.working.tools import stack, stopping

_CUT = "(?:cut|drop|disc|remov)\\w* (?:\\w+ )*"
_OPERATION = Choice(
    (
        ("keep_left", f"{_CUT}right|^(?!{_CUT})(?:\\w+ )*(?:left|esq|lew)"),
        ("keep_right", "left|right|dir|praw"),
    )
)


def describe(f: Any, start: Any, *, eps: Any = 1e-6, **_: Any) -> Working:
    w = Working(f, 1)
    w.topic = "golden section"
    first = w.given("start", start.ravel(), "[a, b]", "the first interval", "")
    old = w.before("interval", first, "[a, b]", "the interval that the iteration starts from")
    new = golden(w, w.f, old)
    (c, d), (fc, fd) = ((w[key][0], w[key][1]) for key in ("inner", "g"))
    leftwards = new[0] + new[1] < old[0] + old[1]
    rule = cases(leftwards, "keep_left", "keep_right")
    w.line("operation", "", "the part that is kept", _OPERATION, rule)

    rule = new[0] + new[1] - cases(leftwards, c, d)
    fresh = w.line("new", "x_new", "the new inner point", Numbers(), rule)
    value = w.value("f_new", fresh)
    rule = cases(leftwards, cases(value < fc, fresh, c), cases(fd < value, d, fresh))
    middle = stack([(new[0] + new[1]) / 2])
    best = w.line("x", "x", "the lower inner point", w.point, stack([rule]), also=(middle,))
    w.value("fun", best, w.at(best[0]))
    ways = {"You measured the old interval. The test is on the new one.": old[1] - old[0]}
    rule = (new[1] - new[0]).mistaken(ways)
    size = w.line("size", "b − a", "the interval's length", Numbers(role="length"), rule)
    stopping(w, size <= w.given("eps", eps, "ε", "the precision", "length"))
    w.synonyms = {"points": "inner", "values": "g"}
    return w
