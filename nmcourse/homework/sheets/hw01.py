"""Homework 1: the gradient method, with an exact line search and with a fixed step."""

from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from nmcourse.homework.code import answers, cases
from nmcourse.homework.code.cases import Kind
from nmcourse.homework.code.code_task import CodeTask
from nmcourse.homework.hand_task import HandTask, Question, experiment, iteration
from nmcourse.homework.task import Data
from nmcourse.homework.variants.draws import Draws
from nmcourse.homework.variants.exact import apart, visible
from nmcourse.homework.variants.functions import along, lowest_along, quadratic
from nmlib.working.forms import NUMBER, Numbers
from nmlib.working.methods import gradient_descent
from nmlib.working.numbers import length


def _draw_bowl(draws: Draws, a: int, b: int) -> Data:
    f = quadratic(a, b, 0, -2 * a * draws.nonzero(4), -2 * b * draws.nonzero(3))
    return {"f": f, "start": draws.point(3)}


# Task 1


def _fair_exact(s: Any) -> bool:
    """Neither step is along an axis, or so short that two decimals would lose it."""
    for step in (s(1), s(2)):
        if not all(1 <= abs(slope) <= 20 for slope in step.gradient):
            return False
        if not (step.alpha * 10 >= 1 and step.norm >= 2 and visible(step.x)):
            return False
    return True


EXACT_SEARCH = HandTask(
    key="exact",
    title="Two iterations with an exact line search",
    points=6,
    statement=r"""Minimise
$$f(x_1, x_2) = @f$$
by the gradient method from $x^0 = @start$. Do two iterations, each with the best step $\alpha^*$
along $d = -\nabla f$.""",
    hints=(
        r"Differentiate $f$ once, in letters, and put each point into the result.",
        r"Write $x(\alpha) = x + \alpha d$ coordinate by coordinate, put it into $f$, and collect "
        r"the powers of $\alpha$. As a check, $c = f(x)$ and $b = -\lVert \nabla f \rVert^2$.",
        r"$g'(\alpha) = 2a\alpha + b = 0$ gives $\alpha^*$. As a check, the next gradient is at "
        "right angles to this one.",
    ),
    working=gradient_descent.describe,
    asked=iteration(
        1, grad_0="gradient", norm_0="norm", d_0="direction", g_0="g", alpha_0="alpha", x_1="x"
    )
    | iteration(
        2, grad_1="gradient", norm_1="norm", d_1="direction", g_1="g", alpha_1="alpha", x_2="x"
    ),
    called=dict.fromkeys(("g_0", "g_1"), "a, b and c in g(α) = aα² + bα + c"),
    draw=lambda draws: _draw_bowl(draws, *draws.shuffled([1, 2, 3, 4])[:2]),
    fair=_fair_exact,
)

# Task 2


def _draw_climb(draws: Draws) -> Data:
    a, b = draws.integer(2, 3), draws.integer(1, 3)
    f = -quadratic(a, b, draws.nonzero(2), draws.nonzero(8), draws.nonzero(8))
    alpha = Fraction(draws.integer(1, 2), 10)
    start = [draws.nonzero(3), draws.nonzero(3)]
    return {"f": f, "start": start, "alpha": alpha, "eps": draws.integer(2, 5)}


def _fair_climb(s: Any) -> bool:
    return bool(
        min(length(s.climb_grad_0), length(s.climb_grad_1)) >= 2
        and s.climb_norm * 2 >= 3
        and apart([s.climb_norm, s.eps])
        and s.climb_stop == s.wish
        and all(visible(*point) for point in (s.climb_x_1, s.climb_x_2))
    )


CLIMB = HandTask(
    key="climb",
    title="A maximum with a fixed step",
    points=3,
    statement=r"""Look for the **maximum** of
$$F(x_1, x_2) = @f$$
from $x^0 = @start$. Turn it into the minimisation of some $f$, and take two steps of the gradient
method with the fixed step $\alpha = @alpha$. Does the method stop at $x^2$ if the precision is
$@eps$? Enter gradients of $f$, not of $F$.""",
    hints=(
        "The maximum of $F$ is the minimum of $f = -F$.",
        r"There is no line search: $x^{k+1} = x^k - \alpha \nabla f(x^k)$. The method stops when "
        "the gradient is shorter than the precision.",
    ),
    working=gradient_descent.describe,
    maximum=True,
    known_as={"alpha": "fixed"},
    asked=iteration(1, climb_grad_0="gradient", climb_x_1="x")
    | iteration(2, climb_grad_1="gradient", climb_x_2="x", climb_grad_2="new_gradient")
    | iteration(2, climb_norm="size", climb_stop="stop"),
    draw=_draw_climb,
    fair=_fair_climb,
    wishes=(True, False),
)

