"""The gradient method by hand, with an exact line search or a fixed step."""

from typing import Any

from nmlib.working.description import Working
from nmlib.working.forms import Choice, Numbers
from nmlib.working.rules import Op
from nmlib.working.tools import ABS, LENGTH, exact_step, gradient, norm, stopping

_OPERATION = Choice((("line_search", "line|exact|search|procura"), ("fixed_step", "fix|const")))
_SIGNS = Op("sign {0}", lambda v: 1.0 * (v > 0) - (v < 0))


def describe(f: Any, start: Any, *, alpha: Any = None, eps: Any = 1e-6, **_: Any) -> Working:
    w = Working(f, len(start))
    slope = Numbers((w.n,), role="slope")
    first = w.given("start", start, "x⁰", "the start", "point")
    x = w.before("x", first, "x", "the point where the iteration starts")
    eps = w.given("eps", eps, "ε", "the precision", "length")

    w.topic = "gradient"
    known = w.before("new_gradient", gradient(w, first), "∇f", "the gradient found last")
    g = w.line("gradient", "∇f(x)", "the gradient", slope, gradient(w, x), also=(known,))
    size = w.line("norm", "‖∇f(x)‖", "the gradient's length", Numbers(role="length"), norm(g))
    ways = {
        "You went along +∇f, which points uphill. The direction is −∇f.": g,
        "You normalised the direction. The lecture takes d = −∇f, not divided by its length.": (
            -g / LENGTH(g)
        ),
    }
    rule = (-g).mistaken(ways).mistaken({"You kept only the signs of −∇f.": -_SIGNS(g)}, 0.2)
    d = w.line("direction", "d", "the direction", w.vector, rule)

    if alpha is None:
        w.topic = "exact step"
        step = exact_step(w, ("g", "alpha"), "α", x, d)
    else:
        w.topic = "fixed step"
        fixed = w.given("fixed", alpha, "α", "the fixed step", "step")
        last = w.before("alpha", fixed * 2, "α", "the last step")
        ways = {
            "You halved the step from one iteration to the next. It stays fixed.": last / 2,
            "You searched for the best step, but this run has a fixed one.": _BEST(w.f, x, d),
        }
        form = Numbers(tolerance=0.0051, role="step")
        step = w.line("alpha", "α", "the step", form, fixed.mistaken(ways))
    w.line("operation", "", "the kind of step", _OPERATION, _OPERATION.names[bool(alpha)][0])
    ways = {
        "You moved to x − αd, or x + α∇f, which is uphill. The new point is x + αd, with d = −∇f.": (
            x - step * d
        ),
        "You gave the move αd as the new point, without adding x.": step * d,
        "You moved by the whole of d, without the step α.": x + d,
        "You added the move to the start x⁰. Each step goes on from the last point.": (
            first + step * d
        ),
    }
    unit = {"You normalised the direction in the move x + αd.": x + step * d / LENGTH(d)}
    rule = (x + step * d).mistaken(ways).mistaken(unit, 0.3)
    new = w.line("x", "x_new", "the new point", w.point, rule)
    fun = w.value("fun", new)

    w.topic = "gradient stop"
    after = w.line(
        "new_gradient", "∇f(x_new)", "the gradient at the new point", slope, gradient(w, new),
        family="gradient",
    )  # fmt: skip
    measures = {
        "the length of the last step": LENGTH(new - x),
        "the change in f": ABS(fun - w.at(x)),
        "the gradient at the old point": size,
    }
    told = {f"You tested {what}, not ‖∇f‖ at the new point.": m for what, m in measures.items()}
    size = w.line(
        "size", "‖∇f(x_new)‖", "the length of the new gradient", Numbers(role="length"),
        norm(after).mistaken(told), family="norm",
    )  # fmt: skip
    stopping(w, size < eps, {words: measure < eps for words, measure in told.items()})
    w.synonyms = {"d": "direction", "grad": "gradient", "step": "alpha"}
    return w


def _best(f: Any, x: Any, d: Any) -> Any:
    return -(f.gradient(x) @ d) / (d @ f.hessian(x) @ d)


_BEST = Op("the best step", _best)
