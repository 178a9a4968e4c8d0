"""What is said where the numbers allow several causes, and what is charged where lines are left
out. The wrong working is worked out by hand, except where problems are drawn.
"""

# ruff: noqa: C408
import re

import numpy as np
import pytest
from by_hand import SETTINGS, drawn_run

import nmlib as nm
from nmlib.working.description import Values
from nmlib.working.marking import mark
from nmlib.working.numbers import is_numeric
from nmlib.working.runs import working_of

VALLEY = "2x1^2 + 3x2^2 + 2x1*x2 - 7x1 + 5x2"


def outcomes(feedback):
    return [answer.outcome for answer in feedback.answers]


def test_a_rarer_cause_of_the_same_numbers_is_offered_too():
    # f is 14, 20 and 28 at the vertices, and 14 again at the reflected point.
    run = nm.nelder_mead("3x1^2 + 3x2^2 - 2x1*x2 + x1 + x2", [(1, 2), (2, 2), (1, 3)], max_iter=1)
    [mistake] = nm.check(run, dict(reflect=(2, 1), f_reflect=14, expand=(2.5, 0))).mistakes
    assert mistake.title == "You let a tie pass"
    assert "Or else you tried an expansion although" in mistake.slip


def test_one_round_number_may_be_arithmetic_but_two_are_not():
    def slip(best, centroid):
        run = nm.nelder_mead("x1^2 + x2^2", [best, (-3, -3), (5, 9)], max_iter=1)
        return nm.check(run, dict(centroid=centroid, f_reflect=...)).mistakes[0].slip

    assert "did not divide" in slip((3, 2), (0, -1)) and "arithmetic" in slip((3, 2), (0, -1))
    assert "did not divide" in slip((1, 2), (-2, -1)) and "arithmetic" not in slip((1, 2), (-2, -1))


def test_the_line_that_would_tell_causes_apart_is_asked_for_and_does_so():
    run = nm.hooke_jeeves("(x1 - 3)^2 + (x2 + 4)^2", (0, 0), max_iter=1)
    feedback = nm.check(run, dict(x=(1, 0), fun=20))  # x is (1, −1)
    assert feedback.mistakes[0].slip is None
    assert "Add minus_2 in iteration 1 to your working" in repr(feedback)
    [mistake] = nm.check(run, dict(minus_2=None, x=(1, 0), fun=20)).mistakes
    assert "never tried −λ" in mistake.slip


def test_a_first_simplex_that_is_wrong_and_unwritten_is_charged_once():
    # The student drew (3, 2), (4, 2), (3.5, 3), whose values are 31, 42 and 63.
    run = nm.spendley(VALLEY, (3, 2), max_iter=1)
    simplex = [(3.5, 1), (3, 2), (4, 2)]
    feedback = nm.check(
        run, dict(centroid=(3.5, 2), reflect=(3.5, 1), f_reflect=15, simplex=simplex)
    )
    assert [answer.name for answer in feedback.mistakes] == ["centroid"]
    assert "steps that you did not write" in repr(feedback)


def test_results_alone_get_the_benefit_of_the_doubt_only_if_they_show_work():
    run = nm.gradient_descent("2x1^2 + 4x2^2 + x1*x2 - x2", (0, -1), line_search="armijo")
    fifths = [(0.2, 0.8), (-0.12, -0.32), (0.04, 0.416)]  # α = 1/5 each time, and f falls
    invented = [(2.2, 1.8), (-3.12, -2.32), (4.04, 3.41)]
    for points, wanted in ((fifths, "follows"), (invented, "wrong")):
        assert outcomes(nm.check(run, *(dict(x=x) for x in points))) == ["wrong", wanted, wanted]


def test_a_flaw_in_the_second_differentiation_is_named():
    run = nm.newton("x1^4 + x1*x2 + 3x2^2", (3, 1), max_iter=1)
    [mistake] = nm.check(run, dict(gradient=(109, 9), hessian=[(36, 1), (1, 6)])).mistakes
    assert mistake.slip.startswith("For the Hessian, you differentiated a power without its factor")


def test_a_general_change_names_what_no_description_lists():
    # The worst vertex is (8.3, −4.2, 6.1), so c − W is (−5.3, 6.2, −5.1).
    simplex = [(3, 1, 0), (5, 2, 1), (1, 3, 2), (8.3, -4.2, 6.1)]
    run = nm.nelder_mead("x1^2 + x2^2 + x3^2", simplex, max_iter=1)
    [mistake] = nm.check(run, dict(centroid=(3, 2, 1), reflect=(8.3, 8.2, 6.1))).mistakes
    assert "dropped the signs of a difference" in mistake.slip


