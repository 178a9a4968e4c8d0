"""Right working as textbooks lay it out, and wrong working that looks much like it.

The numbers were worked out apart from the library.
"""

# ruff: noqa: C408
import pytest

import nmlib as nm

F, T = "x^2 + 2y^2", [(5, 6), (7, 6), (6, 3)]  # the values are 97, 121 and 54
NELDER = nm.nelder_mead(F, T)  # it reflects to (4, 3), and expands to (2.5, 1.5)
HOOKE = nm.hooke_jeeves(F, (3, 3))
SWEEPS = nm.rosenbrock_method(F, (-1, -3))
TURNS = nm.rosenbrock_method("x^2 + y^2", (-1, -1))  # it rotates in iteration 2
GRADIENT = nm.gradient_descent(F, (2, 1), eps=0.01)
AT_ONCE = nm.gradient_descent("x^2 + y^2", (1, 2), eps=0.01)
DFP = nm.quasi_newton("x1 - x2 + 2x1^2 + 2x1*x2 + x2^2", (0, 0), update="dfp", line_search="exact")
SINGULAR = nm.newton("x1*x2^2 + (2 - x1)^2", (1, 1), eta=1e-4, eps=0.1)
SEARCH = nm.dsc_1d("x^2 - 7x", 0, step=1, eps=0.5)
GOLDEN = nm.golden_section("x^2 - 7x", (0, 5), eps=0.5)
SEIDEL = nm.gauss_seidel("x1^2 + 2x2^2 + x1*x2 - 4x1", (3, 1))
POWELL = nm.powell("x1^2 + 2x2^2 - 4x1 - 2x1*x2", (1, 1), eps=0.01)  # by (3, 1) to (3, 1.5)
FIXED = nm.gradient_descent(F, (2, 1), alpha=0.1)
TWO_CUTS = nm.golden_section("x^2", (-1, 3), eps=2)
UNSORTED = [(6, 3), (5, 6), (2.5, 1.5)]

