"""Each method against its lecture, published examples and SciPy."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize

import nmlib as nm

P = nm.problems
TRIANGLE = [(-1, 1), (1, 0), (-1, -1)]
RAO = "x1 - x2 + 2x1^2 + 2x1 x2 + x2^2"  # Rao, Engineering Optimization
POWELLS_TRAP = "(x - y + z)^2 + (-x + y + z)^2 + (x + y - z)^2"


def test_gradient_lecture():
    run = nm.gradient_descent(P.quadratic, (0, 0), eps=0.01)
    assert_allclose([s.alpha for s in run.steps[:3]], [5 / 34, 5 / 16, 5 / 34])
    assert_allclose(run.path[1:3], np.array([(20, 40), (50, 25)]) / 17)
    gradients = [(-8, -16), (-5.647, 2.824), (-2.118, -4.235)]
    assert_allclose([s.gradient for s in run.steps[:3]], gradients, atol=5e-4)
    assert (run.nit, run.status) == (11, "converged")
    assert_allclose(run.x, (3.99633, 2.00046), atol=5e-6)


def test_a_fixed_step_converges_below_a_quarter_and_is_fastest_at_a_fifth():
    runs = {a: nm.gradient_descent(P.quadratic, (0, 0), alpha=a / 100) for a in range(10, 31)}
    assert [a for a, run in runs.items() if run.success] == list(range(10, 25))
    assert min(range(10, 25), key=lambda a: runs[a].nit) == 20
    assert runs[26].status == "diverged"
    assert "Shorten" in runs[26].message


@pytest.mark.parametrize("f", [RAO, lambda a, b: a - b + 2 * a * a + 2 * a * b + b * b])
def test_gradient_example_of_rao(f):
    run = nm.gradient_descent(f, (0, 0), max_iter=2)
    assert_allclose([s.alpha for s in run.steps], [1, 0.2], rtol=1e-6)
    assert_allclose(run.path[1:], [(-1, 1), (-0.8, 1.2)], rtol=1e-6)


def test_the_exact_step_on_a_function_that_is_no_polynomial():
    f = nm.formula("e^(x1 + 3x2 - 0.1) + e^(x1 - 3x2 - 0.1) + e^(-x1 - 0.1)")
    run = nm.gradient_descent(f, (-1, 1))
    first = run.steps[0]
    best = optimize.minimize_scalar(lambda a: f((-1, 1) - a * first.gradient), bracket=(0, 0.01))
    assert first.alpha == pytest.approx(best.x, rel=1e-6)
    assert_allclose(run.x, (-np.log(2) / 2, 0), atol=1e-6)


def test_the_exercise_to_the_last_digit():
    run = nm.nelder_mead("-|x1 x2| - x2^2", TRIANGLE, eps=1.2, max_iter=2, maximize=True)
    first, second = run.steps
    assert [first.operation, second.operation] == ["contract_inside", "shrink"]
    assert [s.centroid.tolist() for s in run.steps] == [[0, 0.5], [0.25, -0.125]]
    assert [(t.x.tolist(), t.fun) for t in first.tried] == [([1, 2], -6), ([-0.5, -0.25], -0.1875)]
    assert [t.x.tolist() for t in second.tried[:2]] == [[1.5, -1.25], [-0.375, 0.4375]]
    assert first.simplex.tolist() == [[1, 0], [-0.5, -0.25], [-1, 1]]
    assert second.simplex.tolist() == [[1, 0], [0.25, -0.125], [0, 0.5]]
    assert_allclose(second.values, [0, -0.0469, -0.25], atol=5e-5)
    assert_allclose([first.size, second.size], [2.2361, 1.1180], atol=5e-5)
    assert (run.status, run.x.tolist(), run.fun, run.nfev) == ("converged", [1, 0], 0, 9)


@pytest.mark.parametrize("rules", ["coppe", "lodz", "standard"])
def test_the_other_rules_keep_the_second_contraction(rules):
    step = nm.nelder_mead(P.exercise, TRIANGLE, rules=rules, max_iter=2).steps[1]
    assert step.operation == "contract_inside"
    assert step.size == pytest.approx(1.5207, abs=5e-5)


# The vertices 0, 1 and 2 of the triangle below have the values 0, 1 and 2. With α = 2, β = 1/4 and
# γ = 3, the centroid is (1, 0) and the reflected point is (3, −4).
@pytest.mark.parametrize(
    ("reflected", "second", "minho", "coppe", "lodz", "standard"),
    [
        (-2, -3, (7, -12), (4, -6), (7, -12), (7, -12)),
        (-2, -1, (7, -12), (3, -4), (7, -12), (3, -4)),
        (-2, 1.5, (3, -4), (3, -4), (7, -12), (3, -4)),
        (-2, 2, (3, -4), (3, -4), (3, -4), (3, -4)),
        (0, 9, (3, -4), (3, -4), (3, -4), (3, -4)),
        (1.5, 0.5, (1.5, -1), (1.25, -0.5), (3, -4), (1.5, -1)),
        (1.5, 1.5, "shrink", (1.25, -0.5), (3, -4), (1.5, -1)),
        (1, 1.7, "shrink", (1.25, -0.5), (3, -4), "shrink"),
        (2, 0.5, (0.75, 0.5), (0.75, 0.5), (0.75, 0.5), (0.75, 0.5)),
        (3, 1, "shrink", (0.75, 0.5), (0.75, 0.5), (0.75, 0.5)),
        (3, 2, "shrink", (0.75, 0.5), "shrink", "shrink"),
    ],
)
def test_each_branch_of_each_rule_set(reflected, second, minho, coppe, lodz, standard):
    triangle = [(0, 0), (2, 0), (0, 2)]
    values = dict(zip([*triangle, (3, -4)], [0, 1, 2, reflected], strict=True))
    for rules, kept in {"minho": minho, "coppe": coppe, "lodz": lodz, "standard": standard}.items():
        options = {"rules": rules, "alpha": 2, "beta": 0.25, "gamma": 3, "max_iter": 1}
        run = nm.nelder_mead(lambda x: values.get(tuple(x), second), triangle, **options)
        expected = {(0, 0), (1, 0), (0, 1)} if kept == "shrink" else {(0, 0), (2, 0), kept}
        assert set(map(tuple, run.steps[0].simplex)) == expected, rules


@pytest.mark.parametrize("n", [2, 3, 5, 10])
@pytest.mark.parametrize("f", [optimize.rosen, lambda x: np.sqrt(np.abs(x - 0.3)).sum()])
def test_standard_rules_equal_scipy_iterate_for_iterate(f, n):
    simplex = np.random.default_rng(n).normal(size=(n + 1, n))
    iterates, options = [], {"initial_simplex": simplex, "maxiter": 81, "xatol": 0, "fatol": 0}
    theirs = optimize.minimize(
        f, simplex[0], method="Nelder-Mead", options=options, callback=iterates.append
    )
    ours = nm.nelder_mead(f, simplex, rules="standard", eps=0, max_iter=80)
    assert_allclose(ours.path[1:], iterates, atol=1e-9)
    assert_allclose(ours.steps[-1].simplex, theirs.final_simplex[0], atol=1e-9)
    assert ours.nfev == theirs.nfev


def test_the_fminsearch_log_in_the_scilab_manual():
    simplex = [(-1.2, 1), (-1.26, 1), (-1.2, 1.05)]
    run = nm.nelder_mead(P.banana, simplex, rules="standard", max_iter=84)
    assert run.nfev == 159
    assert run.fun == pytest.approx(8.17766e-10, rel=1e-5)


def test_simplex_example_of_rao():
    run = nm.nelder_mead(RAO, [(4, 4), (5, 4), (4, 5)], max_iter=2)
    found = [(s.operation, *s.x, s.fun) for s in run.steps]
    assert found == [("expand", 2, 5.5, 56.75), ("expand", 1, 4.25, 25.3125)]


def test_mckinnon_only_contracts_towards_a_point_that_is_no_minimum():
    run = nm.nelder_mead(P.mckinnon, P.mckinnon.start, rules="standard")
    assert {step.operation for step in run.steps} == {"contract_inside"}
    assert (run.success, run.x.tolist()) == (True, [0, 0])


def test_complex_stalls_on_the_banana_for_want_of_a_shrink():
    start = [(10, 10), (11, 10), (10, 11)]
    run = nm.nelder_mead(P.banana, start, rules="coppe")
    assert (run.status, run.fun) == ("stalled", 9266.3125)
    assert_allclose(nm.nelder_mead(P.banana, start, rules="standard").x, (1, 1), atol=1e-5)


def test_extra_vertices_cost_about_what_the_lecture_found():
    for r, printed in enumerate([125, 167, 208, 258]):
        run = nm.nelder_mead(P.sphere, (10, 10), rules="coppe", extra_vertices=r)
        assert len(run.steps[-1].simplex) == 3 + r
        assert run.nfev == pytest.approx(printed, rel=0.12)  # it gives no tolerance or simplex


def test_spendley_stays_regular_and_cannot_refine_without_shrinking():
    run = nm.spendley("x^2 + 2y^2 + 3z^2", (4, 3, 2), step=0.7, shrink=False)
    assert run.status == "stalled"
    assert 1e-3 < np.linalg.norm(run.x) < 0.7
    for step in run.steps:
        edges = np.linalg.norm(step.simplex[:, None] - step.simplex, axis=2)
        assert_allclose(edges, 0.7 * (1 - np.eye(4)), atol=1e-12)


@pytest.mark.parametrize("rules", ["standard", "lodz"])
def test_hooke_jeeves_bases(rules):
    run = nm.hooke_jeeves(P.quadratic, (0, 0), rules=rules)
    assert run.path[1:4].tolist() == [[1, 1], [3, 2], [4, 2]]


def test_hooke_jeeves_as_printed_wanders_off():
    printed = nm.hooke_jeeves(P.banana, (10, 10), rules="lodz", max_iter=20_000)
    assert printed.status == "max_iter"
    assert printed.steps[-1].fun > 1e6
    assert_allclose(nm.hooke_jeeves(P.banana, (10, 10)).x, (1, 1), atol=1e-2)


def test_rosenbrocks_method_on_the_gradient_example():
    run = nm.rosenbrock_method(P.quadratic, (0, 0), max_iter=4)
    assert_allclose(run.path[1:], [(1, 1), (4, 1), (4, 1), (3.8181, 1.7276)], atol=5e-5)
    assert run.steps[2].operation == "rotate"
    assert_allclose(run.steps[2].directions, np.array([(4, 1), (-1, 4)]) / np.sqrt(17))


def test_an_axis_that_did_not_move_stays():
    turned = nm.rotate_axes(np.eye(3), (3, 0, 4))
    assert_allclose(turned, [(0.6, 0, 0.8), (0, 1, 0), (-0.8, 0, 0.6)], atol=1e-15)
    assert_allclose(nm.rotate_axes(np.eye(3), (0, -2, 0)), np.eye(3))


def test_gram_schmidt_agrees_with_a_qr_factorisation():
    vectors = np.random.default_rng(1).normal(size=(6, 6))
    q, r = np.linalg.qr(vectors.T)
    assert_allclose(nm.gram_schmidt(vectors), (q * np.sign(np.diag(r))).T, atol=1e-12)
    with pytest.raises(ValueError, match="vector 2 is zero or a combination"):
        nm.gram_schmidt([(1, 2), (2, 4)])


def test_gauss_seidel_on_the_quartic():
    run = nm.gauss_seidel("(x1 - 2)^4 + (x1 - 2x2)^2", (0, 3), max_iter=2)
    assert_allclose(run.path[1:], [(3.12817, 1.56409), (2.62943, 1.31472)], atol=1e-5)


def test_dsc_fits_one_parabola_after_adding_the_last_midpoint():
    seen = []
    nm.dsc(lambda x: seen.append(x[0]) or (x[0] - 4.6) ** 4, 0, max_iter=1)
    assert seen[:5] == [0, 1, 3, 7, 5]
    a, b, _ = np.polyfit([3, 5, 7], (np.array([3, 5, 7]) - 4.6) ** 4, 2)
    assert seen[5] == pytest.approx(-b / (2 * a))


def test_basic_powell_sticks_where_zangwill_does_not():
    stuck = nm.powell(POWELLS_TRAP, (0.5, 1, 0.5), rules="basic")
    assert_allclose([*stuck.x, stuck.fun], [0.5, 0.25, 0.25, 0.5], atol=1e-6)
    assert nm.zangwill(POWELLS_TRAP, (0.5, 1, 0.5)).fun < 1e-12
    assert nm.powell(POWELLS_TRAP, (0.5, 1, 0.5)).fun < 1e-12
