"""DSC in one variable by hand: the search, three points, and their parabola's vertex."""

from typing import Any

import numpy as np

from nmlib.working.decisions import Choice
from nmlib.working.description import Working
from nmlib.working.forms import NUMBER, Numbers
from nmlib.working.lines import CONSTANT_STEP, EVEN, FROM_START, ONCE, TRIPLE, parabola
from nmlib.working.numbers import at_most, less, low
from nmlib.working.rules import Expr, Op, cases, unless
from nmlib.working.tools import ABS, stack, stopping

DOUBLINGS = 5  # that have lines of their own
_WAY = Choice(
    (
        ("right", "right|forw|ahead|direit|pos|praw"),
        ("left", "left|back|behind|esq|neg|lew"),
        ("neither", "n|stay|both"),
    )
)
_OPERATION = Choice((("vertex", "vert|parab|quadr"), ("middle", "mid")))
_SORTED = Op("{0} in order", np.sort)
_LEVEL = Op("{0} has no vertex", lambda v: not less(2 * v[1], v[0] + v[2]) or max(v) == np.inf)
_ABOVE = "You went on until f was above its value at the start. Stop at the first rise."
_STEPS = "You took the wrong steps in the search: they are δ, 2δ, 4δ, each from the last point."
_NEXT = "You have the wrong first step. Each new iteration has δ ← Mδ."
_TIE = "You took an equal value for a rise. The search goes on until f is strictly higher."


def describe(
    f: Any, start: Any, *, step: Any = 1, beta: Any = 0.5, eps: Any = 1e-6, **__: Any
) -> Working:
    w, length = Working(f, 1), Numbers(role="length")
    first = w.given("start", start, "x⁽¹⁾", "the start", "")
    M = w.given("beta", beta, "M", "the factor that cuts δ")
    given = w.given("first_step", step, "δ", "the first step", "length")

    w.topic = "dsc search"
    x = w.name(w.before("x", first, "x", "the last vertex")[0], "x₁", "the first point")
    old = w.before("three", stack([x, x, x]), "the last points", "the last three points")
    x = x.mistaken({"You started again from the middle point. Start from the vertex.": old[1]})
    ways = {
        "You kept the same δ. Each new iteration has δ ← Mδ.": given,
        "You took the new δ as M·Δ. It is M times the last iteration's first step, δ.": (
            M * w.before("size", given / M, "Δ", "the last spacing")
        ),
    }
    rule = w.before("next_step", given, "δ", "the step handed on").mistaken(ways, kin=_NEXT)
    delta = w.line("step", "δ", "the first step", length, rule)
    ways = {
        "You halved δ. Each new iteration has δ ← Mδ, with the M given.": delta / 2,
        "You took M itself for the next δ. Each new iteration has δ ← Mδ.": M + 0 * delta,
        "You cut δ to a tenth. Each new iteration has δ ← Mδ, with the M given.": delta / 10,
    }
    rule = (M * delta).mistaken(ways, 0.6, _NEXT)
    w.line("next_step", "Mδ", "the next iteration's first step", None, rule)
    rule = _SORTED(_search(w, x, delta))
    told = "Take the point where f rose and the two before it, from left to right."
    label = "the search's last three points"
    bracket = w.line("bracket", "the bracket", label, TRIPLE, rule, told=told)

    w.topic = "dsc parabola"
    searched = cases(w["direction"].is_("neither"), False, True)
    _, values, vertex = parabola(w, w.f, bracket, delta, searched=searched, spacing="size")
    rule = w.lines["midpoint"].rule  # where the gaps are equal, the last is the way one went
    last = cases(w["direction"].is_("left"), (bracket[0] + bracket[1]) / 2, rule)
    w.change("midpoint", rule=rule.mistaken(dict.fromkeys(EVEN, last)))
    t2, size = w.called("t₂"), w["size"]
    words = "You added the vertex's offset to the point where the search began. It belongs to t₂."
    rule = w.lines["vertex"].rule
    fitted, right = w.lines["vertex"].also[-1], "It is the gap between the three points."
    moves = {
        f"You took Δ as how far x moved. {right}": ABS(fitted - x),
        f"You took Δ as the distance from the middle point to the vertex. {right}": (
            ABS(fitted - t2)
        ),
    }
    rule = rule.mistaken({words: rule - t2 + x}, 0.35).mistaken(dict.fromkeys(moves, fitted), 0.6)
    w.change("vertex", rule=rule)
    w.change("size", rule=w.lines["size"].rule.mistaken(moves, 0.6))

    rule = cases(_LEVEL(values), "middle", "vertex")
    told = "Go to the parabola's vertex. Only if it has no lowest point, stay at the middle one."
    w.line("operation", "", "the kind of step", _OPERATION, rule, told=told)
    rule = stack([unless(_LEVEL(values), t2, vertex)])
    new = w.line("x", "x*", "the new point", w.point, rule, also=(stack([vertex]),))
    w.value("fun", new, w.at(w.name(new[0], "x*", "the new point")))
    eps = w.given("eps", eps, "ε", "the precision", "length")
    ways = {
        "You tested the first step δ, not the spacing Δ.": delta <= eps,
        "You tested how far x moved, not the spacing Δ.": ABS(new[0] - x) <= eps,
        "You tested the change in f, not the spacing Δ.": ABS(w["fun"] - w["f_x"]) <= eps,
    }
    stopping(w, size <= eps, ways)
    w.late(x=first, fun=w.at(first[0]))
    for key in ("behind", "f_behind"):
        w.aside(key, "true, but not needed, as f falls to the right", w.lines[key].rule, sure=True)
    w.synonyms = {"delta": "step", "Delta": "size", "points": "three", "values": "g"}
    return w


