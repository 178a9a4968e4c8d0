"""What is right in another form or rounding, and what is not. All is worked out by hand."""

# ruff: noqa: C408
import pytest

import nmlib as nm

VALLEY = "2x1^2 + 3x2^2 + 2x1*x2 - 7x1 + 5x2"


def test_the_result_of_a_maximum_may_be_its_own_value_and_the_hessian_has_the_gradients_sign():
    run = nm.newton(f"-({VALLEY})", (3, 2), maximize=True, max_iter=1)
    working = dict(gradient=(9, 23), f_x=31, x=(2.6, -1.7))
    assert all(nm.check(run, working | dict(fun=fun)).ok for fun in (13.35, -13.35))
    [mistake] = nm.check(run, working | dict(hessian=[(-4, -2), (-2, -6)])).mistakes
    assert mistake.name == "hessian"


def test_powells_test_may_have_both_sides_halved_but_not_one():
    run = nm.powell("x1^2 + x2^2 + x1*x2", (4, 2), max_iter=1)
    f0, fn, fe, gain = 28, 0.75, 43, 25  # f at (4, 2), (−1, 0.5) and (−6, −1); and 28 − 3
    left, right = 2 * (f0 - 2 * fn + fe) * (f0 - fn - gain) ** 2, gain * (f0 - fe) ** 2
    given = ((left, right), (left / 2, right / 2), (left / 2, right))
    assert [nm.check(run, dict(left=a, right=b)).ok for a, b in given] == [True, True, False]


def test_simplices_may_be_listed_worst_first_if_several_show_that_it_is_only_the_listing():
    run = nm.nelder_mead("|x1*x2| + x2^2", [(-1, 1), (1, 0), (-1, -1)], max_iter=2)
    first = dict(simplex=[(-1, 1), (-0.5, -0.25), (1, 0)], values=(2, 0.1875, 0))
    assert nm.check(run, first, dict(simplex=[(0, 0.5), (0.25, -0.125), (1, 0)])).ok
    assert nm.check(run, first | dict(start_simplex=[(-1, -1), (-1, 1), (1, 0)])).ok
    assert not nm.check(run, first).ok


def test_spendleys_simplex_may_be_given_by_its_vertices():
    # f is 0, 4 and 4 at them. Reflecting (1, √3) gives (1, −√3), and the edge is 2.
    run = nm.spendley("x1^2 + x2^2", [(0, 0), (2, 0), (1, 3**0.5)], max_iter=1)
    assert (run.steps[0].size, *run.steps[0].tried[0].x) == pytest.approx((2, 1, -(3**0.5)))
    assert nm.check(run, dict(centroid=(1, 0), reflect=(1, -1.73), size=2)).ok
    with pytest.raises(ValueError, match="3 vertices"):
        nm.spendley("x1^2 + x2^2", [(0, 0), (2, 0), (1, 1), (3, 3)])


def test_one_step_written_for_all_the_axes_is_read_and_named():
    run = nm.hooke_jeeves(VALLEY, (3, 2), step=(0.5, 1), max_iter=1)
    [mistake] = nm.check(run, dict(length=0.5, plus_2=(2.5, 2.5), new_length=0.5)).mistakes
    assert "first axis's step on every axis" in mistake.slip


def test_values_written_as_different_are_not_rounded_to_a_tie():
    run = nm.golden_section("2x + 38/x", (3, 6), max_iter=1)  # 17.5 and 17.5, to three figures
    wrong_side = dict(inner=(4.146, 4.854), interval=(4.146, 6))
    assert not nm.check(run, wrong_side | dict(g=(17.457, 17.537))).ok
    assert nm.check(run, wrong_side | dict(g=(17.5, 17.5))).ok


def test_a_tie_with_the_start_is_not_undone_by_the_digits_left_off():
    # f is 1 + √e = 2.64872 both at the start and at (1, 1).
    run = nm.rosenbrock_method("exp(x1/2) + x2^2 - x1*x2 + x1^2", (1, 0), max_iter=1)
    assert nm.check(run, dict(f_probe_2=2.6487, after_2=(1, 0))).ok
    [mistake] = nm.check(run, dict(f_probe_2=2.6487, after_2=(1, 1))).mistakes
    assert "tie" in mistake.slip


