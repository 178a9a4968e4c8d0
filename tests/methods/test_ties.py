"""On an examiner's decimals, every decision is that of exact arithmetic."""

import random
import re
from fractions import Fraction
from itertools import islice

import numpy as np
import on_paper
import pytest

import nmlib as nm

CASES, ITERATIONS = 40, 12
SHAPES = [
    "{p}*(x - {a})**2 + {q}*(y - {b})**2",
    "x*x - 2*{a}*x + {a}*{a} + {q}*y*y - 2*{q}*{b}*y + {q}*{b}*{b}",  # cancels to 0 at the minimum
    "x*x - {a}*x + y*y - {b}*y - x*y",  # and this one all along an ellipse through the origin
    "(x - {a})**4 + (x - {p}*y)**2",
    "abs(x - {a}) + {p}*abs(y - {b})",
    "abs(x*y) + (y - {b})**2",
]
DISGUISES = ["{}", "1e-20*({})", "{} + 1000"]


def tenths(rng, low=-30, high=30):
    return Fraction(rng.randint(low, high), 10)


def problems(disguise):
    """f in fractions; f for nmlib, as a formula and as a function in turn; a start; two steps."""
    rng = random.Random(disguise)
    for case in range(CASES):
        numbers = {
            "a": tenths(rng),
            "b": tenths(rng),
            "p": rng.randint(1, 3),
            "q": rng.randint(1, 3),
        }
        shape = rng.choice(SHAPES)
        exact = shape.format(**{k: f"Fraction('{v}')" for k, v in numbers.items()})
        text = disguise.format(shape.format(**{k: f"({float(v)})" for k, v in numbers.items()}))
        paper = eval(f"lambda x, y: {exact}")
        start = np.array([tenths(rng), tenths(rng)]) * (rng.random() > 0.2)
        steps = np.array([tenths(rng, 1, 12), tenths(rng, 1, 12)])
        f = text if case % 2 else eval(f"lambda x, y: {text}")
        yield (lambda point, paper=paper: paper(*point)), f, start, steps, text


def agrees(run, worked, points=lambda step: step.x):
    return all(
        step.operation == name and np.allclose(points(step), np.array(x, float), 0, 1e-9)
        for step, (name, x) in zip(run.steps, islice(worked, ITERATIONS), strict=False)
    )


def floats(x):
    return np.array(x, float)


@pytest.mark.parametrize("disguise", DISGUISES)
@pytest.mark.parametrize("rules", ["minho", "coppe", "lodz", "standard"])
def test_nelder_mead_follows_the_fractions(rules, disguise):
    wrong = []
    for paper, f, start, steps, text in problems(disguise):
        vertices = [start, *(start + np.diag(steps))]
        run = nm.nelder_mead(f, floats(vertices), rules=rules, max_iter=ITERATIONS)
        if not agrees(run, on_paper.nelder_mead(paper, vertices, rules), lambda s: s.simplex):
            wrong.append((text, floats(vertices).tolist()))
    assert not wrong


@pytest.mark.parametrize("disguise", DISGUISES)
@pytest.mark.parametrize("rules", ["standard", "lodz"])
def test_hooke_jeeves_follows_the_fractions(rules, disguise):
    wrong = []
    for paper, f, start, (step, _), text in problems(disguise):
        run = nm.hooke_jeeves(f, floats(start), step=float(step), rules=rules, max_iter=ITERATIONS)
        if not agrees(run, on_paper.hooke_jeeves(paper, start, step, rules)):
            wrong.append((text, floats(start), step))
    assert not wrong


@pytest.mark.parametrize("disguise", DISGUISES)
def test_rosenbrocks_method_and_dsc_follow_the_fractions(disguise):
    wrong = []
    for paper, f, start, (step, _), text in problems(disguise):
        run = nm.rosenbrock_method(f, floats(start), step=float(step), max_iter=ITERATIONS)
        if not agrees(run, on_paper.rosenbrock(paper, start, [step, step])):
            wrong.append(("Rosenbrock", text, floats(start), step))
        searches = nm.dsc(f, floats(start), step=float(step), max_iter=1).steps[0].searches
        ends = floats(list(on_paper.dsc(paper, start, step)))
        if not np.allclose([search.x for search in searches[:2]], ends, 0, 1e-8):
            wrong.append(("DSC", text, floats(start), step))
    assert not wrong


