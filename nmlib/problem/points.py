"""Points as people give them: a column, a row matrix, or text such as "(1; 2,5)" and "[1 2]"."""

import re
import reprlib
from contextlib import suppress
from typing import Any

import numpy as np

from nmlib.errors import InputError
from nmlib.problem.formulas import formula
from nmlib.problem.vectors import Array, as_array, show

_SAME = str.maketrans("−–—[{⟨〈<]}⟩〉>&", "---((((())))) ")
_DECORATION = re.compile(
    r"(?:^|(?<=[,;(\n]))\s*[^\W\d][^\s=,;]*\s*="  # a name, as in x0 = or x^(1) =
    r"|^\s*\([^()=]*\)\s*="  # or (x, y) =
    r"|(?<=\))\s*(?:\.?['′’]|\^?\(?(?:[Ttᵀ⊤]|\\top)(?:(?<=\(T)\)|(?<=\(\\top)\))?)"  # transposed
    r"|(?:np|numpy)\.array|[$\ufeff\u200b]|\\left|\\right"
)
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)")


def as_points(
    value: object, name: str, example: str, n: int | None = None, several: bool = False
) -> Array:
    """One point of shape (n,); or, if `several` are allowed and given, points with one a row.

    `n`, the number of variables where it is known, settles whether "1,5" is one number or two,
    and whether [[1], [2]] is a column or two points on a line.
    """
    if isinstance(value, str):
        return _from_text(value, name, example, n, several)
    if isinstance(value, list | tuple) and any(isinstance(item, str) for item in value):
        size = n if several and n != len(value) else 1
        value = [
            as_points(item, name, example, size).squeeze() if isinstance(item, str) else item
            for item in value
        ]
    return _shaped(as_array(value, name, example), n, several)


def _shaped(x: Array, n: int | None, several: bool) -> Array:
    """Without the brackets that only make a point a row or a column."""
    if x.ndim == 3 and several and 1 in x.shape[1:]:  # a list of columns
        x = x.reshape(len(x), -1)
    if x.ndim == 2:
        on_a_line = several and n in (1, None)
        if len(x) == 1 or (x.shape[1] == 1 and not on_a_line):
            return x.reshape(-1)
    return np.atleast_1d(x)


def _from_text(text: str, name: str, example: str, n: int | None, several: bool) -> Array:
    """Read each comma between digits as a separator, then as a decimal sign, and keep what fits."""
    plain = re.sub(r"\\begin\{\w*\}", "(", re.sub(r"\\end\{\w*\}", ")", text[:5001]))
    plain = plain.replace("\\\\", ";").replace("{,}", ".").replace("\\{", "(").replace("\\}", ")")
    plain = _DECORATION.sub("", plain.translate(_SAME)).strip().rstrip(";,.")
    readings = []
    if len(text) <= 5000 and plain.count("(") < 200:
        for version in dict.fromkeys([plain, _DECIMAL_COMMA.sub(".", plain)]):
            with suppress(ValueError):
                x = as_array(_numbers(version), name, example)
                x = _shaped(x, n or (None if x.ndim > 1 and "),(" in _tight(plain) else 2), several)
                if several and x.shape == (n, len(x) + 1):  # MATLAB keeps a vertex a column
                    x = x.T
                readings.append(x)
    if not readings:
        wanted = "a point or vertices, " * several + "made of real numbers"
        raise InputError(f"{name} must be {wanted}, as in {example}, not {reprlib.repr(text)}.")
    tests = (
        lambda x: x.ndim == 1 or (several and len(x) > x.shape[1]),
        lambda x: x.shape[-1] == n,
        lambda x: x.shape[-1] > 1 or "(" not in plain,  # one number needs no brackets
    )
    for test in tests:
        readings = [x for x in readings if test(x)] or readings
    if len(readings) > 1:
        one, other = (", ".join(map(show, np.atleast_2d(x))) for x in readings)
        raise InputError(
            f"{name} has two readings: {one}, or {other}. Write decimals with a point, and put a "
            "space after a comma that separates."
        )
    return readings[0]


def _tight(text: str) -> str:
    return re.sub(r"\)[\s,;]*\(", "),(", text)


def _numbers(text: str) -> Any:
    """A number or nested lists of them. Semicolons part rows; commas and spaces part numbers."""
    text = text.strip()
    separators = (
        r"\s*;\s*|(?<!,)[ \t\r]*\n\s*",
        r"\s*,\s*|(?<=\))(?=\()|(?<=[\w.)])\s+(?=[\w.(√]|[-+]\S)",
    )
    for separator in separators:
        parts, begin = [], 0
        for match in re.finditer(separator, text):
            if text.count("(", 0, match.start()) == text.count(")", 0, match.start()):
                parts.append(text[begin : match.start()])
                begin = match.end()
        if parts:
            return [_numbers(part) for part in (*parts, text[begin:])]
    with suppress(ValueError):
        return float(text)
    if re.fullmatch(r"\(.*\)", text, re.DOTALL):
        with suppress(ValueError):
            inside = _numbers(text[1:-1].rstrip().removesuffix(","))
            return inside if isinstance(inside, list) else [inside]
    constant = formula(text)  # 1/2, pi/4, sqrt(2)
    if "," in text or not constant.tree.is_constant:
        raise ValueError(text)
    return constant(0)
