"""The key of each task agrees with the record of the library's own methods."""

from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pupils import TASKS, class_keys

import nmlib as nm
from nmcourse.homework.code.calls import arguments
from nmcourse.homework.variants.functions import Function
from nmlib.methods import line_search


def close(actual, expected, room=1e-6):
    assert_allclose(actual, expected, rtol=0, atol=room)


def test_gradient_method():
    for s in class_keys("hw01.exact"):
        run = nm.gradient_descent(s.f.formula, s.start, max_iter=2)
        for k, step in enumerate(run.steps):
            close(step.gradient, s[f"grad_{k}"])
            close([step.alpha, *step.x], [s[f"alpha_{k}"], *s[f"x_{k + 1}"]])
    for s in class_keys("hw01.climb"):
        options = {"alpha": s.alpha, "maximize": True, "max_iter": 2}
        run = nm.gradient_descent(s.f.formula, s.start, **options)
        close(run.path[1:], [s.climb_x_1, s.climb_x_2])
        close(np.linalg.norm(nm.formula(s.f.formula).gradient(run.path[2])), s.climb_norm)


def test_limits_of_a_fixed_step():
    def error(s, alpha):
        run = nm.gradient_descent(s.f.formula, s.start, alpha=alpha, eps=0, max_iter=25)
        lengths = [np.linalg.norm(step.gradient) for step in run.steps]
        return lengths[-1] / lengths[-2]

    for s in class_keys("hw01.limits")[:12]:
        assert error(s, s.alpha_limit - 0.005) < 1 < error(s, s.alpha_limit + 0.005)
        nearby = [error(s, s.alpha_fastest + change) for change in (-0.01, 0.01)]
        assert error(s, s.alpha_fastest) < min(nearby)
        assert nm.gradient_descent(s.f.formula, (s.start[0], s.lucky_x2), eps=1e-4).nit == 1


NAMES = ("xbar_{0}", "xr_{0}", "xt_{0}", "operation_{0}", "S_{1}", "fS_{1}")
TWICE = [[name.format(k, k + 1) for name in NAMES] for k in (1, 2)]


def once(tag, *points):
    return [[*points, f"operation_{tag}", f"new_{tag}", f"fnew_{tag}"]]


@pytest.mark.parametrize(
    ("label", "options", "iterations"),
    [
        ("hw02.two", {}, TWICE),
        ("hw03.maximum", {"maximize": True}, TWICE),
        ("hw03.ridge", {}, once("ridge", "xbar_ridge", "xr_ridge", "xt_ridge")),
        ("hw04.complex", {"rules": "coppe"}, once("a", "xC_a", "xR_a", "xT_a")),
        ("hw04.extra", {"rules": "coppe", "extra_vertices": 1}, once("b", "xC_b", "xR_b", "xT_b")),
        ("hw05.lodz", {"rules": "lodz"}, once("lodz", "p_s", "p_o", "p_t")),
    ],
)
def test_nelder_mead(label, options, iterations):
    evaluations = set()
    for s in class_keys(label):
        eps = s.eps if label == "hw03.maximum" else 0
        run = nm.nelder_mead(s.f.formula, s.start, max_iter=len(iterations), eps=eps, **options)
        for step, names in zip(run.steps, iterations, strict=True):
            centroid, reflected, second, operation, vertices, values = (s[n] for n in names)
            assert step.operation == operation
            tried = [reflected] if second is None else [reflected, second]
            close([step.centroid, *(trial.x for trial in step.tried[:2])], [centroid, *tried])
            close(step.simplex, vertices)
            close(step.values * (-1 if "maximize" in options else 1), values)
        if label == "hw03.maximum":
            close([step.size for step in run.steps], [s.size_1, s.size_2])
            assert run.success == s.stop_2
        if label == "hw05.lodz":
            close(run.steps[0].size, s.size_lodz)
        evaluations.add(run.nfev)
    assert len(evaluations) == 1  # every student has the same amount of work


