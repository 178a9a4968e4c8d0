"""Homework 8: Newton's method with its safeguards, Armijo's rule, DFP and BFGS."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import islice, product, takewhile
from typing import Any

import numpy as np

from nmcourse.homework.code import answers, cases
from nmcourse.homework.code.cases import Kind
from nmcourse.homework.code.code_task import CodeTask
from nmcourse.homework.hand_task import HandTask, Question, experiment, in_turn, iteration
from nmcourse.homework.task import Data, Matrix
from nmcourse.homework.variants.draws import Draws
from nmcourse.homework.variants.exact import apart, friendly, visible
from nmcourse.homework.variants.functions import Function, expanded, linear, offset
from nmlib.methods.linear import solve
from nmlib.working.description import Working
from nmlib.working.forms import Numbers
from nmlib.working.methods import newton, quasi_newton
from nmlib.working.numbers import length

_ETA = Fraction(1, 100)


def _curved(lead: int, power: int, square: int, cross: int, bend: int) -> list[list[Any]]:
    """The monomials of lead·x₁^power + square·x₁² + cross·x₁x₂ + bend·x₂²."""
    return [[lead, [0] * power], [square, [0, 0]], [cross, [0, 1]], [bend, [1, 1]]]


def _tilted(monomials: list[list[Any]], x: list[int], gradient: Any) -> Function:
    """These monomials, and the linear terms that give them this gradient at x."""
    missing = gradient - expanded(*monomials).gradient(x)
    return expanded(*monomials, *linear(missing.tolist()))


def _aimed(monomials: list[list[Any]], start: list[int], d: list[int]) -> Data:
    """A problem whose first Newton direction is d."""
    gradient = -expanded(*monomials).hessian(start) @ d
    return {"f": _tilted(monomials, start, gradient), "start": start}


def _modest(f: Function) -> bool:
    return all(abs(coefficient) <= 24 for coefficient, _ in f.terms[0][2])


def _determinant(matrix: Any) -> Any:
    return matrix[0, 0] * matrix[1, 1] - matrix[0, 1] * matrix[1, 0]


# Task 1


def _draw_basic(draws: Draws) -> Data:
    terms = _curved(
        draws.nonzero(1), 3, draws.integer(-4, 4), draws.nonzero(2), draws.integer(1, 2)
    )
    return _aimed(terms, draws.point(3), [draws.nonzero(2), draws.nonzero(3)])


def _fair_basic(s: Any) -> bool:
    """The Hessian is positive definite at both points, or indefinite at both."""
    if not (_modest(s.f) and _determinant(s.hessian_1) * s.wish > 0):
        return False
    if _determinant(s.hessian_2) * s.wish <= 0:
        return False
    return friendly(s.d_2, 20) and visible(s.x_2, s.d_2, s.x_3) and abs(s.d_2[0]) < abs(s.d_1[0])


BASIC = HandTask(
    key="basic",
    title="Two steps of basic Newton",
    points=2,
    statement=r"""Make two iterations of the basic Newton method on
