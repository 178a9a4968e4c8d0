"""`nm.check` on problems that no sheet has. The wrong working here is worked out by hand or by
plain NumPy, never by the rivals that the engine makes."""

# ruff: noqa: C408
import json
import re
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from by_hand import SETTINGS, drawn_run, recorded

import nmlib as nm
from benchmarks import diagnosis
from nmlib.working.fair import unfair
from nmlib.working.lessons import SECTIONS
from nmlib.working.marking import mark
from nmlib.working.records import Marking, joined
from nmlib.working.runs import working_of

ROOT = Path(__file__).parents[2]
EXERCISE = nm.nelder_mead("|x1*x2| + x2^2", [(-1, 1), (1, 0), (-1, -1)], max_iter=2)
BOWL = nm.gradient_descent("x1^2 + 4x2^2 - 8x1 - 16x2", (0, 0), max_iter=2)
VALLEY = "2x1^2 + 3x2^2 + 2x1*x2 - 7x1 + 5x2"
TRIANGLE = [(3, 1), (5, 2), (2, 4)]  # on VALLEY: 11, 57 and 78


def outcomes(feedback):
    return [answer.outcome for answer in feedback.answers]


def handed_in(run, decimals=12):
    working = working_of(run)
    return [
        {
            key: value if value is None or isinstance(value, str) else np.round(value, decimals)
            for key, value in recorded(step, working).items()
        }
        for step in run.steps
    ]


@pytest.mark.parametrize("setting", SETTINGS)
def test_every_method_is_marked_on_new_problems(setting):
    for seed in range(6):
        run = drawn_run(setting, seed)
        for decimals in (12, 2):
            assert set(outcomes(nm.check(run, *handed_in(run, decimals)))) <= {"right", "blank"}
    run = drawn_run(setting, 0)
    first, second = handed_in(run)
    feedback = nm.check(run, first, {"x": second["x"] + (0.737, -1.193)})
    [wrong] = feedback.mistakes
    assert (wrong.name, wrong.iteration, wrong.slip, feedback.ok) == ("x", 2, None, False)
    assert wrong.expected == pytest.approx(second["x"], abs=1e-4)


def test_scipys_second_step_is_named_from_the_simplex_alone():
    feedback = nm.check(
        EXERCISE,
        dict(size=2.24, centroid=(0, 0.5), operation="contract inside", reflect=(1, 2)),
        dict(simplex=[(1, 0), (-0.5, -0.25), (-0.375, 0.4375)], size=1.52),
    )
    assert [(a.name, a.iteration, a.outcome) for a in feedback.answers] == [
        ("centroid", 1, "right"), ("reflect", 1, "right"), ("operation", 1, "right"),
        ("size", 1, "right"), ("simplex", 2, "wrong"), ("size", 2, "follows"),
    ]  # fmt: skip
    assert re.search("contraction.*Minho.*second worst.*SciPy", feedback.mistakes[0].slip)


def test_the_slides_rounded_working_is_right():
    first = dict(gradient="-8; -16", alpha=Fraction(5, 34), x=(1.18, 2.35))
    second = dict(gradient=(-5.64, 2.8), g="63.17α² − 39.65α − 23.56", alpha="0,3138")
    assert outcomes(nm.check(BOWL, first, second)) == ["right"] * 6
    assert outcomes(nm.check(BOWL, first, second | {"alpha": 0.33}))[-1] == "wrong"


def descent(slope, step=lambda x, g: x - 0.1 * g):
    x, working = np.array([3.0, 2.0]), []
    for _ in range(2):
        g = np.array(slope(*x))
        x = step(x, g)
        working.append(dict(gradient=g.round(4), x=x.round(4)))
    return working


def true_slope(a, b):
    return 4 * a + 2 * b - 7, 6 * b + 2 * a + 5