def test_a_step_written_as_a_distance_is_carried_on_as_one_after_a_mistake():
    # After the slip the move is (−3, −4), of length 5, and f is lowest 1 further along it.
    run = nm.powell("(x1 - 0.2)^2 + (x2 + 1.4)^2", (3, 4), rules="basic", max_iter=1)
    feedback = nm.check(run, dict(after_2=(0, 0), move=(-3, -4), t_move=1, x=(-0.6, -0.8)))
    assert outcomes(feedback) == ["wrong", "follows", "follows", "follows"]
    assert not any(answer.repeats or answer.detail for answer in feedback.answers[1:])
    whole = nm.check(run, dict(after_2=(0, 0), move=(-3, -4), t_move=1, x=(-3, -4)))
    assert whole.answers[-1].outcome == "wrong"


def test_a_maximum_never_negated_is_named_although_its_search_has_no_end():
    # F falls without end to the right of 3, so the student gave up at 10. Its maximum is at 2.
    run = nm.dsc_1d("12x - x^3", 3, maximize=True, max_iter=1)
    asked = {key: (key, 1) for key in ("bracket", "midpoint", "three", "g")}
    working = dict(bracket=[4, 6, 10], midpoint=8, three=[6, 8, 10], g=[-144, -416, -880])
    [mistake] = mark(working_of(run), asked, working, strict=True).mistakes
    assert mistake.serious and "never negated" in mistake.slip
    invented = working | dict(midpoint=5.3, three=[1.2, 4.4, 7.9], g=[3.1, -8.2, 5.5])
    assert not any(a.slip for a in mark(working_of(run), asked, invented, strict=True).answers)


def test_a_guess_at_the_last_point_has_no_name_though_a_rare_rival_comes_near():
    run = nm.gradient_descent("2x1^2 + 3x2^2 + x1*x2 - 5x1 + 4x2", (3, -2), max_iter=2)
    guesses = [(1.54, x2) for x2 in np.arange(-1.8, -0.1, 0.04).round(2) if abs(x2 + 0.96) > 0.05]
    slips = [nm.check(run, {}, dict(x=x)).mistakes[0].slip for x in guesses]
    assert [slip for slip in slips if slip and "arithmetic" not in slip] == []


def test_marks_are_given_on_doubt_only_for_a_number_that_shows_work():
    # The simplex that the student drew is not the regular one: (3, 2), (4, 2) and (3.5, 3).
    working = working_of(nm.spendley(VALLEY, (3, 2), max_iter=1))
    asked = {key: (key, 1) for key in ("reflect", "f_reflect", "simplex", "values")}
    for simplex, earns in (([[3.5, 1], [3, 2], [4, 2]], True), ([[-9, 4], [7, 7], [8, 9]], False)):
        values = [2 * a * a + 3 * b * b + 2 * a * b - 7 * a + 5 * b for a, b in simplex]
        given = dict(reflect=[3.5, 1], f_reflect=15, simplex=simplex, values=values)
        assert mark(working, asked, given, strict=True).answers[2].earns == earns


def test_a_wrong_step_along_the_total_move_may_be_carried_on_as_a_distance():
    # The total move is (−3, −4), of length 5, and ends at the minimum.
    run = nm.powell("x1^2 + x2^2", (3, 4), rules="basic", max_iter=1)
    for x in ((-1.38, -1.84), (-6.9, -9.2)):
        feedback = nm.check(run, dict(move=(-3, -4), t_move=2.3, x=x))
        assert outcomes(feedback) == ["right", "wrong", "follows"]
        assert not (feedback.answers[-1].repeats or feedback.answers[-1].detail)


def test_whoever_explored_from_the_base_by_mistake_need_not_return_to_it():
    run = nm.hooke_jeeves("(x2 - x1^2)^2 + (1 - x1)^2", (0, -2), step=2, max_iter=2)
    second = dict(origin=(0, 0), found=(0, 0), operation="reduce step", new_length=1)
    assert outcomes(nm.check(run, {}, second)) == ["wrong", "right", "follows", "follows"]


def test_no_misreading_is_named_where_many_would_make_the_same_decisions():
    run = nm.golden_section("6x - x^2", (1, 4), maximize=True, max_iter=3)
    ends, points = (2.1459, 2.8541, 3.2918), (3.2918, 3.5623, 3.7295)  # always to the right
    working = (dict(interval=(a, 4), x=x) for a, x in zip(ends, points, strict=True))
    [mistake] = nm.check(run, *working).mistakes
    assert mistake.slip is None


def test_a_line_that_only_copies_another_shows_the_steps_and_what_to_add():
    run = nm.hooke_jeeves("2x1^2 + x2^2 + x1*x2 - 6x1", (4, 0), rules="lodz", max_iter=1)
    feedback = nm.check(run, dict(found=(3, 1), pattern=(2, 2), x=(3, 1)))
    assert feedback.mistakes[0].telling in ("plus_2 in iteration 1", "minus_2 in iteration 1")
    assert re.search("<details open><summary[^>]*>The steps", feedback._repr_html_())


