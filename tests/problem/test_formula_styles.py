"""Random expression trees, printed as each kind of writer would, must be read back as meant."""

import math
import operator
import random
import re
from typing import NamedTuple

import pytest

import nmlib as nm

OPERATIONS = {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv,
    "^": math.pow, "neg": operator.neg, "abs": abs, "exp": math.exp, "sin": math.sin,
    "tan": math.tan, "ln": math.log, "sqrt": math.sqrt, "max": max,
}  # fmt: skip
SUM, PRODUCT, POWER, ATOM = range(4)
RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
POINT = (0.83, 1.47, 0.36)


def grow(rng, depth):
    """A tree: a number, ("x", i), or an operation and its arguments."""
    if depth == 0 or rng.random() < 0.12:
        return ("x", rng.randrange(3)) if rng.random() < 0.7 else rng.choice([2, 3, 12, 0.5, 1.25])
    op = rng.choice([*"++--***/^^", "neg", "abs", "exp", "exp", "sin", "tan", "ln", "sqrt", "max"])
    if op == "^":
        return op, grow(rng, depth - 1), rng.choice([2, 2, 3, 4, -1])
    return op, *(grow(rng, depth - 1) for _ in range(2 if op in "+-*/max" else 1))


def value(tree):
    if not isinstance(tree, tuple):
        return tree
    return POINT[tree[1]] if tree[0] == "x" else OPERATIONS[tree[0]](*map(value, tree[1:]))


class Style(NamedTuple):
    """Each form has {} for its arguments. `times=None` writes factors side by side."""

    whole: str
    variables: str
    forms: dict = {}  # noqa: RUF012
    times: str | None = None
    power: str = "^{}"
    brackets: str = "({})"
    decimal: str = "."
    minus: str = "-"
    gap: str = " "
    maximize: bool | None = None

    def text(self, tree):
        return self.whole.replace("…", self.write(tree).replace("-", self.minus))

    def write(self, tree, at_least=SUM):
        text, level = self.part(tree)
        return text if level >= at_least else self.brackets.format(text)

    def part(self, tree):
        if not isinstance(tree, tuple):
            return str(tree).replace(".", self.decimal), ATOM
        op, a, b = *tree[:2], tree[-1]
        if op == "x":
            return self.variables.split()[a], ATOM
        if op in ("+", "-"):
            return f"{self.write(a)}{self.gap}{op}{self.gap}{self.write(b, PRODUCT)}", SUM
        if op == "neg":
            return "-" + self.write(a, PRODUCT), SUM
        if op == "^":
            raised = self.power.format(b) if self.power else str(b).translate(RAISED)
            base = self.write(a, ATOM)
            if re.fullmatch(r"x_\{\d\}|x[₁₂₃]", base) and b == 4:  # the subscript after the power
                return "x" + raised + base[1:], POWER
            return base + raised, POWER
        if op == "*":
            left, right = self.write(a, PRODUCT), self.write(b, POWER)
            if self.times:
                return left + self.times + right, PRODUCT
            dot = right[0].isdigit() or re.fullmatch(r"\(\d+\)", right) or "/" in left
            return left + ("·" if dot else self.gap) + right, PRODUCT
        if op == "/" and "/" not in self.forms:
            over = "./" if self.times == ".*" else "/"
            return self.write(a, PRODUCT) + over + self.write(b, POWER), PRODUCT
        form = (USUAL | self.forms)[op]
        return form.format(*map(self.write, tree[1:])), POWER if op in ("exp", "/") else ATOM