FIXED = nm.gradient_descent(VALLEY, (3, 2), alpha=0.1, max_iter=2)
MISUNDERSTANDINGS = {
    "without its factor": (FIXED, descent(lambda a, b: (2 * a + 2 * b - 7, 3 * b + 2 * a + 5))),
    "mixed term": (FIXED, descent(lambda a, b: (4 * a - 7, 6 * b + 5))),
    "uphill": (FIXED, descent(true_slope, lambda x, g: x + 0.1 * g)),
    "applied a factor twice": (FIXED, descent(true_slope, lambda x, g: x - 0.01 * g)),
    "gradient of the start": (FIXED, descent(lambda a, b: true_slope(3, 2))),
    "chain rule": (
        nm.gradient_descent("(3x1 - 1)^2 + sin(2x2)", (3, 2), alpha=0.1, max_iter=2),
        descent(lambda a, b: (2 * (3 * a - 1), np.cos(2 * b))),
    ),
    "never negated": (
        nm.gradient_descent(f"-({VALLEY})", (3, 2), alpha=0.1, max_iter=2, maximize=True),
        descent(lambda a, b: -np.array(true_slope(a, b))),
    ),
    "included the worst": (
        nm.nelder_mead(VALLEY, TRIANGLE, max_iter=1),
        [dict(centroid=(3.33, 2.33), reflect=(4.67, 0.67))],
    ),
    "old directions": (
        nm.powell(VALLEY, (3, 2), rules="basic", max_iter=2),
        [dict(x=(1.0472, -0.6761)), dict(after_1=(2.0881, -0.6761), after_2=(2.0881, -1.5294))],
    ),
    "middle term": (  # (2 − 2α)²/2 + 3(1 − 6α)² as 2 + 2α² + 3 + 108α²
        nm.gradient_descent("(x1 - 1)^2/2 + 3x2^2", (3, 1), max_iter=1),
        [dict(g=(110, 0, 5))],
    ),
    "bars": (EXERCISE, [dict(start_values=(0, 0, 2))]),
    "worst vertex in the centroid.*Also.*usual factors|usual factors.*Also.*worst vertex": (
        nm.nelder_mead(VALLEY, TRIANGLE, alpha=1.7, max_iter=1),
        [dict(reflect=(4.6667, 0.6667))],
    ),
    "never tried −λ": (
        nm.hooke_jeeves(VALLEY, (3, 2), max_iter=1),
        [dict(after_1=(3, 2), after_2=(3, 2), operation="reduce step")],
    ),
    "did not reverse": (
        nm.rosenbrock_method(VALLEY, (0, 2), max_iter=2),
        [dict(x=(1, 2), lengths=(3, 0.5)), dict(x=(1, 2), lengths=(1.5, 0.25))],
    ),
    "same old point": (
        nm.gauss_seidel(VALLEY, (3, 2), max_iter=2),
        [dict(x=(0.75, -1.8333)), dict(x=(2.6667, -1.0833))],
    ),
    "oldest": (
        nm.powell(VALLEY, (3, 2), rules="basic", max_iter=1),
        [dict(move=(-2.25, -3.0833), directions=[(1, 0), (-2.25, -3.0833)])],
    ),
    "first iteration": (
        nm.gradient_descent(VALLEY, (3, 2), alpha=0.1, max_iter=3),
        [
            dict(gradient=true_slope(*x), direction=(-9, -23))
            for x in [(3, 2), (2.1, -0.3), (1.2, -2.6)]
        ],
    ),
    "constant out of exp": (
        nm.dsc_1d("exp(x/2) - 3x", 1, max_iter=1),
        [dict(f_x=np.e / 2 - 3, f_ahead=np.e**2 / 2 - 6)],
    ),
    "lost the minus sign in cos.*same numbers": (  # two rivals that no start tells apart
        nm.gradient_descent("x1^2 + 2x2^2 + 6cos(x1)", (1, 1.5), alpha=0.1, max_iter=1),
        [dict(gradient=(2 + 6 * np.sin(1), 6))],
    ),
    "lowest of the three points": (  # a wrong vertex would be refused, and lead here too
        nm.dsc("3x1^2 + 2x1*x2 + 3x2^2 + 3x1 - x2", (4, -1), max_iter=1),
        [dict(after_1=(-1, -1), after_2=(-1, 0), x=(-1, 0))],
    ),
    "each first vertex on the one before": (
        nm.nelder_mead(VALLEY, (3, 2), step=0.5, rules="coppe", extra_vertices=1, max_iter=1),
        [dict(start_vertices=[(3, 2), (3.5, 2), (3.5, 2.5), (2.5, 2)])],
    ),
    "digits have changed places": (BOWL, [dict(g=(1088, -230, 0))]),
    "wrong sign": (BOWL, [dict(x=(1.1765, -2.3529))]),
    "rounded too far": (EXERCISE, [dict(size=2.2)]),
}