# Tasks 3 to 5

_BY_SIZE = (
    Kind("two variables", cases.bowl_and_start),
    Kind("more variables", partial(cases.bowl_and_start, sizes=(3, 4))),
)


def _zeros(f: Any, x: Any) -> Any:
    first, second = f.gradient(x)
    named = {"∂f/∂x₁": first, "∂f/∂x₂": second, "−∂f/∂x₂": -second, "0": 0}
    return partial(cases.holds, **named, **{"x₁": x[0], "x₂": x[1]})


def _draw_zeros(draws: Draws) -> Data:
    f = quadratic(draws.integer(1, 3), draws.integer(2, 3), draws.nonzero(2), *draws.point(2))
    return {"f": f, "x": draws.point(1)}


STEP_CODE = CodeTask(
    key="step",
    title="One exact step",
    points=3,
    statement=r"""Write `exact_step(f, x)`, which returns the next point of the gradient method for
a **quadratic** $f$ of any number of variables. `x` is an array, `f(x)` the value there and
`f.gradient(x)` the gradient. If the gradient is zero, return `x`.""",
    hints=(
        r"For a quadratic $f$, $g(\alpha) = a\alpha^2 + b\alpha + c$. You need only $a$ and $b$.",
        r"$c = g(0)$ and $b = g'(0) = -d \cdot d$. One more value, $g(1) = a + b + c$, gives $a$.",
        "`d @ d` is the dot product, and `d.any()` says whether any entry is not zero.",
    ),
    function="exact_step",
    working=(gradient_descent.describe, "x"),
    answer=answers.exact_step,
    kinds=(
        *_BY_SIZE,
        Kind("one variable", partial(cases.bowl_and_start, sizes=(1,))),
        Kind("very flat functions", partial(cases.bowl_and_start, unit=0.0002)),
        Kind("very steep functions", partial(cases.bowl_and_start, unit=100)),
        cases.rescaled(_BY_SIZE[0], "negative values", factor=1),
        Kind(
            "zeros in the gradient or the point",
            _draw_zeros,
            (
                "x₁ < ∂f/∂x₁ = ∂f/∂x₂ = 0",
                "∂f/∂x₁ = 0 < ∂f/∂x₂",
                "∂f/∂x₁ < ∂f/∂x₂ = 0",
                "0 < ∂f/∂x₁ = −∂f/∂x₂",
                "x₁ = x₂ = 0 < ∂f/∂x₁",
            ),
            _zeros,
        ),
        cases.shrunk(Kind("very flat functions", cases.bowl_and_start, ("∇f is tiny, but not 0",))),
    ),
    tolerance=1e-4,
)

ZIGZAG = CodeTask(
    key="zigzag",
    title="The loop",
    points=2,
    statement="""Complete the generator `zigzag(f, x)`. It repeats your `exact_step` and yields each
new point. It needs no stopping test, because `@@nm.method` adds one.""",
    hints=(
        "`yield x` hands over a point, and the function goes on from there when asked for more.",
        "Three lines will do: `while True:`, the step, and `yield x`.",
    ),
    function="zigzag",
    working=(gradient_descent.describe, "x"),
    answer=answers.repeated(answers.exact_step),
    kinds=(
        *_BY_SIZE,
        cases.long_run(cases.valley_and_start),
        cases.short_steps(cases.bowl_and_start),
        Kind("two variables", cases.level_start, ("∂f/∂x₁ is 0 at the start",)),
    ),
    rounds=4,
    tolerance=1e-3,
)


def _draw_descent(draws: Draws, sizes: tuple[int, ...] = (2,), unit: float = 0.01) -> Data:
    return cases.bowl_and_start(draws, sizes) | {"alpha": round(draws.integer(6, 9) * unit, 2)}


DESCENT = CodeTask(
    key="descent",
    title="A fixed step",
    points=3,
    statement=r"""Complete the generator `descent(f, x, alpha)`: the gradient method with the fixed
step `alpha` and the direction $-\nabla f$. It yields each new point.""",
    hints=(
        r"$x^{k+1} = x^k - \alpha \nabla f(x^k)$.",
        "The gradient changes from point to point, so find it inside the loop.",
    ),
    function="descent",
    working=(gradient_descent.describe, "x"),
    answer=answers.repeated(answers.fixed_step),
    kinds=(
        Kind("two variables", _draw_descent),
        Kind("more variables", partial(_draw_descent, sizes=(3, 4))),
        Kind("a step so long that f rises", partial(_draw_descent, unit=0.1)),
        cases.long_run(lambda draws: cases.valley_and_start(draws) | {"alpha": 0.05}),
        cases.short_steps(_draw_descent),
    ),
    rounds=12,
)


