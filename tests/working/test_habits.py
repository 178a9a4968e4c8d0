"""One misunderstanding that spoils lines of several kinds is named, and charged once.

The wrong working is worked out here, by hand or by a few lines of arithmetic.
"""

# ruff: noqa: C408
import numpy as np
import pytest

import nmlib as nm

BOWL = "x1^2 + 2x2^2 - 2x1*x2 - 4x2"  # lowest where x1 = x2 along axis 1, 2x2 = x1 + 2 along axis 2


def only_mistake(run, *iterations):
    [mistake] = nm.check(run, *iterations).mistakes
    return mistake


def test_an_exact_search_is_named_where_the_run_has_none():
    # Along x2 = 0, x1⁴ − 6x1 is lowest at ∛1.5. DSC's one parabola gives 1.0849.
    run = nm.dsc("x1^4 + x2^2 - 2x1*x2 - 6x1", (0, 0), step=0.7, max_iter=1)
    best = round(1.5 ** (1 / 3), 4)
    mistake = only_mistake(run, dict(after_1=(best, 0), after_2=(best, best)))
    assert mistake.title == "You minimised exactly along a line"
    # ∇f = (2, 14), so the best step is 200/2752, where Armijo's rule takes 1/8.
    run = nm.gradient_descent("x1^2 + 7x2^2", (1, 1), line_search="armijo", max_iter=1)
    assert only_mistake(run, dict(alpha=0.0727)).title == "You searched for the best step"


def test_another_sequence_of_trials_is_followed_past_the_fourth():
    # Along d = (5, −8) f falls only for α < 0.276, and by enough only for α ≤ 0.249.
    run = nm.quasi_newton("2x1^2 + 3x2^2 - 2x1*x2 + x1", (-1, 1), mu=0.1, max_iter=1)
    assert "1, 1/2, 1/3" in only_mistake(run, dict(x=(0, -0.6), fun=1.08)).slip


def test_going_on_from_another_point_of_the_last_iteration():
    # The sweep goes (3, 1) → (1, 1) → (1, 1.5). The search along its move ends at (1.31, 1.42).
    run = nm.powell(BOWL, (3, 1), rules="basic", max_iter=2)
    first = dict(after_2=(1, 1.5), x=(1.3077, 1.4231))
    second = dict(f_origin=-3.5, g_1=(2, 0, -3.5), t_1=0, after_1=(1, 1.5))
    assert "the point after search 2 on to the next" in only_mistake(run, first, second).slip


def test_the_steps_of_an_operation_that_was_not_chosen():
    run = nm.rosenbrock_method("(x1 - 5)^2 + (x2 - 7)^2", (0, 0), step=(3, 4), max_iter=1)
    rotation = dict(v_1=(3, 4), v_2=(0, 4), axis_1=(0.6, 0.8), axis_2=(-0.8, 0.6))
    mistake = only_mistake(run, dict(moves=(3, 4), operation="sweep", **rotation))
    assert "steps of “rotate”" in mistake.slip


def test_lines_of_one_needless_step_count_once_though_nothing_names_it():
    run = nm.nelder_mead("x1^2 + x2^2", [(1, 0), (1, 3), (4, 2)], max_iter=1)
    lines = dict(reflect=(-2, 1), f_reflect=5, expand=(7.3, 2.9), f_expand=61.7)
    assert only_mistake(run, lines).name == "expand"
    assert len(nm.check(run, lines | dict(f_expand=40)).mistakes) == 2


def test_one_general_change_in_lines_of_different_rules():
    # The width of [−2, 6] is taken as 6 − 2, and that of [−2, 4.472] as 2.472.
    run = nm.golden_section("(x - 1)^2", (-2, 6), max_iter=1)
    lines = dict(inner=(-0.472, 4.472), interval=(-2, 4.472), new=-1.056, size=2.472)
    assert "without their signs" in only_mistake(run, lines).slip


def test_a_wrong_axis_in_zangwills_method_spoils_no_later_line():
    # Axis 1 would move x by 0.2, which is below ε, so axis 2 is the one to take.
    run = nm.zangwill(BOWL, (0.2, 0), eps=0.3, max_iter=1)
    lines = dict(axis=1, g_axis=(1, 0.4, 0.04), t_axis=-0.2, after_axis=(0, 0))
    assert only_mistake(run, lines).name == "axis"


@pytest.mark.parametrize("values, charged", [([22.75], 1), ([21], 2)])
def test_lists_that_are_too_short_count_once_if_their_rows_are_right(values, charged):
    run = nm.nelder_mead("x1^2 + 4x2^2 - 3x1 + 4x2", [(2, 0), (1, 0), (3, 4)], max_iter=1)
    lines = dict(shrink=[(2.5, 2)], f_shrink=values, simplex=[(2, 0), (1, 0), (2.5, 2)])
    mistakes = nm.check(run, dict(operation="shrink", **lines)).mistakes
    assert len(mistakes) == charged
    assert mistakes[0].name == "shrink" and "only the worst vertex" in mistakes[0].slip


