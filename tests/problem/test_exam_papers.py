"""Formulas and starts from exam papers, MATLAB, NumPy, LaTeX and PDFs; and their names on show."""

import json
from math import cos, e, exp, log, pi, sin, tan

import numpy as np
import pytest
from matplotlib.figure import Figure

import nmlib as nm

POWER = "P(R, X) = 10^4 R/((R + 20)^2 + X^2)"
READ = [
    ("x(1)^2 + 4*x(2)^2", "x1 x2", lambda a, b: a * a + 4 * b * b),
    ("f = x(1)^2 + 4*x(2)^2;", "x1 x2", lambda a, b: a * a + 4 * b * b),
    ("f(x) = x (1) + x(2),", "x1 x2", lambda a, b: a + b),
    ("x(1 - x)", "x", lambda x: x * (1 - x)),
    ("@(x) x(1).^2 + x(2)./2", "x1 x2", lambda a, b: a * a + b / 2),
    ("@(b,a) a*b.^2", "b a", lambda b, a: a * b * b),
    ("lambda x: x[0]**2 + np.sin(x[1])", "x1 x2", lambda a, b: a * a + sin(b)),
    ("x[0]**2 + x[1]", "x1 x2", lambda a, b: a * a + b),
    ("lambda x: x[1]", "x1 x2", lambda a, b: b),
    ("def f(p, q): return np.power(p, 3) + np.e * q", "p q", lambda p, q: p**3 + e * q),
    ("f(y, x) = x^2 + 2y", "y x", lambda y, x: x * x + 2 * y),
    ("f(y, z) = y^2 + 3z", "y z", lambda y, z: y * y + 3 * z),
    ("f(x0, x1) = x0 - x1^2", "x0 x1", lambda a, b: a - b * b),
    ("f(d, e) = d e^2", "d e", lambda d, e: d * e * e),
    ("P(t) = 3t^2 - cost + te^-t", "t", lambda t: 3 * t * t - cos(t) + t * exp(-t)),
    (POWER, "R X", lambda r, x: 1e4 * r / ((r + 20) ** 2 + x * x)),
    ("b^2 + 2ab", "a b", lambda a, b: b * b + 2 * a * b),
    ("2πr^2 + 2pirh + h", "h r", lambda h, r: 2 * pi * r * (r + h) + h),
    (r"β^2 + \alpha + theta^3", "α β θ", lambda a, b, t: b * b + a + t**3),
    ("y2 + y1^2", "y1 y2", lambda a, b: b + a * a),
    ("v_b - v_{a}^2", "v_a v_b", lambda a, b: b - a * a),
    ("x^4_1 + x²₂", "x1 x2", lambda a, b: a**4 + b * b),
    (r"f(x_1, \ldots, x_3) = x_1 + x^{2}_{3}", "x1 x2 x3", lambda a, b, c: a + c * c),
    ("pow(x, 3) + ctg(x) + cotg(x)", "x", lambda x: x**3 + 2 / tan(x)),
    ("log(x, 2) + log(x,3) + log(x+0,5)", "x", lambda x: log(x, 2) + log(x, 3) + log(x + 0.5)),
    (r"\sqrt[3]{x} + \log_{10} x", "x", lambda x: x ** (1 / 3) + log(x, 10)),
    (r"\frac12 x + ¼x^2 + sec(x)", "x", lambda x: x / 2 + x * x / 4 + 1 / cos(x)),
    ("e⁻²ˣ + sin²x + x⁻¹", "x", lambda x: exp(-2 * x) + sin(x) ** 2 + 1 / x),
    ("e^xsin(y) + e^2 x + ln(e-x)", "x y", lambda x, y: e**x * sin(y) + e * e * x + log(e - x)),
    ("1/2x^2y + 10^-3x + 1e-3x", "x y", lambda x, y: x * x * y / 2 + 0.002 * x),
    ("3.x1.x2", "x1 x2", lambda a, b: 3 * a * b),
    ("max (x1, x2) + 1", "x1 x2", lambda a, b: max(a, b) + 1),
    ("f: R^2 → R, f(x,y) = x - y, (x,y) ∈ ℝ²", "x y", lambda x, y: x - y),
]


