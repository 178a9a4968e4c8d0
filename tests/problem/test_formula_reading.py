"""Formulas as students type them or paste them from slides."""

import math
import pickle

import numpy as np
import pytest

import nmlib as nm

POINTS = [(0.3, 1.7), (2.5, 0.4), (1.1, 1.3)]


def exercise(a, b):
    return abs(a * b) + b**2


def quadratic(a, b):
    return a**2 + 4 * b**2 - 8 * a - 16 * b


MEANINGS = [
    ("|x1x2|+x2²", exercise),
    ("abs(x1*x2) + x2**2", exercise),
    ("|x₁x₂| + x₂²", exercise),
    ("|x_1 x_2| + x_2^2", exercise),
    ("|X1*X2|+X2^2", exercise),
    (r"$\left|x_{1} x_{2}\right| + x_2^{2}$", exercise),
    ("\ufeff|𝑥1𝑥2|\u00a0+\u200b x2^2\r\n", exercise),
    ("f(x1, x2) = x1^2 + 4x2^2 − 8x1 − 16x2", quadratic),
    ("min f(x) = x1·x1 + 4×x2^2 – 8·x1 − 16 x2", quadratic),
    ("100(y - x^2)^2 + (1 - x)^2", lambda a, b: 100 * (b - a * a) ** 2 + (1 - a) ** 2),
    ("max{(x1-1)^2, x1^2+4(x2-1)^2}", lambda a, b: max((a - 1) ** 2, a * a + 4 * (b - 1) ** 2)),
    ("|x1-1| + 10|x2 - x1^2|", lambda a, b: abs(a - 1) + 10 * abs(b - a * a)),
    ("||x1| - |x2||", lambda a, b: abs(abs(a) - abs(b))),
    ("|x1||x2 - 1|", lambda a, b: abs(a) * abs(b - 1)),
    ("sen(x1) + tg(x1) + ln(x2)", lambda a, b: math.sin(a) + math.tan(a) + math.log(b)),
    ("√(x1 x2) + e^x1 + π", lambda a, b: math.sqrt(a * b) + math.exp(a) + math.pi),
    ("np.sin(x1) * math.cos(x2)", lambda a, b: math.sin(a) * math.cos(b)),
    ("sin^2(x1)", lambda a, b: math.sin(a) ** 2),
    (r"\frac{x1}{2 x2}", lambda a, b: a / (2 * b)),
    ("x1/2/x2", lambda a, b: a / 2 / b),
    ("x1/(2/x2)", lambda a, b: a * b / 2),
    ("-x1^2", lambda a, b: -(a**2)),
    ("2^3^2", lambda a, b: 512),
    ("x1^-2", lambda a, b: a**-2),
    ("1e-3 x1", lambda a, b: 0.001 * a),
    ("0,5x1^2", lambda a, b: 0.5 * a * a),
    ("max(0,5x1; x2)", lambda a, b: max(0.5 * a, b)),
    ("max(x1,x2)", max),
]


@pytest.mark.parametrize(("text", "meaning"), MEANINGS)
def test_value_and_gradient(text, meaning):
    f, h = nm.formula(text), 1e-6
    for a, b in POINTS:
        assert f((a, b)) == f(a, b) == pytest.approx(meaning(a, b), rel=1e-13)
        differences = [
            (meaning(a + h, b) - meaning(a - h, b)) / (2 * h),
            (meaning(a, b + h) - meaning(a, b - h)) / (2 * h),
        ]
        assert f.gradient((a, b)) == pytest.approx(differences, rel=1e-6, abs=1e-6)


def test_x_y_z_are_the_first_three_variables():
    assert nm.formula("x + 10y + 100z")((1, 2, 3)) == 321


@pytest.mark.parametrize(
    ("text", "words", "place"),
    [
        ("x1 + (x2 - 1", "never closed", "("),
        ("x1 + x2)", "none is open", ")"),
        ("(x1 + x2]", "must close with )", "]"),
        ("x1 + foo(x2)", "'foo' is unknown", "f"),
        ("x1 + |x2", "do not pair up", "|"),
        ("x1 + * x2", "cannot stand here", "*"),
        ("x1 +", "unfinished", "+"),
        ("max(0,5x1, x2)", "ambiguous", ","),
        ("(x1 - 1)2", "operator is missing", "2"),
        ("sin 2x", "brackets round the argument", "s"),
        ("x0 + 1", "numbered from 1", "x"),
        ("1e999 x1", "too large", "1"),
        ("x1 # note", "no meaning", "#"),
        ("__import__('os')", "no meaning", "_"),
    ],
)
def test_a_mistake_is_pointed_at(text, words, place):
    with pytest.raises(ValueError) as caught:
        nm.formula(text)
    message, *_, shown, pointer = str(caught.value).splitlines()
    assert words in message
    assert shown[pointer.index("^")] == place


def test_a_variable_that_the_start_lacks_is_pointed_at():
    with pytest.raises(ValueError, match=r"x3, but the start has only 2(?s:.*)\n     \^"):
        nm.nelder_mead("x1 + x3", (0, 0))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x1+" * 700 + "1", "limit is 2,000"),
        ("(" * 51 + "x1" + ")" * 51, "nesting"),
        ("-" * 1500 + "x1", "nesting"),
        ("x1^" * 600 + "2", "nesting"),
        ("  ", "empty"),
    ],
)
def test_monsters_are_refused(text, words):
    with pytest.raises(ValueError, match=words):
        nm.formula(text)


@pytest.mark.parametrize("text", ["9^9^9^9", "(x1+x2)^9999", "(2x1)^(9^9)", "x1+" * 600 + "x2"])
def test_huge_powers_and_long_sums_are_never_multiplied_out(text):
    run = nm.gradient_descent(text, (0.6, 0.4), max_iter=2)
    assert len(str(nm.explain(run))) < 20_000


def test_a_grid_gives_a_grid_and_a_constant_fills_it():
    a, b = np.meshgrid([1.0, 2.0], [3.0, 4.0, 5.0])
    assert np.array_equal(nm.formula("x1 x2")(a, b), a * b)
    assert np.array_equal(nm.formula("7")(a, b), np.full((3, 2), 7))


def test_a_formula_can_be_pickled():
    assert pickle.loads(pickle.dumps(nm.formula("x1^2 + x2")))(3, 1) == 10


NO_LEAST = ("unbounded", "alpine_without_root")  # the second is lower still on the window's edge


@pytest.mark.parametrize("name", [name for name in nm.problems if name not in NO_LEAST])
def test_no_point_of_a_problems_window_is_below_its_minimum(name):
    problem = nm.problems[name]
    grid = np.meshgrid(*(np.linspace(low, high, 401) for low, high in problem.window))
    values = problem(*grid) if len(grid) > 1 else problem(np.array(grid))
    assert problem.f_min - 1e-12 <= np.nanmin(values) < problem.f_min + 0.02


def test_known_minima_are_the_published_ones():
    least = {"quadratic": -32, "max_of_quadratics": 0.25, "alpine": -6.1295, "mckinnon": -0.25}
    for name, value in (least | {"alpine_without_root": -38.1148}).items():
        assert nm.problems[name].f_min == pytest.approx(value, abs=5e-5)


def test_the_unbounded_function_equals_its_definition_by_cases():
    for a, b in np.random.default_rng(0).uniform(-5, 5, (500, 2)):
        expected = 0.9 * a + math.hypot(a, b)
        if a > 2 * abs(b):
            expected = 3 * (2 * abs(b) - a) + (0.9 + math.sqrt(5) / 2) * a
        assert nm.problems.unbounded(a, b) == pytest.approx(expected)