@pytest.mark.parametrize("name", MISUNDERSTANDINGS)
def test_a_misunderstanding_is_named_and_charged_once(name):
    run, working = MISUNDERSTANDINGS[name]
    [mistake] = nm.check(run, *working).mistakes
    assert re.search(name, mistake.slip)
    assert mistake.serious == (name == "never negated")


def test_a_mistake_that_shows_only_an_iteration_later_is_named():
    run = nm.golden_section("x^2 - 30ln(x)", (1, 8), max_iter=2)
    [mistake] = nm.check(run, {}, dict(interval=(3.163, 5.326))).mistakes  # 3.163 = (1 + 5.326)/2
    assert mistake.slip.startswith("You put the new point in the middle")


def test_a_polynomial_may_leave_out_powers_that_vanish():
    run = nm.gauss_seidel("x1^4 + 4x2^2", (0, 2), max_iter=1)
    assert nm.check(run, dict(g_2=(4, 16, 16), t_2=-2)).ok
    assert not nm.check(run, dict(g_2=(4, 16, 15))).ok


def test_an_unwritten_bracket_may_stop_at_an_equal_value_or_pass_it():
    run = nm.dsc("(x1 - 5)^2 + x2^2", (0, 1), max_iter=1)  # g(3) = g(7)
    assert [nm.check(run, dict(midpoint_1=t)).ok for t in (5, 11, 9)] == [True, True, False]


def test_the_sign_of_a_maximums_values_is_not_misread_after_a_mistake():
    run = nm.gradient_descent(
        "-x1^2 - 3x2^2", (2, 1), line_search="armijo", mu=0.25, maximize=True, max_iter=1
    )
    raised = dict(f_x=7, slope=-52, bound_1=7 + 13, bound_2=7 + 6.5)
    [mistake] = nm.check(run, raised).mistakes
    assert mistake.slip.startswith("You subtracted μα∇fᵀd")


def test_a_fixed_step_is_rounded_only_if_its_decimals_do_not_end():
    def is_right(alpha, used):
        run = nm.gradient_descent("x1^2 + 4x2^2", (10, 5), alpha=alpha, max_iter=1)
        return nm.check(run, dict(x=(10 - 20 * used, 5 - 40 * used))).ok

    assert is_right(0.025, 0.025) and is_right(1 / 6, 0.17)
    assert not is_right(0.025, 0.02) and not is_right(0.0123, 0.011)


def test_a_step_of_nothing_is_not_called_rounding():
    run = nm.gauss_seidel("x1^2 + 2x2^2 + 2x1*x2 + 3x1 + 2x2", (-3, 1), max_iter=2)
    forwards_only = dict(after_1=(-2.5, 1), g_2=(2, 1, -2.25), t_2=0, x=(-2.5, 1))
    [mistake] = nm.check(run, forwards_only, forwards_only).mistakes
    assert "round" not in (mistake.slip or "")