RIGHT = {
    "sorted when needed": (NELDER, dict(simplex=UNSORTED), dict(centroid=(4.25, 2.25))),
    "sorted in the next row": (
        NELDER,
        dict(simplex=UNSORTED, values=(54, 97, 10.75)),
        dict(start_simplex=[(2.5, 1.5), (6, 3), (5, 6)], sorted_values=(10.75, 54, 97)),
    ),
    "first simplex as given": (NELDER, dict(start_simplex=T, centroid=(5.5, 4.5))),
    "first values sorted": (NELDER, dict(start_values=(54, 97, 121))),
    "first vertices in any order": (
        nm.spendley(F, (0, 0)),
        dict(start_vertices=[(0, 0), (0.259, 0.966), (0.966, 0.259)], start_values=(0, 1.93, 1.07)),
    ),
    "shrunk vertices in any order": (
        nm.nelder_mead("(x^2 - y)^2 + (1 - x)^2", [(-1, -2), (5, 2), (1, 3)]),
        dict(shrink=[(3, 2.5), (0, 0.5)], f_shrink=(46.25, 1.25)),
    ),
    "values that no rule needs": (NELDER, dict(centroid=(5.5, 4.5), f_centroid=70.75)),
    "values at all the trials": (SWEEPS, dict(probe=[(0, -3), (0, -2)], f_probe=(18, 8))),
    "pattern point in the next row": (
        HOOKE,
        dict(found=(2, 2)),
        dict(pattern=(1, 1), found=(0, 0)),
    ),
    "one step twice": (HOOKE, dict(length=(1, 1), pattern=(1, 1), f_pattern=3)),
    "steps used": (SWEEPS, dict(length_1=1, length_2=1, lengths=(3, 3))),
    "moves reset": (TURNS, {}, dict(moves=(0, 0))),
    "no gain, and then a rotation": (TURNS, {}, dict(operation="no gain", axis_1="(1, 1)/√2")),
    "fractions cleared": (TURNS, {}, dict(u_2=(-1, 1))),
    "the projection on v₁": (TURNS, {}, dict(projection_2=0.5, u_2=(-0.5, 0.5))),
    "a shorter direction": (GRADIENT, dict(direction=(-1, -1), alpha="4/3", x="(2, -1)/3")),
    "update at the end of the row": (
        DFP,
        dict(x=(-1, 1), s=(-1, 1), y=(-2, 0), sy=2, inverse_hessian="1/2[[1, -1], [-1, 3]]"),
    ),
    "update in the run's last row": (
        nm.quasi_newton(F, (2, 1), line_search="exact", max_iter=1),
        dict(s=("-4/3", "-4/3"), y=("-8/3", "-16/3")),
    ),
    "test at the top of the row": (
        AT_ONCE,
        dict(gradient=(2, 4), stop=False, x=(0, 0)),
        dict(gradient=0, norm=0, stop=True),
    ),
    "Armijo's trials as α": (
        nm.gradient_descent(F, (2, 1), line_search="armijo"),
        dict(trial_1=1, trial_2=0.5, f_trial_2=2),
    ),
    "ascent for a maximum": (
        nm.newton("-x^2 + 4x", 0, maximize=True),
        dict(gradient=4, hessian=-2, newton_direction=2, newton_slope=8, operation="ascent", x=2),
    ),
    "bracket as an interval": (SEARCH, dict(bracket=(1, 7), three=(1, 3, 5))),
    "interval before the cut": (
        GOLDEN,
        dict(interval=(0, 5), inner=(1.91, 3.09), size=5),
        dict(interval=(1.91, 5), inner=(3.09, 3.82), new=3.82, size=3.09),
    ),
    "inner points by symmetry": (
        nm.golden_section("x^4 + x^2 - 6x", (-2, 5), eps=0.01),
        *(
            dict(inner=pair)
            for pair in [(0.67, 2.33), (-0.34, 0.67), (0.67, 1.32), (0.31, 0.67), (0.67, 0.96)]
        ),
    ),
    "the variable for t": (SEIDEL, dict(g_1="x1^2 - 3x1 + 2", t_1=1.5, after_1=(1.5, 1))),
    "directions used": (POWELL, dict(directions="I"), dict(after_1=(3.8, 1.9))),
    "last search from p₀": (POWELL, dict(g_move="2.5t^2 - 7t - 3", t_move=1.4, x=(3.8, 1.7))),
    "the point at the top of the row": (
        FIXED,
        dict(x=(2, 1), fun=6, gradient=(4, 4)),
        dict(x=(1.6, 0.6), fun=3.28, gradient=(3.2, 2.4)),
        dict(x=(1.28, 0.36)),
    ),
    "the gradient at the new point": (FIXED, dict(x=(1.6, 0.6), gradient=(3.2, 2.4))),
    "a last row that confirms": (
        nm.newton(F, (2, 1)),
        dict(x=(0, 0)),
        dict(gradient=(0, 0), hessian="diag(2, 4)", x=(0, 0), stop=True),
    ),
    "a whole table of intervals": (
        TWO_CUTS,
        dict(interval=(-1, 3), size=4, stop=False),
        dict(interval=(-1, 1.472), size=2.472, stop=False),
        dict(interval=(-1, 0.528), size=1.528, stop=True),
    ),
    "without MATLAB's first row": (
        nm.nelder_mead(F, (1, 2), rules="fminsearch"),
        dict(centroid=(1.025, 2), reflect=(1.05, 1.9), operation="expand"),
    ),
    "a unit direction, unwritten": (GRADIENT, dict(alpha=1.886, x=(0.667, -0.333))),
    "along −e₂": (SEIDEL, dict(g_2=(2, -5.5, -0.25), t_2=1.375, after_2=(1.5, -0.375))),
    "a whole-number move": (POWELL, dict(move=(4, 1), t_move=0.2, x=(3.8, 1.7))),
    "the simplex at the top of the row": (
        NELDER,
        dict(simplex=[(6, 3), (5, 6), (7, 6)], values=(54, 97, 121), reflect=(4, 3)),
        dict(simplex=[(2.5, 1.5), (6, 3), (5, 6)], centroid=(4.25, 2.25)),
    ),
    "the base at the top of the row": (
        HOOKE,
        dict(x=(3, 3), found=(2, 2)),
        dict(x=(2, 2), found=(0, 0)),
    ),
    "probes as coordinates": (HOOKE, dict(plus_1=4, minus_1=2, after_1=2)),
    "both probes": (
        nm.hooke_jeeves(F, (-1, -3)),
        dict(f_plus_1=18, minus_1=(-2, -3), f_minus_1=22, after_1=(0, -3)),
    ),
    "both ways, and the way as a sign": (SEARCH, dict(behind=-1, f_behind=8, direction="+")),
    "directions as columns": (POWELL, dict(directions=[(0, 2), (1, 0.5)])),
    "constant first": (SEIDEL, dict(g_1=(2, 3, 1), t_1=-1.5)),
    "Newton's move subtracted": (
        nm.newton(F, (2, 1), rules="basic"),
        dict(direction=(2, 1), x=(0, 0)),
    ),
    "a row for the start": (SWEEPS, dict(x=(-1, -3), fun=19), dict(probe_1=(0, -3), x=(0, -2))),
    "a rounded unit direction": (
        GRADIENT,
        dict(direction=(-0.71, -0.71), g=(1.5, -5.66, 6), alpha=1.89, x=(0.67, -0.33)),
    ),
    "the move by distance": (POWELL, dict(move=(2, 0.5), g_move=(0.59, -0.97, -7.5), t_move=0.82)),
    "places as points": (
        nm.dsc("3(x1 + 1)^2 + 2(x1 + x2)^2", (2, 3)),
        dict(three_1=[(-3, 3), (-1, 3), (1, 3)], vertex_1=(-1.8, 3)),
    ),
    "an interval as an inequality": (
        GOLDEN,
        dict(interval="1.91 <= x <= 5", stop="3.09 > 0.5, no"),
    ),
    "the direction itself": (POWELL, dict(dropped=(1, 0))),
    "counted from 1": (POWELL, dict(dropped=1)),
    "by its name": (POWELL, dict(dropped="d₁")),
}