$$f(x_1, x_2) = @f$$
from $x^{(1)} = @start$. Each takes the whole step, with no safeguard.""",
    hints=(
        r"Find $\nabla f$ and $\nabla^2 f$ in letters first. Then put in the point, and solve "
        r"$\nabla^2 f\, d = -\nabla f$.",
        r"Work the Hessian out again at $x^{(2)}$. As a check, $\partial f/\partial x_2$ is "
        "linear, so one step makes it 0.",
    ),
    working=partial(newton.describe, rules="basic"),
    asked=iteration(1, grad_1="gradient", hessian_1="hessian", d_1="newton_direction", x_2="x")
    | iteration(2, grad_2="gradient", hessian_2="hessian", d_2="newton_direction", x_3="x"),
    draw=_draw_basic,
    fair=_fair_basic,
    wishes=(1, -1),
)

# Task 2


def _three_starts(f: Any, P: Any, Q: Any, R: Any, eta: Any) -> Working:
    """Each start is an iteration of its own."""
    w = newton.describe(f, P, eta=eta)
    second, third = w.given("Q", Q, "Q", "the start Q", ""), w.given("R", R, "R", "the start R", "")
    w.change("x", rule=in_turn(second, third, third), form=None)
    return w


def _safeguards(f: Function) -> Iterator[tuple[str, list[int]]]:
    """The points near the origin whose case is clear and whose Newton direction is in halves."""
    for x1 in range(-4, 5):
        hessian = f.hessian([x1, 0])
        (a, b), (_, c) = hessian.tolist()
        size = a * c - b * b
        for x2 in range(-3, 4):
            g1, g2 = f.gradient([x1, x2]).tolist()
            d = [b * g2 - c * g1, b * g1 - a * g2]  # times the determinant
            if not (g1 and g2 and all(d)) or max(abs(g1), abs(g2)) > 40:
                continue
            if not size:
                yield "singular", [x1, x2]
            elif all(2 * entry % size == 0 for entry in d):
                slope = (g1 * d[0] + g2 * d[1]) * size
                yield "ascent" if slope > 0 else "descent" if slope else "orthogonal", [x1, x2]


def _draw_starts(draws: Draws) -> Data:
    """One singular start, one that leads uphill, and one of the other two cases."""
    wanted = draws.shuffled(["singular", "ascent", draws.choice(("orthogonal", "descent"))])
    while True:
        lead, bend, level = draws.nonzero(1), draws.choice((-3, -1, 1, 3)), draws.integer(-2, 2)
        terms = _curved(lead, 3, bend - 3 * lead * level, 2 * bend * draws.nonzero(1), bend)
        f = expanded(*terms, *linear([draws.nonzero(9), draws.nonzero(6)]))
        found = list(_safeguards(f))
        options = [[x for case, x in found if case == wish] for wish in wanted]
        if all(options):
            starts = dict(zip("PQR", map(draws.choice, options), strict=True))
            return {"f": f, **starts, "eta": _ETA}


def _other_starts(data: Data, given: Data) -> bool:
    """A wrong derivative spoils one entry. These answers have both wrong at two starts or more."""
    written = [(given.get(f"grad_{tag}"), data["f"].gradient(data[tag])) for tag in "PQR"]
    return sum(bool(mine) and all(right != mine) for mine, right in written) > 1


SAFEGUARDS = HandTask(
    key="safeguards",
    title="Which safeguard?",
    points=3,
    statement=r"""Safeguarded Newton, with $\eta = @eta$, is to minimise
$$f(x_1, x_2) = @f.$$
It is started three times: from P $= @P$, from Q $= @Q$ and from R $= @R$. For each start, say which
case applies, and give the direction $d$ that the method then uses. Take no step.""",
    hints=(
        r"Look at the determinant of the Hessian first. If it is 0, there is no system to solve.",
        r"Otherwise solve $\nabla^2 f\, d_N = -\nabla f$, and compare $\nabla f^T d_N$ with $\eta$ "
        r"and $-\eta$.",
        r"A singular Hessian and an orthogonal $d_N$ both lead to $-\nabla f$. An ascent "
        "direction is reversed.",
    ),
    working=_three_starts,
    known_as={"P": "start"},
    asked={
        f"{name}_{tag}": (key, k)
        for k, tag in enumerate("PQR", 1)
        for name, key in zip(
            ("grad", "hessian", "case", "d"),
            ("gradient", "hessian", "operation", "direction"),
            strict=True,
        )
    },
    called={f"case_{tag}": "the case that applies" for tag in "PQR"},
    iterates=False,
    draw=_draw_starts,
    foreign=_other_starts,
)

# Task 3


def _both_trials(**data: Any) -> Working:
    """The task asks for the second trial, even if a slip has let the first pass."""
    w = newton.describe(**data)
    for key in ("trial_2", "f_trial_2", "bound_2"):
        w.change(key, when=None)
    return w


def _draw_overshoot(draws: Draws) -> Data:
    """A quartic that is nearly flat along x₁ at the start, so that Newton's step is too long."""
    terms = _curved(1, 4, draws.integer(-7, 2), draws.nonzero(2), draws.integer(1, 2))
    start = [draws.integer(-1, 1), draws.integer(-3, 3)]
    return _aimed(terms, start, [draws.nonzero(3), draws.nonzero(3)])


