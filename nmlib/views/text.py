"""Numbers as text, and the small markup in which a worked solution is written.

A line of that markup is prose with maths between dollar signs. The maths is Unicode with LaTeX's
`_` and `^`, which the explorer can set at once, and which turns into Markdown or LaTeX here.
A matrix is written ⟦1, 2; 3, 4⟧.
"""

import re
import unicodedata
from collections.abc import Iterable
from typing import Any

from nmlib.errors import InputError
from nmlib.methods.loop.options import Number
from nmlib.methods.loop.plain import NOISE as NOISE
from nmlib.methods.loop.plain import count as count
from nmlib.methods.loop.plain import plain_number as plain_number
from nmlib.methods.loop.plain import plain_point as plain_point
from nmlib.methods.loop.run import Run
from nmlib.methods.loop.run import function_name as function_name

DIGITS = Number("digits", 4, (0, 15), least=0, below=16, whole=True)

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


def powers(text: str) -> str:
    """1.5e-7 as 1.5×10^{-7}."""
    if "e" not in text:
        return text
    return re.sub(r"(?<![\d.])1×", "", re.sub(r"(?<=\d)e(-?\d+)", r"×10^{\1}", text))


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