def test_experiments_with_nelder_mead():
    for s in class_keys("hw02.reach"):

        def first(gamma, s=s):
            return nm.nelder_mead(s.f.formula, s.start, gamma=gamma, max_iter=1).steps[0]

        assert first(s.gamma_limit - 0.01).operation == "expand"
        assert first(s.gamma_limit + 0.01).operation == "reflect"
        assert first(s.gamma_best).fun < min(first(s.gamma_best + h).fun for h in (-0.01, 0.01))
    for s in class_keys("hw03.race"):
        minho = nm.nelder_mead(s.f.formula, s.start, eps=s.eps)
        scipy = nm.nelder_mead(s.f.formula, s.start, eps=s.eps, rules="standard")
        assert (minho.nit, scipy.nit) == (s.iterations_minho, s.iterations_scipy)
        close(minho.x, s.best_minho)


def test_spendley():
    for s in class_keys("hw04.tumble"):
        run = nm.spendley(s.f.formula, s.start[0], step=2, max_iter=2)
        # The task's triangle is the library's, rounded to two decimals.
        close([step.tried[0].x for step in run.steps], [s.xR_1, s.xR_2], room=0.01)
    for s in class_keys("hw04.circle"):
        ends = [nm.spendley(s.f.formula, s.start, step=edge, shrink=False).x for edge in (2, 1)]
        close(ends, [s.circled_wide, s.circled_narrow])


@pytest.mark.parametrize("rules", ["lodz", "standard"])
def test_hooke_jeeves(rules):
    for s in class_keys("hw05.pattern"):
        run = nm.hooke_jeeves(s.f.formula, s.start, rules=rules, max_iter=2)
        for step, k in zip(run.steps, "ab", strict=True):
            close([step.x, step.pattern], [s[f"x2_{k}"], s[f"pattern_{k}"]])
            close([step.origin.fun, step.fun], [s[f"f0_{k}"], s[f"f2_{k}"]])
        assert run.nfev == 8
    for s in class_keys("hw05.longest"):

        def failures(step, s=s):
            run = nm.hooke_jeeves(s.f.formula, s.start, rules=rules, step=step, max_iter=15)
            return [step.operation for step in run.steps].index("pattern_move")

        assert (failures(s.longest_step - 0.01), failures(s.longest_step + 0.01)) == (0, 1)
        assert failures(s.first) == s.failures


def test_rosenbrocks_method():
    for s in class_keys("hw05.sweeps"):
        run = nm.rosenbrock_method(s.f.formula, s.start, alpha=s.alpha, max_iter=3)
        for k, step in enumerate(run.steps, 1):
            close([step.x, step.lengths], [s[f"x_{k}"], s[f"lambda_{k}"]])
        assert run.steps[2].operation == "rotate"
        close(run.steps[2].moves, s.s_total)
    for s in class_keys("hw05.rotate"):
        close(nm.rotate_axes([s.e1, s.e2], s.moves), [s.new_e1, s.new_e2])


def test_line_searches():
    def line(s, visited):
        def g(t):
            visited.append(s.start + t)
            return line_search.Sample(t, nm.formula(s.f.formula)([s.start + t]))

        return g

    for s in class_keys("hw06.golden"):
        g = line(s, [])
        close(sorted(s.start + p.t for p in line_search.bracket(g, g(0), 1)), s.bracket_golden)
        close(np.diff(s.interval_2), np.ptp(s.bracket_golden) * ((5**0.5 - 1) / 2) ** 2)
        assert (
            s.interval_2[0] < s.start + line_search.minimise(g, g(0), 1, 1e-8).t < s.interval_2[1]
        )
    for s in class_keys("hw06.parabola"):
        g = line(s, visited := [])
        line_search.one_parabola(g, g(0), 1)
        close(visited[-2:], [s.midpoint_dsc, s.vertex_dsc])