def _draw_armijo(draws: Draws) -> Data:
    data = _draw_overshoot(draws)
    return data | {"f": -data["f"], "mu": Fraction(draws.integer(1, 4), 10), "eta": _ETA}


def _fair_armijo(s: Any) -> bool:
    """The wish is the safeguard, the step, and whether the last step refused has lowered f."""
    if not _modest(s.f) or (s.operation, s.alpha * 4) != s.wish[:2]:
        return False
    trials = [(s[f"f_trial_{i}"], s[f"bound_{i}"]) for i in range(1, 3 if s.wish[1] == 2 else 4)]
    if (trials[-2][0] < s.f_start) != s.wish[2] or abs(s.f_whole) >= 100:
        return False
    clear = all(apart(pair) for pair in trials) and apart([trials[-2][0], s.f_start])
    return clear and visible(s.f_start, s.x_new, *(value for pair in trials for value in pair))


ARMIJO = HandTask(
    key="armijo",
    title="A maximum, with Armijo's rule",
    points=3,
    statement=r"""Maximise
$$F(x_1, x_2) = @f$$
by one iteration of safeguarded Newton from $@start$, with $\eta = @eta$, and Armijo's rule with
$\mu = @mu$. Minimise $f = -F$, and give the derivatives and values of $f$. Write down the trials
$\alpha = 1$ and $\alpha = 0.5$, and go on halving if neither passes.""",
    hints=(
        r"Settle the direction $d$ first, as in task 2. The slope $\nabla f^T d$ is then negative.",
        r"A trial passes if $f(x + \alpha d) \le f(x) + \mu\alpha\nabla f^T d$. The right side is "
        r"the bound, and it changes with $\alpha$.",
        "A value below $f(x)$ is not enough. It has to reach the bound.",
    ),
    working=_both_trials,
    asked=iteration(1, grad_start="gradient", hessian_start="hessian", d_newton="newton_direction")
    | iteration(1, case_start="operation", d_used="direction", f_start="f_x", slope_used="slope")
    | iteration(1, f_whole="f_trial_1", bound_whole="bound_1")
    | iteration(1, f_half="f_trial_2", bound_half="bound_2", alpha_taken="alpha", x_new="x"),
    called={
        "case_start": "the case that applies",
        "f_start": "f(x)",
        "slope_used": "∇fᵀd",
        "f_whole": "f(x + d)",
        "bound_whole": "Armijo's bound for α = 1",
        "f_half": "f(x + d/2)",
        "bound_half": "Armijo's bound for α = 0.5",
        "alpha_taken": "the step that is taken",
    },
    draw=_draw_armijo,
    fair=_fair_armijo,
    wishes=(
        ("descent", 2, True),
        ("descent", 2, False),
        ("descent", 1, False),
        ("ascent", 2, False),
        ("ascent", 1, False),
    ),
    maximum=True,
)

# Tasks 4 and 5


def _draw_bowl(draws: Draws) -> Data:
    """A quadratic on which the first step is halved once, and ends on whole numbers or halves."""
    while True:
        a, b, cross = draws.integer(1, 3), draws.integer(1, 3), draws.nonzero(3)
        g = np.array([draws.nonzero(6), draws.nonzero(6)])
        y = np.array([[2 * a, cross], [cross, 2 * b]]) @ g
        if 4 * a * b > cross**2 and 2 * g @ g < g @ y < 4 * g @ g and abs(2 * g - y).max() <= 10:
            break
    start = draws.point(4)
    f = _tilted(_curved(0, 3, a, cross, b), start, g)
    eps = Fraction(draws.choice((1, 2, 4, 6)), 4)
    return {"f": f, "start": start, "mu": Fraction(1, 100), "eps": eps}