WRONG = {  # the key of the first wrong line, and the working
    "never sorted": ("simplex", NELDER, dict(simplex=UNSORTED), dict(centroid=(5.5, 4.5))),
    "unsorted, with nothing to tell": ("simplex", NELDER, dict(simplex=UNSORTED)),
    "missorted in the next row": ("start_simplex", NELDER, {}, dict(start_simplex=UNSORTED)),
    "a value that no rule needs": ("f_centroid", NELDER, dict(f_centroid=75.5)),
    "steps never lengthened": ("length_1", SWEEPS, dict(length_1=1), dict(probe_1=(1, -2))),
    "no rotation": ("operation", TURNS, {}, dict(operation="no gain", directions="I")),
    "a step too many": (  # ‖∇f‖ is 5.66 at the start, and 4 after one step
        "stop",
        nm.gradient_descent(F, (2, 1), alpha=0.1, eps=5),
        dict(stop=False),
        dict(x=(1.28, 0.36), stop=True),
    ),
    "uphill": ("direction", GRADIENT, dict(direction=(1, 1), alpha="-4/3")),
    "a shorter direction's step": ("alpha", GRADIENT, dict(direction=(-1, -1), alpha="8/3")),
    "a shorter fixed step": (
        "direction",
        nm.gradient_descent(F, (2, 1), alpha=0.1),
        dict(direction=(-1, -1)),
    ),
    "a step for another length": (
        "direction",
        GRADIENT,
        dict(direction=(-1, -1), alpha="1/3", x=("5/3", "2/3")),
    ),
    "a step for Powell's own length": (
        "t_2",
        POWELL,
        dict(directions=[(0, 1), (4, 1)]),
        dict(after_1=(3.8, 1.9), t_2=0.08, after_2=(4.12, 1.98)),
    ),
    "a slip with the variable for t": ("t_1", SEIDEL, dict(g_1=(1, -3, 2), t_1=3, after_1=(3, 1))),
    "a slip in an early update": ("y", DFP, dict(x=(-1, 1), s=(-1, 1), y=(0, -2))),
    "an interval not cut": ("interval", GOLDEN, *[dict(interval=(1.91, 5))] * 2),
    "a stop one cut early": (
        "stop",
        TWO_CUTS,
        dict(interval=(-1, 3), size=4, stop=False),
        dict(interval=(-1, 1.472), size=2.472, stop=True),
    ),
    "a pattern point twice": ("pattern", HOOKE, *[dict(pattern=(1, 1))] * 2),
    "the better probe": (  # f is 0 at the start, −1 ahead and −3 behind
        "minus_1",
        nm.hooke_jeeves("x - 2x^2 + y^2", (0, 0), max_iter=1),
        dict(minus_1=(-1, 0), after_1=(-1, 0)),
    ),
    "another bracket": ("bracket", SEARCH, dict(bracket=(0, 7))),
    "directions kept": ("directions", POWELL, dict(directions="I"), dict(after_1=(3.7, 1.7))),
    "the last direction": ("dropped", POWELL, dict(dropped=1, directions=[(1, 0), (2, 0.5)])),
    "the second by name": ("dropped", POWELL, dict(dropped="d2")),
}