@pytest.mark.parametrize(("text", "variables", "meaning"), READ)
def test_the_variables_and_the_value(text, variables, meaning):
    f = nm.formula(text)
    assert f.variables == tuple(variables.split())
    assert f.maximize is None
    point = (0.7, 1.9, 0.4)[: f.n]
    assert f(point) == pytest.approx(meaning(*point), rel=1e-13)


REFUSED = [
    ("x[1]**2 + x[2]", "x1 if you count from 1 or x2 if from 0"),
    ("x(2) + x", "x*2 for a product or x1, x2"),
    ("x[0] + x[-1]", "Count from the front"),
    ("e^-1.2x", "e^(-1.2x) or e^(-1.2) x"),
    ("e^2x", "e^(2x) or e^(2) x"),
    ("e^-t/5", "e^(-t/5) or"),
    ("x^2 + 2e−x", "e^(−x) or e - x"),
    ("x^2 + 2e−3x", "2e^(−3x) or 2e-3*x"),
    ("xex", "e^(x) or e * x"),
    ("x^1/2", "x^(1/2) or"),
    ("1/(x+1)(x+2)", "/((x+1)(x+2)) or"),
    ("sin x/2", "sin(x/2) or sin(x) /2"),
    ("x3 −6x2+9x+4", "superscripts seem to be lost"),
    ("x3 −6x2+9x+4", "x^3 − 6x^2 + 9x + 4"),
    ("f(x, y) = x2 + y2", "x^2 + y^2"),
    ("100(y − x2)2 + (1 − x)2", "100(y − x^2)^2 + (1 − x)^2"),
    ("a^2 + b2", "a^2 + b^2"),
    ("1,000x", "1000 or 1.000"),
    ("log(x+1,2)", "ambiguous"),
    ("log(2, x)", "Which argument is the base"),
    ("max (0,5x - x^2)", "ambiguous"),
    ("max(abs(x))", "two or more arguments"),
    ("max x -> min", "both max and min"),
    ("x^2, x > 0", "constraints"),
    ("f(x) = a x^2", "the heading names only x"),
    ("f(a, a) = a", "twice"),
    ("a + b + c + d + e", "Is e a variable"),
    ("x1^2 + w", "'w' is unknown"),
    *((text, "is unknown") for text in ("sign(x)", "g(x) + 1", "x(i)^2", "sum(x.^2)", "2price")),
]


@pytest.mark.parametrize(("text", "words"), REFUSED)
def test_what_may_mean_something_else_is_refused(text, words):
    with pytest.raises(ValueError) as caught:
        nm.formula(text)
    assert words in str(caught.value).splitlines()[0]


@pytest.mark.parametrize(
    ("text", "start", "words"),
    [
        ("x4 − 3x2", 1, r"x\^4 − 3x\^2"),
        ("x21 + x22", (1, 1), r"x1\^2 \+ x2\^2"),
        ("a x^2 + b", 1, "variables are a, b, x, but the start has only 1"),
        ("f(y, z) = y + z", (1, 2, 3), "variables are y, z, but the start has 3"),
    ],
)
def test_a_start_of_the_wrong_length_says_why(text, start, words):
    with pytest.raises(ValueError, match=words):
        nm.hooke_jeeves(text, start)


@pytest.mark.parametrize(
    "text",
    [
        "max f(x) = …", "Max: …", "maximizar …", "Maximise the function f(x) = ….", "… -> max",
        "máx z = …", "Znajdź maksimum funkcji f(x) = …", r"\max_{x} …", "max x∈R f(x) = …",
        r"f(x) = … \to \max", "Zmaksymalizować …",
    ],
)  # fmt: skip
def test_a_heading_sets_the_goal(text):
    text = text.replace("…", "(1 - x)(x + 3)")
    run = nm.nelder_mead(text, 0)
    assert run.options["maximize"] and run.fun == pytest.approx(4)
    with pytest.raises(ValueError, match="says max, but the option says maximize=False"):
        nm.nelder_mead(text, 0, maximize=False)


def test_the_goal_reaches_the_studies_and_the_explorer():
    f = "max " + POWER
    runs = [nm.explore(nm.powell, f, "(10; 5)").run, nm.powell(f, (10, 5), maximize=True)]
    runs += nm.compare([nm.powell, nm.nelder_mead], f, (10, 5)).runs.values()
    assert [run.fun for run in runs] == pytest.approx([125] * 4)
    assert nm.sweep(nm.powell, f, R=[10, 15], X=[1, 2]).fun == pytest.approx(np.full((2, 2), 125))
    with pytest.raises(ValueError, match="says min"):
        nm.compare([nm.powell], "min x^2", 1, maximize=True)


