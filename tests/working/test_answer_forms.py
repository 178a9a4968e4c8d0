"""The answer reader: what students type, and anything else."""

import json
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nmlib.working.decisions import Choice, Operation, YesNo
from nmlib.working.forms import NUMBER, Numbers
from nmlib.working.plain import Unreadable, is_blank, plain, shown

POINT = Numbers((2,))

TRIANGLE = Numbers((3, 2))
PARABOLA = Numbers((3,), polynomial=True)
OPTIONAL = Numbers((2,), optional=True)
SAFEGUARD = Choice((("singular", "sing"), ("ascent", "asc"), ("descent", "desc|downhill")))
FORMS = [NUMBER, POINT, TRIANGLE, PARABOLA, OPTIONAL, Operation(), Operation(count=2), YesNo()]
VERTICES = [[1, 0], [-0.5, -0.25], [-1, 1]]

seeded = settings(derandomize=True, deadline=None, max_examples=150, database=None)


def read(form, value):
    return form.read(json.loads(json.dumps(plain(value), allow_nan=False)))


@pytest.mark.parametrize(
    ("form", "expected", "spellings"),
    [
        (NUMBER, 0.5, [0.5, "0,5", " .5 ", "1/2", "1 / 2", "½", "+5e-1", "(0.5)", [0.5], "5E-1"]),
        (NUMBER, 0.5, [Fraction(1, 2), Decimal("0.5"), np.float32(0.5), np.array([[0.5]])]),
        (NUMBER, -5.64, ["−5,64", "–5.64", "- 5.64", "\u00a0-5.64\u200b"]),
        (NUMBER, 5**0.5 / 2, ["√5/2", "sqrt(5)/2", "0,5√5", "0.5*sqrt(5)", "sqrt(1.25)"]),
        (NUMBER, 0.7639320225, ["3 − √5", "3-sqrt(5)", "(6 - 2√5)/2", "(√5 - 1)²/2", "-√5 + 3"]),
        (NUMBER, 0.25, ["½/2", "⅛/½"]),
        (PARABOLA, [2**0.5, -3, 0], ["sqrt(2)α^2 - 3α", "√2t² − 3t", "2√0,5α² - 3α"]),
        (POINT, [-1.5, 0.125], ["(−1½, ⅛)"]),
        (NUMBER, 0.6931471806, ["ln(2)", "ln 4 - ln 2"]),
        (POINT, [0.7639320225, 2], ["(3 - √5, 2)", "3 - √5; 2", ["3 - √5", 2]]),
        (PARABOLA, [2, -1.5, 0.25], ["2t² − (3/2)t + 1/4", "(2α - 1)(α - 1/4)", "2α² - 3α/2 + ¼"]),
        (POINT, [0, 0.5], [(0, 0.5), [0, "1/2"], np.array([[0], [0.5]]), [(0, Fraction(1, 2))]]),
        (POINT, [0, 0.5], ["0; 0,5", "(0, 0.5)", "(0,0.5)", "0, 0,5", "[0 0.5]", "(0; 1/2)ᵀ"]),
        (POINT, [1.5, -1.25], ["(1.5,-1.25)^T", "1,5,-1,25", "1,5 −1,25", "1.5\n-1.25"]),
        (
            NUMBER,
            0.125,
            ["α = 1/8", "f(1, 2) = 2 - 1.875 = 0.125", "≈ 0,125", "1.25×10^-1", "2^-3"],
        ),
        (POINT, [0.6, -0.8], ["(3, −4)/5", "1/5 (3, -4)", "(1/5)(3; -4)", "-0,2·(-3, 4)"]),
        (
            POINT,
            [0.6, -0.8],
            [
                "R = 2C - W = (0.6, -0.8)",
                "x = 0.6, y = (-0.8)",
                "x1 = 0.6, x2 = -0.8",
                "p = (x=0,6; y=-0,8)",
            ],
        ),
        (POINT, [0.4472136, 0.8944272], ["1/√5 (1,2)", "(1, 2)/√5", "(1/sqrt(5))[1 2]'"]),
        (POINT, [0.7182818, 0.7357589], ["(e-2, 2/e)", "(0.7182818..., 0.7357589…)"]),
        (Numbers((2, 2)), [[2, 0], [0, 2]], ["2I", "diag(2, 2)", "H = 2·I", "1/2[[4,0],[0,4]]"]),
        (PARABOLA, [1, -3, 2], ["h^2 - 3h + 2", "x1² - 3x1 + 2", "α₀² - 3α₀ + 2", "t_1^2-3t_1+2"]),
        (POINT, [0, 5], ["0,5", "(0,5)"]),
        (TRIANGLE, VERTICES, [VERTICES, np.array(VERTICES).T, ["1; 0", "-0,5; -0,25", (-1, 1)]]),
        (TRIANGLE, VERTICES, ["⟨(1; 0), (−0,5; −0,25), (−1; 1)⟩", "[1 0; -.5 -.25; -1 1]"]),
        (TRIANGLE, VERTICES, ["<(1, 0), (-0.5, -0.25), (-1, 1)>"]),
        (PARABOLA, [63.17, -39.65, -23.56], ["63.17α² − 39.65α − 23.56", "63,17; -39,65; -23,56"]),
        (PARABOLA, [1, -1, 0], ["g(α) = α^2 - α", "-alpha + alpha**2", "1*a^2-1*a+0", "t² − t"]),
    ],
)
def test_numbers_as_people_write_them(form, expected, spellings):
    for spelling in spellings:
        assert read(form, spelling) == pytest.approx(np.array(expected)), spelling