@pytest.mark.parametrize("layout", RIGHT)
def test_right_working_is_right_in_another_layout(layout):
    assert nm.check(*RIGHT[layout]).ok


@pytest.mark.parametrize("mistake", WRONG)
def test_a_mistake_is_not_taken_for_a_layout(mistake):
    key, *working = WRONG[mistake]
    assert [answer.name for answer in nm.check(*working).mistakes] == [key]


def test_feedback_says_how_a_line_was_taken_and_still_finds_a_real_mistake():
    first = dict(interval=(0, 5), inner=(1.91, 3.09))
    feedback = nm.check(GOLDEN, first, dict(inner=(3.09, 3.82), g=(-12.08, -11.15)))
    assert [(a.name, a.iteration) for a in feedback.mistakes] == [("g", 2)]
    assert "A row later than in our table, which is fine: interval." in str(feedback)
    assert "It is the bracket's two ends" in str(nm.check(SEARCH, dict(bracket=(1, 7))))


@pytest.mark.parametrize(
    ("run", "right", "wrong"),
    [
        (
            SWEEPS,
            ["no rotation", "rotation not needed", "sem rotação", "bez obrotu", "keep axes"],
            ["no gain", "rotate"],
        ),
        (
            nm.hooke_jeeves(F, (0, 0)),
            ["no gain", "failure", "no improvement", "insucesso", "porażka", "failed, so halve"],
            ["success", "f decreased", "failed: return to base"],
        ),
        (
            GOLDEN,
            ["eliminate left", "descartar esquerda", "odrzuć lewy", "keep right, cut left"],
            ["reject the right", "keep left, cut right", "the right is discarded"],
        ),
        (SINGULAR, ["steepest descent", "not invertible", "det = 0", "no descent"], ["descent"]),
        (
            POWELL,
            ["substituir", "zamień", "replace d1, keep d2"],
            ["do not replace", "bez zmian", "no, keep", "new direction rejected"],
        ),
        (HOOKE, ["no step reduction"], ["pattern move unsuccessful", "undo the pattern move"]),
        (DFP, ["no safeguard", "none", "not uphill"], ["no descent", "not downhill", "restart"]),
        (
            NELDER,
            ["reflect and expand", "reflection, then expansion", "rozciąganie"],
            ["keep r", "contraction"],
        ),
        (nm.nelder_mead("x^2 + y^2", [(1, 0), (-1, 1), (0, 3)]), ["contraction"], ["halve"]),
    ],
)
def test_a_decision_may_be_put_in_any_words_that_are_true(run, right, wrong):
    for words in right + wrong:
        [answer] = nm.check(run, dict(operation=words)).answers
        assert answer.outcome == ("right" if words in right else "wrong"), words


def test_the_list_of_keys_says_what_each_stands_for():
    with pytest.raises(ValueError, match="length_1: the next step along axis 1"):
        nm.check(SWEEPS)