def _fair_dfp(s: Any) -> bool:
    """The second step is halved once at most, and H to two decimals changes no decision."""
    if not (_modest(s.f) and s.alpha_1 * 2 == 1 and all(s.grad_dfp_2) and s(1).size > s.eps + 1):
        return False
    if s.alpha_2 * 2 < 1 or s.stop_dfp != s.wish or not apart([s(1).f_trial_2, s(1).bound_2]):
        return False
    if not apart([s(1).f_trial_1, s(1).bound_1]):
        return False
    for shorten in (Fraction, round, int):
        d = -np.array([[shorten(100 * h) for h in row] for row in s.H_dfp]) @ s.grad_dfp_2 / 100
        new = s.x_dfp_2 + s.alpha_2 * d
        room = [s(2)["bound_1" if s.alpha_2 == 1 else "bound_2"] - s.f(new)]
        room += [s.f(s.x_dfp_2 + d) - s(2).bound_1] if s.alpha_2 < 1 else []
        room += [(s.eps - length(s.f.gradient(new))) * (1 if s.wish else -1)]
        if min(room) * 4 < 1:
            return False
    turn = _determinant(np.array([s.s_dfp, s.y_dfp]))  # if it is 0, BFGS gives the same H
    return visible(s.x_dfp_2, s.x_dfp_3, s.norm_dfp, s.H_dfp[0, 1], turn)


DFP = HandTask(
    key="dfp",
    title="Two iterations of DFP",
    points=3,
    statement=r"""Minimise
$$f(x_1, x_2) = @f$$
by two iterations of the DFP method from $x^{(1)} = @start$, with $H^{(1)} = I$ and Armijo's rule
with $\mu = @mu$. Is $\lVert \nabla f \rVert_2 \le \varepsilon = @eps$ after the second?""",
    hints=(
        r"With $H = I$, the first direction is $-\nabla f$. Halve $\alpha$ from 1 until Armijo's "
        "test holds.",
        r"$s = x^{(2)} - x^{(1)}$ and $y = \nabla f(x^{(2)}) - \nabla f(x^{(1)})$. DFP's update is "
        r"$H - \dfrac{H y y^T H}{y^T H y} + \dfrac{s s^T}{s^T y}$.",
        r"As a check, the new $H$ is symmetric and has $H y = s$. Armijo's rule begins from "
        r"$\alpha = 1$ again.",
    ),
    working=partial(quasi_newton.describe, update="dfp"),
    asked=iteration(1, grad_dfp_1="gradient", alpha_1="alpha", x_dfp_2="x")
    | iteration(2, grad_dfp_2="gradient", s_dfp="s", y_dfp="y", H_dfp="inverse_hessian")
    | iteration(2, d_dfp="direction", alpha_2="alpha", x_dfp_3="x")
    | iteration(2, norm_dfp="size", stop_dfp="stop"),
    called={"H_dfp": "H after the update"},
    draw=_draw_bowl,
    fair=_fair_dfp,
    wishes=(True, False),
)


class _Unknown:
    """The f of a task that gives only two gradients. A rule that needs more does not apply."""

    def __call__(self, x: Any) -> Any:
        raise LookupError("The task does not give f.")

    gradient = __call__


def _one_update(old: Any, new: Any, g_old: Any, g_new: Any, H: Any) -> Working:
    """Iteration 2, after an iteration of which only the results are known."""
    w = quasi_newton.describe(_Unknown(), old, update="bfgs")
    gradients = (
        w.given("g_old", g_old, "∇f_old", "the old gradient", ""),
        w.given("g_new", g_new, "∇f_new", "the new gradient", ""),
    )
    w.change("gradient", rule=in_turn(*gradients), form=None, also=())
    w.change("x", rule=w.given("new", new, "x_new", "the new point", ""), form=None)
    w.change("carried", rule=w.given("H", H, "H_old", "the old matrix", ""))
    return w