def test_sympy_values():
    import sympy

    assert read(POINT, sympy.Matrix([sympy.Rational(1, 4), sympy.sqrt(4)])).tolist() == [0.25, 2]
    with pytest.raises(Unreadable):
        read(NUMBER, sympy.Symbol("x"))


@pytest.mark.parametrize(
    ("form", "expected", "spellings"),
    [
        (Operation(), "contract_inside", ["Contract inside", "inside contraction", "contract_in"]),
        (Operation(), "contract_inside", ["contração para o interior", "Contração Negativa"]),
        (Operation(), "contract_outside", ["OUTSIDE", "contract-outside", "positive contraction"]),
        (Operation(), "reflect", ["Reflection", "keep the reflected point", "reflexão", "odbicie"]),
        (Operation(), "expand", ["expansion.", "expandir", "Ekspansja"]),
        (Operation(), "shrink", ["shrink the simplex", "encolher", "redukcja", "reduction"]),
        (Operation(contraction="contract_inside"), "contract_inside", ["kontrakcja", "contract"]),
        (Operation(count=2), ("expand", "shrink"), ["expand, shrink", ["Expand", "shrunk"]]),
        (YesNo(), True, [True, np.True_, "Yes", "stop", "sim", "tak"]),
        (Operation(), "shrink", ["shrink towards the best vertex"]),
        (YesNo(), True, ["yes, stop", "Converged", "sim, parar", "true, so we stop"]),
        (
            YesNo(),
            False,
            ["no, continue", "do not stop", "don't stop", "not converged", "não parar"],
        ),
        (
            YesNo(),
            False,
            ["No, 8.42 > 0.01", "kontynuuj", "does not stop yet", "keep going", "not yet"],
        ),
        (YesNo(), True, ["yes, the method stops", "do not continue", "não continua", "satisfied"]),
        (SAFEGUARD, "descent", ["not singular, so descent", "non-singular, downhill"]),
        (YesNo(), False, [False, "no.", "Não", "continue", "go on", "False"]),
        (OPTIONAL, None, [None, "none", "Not needed", "-"]),
    ],
)
def test_words_as_people_write_them(form, expected, spellings):
    for spelling in spellings:
        assert read(form, spelling) == expected, spelling