def _draw_bold(draws: Draws, sizes: tuple[int, ...] = (2,), usual: bool = True) -> Data:
    grow, cut = (2.0, 0.5) if usual else (draws.choice((1.5, 3.0)), draws.choice((0.2, 0.4)))
    return _draw_descent(draws, sizes) | {"grow": grow, "cut": cut}


def _draw_overshoot(draws: Draws) -> Data:
    """On a round bowl, the step 1/a lands just as high on the other side."""
    a = draws.choice((1, 2, 4))
    f = quadratic(a, a, 0, 2 * a * draws.nonzero(3), 0)
    start = [draws.nonzero(3), draws.nonzero(3)]
    return {"f": f, "x": start, "alpha": 1 / a, "grow": 2.0, "cut": 0.75}


BOLD = CodeTask(
    key="bold",
    title="A step that looks after itself",
    points=3,
    statement=r"""No one fixed step suits every function. Complete the generator
`bold(f, x, alpha, grow, cut)`, in which each iteration tries the point $x - \alpha \nabla f(x)$.

- If $f$ is lower there, move there, and multiply $\alpha$ by `grow`.
- Otherwise stay where you are, and multiply $\alpha$ by `cut`.

Yield $x$ after every iteration, whether or not it has moved.""",
    hints=(
        "Start from your `descent`, but keep the new point under another name until you have "
        "compared the two values.",
        "An equal value is not lower. The changed `alpha` carries over to the next iteration.",
    ),
    function="bold",
    answer=answers.bold,
    kinds=(
        Kind("two variables", _draw_bold),
        Kind("more variables", partial(_draw_bold, sizes=(3, 4))),
        Kind("other factors", partial(_draw_bold, usual=False)),
        Kind("a trial that ties", _draw_overshoot, ties=True),
        cases.rescaled(Kind("", lambda draws: _draw_bold(draws) | {"alpha": 0.125 / cases.TINY})),
        cases.long_run(
            lambda draws: cases.valley_and_start(draws) | {"alpha": 0.05, "grow": 1.1, "cut": 0.5}
        ),
    ),
    rounds=8,
)

# Task 6


def _curvatures(s: Any) -> list[Any]:
    return sorted(along(s.f, s.start, axis)[0] for axis in np.eye(2, dtype=int))


def _draw_limits(draws: Draws) -> Data:
    flat = draws.integer(1, 2)
    return _draw_bowl(draws, *draws.shuffled([flat, draws.integer(flat + 1, 6)]))


LIMITS = experiment(
    Question(
        "alpha_limit",
        "the limit of the steps that converge",
        NUMBER,
        lambda s: 1 / _curvatures(s)[1],
        {
            "You took the limit from the flatter axis. Both axes must be safe.": lambda s: (
                1 / _curvatures(s)[0]
            )
        },
    ),
    Question(
        "alpha_fastest",
        "the fastest fixed step",
        Numbers(tolerance=0.015),  # a run of finite length may favour a slightly shorter one
        lambda s: 1 / sum(_curvatures(s)),
    ),
    Question(
        "lucky_x2",
        "the second coordinate of the start",
        NUMBER,
        lambda s: s.start[1] + lowest_along(s.f, s.start, np.array([0, 1])),
    ),
    key="limits",
    title="How long can a fixed step be?",
    points=3,
    statement=r"""Take $f = @f$ and $x^0 = @start$. Use the explorer below, or reason it out, and
answer to within 0.01.

1. A fixed step converges for every $\alpha$ below some limit. What is the limit?
2. Which fixed step needs the fewest iterations when $\varepsilon$ is very small?
3. Keep the first coordinate of $x^0$. For which second coordinate does the *exact* line search
   reach the minimum in a single iteration?""",
    hints=(
        r"Raise $\alpha$ until the path flies apart, and watch the count of iterations as you go. "
        r"For question 3, tick *exact α* and drag the start up or down.",
        r"If $f$ has the term $a x_i^2$, each step multiplies the error in $x_i$ by $1 - "
        r"2a\alpha$. Both factors must lie between −1 and 1, and the larger in size sets the "
        "speed.",
        r"One iteration is enough when $-\nabla f$ points straight at the minimum.",
    ),
    draw=_draw_limits,
    fair=lambda s: all(s.f.gradient(s.start)),
)

EDITIONS = [
    [EXACT_SEARCH, CLIMB, STEP_CODE, ZIGZAG, DESCENT, LIMITS],
    [EXACT_SEARCH, CLIMB, STEP_CODE, ZIGZAG.worth(1), DESCENT.worth(1), BOLD, LIMITS],
]