def _draw_update(draws: Draws) -> Data:
    """The move is along −H∇f, as a real run's is."""
    while True:
        mixed = draws.integer(-1, 1)
        H = np.array([[draws.integer(1, 3), mixed], [mixed, draws.integer(2, 3)]])
        g = np.array(draws.point(3))
        s, remainder = np.divmod(-H @ g, draws.choice((1, 2)))
        if s.all() and not remainder.any() and abs(s).max() <= 3:
            break
    changes = np.array(list(product(range(-4, 5), repeat=2)))
    y = draws.choice(changes[np.isin(abs(changes @ s), (1, 2, 3, 4, 5, 10))].tolist())
    old = draws.point(4)
    gradients = {"g_old": g.tolist(), "g_new": (g + y).tolist()}
    return {"old": old, "new": (old + s).tolist(), **gradients, "H": Matrix(H.tolist())}


def _fair_update(s: Any) -> bool:
    if (s.sy > 0) != s.wish[0] or not (
        all(s.g_new) and _determinant(np.array([s.s_bfgs, s.y_bfgs]))
    ):
        return False
    if s.case_bfgs != s.wish[1] or not friendly(s.H_bfgs, 100):
        return False
    return abs(s.slope_bfgs) >= 1 and np.abs(s.H_bfgs).max() <= 12 and all(s.d_quasi)


BFGS = HandTask(
    key="bfgs",
    title="One update of BFGS",
    points=2,
    statement=r"""In the middle of a run of BFGS, an iteration with
$$H = @H$$
has moved from $@old$ to $@new$, and the gradient has changed from $@g_old$ to $@g_new$. Update $H$,
whatever the sign of $s^T y$. Find the quasi-Newton direction at the new point and the slope along
it, and then the direction that the method uses.""",
    hints=(
        r"The update is $\left(I - \dfrac{s y^T}{s^T y}\right) H \left(I - \dfrac{y s^T}{s^T y}"
        r"\right) + \dfrac{s s^T}{s^T y}$. As a check, the new $H$ has $H y = s$.",
        r"The quasi-Newton direction is $-H \nabla f$, with the new $H$ and the new gradient. If "
        r"the slope along it is not negative, the method uses $-\nabla f$.",
    ),
    working=_one_update,
    known_as={"old": "start"},
    asked=iteration(2, s_bfgs="s", y_bfgs="y", sy="sy", H_bfgs="inverse_hessian")
    | iteration(2, d_quasi="quasi_direction", slope_bfgs="quasi_slope")
    | iteration(2, case_bfgs="operation", d_bfgs="direction"),
    called={
        "sy": "sᵀy",
        "H_bfgs": "H after the update",
        "case_bfgs": '"descent" or "no descent"',
        "d_bfgs": "the direction that is used",
    },
    iterates=False,
    draw=_draw_update,
    fair=_fair_update,
    wishes=((True, "descent"), (False, "descent"), (False, "no_descent"), (False, "no_descent")),
)

# Task 6


def _draw_system(draws: Draws, n: int = 2, exact: bool = False) -> Data:
    """With `exact`, every way of solving the system gives the same floats."""
    rows = np.array([draws.point(2, n) for _ in range(n)])
    hessian = (rows + rows.T) / draws.choice((1, 2, 8))
    if exact:
        hessian = np.diag([draws.nonzero(2) * draws.choice((0.5, 2)) for _ in range(n)])
    gradient = [float(draws.nonzero(4)) for _ in range(n)]
    eta = draws.choice((0.25, 1.0, 2.0, 4.0) if exact else (0.001, 0.3, 3.3))
    return {"gradient": gradient, "hessian": hessian.tolist(), "eta": eta}


def _draw_small(draws: Draws) -> Data:
    """The Hessian may be so small that its determinant is on either side of the statement's bar."""
    case = _draw_system(draws)
    scale = draws.choice((1, 2**10, 2**20))
    return case | {"hessian": (np.array(case["hessian"]) / scale).tolist()}


