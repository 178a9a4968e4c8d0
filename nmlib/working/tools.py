"""Operations that several methods use, each with the ways in which it is misunderstood."""

from dataclasses import replace
from functools import cmp_to_key, partial
from typing import Any

import numpy as np

from nmlib.working import expansions, function
from nmlib.working.decisions import YesNo
from nmlib.working.description import Working
from nmlib.working.forms import Numbers
from nmlib.working.numbers import length, less
from nmlib.working.rules import AT_MOST, STACK, SUBTRACT, Expr, Op, as_expr, cases, unless

UPHILL = "You stepped the wrong way, uphill."
WHOLE_STEP = "You moved by the whole of the direction, as if the step were 1."
TOWARDS = "You went towards d as if it were a point. It is a direction: add a multiple of it."
LENGTH = Op("‖{0}‖", length)
LARGEST = Op("max({all})", lambda *numbers: max(numbers))
SMALLEST = Op("min({all})", lambda *numbers: min(numbers))
ABS = Op("|{0}|", abs)
REVERSED = Op("{0}", lambda v: v[::-1])
SQUARE = Op("({0})²", lambda v: v * v)
DOT = Op("⟨{0}, {1}⟩", lambda u, v: sum(u * v))
TOTAL = Op("({all})", lambda *terms: sum(terms[1:], terms[0]))
GRADIENT = Op("∇{0}({1})", lambda f, x: f.gradient(x))


def norm(v: Expr, weight: float = 1.0) -> Expr:
    """The `weight` of its mistakes is less where a length is only a part of a rule."""
    ways = {
        "You left out the square root in a length. Add the squares, then take the root.": (
            DOT(v, v)
        ),
        "You added the absolute values for a length. It is the root of the sum of squares.": (
            Op("‖{0}‖₁", lambda u: sum(abs(u)))(v)
        ),
        "You took the largest coordinate for a length. It is the root of the sum of squares.": (
            Op("‖{0}‖∞", lambda u: max(abs(u)))(v)
        ),
    }
    rare = {
        "You added the coordinates, signs and all, for a length. Square them first.": (
            Op("Σ{0}", lambda u: abs(sum(u)))(v)
        ),
        "You took the root of the coordinates' sum for a length. Square them first.": (
            Op("√Σ{0}", lambda u: sum(abs(u)) ** 0.5)(v)
        ),
        "You kept the minus sign on a square inside a length. A square is never negative.": (
            Op("‖{0}‖", lambda u: abs(sum(u * abs(u))) ** 0.5)(v)
        ),
    }
    if v.op is SUBTRACT:
        words = "You subtracted two lengths. A distance is the length of the difference."
        rare[words] = ABS(LENGTH(v.args[0]) - LENGTH(v.args[1]))
    return LENGTH(v).but(role="length").mistaken(ways, weight).mistaken(rare, 0.3 * weight)


def total(terms: list[Expr]) -> Expr:
    """A sum, as a chain of additions."""
    return sum(terms[1:], terms[0])


def stack(rows: list[Expr]) -> Expr:
    """Numbers as a vector, or vectors as the rows of a matrix."""
    return STACK(*rows)


def ranking(values: Any) -> list[int]:
    """The indices from the lowest value to the highest. Ties keep their order."""
    values = list(values)
    order = cmp_to_key(lambda i, j: -1 if less(values[i], values[j]) else 0)
    return sorted(range(len(values)), key=order)


def gradient(w: Working, x: Expr) -> Expr:
    return replace(GRADIENT(w.f, x), role="slope")


def stopping(w: Working, test: Expr, ways: dict[str, Expr] | None = None) -> None:
    """The line `stop`, for a test such as size ≤ ε."""
    size, eps = test.args
    kin = f"You misapplied the stopping test: stop when {test.text()}."
    rule = test.mistaken(ways or {}, kin=kin)
    rule = rule.mistaken({"You read the stopping test backwards.": eps < size}, 0.25, kin)
    equal = f"although {size.text()} = {eps.text()}. The test is {test.text()}."
    tie = {f"You went on {equal}": size < eps}
    rule = rule.mistaken(tie if test.op is AT_MOST else {f"You stopped {equal}": size <= eps}, 6)
    w.line("stop", "stop", "the stopping test", YesNo(), rule)