def test_a_quantity_of_another_kind_is_told_without_the_rules_other_cases():
    run = nm.powell(BOWL, (3, 1), rules="basic", max_iter=1)
    lines = dict(x=(1.3077, 1.4231), directions=[(0, 1), (1.3077, 1.4231)])
    slip = only_mistake(run, lines).slip
    assert "the new point in place of the total move" in slip
    assert slip.endswith("Your numbers fit (d₂, x_new), where the rule has (d₂, m).")


def test_a_stopping_test_on_the_change_in_the_gradient():
    run = nm.gradient_descent("x1^2 + 3x2^2", (2, 1), alpha=0.13, max_iter=2)
    old, new = (np.array([4 * 0.74**k, 6 * 0.22**k]) for k in (1, 2))
    lines = dict(new_gradient=new.round(4), size=np.linalg.norm(new - old).round(4))
    assert "the change in the gradient" in only_mistake(run, {}, lines).slip


def test_a_change_that_may_fit_by_luck_is_a_guess_and_no_name():
    # The second worst vertex is taken for the centroid, but so could small numbers be anyhow.
    run = nm.nelder_mead("x1^2 + x2^2", [(1, 0), (0, 2), (3, 3)], max_iter=1)
    start = dict(start_values=(1, 4, 18), start_simplex=[(1, 0), (0, 2), (3, 3)])
    mistake = only_mistake(run, dict(**start, centroid=(0, 2), reflect=(-3, 1), f_reflect=10))
    assert mistake.slip is None and mistake.detail.startswith("Perhaps")
    assert "the second worst vertex in place of the best" in mistake.detail


def test_a_rival_that_misses_the_last_digits_is_not_named():
    # ∇f is (0.9, 0.6). Its entries add up to 1.5, which two decimals cannot tell from 1.5075.
    run = nm.gradient_descent("x1^2 + x2^2", (0.45, 0.3), max_iter=1)
    slips = [only_mistake(run, dict(gradient=(0.9, 0.6), norm=n)).slip for n in (1.5, 1.5075)]
    assert "absolute values" in slips[0] and slips[1] is None


def test_a_rule_that_is_broken_where_written_may_be_so_where_it_is_not():
    # Both trials gain, and each step becomes 3.74 where it should be 3.
    run = nm.rosenbrock_method("(x1 - 9)^2 + (x2 - 9)^2", (0, 0), max_iter=2)
    first = dict(x=(1, 1), fun=128, length_1=3.74)
    second = dict(probe_1=(4.74, 1), f_probe_1=82.1476, probe_2=(4.74, 4.74), f_probe_2=36.2952)
    assert only_mistake(run, first, second).name == "length_1"


@pytest.mark.parametrize("listed", [((2, 4), (8, -4)), ((4, 4), (-4, -4))])
def test_one_running_step_for_all_the_axes(listed):
    # The step goes 1, 2, 4, 8 from probe to probe, and only the last probe, (5, 10), fails.
    run = nm.rosenbrock_method("(x1 - 5)^2 + 2(x2 - 4)^2", (0, 0), alpha=2, max_iter=2)
    first, second = dict(x=(1, 2), lengths=listed[0]), dict(x=(5, 2), lengths=listed[1])
    assert "one step for all the axes" in only_mistake(run, first, second).slip


def test_a_part_of_a_mistake_keeps_its_own_name():
    # At 0.5, f′ = −2.5 and f″ = −5, so d_N = −0.5 leads uphill. At 1, d_N = 0.75 raises f.
    run = nm.newton("x^4 - 4x^2 + x", 0.5, rules="basic", max_iter=2)
    first, second = dict(direction=0.5, x=1), dict(direction=0.75, x=1.375)
    assert only_mistake(run, first, second).title == "You followed the safeguarded method"
    run = nm.newton("x^4 - 4x^2 + x", 1, rules="basic", max_iter=1)
    assert "safeguarded" not in only_mistake(run, second).slip


def test_a_function_misread_in_an_unknown_way_counts_once():
    # With 2x2² for the 4x2² in the first square, f is lowest along x1 = 2 at x2 = 8/3, and
    # along the total move at (42/11, 46/11), where it is −96/11.
    run = nm.zangwill("(x1 - 2x2)^2 + 4(x2 - 3)^2", (0, 1), max_iter=1)
    lines = dict(after_axis=(2, 1), after_1=(2, 1), after_2=(2, 2.67), move=(2, 1.67))
    lines |= dict(x=(3.82, 4.18), fun=-8.73, directions=[(0, 1), (2, 1.67)], size=2)
    assert only_mistake(run, lines).name == "after_2"


def test_basic_powell_may_take_in_a_move_of_zero():
    run = nm.powell("x1^2 + x2^2", (1, 2), rules="basic", max_iter=2)
    for operation in ("new direction", "keep directions"):
        assert nm.check(run, dict(x=(0, 0)), dict(move=(0, 0), operation=operation)).ok
    assert not nm.check(run, dict(x=(0, 0), operation="keep directions")).ok


