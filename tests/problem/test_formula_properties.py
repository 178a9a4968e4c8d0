"""Any text gives a formula or our own error, and a formula means what Python would compute."""

import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nmlib as nm
from every_method import METHODS
from nmlib.errors import InputError

seeded = settings(max_examples=250, derandomize=True, deadline=None, database=None)

SCRAPS = [
    *"x y z x1 x2 x_3 x₁ X2 0 1 2,5 .5 1e3 e π ² ⁻¹ ^ ** + - − * · / ( ) [ ] { } | , ; =".split(),  # noqa: SIM905
    *["sin", "max", "min", "√", "ln", r"\frac", r"\left", "f(x)=", " ", "\n", "$", "٣", "İ"],
]
texts = st.lists(st.sampled_from(SCRAPS), max_size=14).map("".join) | st.text(max_size=12)

# Each expression comes as (what a student types, a function that computes it).
leaves = st.sampled_from(
    [
        ("x1", lambda x: x[0]),
        ("y", lambda x: x[1]),
        ("3", lambda x: np.float64(3)),
        ("(0,25)", lambda x: np.float64(0.25)),
    ]
)
FORMS = [
    ("({}) + ({})", np.add),
    ("({}) − ({})", np.subtract),
    ("({})({})", np.multiply),
    ("({})/(1 + ({})²)", lambda u, v: u / (1 + v**2)),
    ("max{{{}; {}}}", np.maximum),
    ("|{}| - sen({})", lambda u, v: abs(u) - np.sin(v)),
    ("-({})^2 + 2({})", lambda u, v: -(u**2) + 2 * v),
]


def combine(form, left, right):
    return form[0].format(left[0], right[0]), lambda x: form[1](left[1](x), right[1](x))


expressions = st.recursive(
    leaves, lambda inner: st.builds(combine, st.sampled_from(FORMS), inner, inner), max_leaves=8
)


@seeded
@given(texts)
def test_any_text_gives_a_formula_or_a_clear_error(text):
    try:
        f = nm.formula(text)
    except InputError as error:
        assert "formula" in str(error)
    else:
        point = np.full(f.n, 0.7)
        assert isinstance(f(point), float)
        assert f.gradient(point).shape == point.shape
        assert f.latex.count("{") == f.latex.count("}")


@seeded
@given(expressions)
def test_a_formula_and_its_latex_compute_the_expression(expression):
    text, compute = expression
    point = np.array([0.37, -1.21])
    f = nm.formula(text)
    assert f(point) == pytest.approx(compute(point))
    assert nm.formula(f.latex)(point) == pytest.approx(compute(point))


@pytest.mark.parametrize(
    "text",
    ["|1e308 x|", "|1e300 y (1e-300 - y)|", "|(1e-300 - y)/2 (2e300 + 100)|", "1e300 x y + x"],
)
@pytest.mark.parametrize("start", [0, 0.7, 1])
@pytest.mark.parametrize("method", METHODS, ids=lambda m: m.__name__)
def test_numbers_at_the_ends_of_the_float_range_end_and_can_be_shown(text, start, method):
    run = method(text, (start, start), max_iter=3, max_eval=20_000)
    assert run.status != "max_eval"
    assert str(nm.explain(run)).count("#### Iteration") == run.nit


def test_the_largest_float_can_be_shown():
    assert "f = 1.8e308" in repr(nm.nelder_mead(lambda x: sys.float_info.max, 0, max_iter=0))