def test_a_step_may_come_from_digits_that_the_written_coefficients_leave_off():
    # Along (−0.16, −0.28) from (1.19, 1.31), g is 0.0544t² − 0.1184t − 0.94, lowest at 1.09.
    run = nm.powell("3x1^2 + 2x2^2 - 4x1*x2 - 2x1", (3, 2), rules="basic", max_iter=2)
    second = dict(after_2=(1.19, 1.31), move=(-0.16, -0.28), g_move=(0.05, -0.12, -0.94))
    assert nm.check(run, {}, second | dict(t_move=1.09)).ok
    assert not nm.check(run, {}, second | dict(t_move=0.9)).ok


def test_golden_section_by_0_38_may_show_its_intervals_alone():
    run = nm.golden_section("x - 2ln(x)", (1, 11), max_iter=2)
    assert nm.check(run, dict(interval=(1, 7.2)), dict(interval=(1, 4.8))).ok


def test_a_projection_with_a_decimal_comma_is_one_number():
    run = nm.rosenbrock_method("(x1 - 1.2)^2 + 2(x2 - 2.2)^2", (0, 0), step=(1, 2), max_iter=2)
    assert nm.check(run, {}, dict(projection_2="1,7889", shadow_2="(0,8; 1,6)")).ok  # 4/√5


def test_a_shrink_may_list_the_best_vertex_too():
    run = nm.nelder_mead("|x1*x2| + x2^2", [(-1, 1), (1, 0), (-1, -1)], max_iter=2)
    [step] = [step for step in run.steps if step.operation == "shrink"]
    assert step is run.steps[1]
    whole = [(1, 0), (0.25, -0.125), (0, 0.5)]  # halfway from (−0.5, −0.25) and (−1, 1)
    assert nm.check(run, {}, dict(shrink=whole, f_shrink=(0, 0.047, 0.25))).ok
    assert nm.check(run, {}, dict(shrink=whole[1:] + whole[:1])).ok
    assert not nm.check(run, {}, dict(shrink=[(2, 0), *whole[1:]])).ok
    [mistake] = nm.check(run, {}, dict(shrink=[*whole[:2], (0, 0.8)])).mistakes
    assert mistake.outcome == "wrong"


@pytest.mark.parametrize("sign", [1, -1])
def test_the_places_of_a_search_along_an_axis_may_be_coordinates(sign):
    # From x₁ = 2 the search tries 3, 1, −1 and −5; from x₂ = 3, it tries 4, 2 and 0.
    f = f"{sign}*(3(x1 + 1)^2 + 2(x1 + x2)^2)"
    run = nm.dsc(f, (2, 3), maximize=sign < 0)
    first = dict(bracket_1=(-5, -1, 1), midpoint_1=-3, f_midpoint_1=12 * sign, three_1=(-3, -1, 1))
    first |= dict(g_1=[12 * sign, 8 * sign, 44 * sign], vertex_1=-1.8, t_1=-3.8)
    second = dict(bracket_2=(0, 2, 3), three_2=(1, 2, 3), vertex_2=1.8, after_2=(-1.8, 1.8))
    feedback = nm.check(run, first | second)
    assert feedback.ok and feedback.answers[0].given == [-5, -1, 1]
    [mistake] = nm.check(run, first | dict(vertex_1=-0.2, t_1=-2.2)).mistakes
    assert "wrong side" in mistake.slip and mistake.worked.endswith(
        "= −3.8 with the rules' t, and so with yours −1.8"
    )
    assert (mistake.given, mistake.expected) == pytest.approx((-0.2, -1.8))


def test_golden_sections_value_may_be_that_of_the_middle_with_no_point_written():
    run = nm.golden_section("(x - 1)^2", (0, 10), max_iter=1)  # it keeps [0, 6.18]
    assert nm.check(run, dict(fun=4.37)).ok and nm.check(run, dict(fun=1.85)).ok
    assert not nm.check(run, dict(x=2.36, fun=4.37)).ok