def test_a_rule_broken_in_an_unknown_way_is_not_guessed_at_in_another_line():
    # Both lengths are roots of the mean square: √(26/3) for (−1, 0, 5), and √3 for (0, −3, 0).
    f = "x1^2 + 3x2^2 + x3^2 - x1*x2 + x2*x3 + 5x1 - 6x2 - x3"
    run = nm.gradient_descent(f, (-3, 0, 3), max_iter=1)
    lines = dict(gradient=(-1, 0, 5), norm=2.944, direction=(1, 0, -5), alpha=0.5)
    lines |= dict(x=(-2.5, 0, 0.5), fun=-6.5, new_gradient=(0, -3, 0), size=1.732)
    assert only_mistake(run, lines).name == "norm"


def test_the_last_of_several_wrong_trials_is_copied_to_the_new_point():
    # The student halves the point (4, −10) itself, and not the move to it.
    f = "x1^2 + 3x2^2 - 2x1*x2 - x1 + 3x2"
    run = nm.gradient_descent(f, (-1, 1), line_search="armijo", mu=0.1, max_iter=1)
    trials = {f"trial_{i + 1}": (4 / 2**i, -10 / 2**i) for i in range(4)}
    lines = dict(gradient=(-5, 11), direction=(5, -11), slope=-146, alpha=0.125, x=(0.5, -1.25))
    assert only_mistake(run, lines | trials).name == "trial_2"


def test_new_axes_at_right_angles_that_are_left_unscaled():
    # The moves are (3, 4). Then u₂ = (0, 4) − 3.2·(0.6, 0.8).
    run = nm.rosenbrock_method("(x1 - 3)^2 + (x2 - 4)^2", (0, 0), step=(3, 4), max_iter=2)
    lines = dict(operation="rotate", directions=[(3, 4), (-1.92, 1.44)])
    assert "not scaled to length 1" in only_mistake(run, dict(x=(3, 4)), lines).slip


def test_a_slip_that_lands_on_the_origin_is_followed_through():
    # After a sweep with no gain both steps are −1. The first probe should be (0, 1).
    run = nm.rosenbrock_method("x1^4 + 3x2^2 + x1*x2", (1, 1), step=2, max_iter=3)
    first = dict(probe_1=(3, 1), after_1=(1, 1), probe_2=(1, 3), x=(1, 1), lengths=(-1, -1))
    second = dict(probe_1=(0, 0), f_probe_1=0, after_1=(0, 0), length_1=-3, move_1=-1)
    second |= dict(f_after_1=0, probe_2=(0, -1), f_probe_2=3, length_2=0.5, x=(0, 0), size=3)
    third = dict(probe_1=(-3, 0), f_probe_1=81, probe_2=(0, 0.5), f_probe_2=0.75)
    third |= dict(length_1=1.5, length_2=-0.25, size=1.5)
    assert only_mistake(run, first, second, third).name == "probe_1"


def test_a_wrong_value_decides_a_later_iteration_as_it_should():
    # f(2.4721) is −0.475. Taken as −4.08, it beats the −0.926 at 2.7639.
    run = nm.golden_section("x^3 - 2x^2 - 5x + 9", (2, 4), max_iter=3)
    first = dict(inner=(2.7639, 3.2361), interval=(2, 3.2361), f_new=-4.08)
    second = dict(inner=(2.4721, 2.7639), interval=(2, 2.7639), f_new=-0.9264)
    third = dict(inner=(2.2918, 2.4721), interval=(2.2918, 2.7639), f_new=-0.0225)
    assert only_mistake(run, first, second, third).name == "f_new"


def test_a_wrong_simplex_is_carried_on_with_its_hidden_digits():
    # With q = 0.5176 and p = 1.2247, the second reflection is (−1.5176, 1.7753).
    run = nm.spendley("2(x1 + 1)^2 + 2(x2 + 1)^2", (-1, 3), max_iter=2)
    first = dict(start_vertices=[(-1, 3), (0.22, 3.52), (-0.48, 4.22)], reflect=(-0.29, 2.29))
    second = dict(reflect=(-1.52, 1.78), fun=15.94)
    assert only_mistake(run, first, second).name == "start_vertices"
    assert len(nm.check(run, first, second | dict(fun=15.4)).mistakes) == 2


def test_the_reciprocal_of_a_maximised_function():
    run = nm.golden_section("2x*exp(-x/4)", (2, 8), maximize=True, max_iter=1)
    inner = np.array([4.2918, 5.7082])
    values = np.round(np.exp(inner / 4) / (2 * inner), 4)
    assert only_mistake(run, dict(inner=inner, g=values)).title == "You minimised 1/F"


def test_the_new_simplex_is_sorted_by_the_values_written_for_a_shrink():
    # f is 4, 6 and 36 at the start. At the shrunk vertices it is 1 and 12.25, and here 5 for the 1.
    run = nm.nelder_mead("max((x1 - 4)^2, 2|x1 + x2 - 4|)", [(3, 3), (3, -2), (-2, -4)], max_iter=1)
    lines = dict(operation="shrink", f_shrink=(5, 12.25), simplex=[(3, 3), (3, 0.5), (0.5, -0.5)])
    feedback = nm.check(run, lines | dict(values=(4, 5, 12.25), fun=4))
    assert [answer.outcome for answer in feedback.answers] == ["right", "wrong", *3 * ["follows"]]