def _slopes(gradient: Any, hessian: Any, eta: float) -> Any:
    d = solve(hessian, -gradient)
    if d is None:
        return {_SINGULAR: hessian.all()}.get
    slope, size = gradient @ d, np.linalg.det(hessian)
    if 0 < abs(abs(slope) - eta) < 1e-6 or np.allclose(abs(d), abs(gradient)):
        return {}.get
    named = {"∇fᵀd": slope, "η": eta, "−η": -eta, "0": 0, "det": size, "0.2": 0.2, "0.5": 0.5}
    named |= {"10⁻¹⁰": 1e-10, "10⁻⁸": 1e-8, "10⁻⁵": 1e-5}
    named |= {"3": 3, "−0.5": -0.5, "−3": -3}
    named["ad + bc"] = hessian[0, 0] * hessian[1, 1] + hessian[0, 1] ** 2
    return lambda situation: situation != _SINGULAR and cases.holds(situation, **named)


_SINGULAR = "the Hessian is singular"
_DESCENTS = ("∇fᵀd < −η, det < 0", "∇fᵀd < −η, 0 < det < 0.2", "−0.5 < ∇fᵀd < −η", "∇fᵀd < −η < −3")
_NEARLY = ("0 < det < 10⁻¹⁰", "10⁻⁸ < det < 10⁻⁵")
_ASCENTS = ("η < ∇fᵀd, ad + bc = 0", "η < ∇fᵀd, 0 < det", "η < ∇fᵀd < 0.5", "3 < η < ∇fᵀd")
_LEVELS = ("−η < ∇fᵀd < 0", "0 < ∇fᵀd < η", "−η < ∇fᵀd = 0", "−η < ∇fᵀd < −0.5", "0.5 < ∇fᵀd < η")


def _given_system(gradient: Any, hessian: Any, eta: float) -> Working:
    w = newton.describe(None, 0 * gradient, eta=eta)
    w.change("gradient", rule=gradient)
    w.change("hessian", rule=hessian)
    return w


DIRECTION = CodeTask(
    key="direction",
    title="The safeguards in code",
    points=2,
    statement=r"""Write `safe_direction(gradient, hessian, eta)`, which returns the direction of
safeguarded Newton, for any $n$. Count the Hessian as singular if its determinant is below $10^{-9}$
in absolute value. Newton's direction $d$ is orthogonal if
$\lvert \nabla f^T d \rvert \le \eta$.""",
    hints=(
        "`np.linalg.det` gives the determinant, `np.linalg.solve(A, b)` solves a system, and "
        "`u @ v` is the inner product.",
        "Keep the order of task 2: singular, then orthogonal, then ascent, and otherwise descent.",
    ),
    function="safe_direction",
    working=(_given_system, "direction"),
    answer=answers.safe_direction,
    kinds=(
        Kind("descent", _draw_system, _DESCENTS, _slopes),
        Kind("ascent", _draw_system, _ASCENTS, _slopes),
        Kind("orthogonal", _draw_system, _LEVELS, _slopes),
        Kind("singular or nearly", _draw_small, (_SINGULAR,) * 3 + _NEARLY, _slopes),
        Kind("ties", partial(_draw_system, exact=True), ("∇fᵀd = η", "∇fᵀd = −η"), _slopes),
        Kind(
            "more variables",
            partial(_draw_system, n=3),
            ("∇fᵀd < −η", "η < ∇fᵀd", "−η < ∇fᵀd < η", _SINGULAR),
            _slopes,
        ),
    ),
)

# Tasks 7 and 8


def _draw_line(draws: Draws, lengths: Any = (0.25, 0.5, 1, 2), cuts: Any = (0.5,)) -> Data:
    """A quadratic and a direction downhill, all in numbers that floats hold exactly."""
    n = draws.integer(2, 3)
    f, x = cases.bowl(draws, draws.point(2, n), 0.125), draws.point(3, n)
    d = draws.choice(lengths) * np.array([draws.nonzero(3) for _ in x])
    given = {"f": f, "x": x, "d": (-np.sign(f.gradient(x) @ d) * d).tolist()}
    return given | {"mu": draws.choice((1, 8, 16, 24)) / 64, "cut": draws.choice(cuts)}


def _draw_tie(draws: Draws) -> Data:
    """A step of 1.5 times the way to the minimum meets the bound for μ = ¼ exactly."""
    centre, way = draws.point(3), np.array([draws.nonzero(2), draws.nonzero(2)])
    given = {"f": cases.bowl(draws, centre, 0.25), "x": (centre - 2 * way).tolist()}
    return given | {"d": (3 * 2 ** draws.integer(0, 2) * way).tolist(), "mu": 0.25, "cut": 0.5}