def test_gauss_seidel_and_powell():
    for s in class_keys("hw06.powell"):
        step = nm.powell(s.f.formula, s.start, rules="basic", max_iter=1).steps[0]
        close([search.x for search in step.searches], [s.p1, s.p2, s.p3], room=1e-4)
        close(step.directions, s.next_directions, room=1e-4)
    for s in class_keys("hw06.slow"):
        path = nm.gauss_seidel(s.f.formula, s.start, max_iter=2).path
        close(path[2][1] / path[1][1], s.pass_factor, room=1e-4)
        close(nm.gauss_seidel(s.kinked.formula, s.start, eps=0.01).x, s.stuck_at, room=1e-3)


def test_stationary_points():
    for s in class_keys("hw07.points")[:4]:
        for point, tag in zip(nm.stationary_points(s.f.formula), "AB", strict=True):
            close([point.x, point.minors], [s[f"point_{tag}"], s[f"minors_{tag}"]])
            close(point.hessian, s[f"hessian_{tag}"])
            assert point.kind == s[f"kind_{tag}"]
    kinds = {(1,): "minimum", (-1,): "maximum", (0, 1): "undecided", (-1, 0): "undecided"}
    seen = set()
    for s, tag in product(class_keys("hw07.hessians"), "PQR"):
        close([np.linalg.det(s[tag][:k, :k]) for k in (1, 2, 3)], s[f"minors_{tag}"])
        seen.add(signs := tuple(np.unique(np.sign(np.linalg.eigvalsh(s[tag]).round(9)))))
        assert s[f"kind_{tag}"] == kinds.get(signs, "saddle")
    assert seen == {*kinds, (-1, 1), (-1, 0, 1)}


def test_dsc_in_one_variable():
    seen = set()
    for s in class_keys("hw07.dsc"):
        run = nm.dsc_1d(s.f.formula, s.start, eps=s.eps, maximize=True, max_iter=2)
        for k, step in enumerate(run.steps, 1):
            close([step.points, -step.values], [s[f"three_{k}"], s[f"values_{k}"]])
            close(np.roots(np.polyder(np.polyfit(step.points, step.values, 2))), s[f"vertex_{k}"])
        assert (run.nit, run.steps[0].size, run.success) == (2, s.spacing_1, s.stop_2)
        seen |= {("right", s.vertex_1[0] > s.start[0]), ("midpoint", s.midpoint_1 == s.three_1[1])}
        seen.add(("stops", s.stop_2))
    assert len(seen) == 6
    for case in TASKS["hw07.step"].cases("two"):
        f, x, step = arguments(case.given).values()
        [found] = nm.dsc_1d(f.formula, x, step=step, max_iter=1).steps
        close([found.x[0], found.size], case.expected)


def test_golden_section():
    for s in class_keys("hw07.golden"):
        run = nm.golden_section(s.f.formula, s.start, eps=s.eps, max_iter=2)
        close([step.interval for step in run.steps], [s.interval_1, s.interval_2])
        close([trial.fun for trial in run.steps[0].pair], s.heights_2)
        assert run.success == s.stop_golden
    for s in class_keys("hw07.valleys"):
        run = nm.golden_section(s.f.formula, s.start, eps=s.eps)
        close(run.x, s.ends_at, room=s.eps)
        close(min(np.arange(*s.start, 0.125), key=s.f), s.lowest_at)
        assert run.nit == s.cuts and s.ends_at != s.lowest_at