def test_a_round_last_point_that_many_mistakes_give_has_no_name():
    f, options = "2x1^2 + 3x2^2 + x1*x2 - 3x1", dict(alpha=2, max_iter=3)
    [mistake] = nm.check(
        nm.rosenbrock_method(f, (-1, -1), **options), {}, {}, dict(x=(0, 0))
    ).mistakes
    assert mistake.slip is None


def test_a_misunderstood_line_that_is_wrong_again_in_another_way_is_charged_once():
    run = nm.golden_section("x^2 - 9x + 4", (1, 9), max_iter=2)
    first = dict(inner=(3.06, 4.94), interval=(3.06, 9))  # 0.382 and 0.618 of 8
    feedback = nm.check(run, first, dict(inner=(3.9, 4.94), interval=(3.9, 9)))
    [mistake] = feedback.mistakes
    assert "without adding a" in mistake.slip
    assert [(a.repeats, a.slip) for a in feedback.answers[2:]] == [(True, None), (False, None)]


def test_one_yes_or_no_names_nothing_but_a_tie():
    [mistake] = nm.check(FIXED, dict(stop=True)).mistakes
    assert mistake.slip is None
    run = nm.hooke_jeeves(VALLEY, (3, 2), step=0.5, eps=0.5)
    assert "although size = ε" in nm.check(run, dict(size=0.5, stop=False)).mistakes[0].slip


def test_a_projection_may_be_its_length_or_the_vector():
    run = nm.rosenbrock_method("(x - 1)^2 + |y + 1|", (-1, -2), alpha=2, max_iter=2)  # s = (1, 1)
    given = (0.71, (0.5, 0.5), (0.5, 1))
    assert [nm.check(run, {}, dict(projection_2=p)).ok for p in given] == [True, True, False]


def test_values_beyond_floats_are_marked_and_drawn():
    run = nm.gradient_descent("1e200 x1^2 + x2^2", (1, 1), max_iter=1)
    feedback = nm.check(run, dict(gradient=(2, 3), norm=1e200, g=(1, 2, 3), x=(1, 3)))
    assert outcomes(feedback) == ["wrong", "unreadable", "wrong", "wrong"]
    assert "<svg" in feedback._repr_html_()


def test_two_misunderstandings_are_named_apart():
    working = descent(lambda a, b: (4 * a - 7, 6 * b + 5), lambda x, g: x + 0.1 * g)
    first, second = nm.check(FIXED, *working).mistakes
    assert "mixed term" in first.slip
    assert "uphill" in second.slip


def test_a_misunderstanding_with_no_name_is_charged_once_however_far_off():
    working = descent(true_slope, lambda x, g: 40 * np.cos(x) - g**2)
    feedback = nm.check(FIXED, *working)
    assert outcomes(feedback) == ["right", "wrong", "follows", "follows"]
    assert [answer.slip for answer in feedback.answers] == [None] * 4


def test_a_slip_in_an_unwritten_line_is_traced_and_charged_once():
    c, worst = np.array([4.3, 1.2]), np.array(TRIANGLE[2])  # the centroid is (4, 1.5)
    r = 2 * c - worst
    run = nm.nelder_mead("(x1 - 9)^2 + (x2 + 4)^2", TRIANGLE, max_iter=1)
    [mistake] = nm.check(run, dict(reflect=r, expand=c + 2 * (r - c))).mistakes
    assert "(4.3, 1.2) for the centroid" in mistake.detail


def test_random_numbers_get_no_name_and_earn_nothing():
    random = np.random.default_rng(1)
    for setting in ("gradient", "minho", "pattern", "rosenbrock"):
        run = drawn_run(setting, 0)
        working = [
            {
                key: random.uniform(-9, 9, np.shape(value)).round(2)
                for key, value in iteration.items()
                if not isinstance(value, str | None)
            }
            for iteration in handed_in(run)
        ]
        answers = nm.check(run, *working).answers
        assert {(answer.outcome, answer.slip) for answer in answers} == {("wrong", None)}