def test_the_papers_names_are_shown():
    run = nm.gradient_descent("max " + POWER.replace("X", "θ"), (10, 5), max_iter=2)
    for text in (str(nm.explain(run)), nm.explain(run).latex):
        assert r"Maximise $P(R, \theta) = \frac{10^{4} R}" in text
        assert r"f(R, \theta) = \left(" in text and r"$(R, \theta) = (" in text
        assert "x_{1}" not in text
    assert "| (R, θ) | P |" in str(nm.table(run))
    assert "(R, θ) = (" in repr(run)
    ax = nm.plot(run, ax=Figure().add_subplot())
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("$R$", r"$\theta$")
    explorer = nm.explore(nm.powell, "f(y, x) = x^2 + y^4", (1, 1))
    assert json.loads(explorer._canvas.film)["axes"] == ["y", "x"]
    explorer = nm.explore(nm.dsc_1d, "max 4x - x^2", 1)  # its working minimises f = −F
    assert json.loads(explorer._canvas.film)["axes"] == ["x", "−F"]


@pytest.mark.parametrize(
    "start",
    [
        [[1], [2.5]], [[1, 2.5]], np.array([[1], [2.5]]), ("1", "2,5"), "(1; 2,5)", "[1 2.5]",
        "[1; 2.5]", "1, 2.5", "(1,2.5)", "[1 2,5]", "(1,0, 2,5)", "x0 = [1, 2.5]';", "(1, 5/2)^T",
        "x⁽¹⁾ = (1; 2,5)ᵀ", "(x, y) = (1, 2.5)", "x = 1, y = 2.5", "np.array([[1.], [2.5]])",
        r"\begin{pmatrix} 1 \\ 2{,}5 \end{pmatrix}", "1\n2,5\n", "(sqrt(1), 2 + 1/2)",
    ],
    ids=str,
)  # fmt: skip
@pytest.mark.parametrize("method", [nm.hooke_jeeves, nm.nelder_mead])
def test_a_start_as_people_give_it(method, start):
    for f in ("x^2 + y^2", lambda x, y: x * y):
        assert method(f, start, max_iter=0).start.tolist() == [1, 2.5]


@pytest.mark.parametrize(
    "start",
    [
        "(0, 0), (1.5, 0), (0, −1)", "[0 0; 1.5 0; 0 -1]", "[0,0; 1.5,0; 0,-1]",
        "⟨(0; 0), (1,5; 0), (0; -1)⟩", "{(0,0);(1.5,0);(0,-1)}", "[0 1.5 0; 0 0 -1]",
        "X1 = (0, 0)^T, X2 = (1.5, 0)^T, X3 = (0, -1)^T", ["(0; 0)", "(1,5; 0)", "[0 -1]"],
        [[[0], [0]], [[1.5], [0]], [[0], [-1]]],
    ],
    ids=str,
)  # fmt: skip
def test_a_simplex_as_people_give_it(start):
    run = nm.nelder_mead("x^2 + y^2", start, max_iter=0)
    assert run.start.tolist() == [[0, 0], [1.5, 0], [0, -1]]


def test_the_function_settles_what_a_start_leaves_open():
    def start(f, given):
        return nm.nelder_mead(f, given, max_iter=0).start.tolist()

    assert start("x^2", "1,5") == [1.5]
    assert start("x + y", "1,5") == start(lambda x: x[1], "(1,5)") == [1, 5]
    assert start("x^2", [[1], [2]]) == start(lambda x: x[0], [[1], [2]]) == [[1], [2]]
    assert start("x^2", "(1), (2)") == [[1], [2]]
    assert start(lambda x: x[0] * x[1], [[1], [2]]) == [1, 2]
    with pytest.raises(ValueError, match=r"two readings: \(1, 5\), or \(1.5\)"):
        start(lambda x: x[0], "1,5")
    for wrong in ("", "(1, x)", "(1, 2", "(1,, 2)", "(nan, 1)", "(" * 3000):
        with pytest.raises(ValueError, match="real numbers"):
            start("x + y", wrong)
