"""Solving ∇f = 0: the exam's figures, textbook functions, and whole lines of solutions."""

import math
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.special import lambertw

import nmlib as nm
from nmlib.studies.stationary import working

MIN, MAX, SADDLE, OPEN = "minimum", "maximum", "saddle", "undecided"
R = math.sqrt(0.5)


@pytest.fixture(autouse=True)
def unhurried(monkeypatch):
    """On a busy machine the limits would decide which way a problem is solved."""
    monkeypatch.setattr(working, "EXACT_SECONDS", 60)
    monkeypatch.setattr(working, "ALL_SECONDS", 120)


EXACT = {
    "3x^2 - y^2 + x^3": [(-2, 0, MAX), (0, 0, SADDLE)],
    "x^4 + y^4 - 4x y": [(-1, -1, MIN), (0, 0, SADDLE), (1, 1, MIN)],
    "max P(R, X) = 10^4 R/((R + 20)^2 + X^2)": [(20, 0, MAX)],
    "f(y, x) = (x - 1)^2 + (y - 0,2)^2": [(0.2, 1, MIN)],
    "x(60 - 2x)^2": [(10, MAX), (30, MIN)],
    "x e^(-x^2 - y^2)": [(-R, 0, MIN), (R, 0, MAX)],
    "x ln(x)": [(1 / math.e, MIN)],
    "2πr^2 + 2000/r": [((500 / math.pi) ** (1 / 3), MIN)],
    "x y + 1/x + 1/y": [(1, 1, MIN)],
    "ln(x) + x": [],  # its derivative is 0 at −1, where it has no value
    "x + y": [],
    "e^(-x) + y^2": [],
    "x^4 + y^2 - z^2": [(0, 0, 0, SADDLE)],  # all three minors are 0
    "(x^2 + y^2)^2": [(0, 0, OPEN)],
    "(x^2 + y^2 + 1)^2": [(0, 0, MIN)],
    "1e-20 (x^2 + 1e-9 y^2)": [(0, 0, MIN)],
}
SEARCHED = {
    "x^2 + 2e^(-x)": [(lambertw(1).real, MIN)],
    "e^(x + y) + x^2 + y^2": [(-lambertw(1).real / 2, -lambertw(1).real / 2, MIN)],
    "|x| + y^2": [],
    "max((x - 1)^2, x - 9)": [(1, MIN)],
    "|x|^3 + y^2": [(0, 0, OPEN)],
    "tanh(x + y) + (x - y)^2": [],  # it only flattens far away
    "9^9^9^9 x": [],
}


@pytest.mark.parametrize("text", EXACT | SEARCHED)
def test_the_points_and_their_kinds(text):
    found, expected = nm.stationary_points(text), (EXACT | SEARCHED)[text]
    assert [point.kind for point in found] == [kind for *_, kind in expected]
    for point, (*x, _) in zip(found, expected, strict=True):
        assert point.x == pytest.approx(x, abs=1e-6)
        assert point.fun == pytest.approx(nm.formula(text)(x))
        assert not point.family
    assert found.complete == (text in EXACT)
    assert ("may be incomplete" in str(found)) == ("incomplete" in repr(found)) != found.complete


@pytest.mark.parametrize(
    ("text", "counts", "least"),
    [
        ("(x^2 + y - 11)^2 + (x + y^2 - 7)^2", (4, 1, 4), 0),  # Himmelblau's function
        ("4x^2 - 2.1x^4 + x^6/3 + x y - 4y^2 + 4y^4", (6, 2, 7), -1.0316),  # the six-hump camel
    ],
)
def test_the_search_and_the_algebra_agree_on_classic_functions(text, counts, least, monkeypatch):
    exact = nm.stationary_points(text)
    assert exact.complete
    assert tuple(sum(p.kind == kind for p in exact) for kind in (MIN, MAX, SADDLE)) == counts
    assert min(p.fun for p in exact) == pytest.approx(least, abs=1e-4)
    monkeypatch.setattr(working, "EXACT_SECONDS", 0)
    searched = nm.stationary_points(text)
    assert not searched.complete and len(searched) >= len(exact) - 1
    for p in searched:
        assert [q.kind for q in exact if np.allclose(p.x, q.x)] == [p.kind]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("4x1^2 - 4x1x2 + x2^2", {"the line x₂ = 2x₁": OPEN}),
        ("(a b)^2", {"the line a = 0": OPEN, "the line b = 0": OPEN}),
        ("(x^2 + y^2 - 1)^2", {"the curve x^2 + y^2 = 1": OPEN, "": MAX}),
        ("(y^2 + x^3)^2", {"the curve x^3 + y^2 = 0": OPEN}),
        ("(x + y + z - 1)^2", {"the plane z = -x - y + 1": OPEN}),
        ("f(x, y, z) = y^2 - z^2", {"the line y = 0, z = 0": SADDLE}),
        ("cosh(x - y) + |x - y|^3", {"a line in the direction (1, 1)": OPEN}),
        ("7", {"the whole domain": OPEN}),
    ],
)
def test_a_whole_set_is_one_entry(text, expected):
    found = nm.stationary_points(text)
    assert len(found) == len(expected)
    assert {point.family: point.kind for point in found} == expected
    assert all(nm.formula(text).gradient(p.x) == pytest.approx(0, abs=1e-9) for p in found)


def test_a_periodic_function_gives_its_points_near_the_origin():
    found = nm.stationary_points("sin(x)")
    assert [point.x[0] / math.pi for point in found] == pytest.approx(np.arange(-2.5, 3))
    assert [point.kind for point in found] == [MIN, MAX] * 3


def test_the_working_is_in_the_papers_names():
    found = nm.stationary_points("C(a, θ) = a^3 - 6a + θ^2")
    for shown in (found._repr_markdown_(), found.latex):
        assert r"3 a^{2} - 6 \\ 2 \theta" in shown
        assert r"6 a & 0 \\ 0 & 2" in shown
        assert r"(a, \theta) = \left(\sqrt{2}, 0\right)" in shown
        assert r"_{2} = 12 \sqrt{2}" in shown and "positive definite" in shown
    assert found.latex.isascii()


@pytest.mark.parametrize(
    "text",
    ["(x^3 + y^2 z + z^3 - 7x y)^4 + x^5 y - z^7 + x y z", "((x + y + z + 1)^6 + x y)^5 - z"],
)
def test_endless_algebra_is_cut_short_in_any_thread(text, monkeypatch):
    monkeypatch.setattr(working, "EXACT_SECONDS", 0.3)
    monkeypatch.setattr(working, "ALL_SECONDS", 0.5)

    def solve():
        before = sys.gettrace()
        found = nm.stationary_points(text)
        return found.complete, sys.gettrace() is before

    with ThreadPoolExecutor() as pool:
        assert pool.submit(solve).result() == (False, True)


def test_what_it_cannot_take_is_refused():
    with pytest.raises(TypeError, match="must be a formula"):
        nm.stationary_points(lambda x: x**2)
    with pytest.raises(ValueError, match="limit here is 8"):
        nm.stationary_points("x1 + x9")


def test_a_slow_import_of_sympy_does_not_cost_the_exact_answer(monkeypatch):
    readings = iter([time.monotonic() - 1000])  # the call began long before the import ended
    clock = SimpleNamespace(monotonic=lambda: next(readings, time.monotonic()))
    monkeypatch.setattr(working, "time", clock)
    assert nm.stationary_points("x^3 - 3x + y^2").complete