@pytest.mark.parametrize("setting", SETTINGS)
def test_a_slip_in_any_point_is_charged_once_whichever_lines_are_written(setting):
    random, charged = np.random.default_rng(5), []
    for seed in range(5):
        run = drawn_run(setting, seed)
        working = working_of(run)
        right = working.values()
        points = [
            key
            for key in working.keys(2)
            if getattr(working.lines[key].form, "shape", None) == (working.n,)
            if working.lines[key].form.role == "point" and right.applies((key, 1))
        ]
        slip = str(random.choice(points)), 1
        mine = Values(
            working, keep=lambda p, work, slip=slip: work() + 0.37 if p == slip else work()
        )
        keys = [key for key in working.keys(2) if key in ("x", "fun") or random.random() < 0.5]
        rows = [{key: mine[key, k] for key in keys if mine.applies((key, k))} for k in (1, 2)]
        rows = [{key: np.round(v, 4) if is_numeric(v) else v for key, v in r.items()} for r in rows]
        charged.append(len(nm.check(run, *rows).mistakes))
    assert max(charged) == 1, charged


def test_a_rule_broken_along_one_axis_every_time_is_charged_once_in_homework():
    run = nm.hooke_jeeves("x1^2 + x2^2", (9, 9), max_iter=2)
    # Each step along x₂ is 0.3, for no reason that can be named. The pattern point is (7, 8.4).
    answers = {("after_1", 1): [8, 9], ("after_2", 1): [8, 8.7], ("pattern", 1): [7, 8.4]}
    answers |= {("after_1", 2): [6, 8.4], ("after_2", 2): [6, 8.1]}
    marking = mark(working_of(run), {place: place for place in answers}, answers, strict=True)
    assert [(a.name, a.iteration, a.slip) for a in marking.mistakes] == [("after_2", 1, None)]


def test_dsc_may_go_to_a_wrong_vertex_though_it_is_higher():
    run = nm.dsc("x1^2 + 2x2^2 + x1*x2 - 6.4x1", (0, 1), max_iter=1)  # the vertex is 2.7
    feedback = nm.check(run, dict(three_1=(1, 3, 5), vertex_1=2.3, t_1=2.3, after_1=(2.3, 1)))
    assert outcomes(feedback) == ["right", "wrong", "follows", "follows"]


def test_sorting_and_comparing_by_size_alone_is_one_mistake():
    # f is −3, −7 and −7 at the vertices, and 5 at the reflected point.
    run = nm.nelder_mead("x1^2 + 2x2^2 - 4x1 - 2x1*x2", [(3, 3), (5, 3), (3, 1)], max_iter=1)
    working = dict(start_simplex=[(3, 3), (5, 3), (3, 1)], reflect=(5, 5), operation="reflect")
    [mistake] = nm.check(run, working | dict(simplex=[(3, 3), (5, 5), (5, 3)])).mistakes
    assert "without their signs" in mistake.slip


def test_rivals_that_part_only_by_rounding_are_both_offered():
    # With α = 1, x_r + 2(x_r − x̄) and X₃ + 2(x_r − X₃) are one point, but not from rounded values.
    run = nm.nelder_mead("4x1^2 + 2x2^2 + 2x1 - x2", [(-1, -1), (0.0625, -1.75), (-0.25, -2)])
    lines = dict(centroid=(-0.47, -1.38), reflect=(-0.69, -0.75), expand=(-1.13, 0.5))
    [mistake] = nm.check(run, lines | dict(f_expand=2.81)).mistakes
    assert "from the reflected point" in mistake.slip and "the whole move" in mistake.slip


def test_the_likeliest_causes_come_first_when_a_sentence_is_cut_short():
    run = nm.gradient_descent("x1^2 + x1*x2 + 4x2^2 - 4x1", (-2, 1), line_search="armijo", mu=0.1)
    [mistake] = nm.check(run, dict(x=(-0.25, -0.5))).mistakes  # α = ¼, where ½ passes
    assert "left α" in mistake.slip and "1/16" not in mistake.slip


def test_another_lectures_decisions_and_size_are_one_mistake():
    run = nm.nelder_mead("4|x1*x2| + 2x2^2 + |x1|", [(-3, 0), (0, 2), (-1, 2)], rules="lodz")
    lines = dict(f_reflect=2, f_expand=14.5, operation="reflect", fun=2, size=1.4142)
    [mistake] = nm.check(run, lines).mistakes
    assert "rules throughout, for the size too" in mistake.slip