USUAL = {name: name + "({})" for name in ("abs", "exp", "sin", "tan", "ln", "sqrt")}
USUAL["max"] = "max({}, {})"
NUMPY = {name: "np." + form.replace("ln", "log") for name, form in USUAL.items()}
NUMPY["max"] = "np.maximum({}, {})"
MATLAB = {"ln": "log({})", "max": "max([{}, {}])"}
SLIDE = {"exp": "e^({})", "sqrt": "√({})", "max": "max{{{}; {}}}", "tan": "tg({})"}
LATEX = {
    "/": r"\frac{{{}}}{{{}}}", "abs": r"\left|{{{}}}\right|", "exp": r"\mathrm{{e}}^{{{}}}",
    "sqrt": r"\sqrt{{{}}}", "max": r"\max\{{{}, {}\}}", "ln": r"\ln\left({}\right)",
    "sin": r"\operatorname{{sen}}({})",
}  # fmt: skip
STYLES = {
    "typed": Style("…", "x1 x2 x3"),
    "code": Style("f(x, y, z) = …", "x y z", times="*", power="**{}", gap=""),
    "matlab": Style("f = @(x) …;", "x(1) x(2) x(3)", MATLAB, ".*", ".^{}"),
    "matlab names": Style("@(c,a,b) …", "c a b", MATLAB, "*"),
    "numpy": Style("lambda v: …", "v[0] v[1] v[2]", NUMPY, " * ", "**{}"),
    "python names": Style("lambda width, h, k2: …", "width h k2", NUMPY, "*", "**{}"),
    "latex": Style(
        r"$\max_{x \in \mathbb{R}^3} f(x) = …$", "x_{1} x_{2} x_{3}", LATEX,
        power="^{{{}}}", brackets=r"\left({}\right)", decimal="{,}", maximize=True,
    ),
    "greek": Style(r"g(\theta, \alpha, R) = …", r"\theta \alpha R", LATEX, power="^{{{}}}"),
    "portuguese": Style(
        "minimizar f(x₁, x₂, x₃) = ….", "x₁ x₂ x₃", SLIDE | {"sin": "sen({})"},
        power="", decimal=",", minus="−", gap="", maximize=False,
    ),
    "polish": Style(
        "f(z, y, x) = … → max", "z y x", SLIDE, "·", "", "[{}]", ",", "–", maximize=True
    ),
    "pdf": Style("𝑃(𝑡, 𝑅, 𝜃) = …", "𝑡 𝑅 𝜃", SLIDE, power="", minus="−", gap="\u00a0"),
}  # fmt: skip


def cases(seed, count):
    """Trees with a modest value at POINT."""
    rng = random.Random(seed)
    while count:
        tree = grow(rng, rng.randint(1, 4))
        try:
            expected = value(tree)
        except (ArithmeticError, ValueError):
            continue
        if 1e-6 < abs(expected) < 1e6:
            count -= 1
            yield tree, expected


@pytest.mark.parametrize("name", STYLES)
def test_each_style_is_read_back_and_so_is_its_latex(name):
    style = STYLES[name]
    for tree, expected in cases(name, 120):
        f = nm.formula(style.text(tree))
        assert f(POINT[: f.n]) == pytest.approx(expected, rel=1e-7), f
        assert f.maximize is style.maximize, f
        if name in ("typed", "greek"):
            assert nm.formula(f._repr_latex_())(POINT[: f.n]) == pytest.approx(expected, rel=1e-7)


class Hasty(Style):
    """Leaves out the brackets round a product in an exponent, a denominator or an argument."""

    def part(self, tree):
        op, *_, last = tree if isinstance(tree, tuple) else ("", 0)
        if op in ("exp", "/", "sin") and isinstance(last, tuple) and last[0] == "*":
            lead = {"exp": "e^", "sin": "sin "}.get(op) or self.write(tree[1], PRODUCT) + "/"
            return lead + self.write(last), SUM
        return super().part(tree)


def test_a_hasty_formula_is_read_as_meant_or_refused():
    style, rng, refused = Hasty("…", "x y z", gap=""), random.Random(0), 0
    for other, _ in cases("hasty", 150):
        product = "*", rng.choice([2, 0.5, ("x", 0), ("x", 2)]), ("x", rng.randrange(3))
        tree = rng.choice([("exp", product), ("sin", product), ("/", ("x", 1), product)])
        tree = rng.choice("+-*"), other, tree
        try:
            f = nm.formula(style.text(tree))
        except ValueError as error:
            assert " or " in str(error)
            refused += 1
        else:
            assert f(POINT) == pytest.approx(value(tree)), f
    assert refused