def test_nothing_follows_from_zeros():
    zeros = dict(gradient=(0, 0), norm=0, direction=(0, 0), x=(3, 2))
    assert set(outcomes(nm.check(FIXED, zeros))) == {"wrong"}


def test_a_maximum_may_be_worked_with_either_sign_unless_it_is_for_marks():
    run = nm.nelder_mead("-|x1*x2| - x2^2", EXERCISE.start, maximize=True, max_iter=1)
    for sign in (1, -1):
        assert nm.check(run, dict(f_reflect=6 * sign, values=sign * np.array([0, 0.19, 2]))).ok
    assert not nm.check(run, dict(f_reflect=6, values=(0, -0.19, -2))).ok
    asked = {"fr": ("f_reflect", 1), "fS": ("values", 1)}
    marking = mark(working_of(run), asked, {"fr": -6, "fS": [0, -0.19, -2]}, strict=True)
    assert outcomes(marking) == ["wrong", "follows"]
    assert "values of F" in marking.answers[0].slip


def test_climbing_rightly_with_the_gradients_of_f_is_not_taken_for_minimising():
    run = nm.gradient_descent(f"-({VALLEY})", (3, 2), alpha=0.1, max_iter=2, maximize=True)
    rows = list(enumerate(descent(true_slope), 1))
    answers = {("x", k): row["x"].tolist() for k, row in rows}
    answers |= {("gradient", k): (-row["gradient"]).tolist() for k, row in rows}
    [mistake] = mark(working_of(run), {p: p for p in answers}, answers, strict=True).mistakes
    assert "moved rightly" in mistake.slip


def test_working_that_shows_its_result_is_not_offered_as_the_students_own():
    run = nm.golden_section("x^2 - 3x", (0, 5), max_iter=1)
    given = dict(inner=(1.91, 3.09), g=(-2.08, 0.28), interval=(1.91, 5))
    [mistake] = nm.check(run, given).mistakes
    assert mistake.worked.endswith("(0, 3.09)")
    assert not mistake.own


def test_the_working_of_another_problem_earns_no_marks_for_following_on():
    run = nm.dsc_1d("x^3 + 10x^2 - 121x", 1, max_iter=2)
    theirs = working_of(nm.dsc_1d("x^3 + 8x^2 - 108x", 7, max_iter=2)).values()
    places = [(key, k) for k in (1, 2) for key in ("bracket", "three", "g", "size", "vertex")]
    answers = {place: np.asarray(theirs[place]).tolist() for place in places}
    marking = mark(working_of(run), {p: p for p in places}, answers, strict=True)
    assert "follows" not in outcomes(marking)


def test_other_right_forms():
    powell = nm.powell(VALLEY, (3, 2), rules="basic", max_iter=1)
    assert nm.check(powell, dict(directions=[(0, -1), (0.59, 0.81)])).ok
    assert not nm.check(powell, dict(directions=[(0, 1), (0.81, 0.59)])).ok
    dsc = nm.dsc("(x1 + 5)^2 + x2^2", (0, 1), max_iter=1)
    assert nm.check(dsc, dict(bracket_1=(-3, -7, -15))).ok  # g(−3) = g(−7), which is no rise
    assert not nm.check(dsc, dict(bracket_1=(-7, -15, -31))).ok
    assert nm.check(dsc, dict(bracket_1=(-1, -3, -7), three_1=(-3, -5, -7), g_1=(5, 1, 5))).ok
    steep = nm.gradient_descent("617x1^2", 1.01, alpha=1e-4, max_iter=1)
    assert [nm.check(steep, dict(gradient=g)).ok for g in (1250, 1240, 1230)] == [True, True, False]