@pytest.mark.parametrize(
    ("form", "values"),
    [
        (NUMBER, [True, "1/0", "½1", "2²", "1 2", "1-2", "nan", "1e999", np.inf, 10**400, 1j, len]),
        (NUMBER, ["2 <= 5.9", "f(r) = 34 < f(B) = 54"]),
        (POINT, ["x2 = 1, x1 = 2"]),
        (NUMBER, ["__import__('os')", "9**9**9", "1" * 10**6, np.complex128(1 + 1j), b"1"]),
        (POINT, [1, (1, 2, 3), {1, 2}, {0: 1, 1: 2}, (1, ...), "1 - 2", "0,0,5", (1, None)]),
        (TRIANGLE, [VERTICES[:2], [[1, 0], [1], [2, 2]], "(1,0) or (2,0) or (3,0)"]),
        (PARABOLA, ["α³", "1/α", "α + x", "α² α", "1 2α", "α² +"]),
        (Operation(), ["contract", "expand or shrink", "not shrink", "inside outside", 1, "xyz"]),
        (Operation(count=2), ["expand", ["expand"] * 3]),
        (SAFEGUARD, ["not a descent direction"]),
        (YesNo(), [0, 1, "maybe", "yes no", "no, stop", "yes, continue"]),
    ],
)
def test_what_could_be_misread_is_refused(form, values):
    for value in values:
        with pytest.raises(Unreadable):
            read(form, value)


@pytest.mark.parametrize(
    "text", ["1/2*sqrt(5)", "5/3√4", "sqrt(5)34", "sqrt(5).5", "sqrt(5)e2", "√2 -1"]
)
def test_a_root_whose_reach_is_unclear_is_refused(text):
    """Fuzzing found these read as other numbers than they seem to be."""
    assert read(NUMBER, "1/sqrt(4)") == 0.5
    with pytest.raises(Unreadable):
        read(NUMBER, text)


@pytest.mark.parametrize(("form", "value"), [(NUMBER, (0, 5)), (POINT, (0, 0, 5))])
def test_a_bare_decimal_comma_is_called_a_tuple(form, value):
    with pytest.raises(Unreadable, match="tuple"):
        read(form, value)


def test_placeholders_are_blank_and_zero_is_not():
    assert all(is_blank(plain(value)) for value in (..., (..., ...), " ", "...", [], [(..., ...)]))
    assert not any(is_blank(plain(value)) for value in (0, (0, 0), False, None, (1, ...)))


def test_awkward_objects_become_small_json():
    class Touchy:
        def __getattr__(self, name):
            raise RuntimeError(name)

    loop = []
    loop.extend([loop] * 40)
    for value in (Touchy(), loop, np.zeros((2000, 2000)), range(10**12), iter(int, 1), "\ud800"):
        assert len(json.dumps(plain(value))) < 20_000
        shown(plain(value)).encode("utf-8")


hundredths = st.integers(-99_999, 99_999)


@seeded
@given(
    st.lists(hundredths, min_size=2, max_size=3),
    st.sampled_from([(".", ","), (".", ", "), (".", " "), (",", "; "), (",", ";"), (",", ", ")]),
    st.sampled_from(["{}", "({})", "[ {} ]", " ({})^T"]),
    st.sampled_from("-−–"),
)
def test_a_point_survives_any_way_of_writing_it(values, marks, frame, minus):
    decimal, separator = marks
    parts = [f"{value / 100:g}".replace(".", decimal).replace("-", minus) for value in values]
    found = read(Numbers((len(values),)), frame.format(separator.join(parts)))
    assert found.tolist() == [value / 100 for value in values]


@seeded
@given(hundredths, hundredths, hundredths, st.sampled_from(["α", "a", "*alpha"]))
def test_a_polynomial_survives(a, b, c, letter):
    text = f"{a / 100:g}{letter}^2 {b / 100:+g}{letter} {c / 100:+g}"
    assert read(PARABOLA, text).tolist() == [a / 100, b / 100, c / 100]


pieces = st.sampled_from([*"0123456789.,;()[]-+/ \n√eα²^*=½", "sqrt", "contract", "in", "no"])
texts = st.lists(pieces, max_size=25).map("".join) | st.text(max_size=20)
anything = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.fractions() | texts,
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(texts, inner, max_size=2),
    max_leaves=8,
)


@seeded
@given(anything)
def test_anything_is_read_or_refused_clearly(value):
    for form in FORMS:
        for given_value in (plain(value), value):  # the marker may be sent any JSON at all
            try:
                found = form.read(given_value)
            except Unreadable as error:
                assert str(error).startswith(("I expected", "Say which"))
                continue
            if isinstance(form, Numbers) and found is not None:
                assert np.shape(found) == form.shape and np.isfinite(found).all()
    assert "\n" not in shown(plain(value))
