"""Numbers as text, and the small markup in which a worked solution is written.

A line of that markup is prose with maths between dollar signs. The maths is Unicode with LaTeX's
`_` and `^`, which the explorer can set at once, and which turns into Markdown or LaTeX here.
A matrix is written ⟦1, 2; 3, 4⟧.
"""

import math
import re
import unicodedata
from collections.abc import Iterable
from typing import Any

from nmlib.errors import InputError
from nmlib.methods.loop.options import Number
from nmlib.methods.loop.run import Run
from nmlib.problem.vectors import Array

DIGITS = Number("digits", 4, (0, 15), least=0, below=16, whole=True)
NOISE = 1e-13  # anything smaller is shown as 0, for it would differ between machines
_HALVES_UP = 1 + 1e-15  # 0.78125 rounds to 0.7813, as it does by hand

_SYMBOLS = {
    "α": r"\alpha ", "β": r"\beta ", "γ": r"\gamma ", "δ": r"\delta ", "ε": r"\varepsilon ",
    "η": r"\eta ", "≈": r"\approx ", "⊤": r"\top ",
    "λ": r"\lambda ", "μ": r"\mu ", "Δ": r"\Delta ", "∇": r"\nabla ", "∞": r"\infty ",
    "≤": r"\le ", "≥": r"\ge ", "<": r"\lt ", ">": r"\gt ", "·": r"\cdot ", "×": r"\times ",
    "−": "-", "′": "'", "…": r"\dots ", "*": r"\ast ", "‖": r"\Vert ", "|": r"\vert ",
    "𝐱": r"\mathbf{x}", "𝐞": r"\mathbf{e}", "𝐩": r"\mathbf{p}", "𝐯": r"\mathbf{v}",
}  # fmt: skip
_MATHS = str.maketrans(_SYMBOLS)
_LATEX_TEXT = {c: "\\" + c for c in "&%#_{}$"} | {
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
    "Ł": r"\L{}", "ł": r"\l{}", "ó": r"\'o", "ź": r"\'z", "<": "$<$", ">": "$>$", "*": "*",
}  # fmt: skip


def plain_number(value: float, digits: int = 4, noise: float = NOISE) -> str:
    """Rounded, with no trailing zeros; in e-notation if it is huge or would round to nothing."""
    size = abs(value)
    if size <= noise:
        return "0"
    if 0.5 * 10.0**-digits < size < 1e7:
        text = f"{value * _HALVES_UP:.{digits}f}"
        return text.rstrip("0").rstrip(".") if digits else text
    if not math.isfinite(value):
        return "undefined" if math.isnan(value) else "∞" if value > 0 else "-∞"
    value *= _HALVES_UP if size < 1e308 else 1
    mantissa, exponent = f"{value:.{max(1, digits - 2)}e}".split("e")
    return f"{mantissa.rstrip('0').rstrip('.')}e{int(exponent)}"


def plain_point(x: Array, digits: int = 4) -> str:
    """A point. Only one that is tiny as a whole goes into e-notation."""
    values = x.tolist()
    last_place = 0.5 * 10.0**-digits
    noise = last_place if max(map(abs, values)) > last_place else NOISE
    parts = [plain_number(value, digits, noise) for value in values]
    if len(parts) > 12:
        parts[6:-2] = ["…"]
    return parts[0] if len(parts) == 1 else f"({', '.join(parts)})"


def powers(text: str) -> str:
    """1.5e-7 as 1.5×10^{-7}."""
    if "e" not in text:
        return text
    return re.sub(r"(?<![\d.])1×", "", re.sub(r"(?<=\d)e(-?\d+)", r"×10^{\1}", text))


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + ("" if number == 1 else "s")


def function_name(run: Run) -> str:
    """A function that is maximised is F, as its worked solution minimises f = −F."""
    return "F" if run.options["maximize"] else "f"


def summary(run: Run) -> str:
    """A run in two or three lines, rounded."""
    cost = count(run.nfev, "evaluation")
    if run.njev:
        cost += " and " + count(run.njev, "gradient")
    return (
        f"{run.method.title}: {run.status} after {count(run.nit, 'iteration')}, {cost}\n"
        f"x = {plain_point(run.x)}, {function_name(run)} = {plain_number(run.fun)}"
        + ("" if run.success else "\n" + run.message)
    )


def maths_to_latex(maths: str) -> str:
    """The inside of a pair of dollar signs, as LaTeX."""
    maths = re.sub("(\\w)\u0304", r"\\bar{\1}", re.sub("(\\w)\u0302", r"\\hat{\1}", maths))
    maths = re.sub(r"(?<!\\)\bmax\b", r"\\max", maths).replace("undefined", r"\mathrm{undefined}")
    return re.sub("⟦(.*?)⟧", _pmatrix, maths).translate(_MATHS).replace("  ", " ").strip()


def _pmatrix(matrix: re.Match[str]) -> str:
    rows = matrix[1].replace(", ", " & ").replace("; ", r" \cr ")  # Markdown would halve \\
    return rf"\begin{{pmatrix}}{rows}\end{{pmatrix}}"


def to_markdown(line: str) -> str:
    parts = line.split("$")
    parts[::2] = map(escape_markdown, parts[::2])
    parts[1::2] = map(maths_to_latex, parts[1::2])
    return "$".join(parts)


def escape_markdown(text: str) -> str:
    """Text that Markdown, HTML and MathJax will all leave as it is."""
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace("\n", " ")
    return re.sub(r"([\\`*_\[\]|])", r"\\\1", text).replace("$", "<span>$</span>")


def to_latex(line: str) -> str:
    """A line as LaTeX that pdflatex accepts with amsmath alone."""
    parts = line.split("$")
    parts[::2] = ("".join(map(_latex_character, part)) for part in parts[::2])
    parts[1::2] = (
        maths_to_latex(part)
        .replace(r"\lt", "<")
        .replace(r"\gt", ">")
        .replace(", ", r",\allowbreak " if part.count(",") > 4 else ", ")
        for part in parts[1::2]
    )
    return "$".join(parts)


def _latex_character(character: str) -> str:
    if character in _LATEX_TEXT:
        return _LATEX_TEXT[character]
    if character in _SYMBOLS:
        return f"${_SYMBOLS[character].strip()}$"
    return unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode() or "?"


def choose_iterations(run: Run, wanted: object, head: int, tail: int) -> list[int]:
    """The iterations to show, numbered from 1: those asked for, or a long run's start and end."""
    every = list(range(1, run.nit + 1))
    if wanted is None:
        return every if run.nit <= head + tail + 1 else every[:head] + every[-tail:]
    if isinstance(wanted, str) and wanted == "all":
        return every
    chosen: list[Any] = list(wanted) if isinstance(wanted, Iterable) else [wanted]
    if not all(hasattr(k, "__index__") and 1 <= k <= run.nit for k in chosen):
        raise InputError(
            f"iterations must lie between 1 and {run.nit}, as in iterations=1, "
            f'iterations=range(1, {run.nit + 1}) or iterations="all", not {wanted!r}.'
        )
    return sorted(set(map(int, chosen)))