def _search(w: Working, x: Expr, delta: Expr) -> Expr:
    """The last three points of the search in the order found."""

    def falls(new: Expr, old: Expr) -> Expr:
        return (new <= old).mistaken({_TIE: new < old}, 3)

    fx = w.value("f_x", x, w.before("fun", w.at(w["start"][0]), "f(x₁)", "the value found last"))
    ahead = w.line("ahead", "x₂", "the point to the right", NUMBER, x + delta)
    f_ahead = w.value("f_ahead", ahead)
    behind = w.line("behind", "x₋₁", "the point to the left", NUMBER, x - delta, when=fx < f_ahead)
    f_behind = w.value("f_behind", behind, when=fx < f_ahead)
    rule = cases(falls(f_ahead, fx), "right", falls(f_behind, fx), "left", "neither")
    ways = {
        "You never searched to the left. If f rises to the right, try x₁ − δ.": (
            cases(f_ahead <= fx, "right", "neither")
        ),
        "You went right although f rises that way. Then try x₁ − δ.": "right",
        "You went left whenever f rose to the right, without testing x₁ − δ.": (
            cases(f_ahead <= fx, "right", "left")
        ),
    }
    rule = rule.mistaken(ways)
    way = w.line("direction", "", "the way that the search goes", _WAY, rule)
    right, going = way.is_("right"), cases(way.is_("neither"), False, True)
    signed = w.name(cases(right, delta, -delta), "h", "the first step, δ or −δ")
    walk = [x, w.name(cases(right, ahead, behind), "p₀", "the search's second point")]
    value, ends = w.name(cases(right, f_ahead, f_behind), "f(p₀)", "the value at the second"), []
    for i in range(1, DOUBLINGS + 1):
        ways = {
            "You did not double the step. It doubles each time.": walk[-1] + signed,
            CONSTANT_STEP: walk[-1] + signed,
            "You tripled the step. It doubles each time.": walk[-1] + 3**i * signed,
            "You doubled the step only once. It doubles each time.": walk[-1] + 2 * signed,
            "You began doubling one step late. The steps are δ, 2δ, 4δ.": (
                walk[-1] + 2 ** (i - 1) * signed
            ),
            "You let the step grow as 2δ, 3δ, 4δ. It doubles: 2δ, 4δ, 8δ.": (
                walk[-1] + (i + 1) * signed
            ),
            "You measured each doubled step from the start. It goes on from the last point.": (
                x + 2**i * signed
            ),
            ONCE: walk[-1] + 2 * signed,
            FROM_START: x + 2**i * signed,
        }
        rule, more = (walk[-1] + 2**i * signed).mistaken(ways, kin=_STEPS), {"when": going}
        rule = rule.mistaken({"You doubled the point, not the step.": 2 * walk[-1]}, 0.3, _STEPS)
        label = f"the point after doubling {i}"
        walk.append(
            w.line(f"double_{i}", f"p{low(i)}", label, NUMBER, rule, family="double", **more)
        )
        last, value = value, w.value(f"f_double_{i}", walk[-1], **more)
        rises = (last < value).mistaken({_TIE: last <= value}, 3).mistaken({_ABOVE: fx < value})
        three = stack(walk[-3:])
        if i > 1:
            words = "You left out the point where f rose. It is one end of the last three points."
            three = three.mistaken({words: stack(walk[-4:-1])}, 0.3)
            words = "You kept the first point as an end. Take the search's last three points."
            three = three.mistaken({words: stack([x, *walk[-2:]])}, 0.3)
        ends += [rises, three]
        going = going & falls(value, last).mistaken({_ABOVE: value <= fx})
    return cases(way.is_("neither"), stack([behind, x, ahead]), *ends, _FURTHER(w.f, *walk[-2:]))


def _further(f: Any, a: Any, b: Any) -> Any:
    for _ in range(200):
        c = b + 2 * (b - a)
        if not at_most(f(c), f(b)):
            return np.array([a, b, c])
        a, b = b, c
    raise ArithmeticError("f never rises.")


_FURTHER = Op("what further doubling gives", _further)
