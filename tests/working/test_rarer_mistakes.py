"""Rarer misunderstandings are named from wrong lines that were worked out by hand."""

# ruff: noqa: C408
import pytest

import nmlib as nm

SPACE = nm.nelder_mead("x1^2 + x2^2 + x3^2", [(0, 1.3, 0), (1.2, 0, 2), (5, 3, 1.7), (2, 7, 9)])
PLANE = nm.nelder_mead("x1^2 + 2x2^2", [(1, 0), (3, 1), (2, 4)])  # the values are 1, 11 and 36
TRIANGLE = [(2, -3), (-1, 5), (4, 7)]
BOWL = "2x1^2 + 3x2^2 + x1*x2"
DSC = nm.dsc("(x1 - 3.4)^2 + (x2 - 21.3)^2", (0, 0))

CASES = {
    "median": (SPACE, dict(centroid=(1.2, 1.3, 1.7))),
    "range": (SPACE, dict(centroid=(2.5, 1.5, 1))),
    "midpoints of midpoints": (SPACE, dict(centroid=(2.8, 1.825, 1.35))),
    "weighted": (PLANE, dict(centroid=(34 / 12, 11 / 12))),
    "right angles": (PLANE, dict(centroid=(2, 0.5), reflect=(4.8, -1.6))),  # the foot is (3.4, 1.2)
    "mirrored the first vertex": (
        nm.nelder_mead(BOWL, [(1, 2), (4, 3), (2, 7)], rules="coppe", extra_vertices=1),
        dict(start_vertices=[(1, 2), (4, 3), (2, 7), (7, 4)]),
    ),
    "each minus": (nm.nelder_mead("|x1 - 2x2 - 7|", TRIANGLE), dict(start_values=(3, 16, 25))),
    "length of the vector": (
        nm.nelder_mead("|x1*x2|", TRIANGLE),
        dict(start_values=(3.606, 5.099, 8.062)),
    ),
    "coefficient inside": (
        nm.nelder_mead("3(x1 - 5)^2 + x2", TRIANGLE),
        dict(start_values=(-2, 69, 56)),
    ),
    "a distance of only λ": (
        nm.hooke_jeeves(BOWL, (4, 5)),
        dict(found=(3, 4), pattern=(2.293, 3.293)),
    ),
    "no further than the step": (
        nm.gauss_seidel("(x1 - 5)^2 + (x2 - 0.3)^2", (0, 0), step=0.7),
        dict(after_1=(0.7, 0), after_2=(0.7, 0.3)),
    ),
    "longest step": (DSC, dict(bracket_1=(1, 3, 7), t_1=3.4, bracket_2=(12, 28, 60))),
    "added the middle point": (DSC, dict(three_1=(1, 3, 5), vertex_1=3.4, t_1=6.4)),
    "distances gone": (
        nm.powell("2(x1 - 3.3)^2 + 5(x2 + 1.7)^2", (0, 0)),
        dict(t_1=3.3, t_2=-1.7, gains=(3.3, 1.7)),
    ),
    # At (1, 2), ∇f = (6, 13) and the Hessian has the rows (4, 1) and (1, 6).
    "sum of a row": (nm.newton(BOWL, (1, 2)), dict(newton_direction=(-1.2, -1.857))),
    "first derivatives": (nm.newton(BOWL, (1, 2)), dict(hessian=[(4, 78), (78, 6)])),
    "as |u′|": (nm.gradient_descent("x1^2 + 7|x1 - 3x2|", (1, 2)), dict(gradient=(9, 21))),
    "whole of x + d": (  # d = (−6, −13)
        nm.gradient_descent(BOWL, (1, 2), line_search="armijo"),
        dict(trial_1=(-5, -11), trial_2=(-2.5, -5.5), trial_3=(-1.25, -2.75)),
    ),
    "0.382 in from the ends": (
        nm.golden_section("(x - 2)^2", (0, 6)),
        dict(inner=(0.382, 5.618), interval=(0, 5.618), x=0.382),
    ),
    "length of x": (  # ‖(1, 2)‖, and then ‖(0.4, 0.7)‖
        nm.gradient_descent(BOWL, (1, 2), alpha=0.1),
        dict(norm=2.236, x=(0.4, 0.7), size=0.806),
    ),
    "only the first term": (  # 3(1 − 5α) became 3 − 5α, and −4(2 + 0α) stayed −8
        nm.gradient_descent("x1^2 + x2^2 + 3x1 - 4x2", (1, 2)),
        dict(direction=(-5, 0), g=(25, -15, 0), alpha=0.3),
    ),
    "towards the worst vertex, and kept that": (
        nm.nelder_mead("2x1^2 + 2x2^2 + x1*x2 - x1", [(1, -1), (1, -2), (4, -1)]),
        dict(shrink=[(2.5, -1), (2.5, -1.5)], simplex=[(2.5, -1), (2.5, -1.5), (4, -1)]),
    ),
    "only once": (
        nm.dsc_1d("x^4 + 2x^2 - 30x", -4),
        dict(double_1=-1, double_2=1, double_3=3, bracket=(-1, 1, 3), midpoint=2, three=(1, 2, 3)),
    ),
    "as if it were a point": (  # 0.9·(1, 2) + 0.1·(−6, −13)
        nm.gradient_descent(BOWL, (1, 2), alpha=0.1),
        dict(direction=(-6, -13), x=(0.3, 0.5)),
    ),
}


@pytest.mark.parametrize("words", CASES)
def test_it_is_named_and_charged_once(words):
    [mistake] = nm.check(*CASES[words]).mistakes
    assert words in mistake.slip


def test_values_of_a_maximised_function_are_explained_with_their_sign():
    run = nm.nelder_mead("4x1 - x1^2 - 2x2^2 + 9", [(0, 0), (1, 0), (0, 1)], maximize=True)
    [mistake] = nm.check(run, dict(start_values=(9, 12, 7), f_reflect=11.5)).mistakes
    assert mistake.worked == "f(1, −1) = −10, with the sign changed for F"
    assert mistake.expected == 10