_WHOLE, _HIGHER = "α = 1 passes", "the last α to fail raises f"
_TOO_LITTLE, _BARELY = "the last α to fail lowers f", "a shortened step only just passes"


def _trials(f: Any, x: Any, d: Any, mu: float, cut: float) -> Any:
    if not d.any():
        return {}.get
    alpha = answers.backtrack(f, x, d, mu, cut)
    lowered, share = f(x + alpha / cut * d) < f(x), (f(x + alpha * d) - f(x)) / (f.gradient(x) @ d)
    if alpha == 1:
        return {_WHOLE: True}.get
    return {_HIGHER: not lowered, _TOO_LITTLE: lowered, _BARELY: share < 1.5 * mu * alpha}.get


_CUTS = (_HIGHER, _TOO_LITTLE, _BARELY) * 2

BACKTRACK = CodeTask(
    key="backtrack",
    title="Armijo's rule in code",
    points=1,
    statement=r"""Write `backtrack(f, x, d, mu, cut)`. It returns the first $\alpha$ of 1, `cut`,
`cut`², … with $f(x + \alpha d) \le f(x) + \mu\alpha\nabla f^T d$. Armijo's rule as in task 3 has
`cut = 0.5`. The gradient is `f.gradient(x)`, and $d$ always leads downhill.""",
    hints=(
        r"The slope $\nabla f^T d$ is `f.gradient(x) @ d`. It is the same for every trial.",
        "Loop while the test *fails*. A value that equals the bound passes.",
    ),
    function="backtrack",
    answer=answers.backtrack,
    kinds=(
        Kind("a whole step", _draw_line, (_WHOLE,) * 3, _trials),
        Kind("halvings", _draw_line, _CUTS, _trials),
        Kind("a far too long d", partial(_draw_line, lengths=(300, 5000)), _CUTS[:3], _trials),
        Kind("a far too long d", partial(_draw_line, lengths=(10**7,)), _CUTS[:1], _trials),
        Kind("other factors", partial(_draw_line, cuts=(0.25, 0.75)), _CUTS, _trials),
        cases.rescaled(Kind("", _draw_line, _CUTS[:3], _trials)),
        Kind("ties", _draw_tie, ("f equals the bound",) * 4, ties=True),
    ),
    tolerance=1e-9,
)

_ROUNDS = 4
_STEADY, _RESET, _BENT = "sᵀy > 0 throughout", "H is reset", "sᵀy < 0, but H is not reset"
_JUST = "H is reset for a slope only just above 0"


def _draw_wells(draws: Draws, n: int = 2, mus: Any = (0.001,)) -> Data:
    """A function with two valleys, and a ridge between them where it curves downwards."""
    wells = [draws.integer(1, 4) / 20, "square", [[1, [0, 0]], [-draws.integer(4, 16), []]]]
    rest = [[draws.integer(2, 15) / 10, "square", offset(i, draws.nonzero(2))] for i in range(1, n)]
    mixed = [draws.integer(1, 5) / 10, "square", linear([1, draws.nonzero(1)], draws.nonzero(2))]
    x = [draws.nonzero(12) / 8, *cases.somewhere(draws, n - 1)]
    return {"f": Function([wells, *rest, mixed]), "x": x, "mu": draws.choice(mus)}


def _draw_in_space(draws: Draws) -> Data:
    return cases.bowl_and_start(draws, (3,)) | {"mu": 0.001}


def _history(f: Any, x: Any, mu: float) -> Any:
    """What a run meets, unless s and y are so near a right angle that rounding could matter."""
    with np.errstate(all="ignore"):
        run = islice(answers.bfgs_steps(f, x, mu), _ROUNDS)  # it cannot go on from sᵀy = 0
        if len(steps := list(takewhile(lambda step: abs(step[2]) > 0.05, run))) < _ROUNDS:
            return {}.get
        points, slopes, cosines = zip(*steps, strict=True)
        if mu > 0.1 and np.allclose(points, list(islice(answers.bfgs(f, x, 0.001), _ROUNDS))):
            return {}.get
    bent = any(max(pair) < 0 for pair in zip(cosines, slopes[1:], strict=False))
    worst = max(slopes)
    return {_STEADY: min(cosines) > 0, _RESET: worst > 0, _JUST: 0 < worst < 0.5, _BENT: bent}.get