def exact_step(w: Working, keys: tuple[str, str], t: str, x: Expr, d: Expr) -> Expr:
    """The lines for g(t) = f(x + t·d), if it is a polynomial, and for the t where it is lowest."""
    power, form = function.degree(w.data["f"]), Numbers(tolerance=0.0051, role="step")
    kind = keys[1].rstrip("0123456789")  # the searches of a sweep are one family
    label, more = f"the best step along {d.symbol}", {"family": kind}
    search = Op(f"the {t} that minimises {{0}}({{1}} + {t}·{{2}})", function.lowest)(w.f, x, d)
    forwards = "You searched forwards only. The best step may be negative."
    anyhow = search.mistaken({WHOLE_STEP: 1.0, forwards: LARGEST(0, search)}, 0.75)
    if not power:
        return w.line(keys[1], t, label, form, anyhow, **more)
    shown = f"the coefficients of {{0}}({{1}} + {t}·{{2}})"
    rule = Op(shown, lambda f, x, d: function.coefficients(f, x, d, power))(w.f, x, d)
    kin = f"You multiplied out g wrongly: put x + {t}d into every term of f."
    ways = _misexpanded(w, rule, x, d, t, power)
    rare = {words: ways.pop(words) for words in (told.format(t=t) for told in expansions.RARE)}
    rare[TOWARDS] = rule.op(w.f, x, d - x)
    lost = (expansions.FLAWS[flaw].format(t=t) for flaw in ("no mixed", "no products"))
    rule = rule.mistaken({words: ways.pop(words) for words in lost}, kin=expansions.UNMIXED)
    rule = rule.mistaken(ways, kin=kin).mistaken(rare, 0.35, kin)
    g = w.line(
        keys[0], f"g({t})", f"the polynomial along {d.symbol}, highest power first",
        Numbers((power + 1,), polynomial=True, role="slope"),
        rule, family=f"g for {kind}",
    )  # fmt: skip
    w.aside(keys[0], "listed from the constant up", REVERSED(g))
    if power > 2:
        words = "You took the root of g′ = 0 at which g has a maximum. Check that g″ > 0."
        rule = anyhow.mistaken({words: _CREST(g)}, 0.35)
        return w.line(keys[1], t, label, form, rule, also=(_TURNING(g, search),), **more)
    a = w.name(replace(g[0], role="coefficient"), "a", f"the coefficient of {t}²")
    b = w.name(replace(g[1], role="coefficient"), "b", f"the coefficient of {t}")
    c = w.name(replace(g[2], role="coefficient"), "c", "the constant term")
    ways = {
        "You took the best step as −b/a, losing the 2 that g′ puts before a.": -b / a,
        "You turned the best step upside down: g′ = 0 gives −b/(2a).": -(2 * a) / b,
        "You gave the lowest value of g as the step. The step is where it occurs.": (
            c - b * b / (4 * a)
        ),
        WHOLE_STEP: as_expr(1.0),
        "You took the best step as −a/b. g′ = 0 gives −b/(2a).": -a / b,
    }
    dropped = {"You kept the constant term of g in g′, where it gives 0.": -(b + c) / (2 * a)}
    backwards = {forwards: LARGEST(0, -b / (2 * a))}
    unsigned = {"You dropped the sign of the best step, which may be negative.": ABS(b / (2 * a))}
    roots = {
        "You solved g = 0 for the step. The lowest point is where g′ = 0.": _ROOT(a, b, c, 1),
        "You solved g = 0 for the step. It is g′ that is 0 at the lowest point.": _ROOT(
            a, b, c, -1
        ),
    }
    first = cases(c * 10**6 > a, _ROOT(a, b, c, -1), _ROOT(a, b, c, 1))
    roots["You solved g = 0 for the step. Solve g′ = 0 instead."] = first
    sign = {"You lost the minus sign of the best step. g′ = 0 gives −b/(2a).": b / (2 * a)}
    best = (
        (-b / (2 * a))
        .mistaken(sign, kin=UPHILL)
        .mistaken(ways)
        .mistaken(backwards, 0.75)
        .mistaken(unsigned | roots | dropped, 0.35)
    )
    return w.line(keys[1], t, label, form, unless(a.is_(0), 0 * a, best), **more)


def _misexpanded(w: Working, g: Expr, x: Expr, d: Expr, t: str, power: int) -> dict[str, Expr]:
    """What goes wrong when f(x + t·d) is multiplied out."""
    ways = {
        "You left the constant term f(x) out of g.": Op("{0}", lambda g: np.append(g[:-1], 0))(g),
        "You listed the coefficients of g from the constant up. Give the highest power first.": (
            REVERSED(g)
        ),
        f"You formed g from {t}d alone, as if the search began at the origin. It is f(x + {t}d).": (
            g.op(w.f, 0 * x, d)
        ),
        f"You formed g along −d. It is f(x + {t}d).": g.op(w.f, x, -d),
    }
    for flaw, words in expansions.FLAWS.items():
        rule = Op("{0}", partial(expansions.expanded, flaw=flaw, power=power))(w.f, x, d)
        ways[words.format(t=t)] = rule
    words = expansions.FLAWS["no middle"].format(t=t)[:-1] + ", in f multiplied out"
    for more, mask in ((".", np.eye(w.n)), (", mixed terms too.", 1)) if power == 2 else ():
        middle = Op("", lambda f, x, d, m=mask: np.array([0, x @ (f.hessian(x) * m) @ d, 0]))
        ways[words + more] = g - middle(w.f, x, d)
    return ways


def _turning(g: Any, near: float) -> float:
    return float(min(np.roots(np.polyder(g)), key=lambda root: abs(root - near)).real)


def _crest(g: Any) -> float:
    """The nearest place where a polynomial has a maximum."""
    g = np.where(abs(g) < 1e-9 * max(abs(g)), 0, g)
    places = (t.real for t in np.roots(np.polyder(g)) if not t.imag)
    return float(min((t for t in places if np.polyval(np.polyder(g, 2), t) < 0), key=abs))


_CREST = Op("where {0} has a maximum", _crest)
_TURNING = Op("where the derivative of {0} is 0", _turning)
_ROOT = Op("a root of g", lambda a, b, c, s: (s * np.sqrt(b * b - 4 * a * c) - b) / (2 * a))