def test_a_reflection_that_ties_with_the_worst_contracts_inside():
    run = nm.nelder_mead("x^2 - 4x + y^2 - y - x*y", [(0, 0), (1.2, 0), (0, 0.8)], rules="standard")
    assert run.steps[4].operation == "contract_inside"
    assert run.steps[4].tried[1].x == pytest.approx((2.4, 1.6))
    assert re.search(r"-5.88 \\ge f\(X_\{3\}\) = -5.88\$ \(a tie", str(nm.explain(run, 5)))


def test_a_tie_is_no_gain_for_hooke_jeeves():
    run = nm.hooke_jeeves("(x1 - 2)^4 + (x1 - 2x2)^2", (2, 3), step=0.2)
    assert run.path[6] == pytest.approx((2.2, 1.0))
    assert "a tie: only a lower value is a gain" in str(nm.explain(run, range(1, 8)))


def test_vertices_that_tie_keep_their_order():
    vertices = [(0.1, 0.8), (0.4, 0.7), (0.8, -0.1)]  # all on the circle of radius √0.65
    for turn in range(3):
        given = vertices[turn:] + vertices[:turn]
        run = nm.nelder_mead("x^2 + y^2", given, max_iter=1)
        assert run.initial.simplex.tolist() == [list(x) for x in given]
        assert "a tie: they keep the order" in str(nm.explain(run))


def test_a_size_that_equals_eps_is_settled_by_the_sign_of_the_test():
    run = nm.hooke_jeeves("x^2 + y^2", (0, 0), step=0.1, beta=0.1, eps=0.01)  # 0.1 * 0.1 > 0.01
    assert run.nit == 1
    assert "a tie" in str(nm.explain(run))
    assert nm.gauss_seidel("(x - 0.4)^2 + (y - 1.1)^2", (0.1, 0.7), eps=0.5).nit == 1
    assert nm.gradient_descent("x^2", 0.5, alpha=0.4, eps=0.2).nit == 2  # ‖∇f‖ < ε is strict


@pytest.mark.parametrize("method", [nm.nelder_mead, nm.hooke_jeeves, nm.rosenbrock_method])
@pytest.mark.parametrize("disguise", DISGUISES)
def test_a_strict_sign_never_stands_between_equal_texts(method, disguise):
    run = method(disguise.format("(x - 0.3)^2 + 3(y - x)^2"), (2.1, 1.3), eps=1e-9)
    number = r"(-?[\d.]*(?:\\times )?(?:10\^\{-?\d+\})?)"
    pattern = rf"= {number} \\(lt|gt|le|ge) (?:[^=$]+ = )?{number}(\$ \(a tie| \\lt|\$)"
    found = re.findall(pattern, str(nm.explain(run, "all")))
    assert len(found) > run.nit
    for left, sign, right, after in found:
        assert left != right or (sign in ("le", "ge") and after != "$")


@pytest.mark.parametrize("method", [nm.nelder_mead, nm.hooke_jeeves, nm.rosenbrock_method, nm.dsc])
@pytest.mark.parametrize("disguise", [*DISGUISES, "{} + 1e8*(x - 0.37)^2"])
def test_ties_do_not_blunt_convergence(method, disguise):
    run = method(disguise.format("(x - 0.37)^2 + 3(y - x)^2"), (2.1, 1.3), eps=1e-8)
    assert run.x == pytest.approx((0.37, 0.37), abs=1e-6)


@pytest.mark.parametrize("method", [nm.nelder_mead, nm.spendley])
def test_a_simplex_that_cannot_change_has_stalled(method):
    run = method("(x - 0.37)^2 + 3(y - 1.1x)^2 + 1", (2.1, 1.3), eps=0)
    assert run.nit < 1000
    assert run.status == "stalled" or run.steps[-1].size == 0