LOOP = CodeTask(
    key="loop",
    title="BFGS with a restart",
    points=2,
    statement=r"""Complete the generator `bfgs(f, x, mu)`, which starts from $H = I$. Each iteration

- takes $d = -H\nabla f$, but if $\nabla f^T d \ge 0$, it resets $H$ to $I$ and takes
  $d = -\nabla f$;
- finds $\alpha$ by your `backtrack` with `cut = 0.5`, and yields the new point;
- updates $H$ as in task 5, even if $s^T y < 0$. No case has $s^T y = 0$.""",
    hints=(
        "`np.outer(s, y)` is the matrix $s y^T$, and `s @ y` is the number $s^T y$.",
        "Keep the old gradient until you have $y$. After a reset, the update starts from $I$.",
    ),
    function="bfgs",
    working=(partial(quasi_newton.describe, update="bfgs", restart=True), "x"),
    answer=answers.bfgs,
    kinds=(
        Kind("sᵀy > 0", _draw_wells, (_STEADY,) * 3, _history),
        Kind("sᵀy < 0", _draw_wells, (_RESET, _RESET, _JUST, _BENT), _history),
        Kind("other μ", partial(_draw_wells, mus=(0.25, 0.4)), (_STEADY,) * 3, _history),
        Kind("more variables", partial(_draw_wells, n=3), (_STEADY, _RESET), _history),
        cases.shrunk(Kind("tiny steps", _draw_in_space, (_STEADY,), _history)),
    ),
    rounds=_ROUNDS,
    tolerance=1e-5,
)

# Task 9


def _newton_step(s: Any) -> Any:
    return solve(s.f.hessian(s.start), -s.f.gradient(s.start))


def _promised(s: Any) -> Any:
    return -s.f.gradient(s.start) @ _newton_step(s)


def _delivered(s: Any) -> Any:
    return s.f(s.start) - s.f(s.start + _newton_step(s))


def _fair_limits(s: Any) -> bool:
    hessian = s.f.hessian(s.start)
    if not (_modest(s.f) and _determinant(hessian) > 0 and 2 <= s.eta_limit <= 30):
        return False
    return bool(10 <= 100 * s.mu_limit <= 45)


LIMITS = experiment(
    Question(
        "mu_limit",
        "the μ above which the step is halved",
        Numbers(),
        lambda s: _delivered(s) / _promised(s),
        {"You gave the fall in f. Divide it by the fall that the slope promises.": _delivered},
    ),
    Question(
        "eta_limit",
        "the η from which −∇f is used",
        Numbers((), 0.11),
        _promised,
        {"You gave ∇fᵀd with its sign. The test is on |∇fᵀd|.": lambda s: -_promised(s)},
    ),
    key="limits",
    title="When do the safeguards step in?",
    points=2,
    statement=r"""The explorer below runs safeguarded Newton on $f = @f$ from $@start$. With a small
$\mu$ and $\eta$, its first iteration takes the whole Newton step.

1. Above which $\mu$ is that step halved? Answer to within 0.01.
2. From which $\eta$ on is Newton's direction dropped for $-\nabla f$? Answer to within 0.1.""",
    hints=(
        "Stay on iteration 1, and move one slider at a time until the picture jumps.",
        r"Both limits come from $\nabla f^T d$. Armijo's test asks $f$ to fall by $\mu$ times its "
        "absolute value.",
    ),
    draw=_draw_overshoot,
    fair=_fair_limits,
)

EDITIONS = [[BASIC, SAFEGUARDS, ARMIJO, DFP, BFGS, DIRECTION, BACKTRACK, LOOP, LIMITS]]