def test_newtons_method():
    for s in class_keys("hw08.basic"):
        run = nm.newton(s.f.formula, s.start, rules="basic", max_iter=2)
        close(run.path[1:], [s.x_2, s.x_3])
        close([step.hessian for step in run.steps], [s.hessian_1, s.hessian_2])
    cases = set()
    for s, tag in product(class_keys("hw08.safeguards"), "PQR"):
        [step] = nm.newton(s.f.formula, s[tag], eta=s.eta, max_iter=1).steps
        close(step.direction, s[f"d_{tag}"])
        assert step.operation == s[f"case_{tag}"]
        cases.add(step.operation)
    assert cases == {"singular", "orthogonal", "ascent", "descent"}
    for s in class_keys("hw08.limits"):

        def first(s=s, **options):
            [step] = nm.newton(s.f.formula, s.start, max_iter=1, **options).steps
            return step.operation, step.alpha == 1

        assert first(mu=s.mu_limit - 0.005, eta=s.eta_limit - 0.05) == ("descent", True)
        assert first(mu=s.mu_limit + 0.005) == ("descent", False)
        assert first(eta=s.eta_limit + 0.05)[0] == "orthogonal"


def test_armijos_rule():
    cases = set()
    for s in class_keys("hw08.armijo"):
        options = {"mu": s.mu, "eta": s.eta, "maximize": True, "max_iter": 1}
        [step] = nm.newton(s.f.formula, s.start, **options).steps
        close([step.alpha, *step.x], [s.alpha_taken, *s.x_new])
        close([-trial.fun for trial in step.tried[:2]], [s.f_whole, s.f_half])
        cases |= {step.operation, step.alpha, "too little" if s.f_whole < s.f_start else "a rise"}
    assert cases == {"descent", "ascent", 0.5, 0.25, "too little", "a rise"}


def test_the_updates_are_the_inverses_of_those_of_the_hessian():
    for s in class_keys("hw08.dfp"):
        run = nm.quasi_newton(s.f.formula, s.start, update="dfp", mu=s.mu, eps=s.eps, max_iter=2)
        close(run.path[1:], [s.x_dfp_2, s.x_dfp_3])
        assert run.success == s.stop_dfp
        left = np.eye(2) - np.outer(s.y_dfp, s.s_dfp) / (sy := s.s_dfp @ s.y_dfp)
        close(np.linalg.inv(left @ left.T + np.outer(s.y_dfp, s.y_dfp) / sy), s.H_dfp)
    cases = set()
    for s in class_keys("hw08.bfgs"):
        B, move, y = np.linalg.inv(s.H), s.new - s.old, s.g_new - s.g_old
        B += np.outer(y, y) / (y @ move) - np.outer(B @ move, B @ move) / (move @ B @ move)
        close(np.linalg.inv(B), s.H_bfgs)
        d = np.linalg.solve(B, -s.g_new)
        close(d if d @ s.g_new < 0 else -s.g_new, s.d_bfgs)
        cases.add((s.sy > 0, s.case_bfgs))
    assert cases == {(True, "descent"), (False, "descent"), (False, "no_descent")}


@pytest.mark.parametrize(
    ("label", "method", "options"),
    [
        ("hw01.zigzag", "gradient_descent", {}),
        ("hw01.descent", "gradient_descent", {}),
        ("hw02.loop", "nelder_mead", {}),
        ("hw03.loop", "nelder_mead", {}),
        ("hw04.loop", "nelder_mead", {"rules": "coppe"}),
        ("hw05.loop", "hooke_jeeves", {"rules": "lodz"}),
        ("hw06.loop", "gauss_seidel", {}),
        ("hw07.loop", "dsc_1d", {}),
        ("hw08.loop", "quasi_newton", {"restart": True}),
    ],
)
def test_the_loops_expected_of_students(label, method, options):
    task = TASKS[label]
    for case in task.cases("two"):
        (_, f), (_, start), *rest = case.given.items()
        settings = {"eps": 0, "max_iter": case.rounds, **options, **dict(rest)}
        if label == "hw04.loop":
            settings["extra_vertices"] = len(start) - len(start[0]) - 1
        run = getattr(nm, method)(Function(**f).formula, start, **settings)
        close([getattr(step, "simplex", step.x) for step in run.steps], case.expected, room=1e-4)
