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
    a, b, c, d, fc, fd = map(w.called, ("a", "b", "c", "d", "f(c)", "f(d)"))
    low, high = w.name(new[0], "a′", "the new left end"), w.name(new[1], "b′", "the new right end")
    leftwards = w.name(low + high < a + b, "the left part is kept", "")
    rule = cases(leftwards, "keep_left", "keep_right")
    told = "Keep the left part, [a, d], if f(c) < f(d); otherwise the right part, [c, b]."
    w.line("operation", "", "the part that is kept", _OPERATION, rule, told=told)

    kept = w.name(cases(leftwards, c, d), "x_k", "the inner point that stays")
    fresh = w.line("new", "x_new", "the new inner point", Numbers(), low + high - kept)
    value = w.value("f_new", fresh)
    height = w.name(cases(leftwards, fc, fd), "f(x_k)", "the value at the inner point that stays")
    rule = cases(leftwards, cases(value < height, fresh, kept), cases(height < value, kept, fresh))
    middle = stack([(low + high) / 2])
    best = w.line(
        "x", "x", "the lower inner point", w.point, stack([rule]), also=(middle,),
        told="Of x_k and x_new, take the one with the lower value.",
    )  # fmt: skip
    w.value("fun", best, w.at(w.name(best[0], "x", "the lower inner point")))
    ways = {"You measured the old interval. The test is on the new one.": b - a}
    rule = (high - low).mistaken(ways)
    size = w.line("size", "b′ − a′", "the interval's length", Numbers(role="length"), rule)
    stopping(w, size <= w.given("eps", eps, "ε", "the precision", "length"))
    w.synonyms = {"points": "inner", "values": "g"}
    return w