def test_a_guess_earns_marks_only_with_the_values_that_decide_it():
    asked = {"fr": ("f_reflect", 1), "op": ("operation", 1)}
    for answers, wanted in (({}, "blank"), ({"fr": 6}, "right")):
        marking = mark(working_of(EXERCISE), asked, answers | {"op": "inside"}, strict=True)
        assert outcomes(marking) == [wanted] * 2


def test_blank_unreadable_and_needless_answers():
    given = dict(centroid=..., reflect="up", f_reflect=(6, 0), expand=None, shrink=[(0, 0), (1, 1)])
    feedback = nm.check(EXERCISE, given)
    assert outcomes(feedback) == ["blank", "unreadable", "unreadable", "right", "wrong"]
    assert "0,5" in feedback.answers[2].detail


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((EXERCISE, dict(centriod=1)), "Did you mean centroid.*simplex, values"),
        ((EXERCISE,), "(?s)keys of this method are.*centroid"),
        ((EXERCISE, [dict(x=1)]), "must be a dict"),
        ((nm.spendley(VALLEY, (0, 0)), {}, dict(start_vertices=1)), "first iteration"),
        ((EXERCISE, dict(xr=1, reflect=2)), "twice"),
        ((EXERCISE, {}, {}, dict(x=(1, 0))), "only 2.*max_iter=3"),
        (("x1^2", {}), "run must be"),
    ],
)
def test_a_bad_call_says_what_is_wrong(arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        nm.check(*arguments)


def test_a_python_function_and_a_method_of_ones_own():
    run = nm.gradient_descent(lambda x: x[0] ** 2 + 4 * x[1] ** 2, (4, 1), max_iter=1)
    assert nm.check(run, dict(gradient=(8, 8), alpha=0.2, x=(2.4, -0.6))).ok

    @nm.method
    def halve(f, x):
        while True:
            x = x / 2
            yield x

    run = halve("x1^2", 8, max_iter=2)
    assert outcomes(nm.check(run, dict(x=4, fun=16), dict(x=3, fun=9)))[1:] == [
        "right",
        "wrong",
        "follows",
    ]


def test_records_survive_json_and_join():
    run, working = MISUNDERSTANDINGS["mixed term"]
    feedback = nm.check(run, *working)
    stored = json.dumps(feedback.to_json(), allow_nan=False)
    assert Marking.from_json(json.loads(stored)).answers == feedback.answers
    assert len(joined([feedback, feedback]).mistakes) == 1


def test_fairness():
    assert unfair(nm.nelder_mead(VALLEY, TRIANGLE, max_iter=2), 2, denominator=8) == []
    assert "tie" in unfair(EXERCISE, 2)[0]  # f is 2 at two of the first vertices
    assert "friendly" in unfair(BOWL, 1, denominator=8)[0]
    assert "ends after 2" in unfair(BOWL, 3)[0]


def test_every_topic_has_a_section_that_exists():
    for notebook, heading in SECTIONS.values():
        cells = json.loads((ROOT / "notebooks" / f"{notebook}.ipynb").read_bytes())["cells"]
        text = "\n".join("".join(c["source"]) for c in cells if c["cell_type"] == "markdown")
        assert re.search(rf"^#+ {re.escape(heading)}$", text, re.MULTILINE), (notebook, heading)
    for setting in SETTINGS:
        lines = working_of(drawn_run(setting, 0)).lines.values()
        assert {line.topic for line in lines} <= SECTIONS.keys()


def test_the_manual_lists_every_key():
    manual = (ROOT / "docs" / "checking.md").read_text(encoding="utf-8")
    for setting in SETTINGS:
        for key in working_of(drawn_run(setting, 0)).keys(1):
            stem = re.sub(r"^f_|_(\d|move)$", "", key)
            assert re.search(rf"`(f_)?{stem}(_i|_move)?`", manual), (setting, key)


def test_the_benchmark_counts_named_misnamed_and_charged_once(tmp_path, capsys):
    case = dict(method="gauss_seidel", f=VALLEY, start=[3, 2], kind="concept", what="Jacobi")
    case |= dict(iterations=[dict(x=[0.75, -1.8333])], first=[1, "x"], mistakes=1)
    [slip] = diagnosis.measure(case)[1]
    cases = [case | {"verdicts": {slip: verdict}} for verdict in (True, True, False)] + [case]
    (tmp_path / "cases.json").write_text(json.dumps(cases))
    diagnosis.main(tmp_path / "cases.json")
    row = "| concept | 4 | 4 (100%) | 3 (75%) | 0 (0%) | 1 (25%) | 1 (25%) | 4 (100%) | 0 (0%) |"
    assert row in capsys.readouterr().out


def test_a_tie_between_values_that_are_not_round_is_still_a_tie():
    # f(−0.5, −2) = f(−0.5, −1.5) = √e − 2, so the second probe is no gain.
    run = nm.hooke_jeeves("exp(-x1) + 4x1^2 + x2^2 - x1*x2 + 3x2", (-1, -2), step=0.5, max_iter=1)
    probes = dict(after_1=(-0.5, -2), f_after_1=-0.351, plus_2=(-0.5, -1.5), f_plus_2=-0.351)
    assert nm.check(run, probes | dict(after_2=(-0.5, -2))).ok
    [mistake] = nm.check(run, probes | dict(after_2=(-0.5, -1.5))).mistakes
    assert mistake.name == "after_2" and "tie" in mistake.slip


def test_armijo_begun_from_the_last_step_is_one_mistake_in_all_its_lines():
    # From (3, 1) the step 1/4 leads to (1.5, −0.5), where d = (−3, 3) and ∇fᵀd = −18.
    run = nm.gradient_descent("x1^2 + 3x2^2", (3, 1), line_search="armijo", mu=0.3, max_iter=2)
    second = dict(trial_1=(0.75, 0.25), f_trial_1=0.75, bound_1=1.65, alpha=0.25, x=(0.75, 0.25))
    [mistake] = nm.check(run, dict(alpha=0.25, x=(1.5, -0.5)), second).mistakes
    assert "last iteration's α" in mistake.slip


def test_whoever_wrote_a_contraction_is_not_told_to_try_one():
    run = nm.nelder_mead(
        "(x1 + 2)^2 + 4(x1 - 2x2)^2", [(-2, -1), (-1, -2), (0, 2)], rules="standard", max_iter=1
    )
    tried = dict(reflect=(-3, -5), contract_inside=(-0.75, 0.25), f_contract_inside=7.81)
    [mistake] = nm.check(run, tried | dict(operation="shrink")).mistakes
    assert "beat the worst vertex if inside" in mistake.slip


def test_a_wrong_value_of_f_that_is_used_again_is_charged_once():
    run = nm.dsc_1d("(x - 7)^2 + 0.1x^3", 0, max_iter=1)  # f(5) is 16.5
    working = dict(midpoint=5, f_midpoint=17.5, three=(3, 5, 7), g=(18.7, 17.5, 34.3), x=4.1333)
    answers = nm.check(run, working | dict(f_ahead=36.1, f_double_1=18.7)).answers
    assert [answer.outcome for answer in answers[3:]] == ["wrong", "right", "follows", "follows"]
    assert not any(answer.repeats for answer in answers)


def test_a_wrong_value_may_be_carried_on_with_more_digits_than_are_written():
    run = nm.gradient_descent("10x1^2 + x2^2", (3, 1), alpha=0.01, max_iter=1)
    # The new point is (2.4, 0.98). With 2.174 for 2.4, f is 48.22; with 2.17, it is 48.05.
    assert len(nm.check(run, dict(x=(2.17, 0.98), fun=48.22)).mistakes) == 1
    assert len(nm.check(run, dict(x=(2.17, 0.98), fun=49.5)).mistakes) == 2
