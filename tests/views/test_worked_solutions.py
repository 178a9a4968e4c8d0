"""`nm.explain`, `nm.table` and `nm.source`."""

import re
import shutil
import subprocess

import pytest

import nmlib as nm
from every_method import EVERY_METHOD, METHODS

P = nm.problems


def in_order(text, *pieces):
    assert re.search(".*".join(map(re.escape, pieces)), text, re.DOTALL), text


def test_the_exercise_as_on_the_board():
    text = str(nm.explain(nm.nelder_mead(P.exercise, P.exercise.start, eps=1.2)))
    first = ["(0, 0.5)", "(1, 2)", "= 6", "contract inside", "(-0.5, -0.25)", "0.1875", "keep"]
    second = ["(0.25, -0.125)", "(1.5, -1.25)", "3.4375", "(-0.375, 0.4375)", "0.3555", "shrink"]
    in_order(text, "Iteration 1", *first, "2.2361", "go on", *second, "0.0469", "1.118", "stop")
    assert "9 evaluations" in text


def test_the_gradient_example_as_on_the_board():
    text = str(nm.explain(nm.gradient_descent(P.quadratic, (0, 0), eps=0.01), digits=2))
    in_order(text, "2 x_{1} - 8", "(-8, -16)", r"1088\alpha ^2 - 320\alpha", "5/34", "(1.18, 2.35)")
    in_order(text, r"63.78\alpha ^2 - 39.86\alpha - 23.53", "5/16", "76.24", "left out", "ion 11")


@pytest.mark.parametrize(
    ("run", "pieces"),
    [
        (nm.hooke_jeeves(P.quadratic, (0, 0)), ["f(1, 0) = -7", "f(1, 1) = -19", "(2, 2)"]),
        (nm.rosenbrock_method(P.quadratic, (0, 0)), ["s = (4, 1)", "(0.9701, 0.2425)"]),
        (nm.gauss_seidel("(x1 - 2)^4 + (x1 - 2x2)^2", (0, 3)), ["(3.1282, 3)", "1.5641"]),
        (nm.powell("x1^2 + x2^2 - 1.6x1 x2", (4, 5)), [r"f_e = 9 \ge f_0 = 9", "keep the"]),
        (nm.spendley(P.sphere, (3, 3)), ["(3.9659, 3.2588)", "Reflect"]),
        (nm.dsc(P.quadratic, (0, 0)), ["t = 4", "t = 2", "(0.8944, 0.4472)"]),
        (nm.zangwill(P.quadratic, (0, 0)), ["(4, 0)", "(4, 2)", "total move"]),
        (nm.nelder_mead("-x^2", 1, maximize=True), ["Maximise", "minimise $f = -F$"]),
        (nm.nelder_mead(P.max_of_squares, (1, 1)), [r"= \max"]),
        (nm.nelder_mead("x1 + x2", (0, 0)), ["Not converged", "unbounded"]),
    ],
)
def test_what_is_particular_to_each_run_is_told(run, pieces):
    in_order(str(nm.explain(run)), *pieces)


def test_any_range_of_iterations():
    run = nm.nelder_mead(P.banana, (-1.2, 1))

    def shown(**options):
        return list(map(int, re.findall(r"# Iteration (\d+)", str(nm.explain(run, **options)))))

    assert shown() == [1, 2, 3, run.nit]
    assert shown(iterations=range(7, 10)) == [7, 8, 9]
    assert shown(iterations="all") == list(range(1, run.nit + 1))
    with pytest.raises(ValueError, match=f"between 1 and {run.nit}"):
        shown(iterations=0)


def test_a_comparison_gets_the_digits_that_decide_it():
    text = str(nm.explain(nm.hooke_jeeves("1 + x^2/1000000", 3), iterations=1))
    assert "1.000004" in text
    assert "1.000009" in text


def test_the_table_has_a_row_an_iteration():
    table = nm.table(nm.nelder_mead(P.exercise, P.exercise.start, eps=1.2))
    found = [(row["operation"], row["evaluations"]) for row in table.rows]
    assert found == [("start", 3), ("contract inside", 5), ("shrink", 9)]
    assert "| 2.2361 |" in str(table)


def test_a_users_words_stay_text():
    table = nm.compare({"<b>a|b</b> $1": nm.powell}, P.sphere, (1, 1)).table
    assert r"&lt;b>a\|b&lt;/b> <span>$</span>1" in str(table)


@nm.method
def my_méthod(f, x, step_size=0.1, λ=1):
    while True:
        x = x - λ * step_size * f.gradient(x)
        yield x


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_every_solution_compiles_with_pdflatex(tmp_path):
    problems = [(P.banana, (-1.2, 1)), (P.max_of_quadratics, (2, 2)), ("x + √y + z^2", (1, 1, 1))]
    problems += [("-x^2", 1), ("0/0", (1, 1)), (lambda x: x @ x, range(1, 15))]
    solutions = [
        nm.explain(method(f, start, max_iter=60, maximize=maximize)).latex
        for method in [*EVERY_METHOD.values(), my_méthod]
        for (f, start), maximize in [*((p, False) for p in problems), (problems[3], True)]
    ]
    body = "\n".join(solutions)
    assert body.isascii()
    document = rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}{body}"
    (tmp_path / "all.tex").write_text(document + r"\end{document}")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "all.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, errors="replace")
    assert done.returncode == 0, done.stdout[-1500:]


@pytest.mark.parametrize("method", METHODS, ids=lambda m: m.__name__)
def test_the_source_is_the_real_code_and_fits_two_screens(method):
    code = str(nm.source(method))
    assert f"def {method.__name__}(" in code
    assert "yield" in code
    assert len(code.splitlines()) < 70
    compile(code, "source", "exec")


def test_a_table_calls_a_maximised_function_what_the_summary_does():
    run = nm.nelder_mead("3 - x1^2 - x2^2", (1, 2), maximize=True, max_iter=1)
    table = nm.table(run)
    assert "| F | worst F |" in str(table)
    assert ", F = -2" in repr(run)
    assert (table.rows[0]["f"], table.rows[0]["worst f"]) == (-2, -7)


def test_the_lodz_lecture_has_its_bold_vectors():
    simplex = nm.explain(nm.nelder_mead(P.quadratic, (0, 0), rules="lodz")).latex
    assert r"\mathbf{p}^o = (1 + \alpha )\mathbf{p}^s - \alpha \mathbf{p}_h" in simplex
    turning = nm.explain(nm.rosenbrock_method(P.quadratic, (0, 0)), iterations=range(1, 4)).latex
    assert r"\mathbf{v}_i = s_i \mathbf{e}_i" in turning


def test_the_table_tells_a_refused_expansion_from_a_kept_one():
    run = nm.nelder_mead("x^2", [(3,), (1.2,)], rules="standard", max_iter=1)  # r = −0.6, e = −2.4
    assert run.steps[0].operation == nm.table(run).rows[1]["operation"] == "reflect"
    assert "reflect (expansion refused)" in str(nm.table(run))
