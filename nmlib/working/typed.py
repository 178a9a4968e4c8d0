"""Read numbers from text as students type them: "0; 0,5", "5/34", "√5", "2α² − 3α"."""

import math
import re
import unicodedata

_SIGNS = str.maketrans(
    {"−": "-", "–": "-", "—": "-", "⁄": "/", "÷": "/", "·": "*", "×": "*", "ᵀ": "", "\u200b": ""}
    | dict.fromkeys("[{⟨〈", "(")
    | dict.fromkeys("]}⟩〉", ")")
)
_GLYPHS = {"½": 0.5, "¼": 0.25, "¾": 0.75, "⅓": 1 / 3, "⅔": 2 / 3}
_DECIMAL = r"(?:[0-9]+(?:[.,][0-9]+|\.)?|\.[0-9]+)(?:e[-+]?[0-9]{1,3})?"
_FACTOR = re.compile(rf"({_DECIMAL})?(?:(?<=[0-9])\*(?=√))?(?:√({_DECIMAL}))?")
_MONOMIAL = re.compile(r"([-+]?[^-+α]*?)\*?(α(?:[²³⁴⁵⁶]|\^[2-6]|\*\*[2-6])?)?")


def number(text: str) -> float | None:
    """One number, or None if the text is not one."""
    return _number(_tidy(text))


def numbers(text: str, count: int) -> list[float] | None:
    """Exactly `count` numbers. The count settles whether a comma is a decimal mark."""
    return _numbers(_tidy(text), count)


def rows(text: str, count: int, width: int) -> list[list[float]] | None:
    """`count` points of `width` numbers, each in brackets or between semicolons."""
    text = _tidy(text)
    pieces = re.findall(r"\(([^()]*)\)", text)
    if len(pieces) > 1:
        if re.sub(r"\([^()]*\)|[(),;\s]", "", text):
            return None
    else:
        pieces = re.split(r"[;\n]", _unwrapped(text))
    points = [point for piece in pieces if (point := _numbers(piece, width))]
    return points if len(points) == len(pieces) == count else None


def coefficients(text: str, count: int = 3) -> list[float] | None:
    """Coefficients, highest power first, from text such as "63.17α² − 39.65α − 23.56"."""
    text = re.sub(r"\\?alpha|alfa|\\?lambda|λ|a|t", "α", _tidy(text).rpartition("=")[2])
    if "α" not in text or re.search(r"[0-9]\s+[0-9]", text):
        return None
    found = [0.0] * count
    for piece in filter(None, re.split(r"(?=[-+])", "".join(text.split()))):
        match = _MONOMIAL.fullmatch(piece)
        if not match:
            return None
        factor, power = match[1], match[2] or ""
        value = _number(factor + "1" if power and factor in ("", "+", "-") else factor)
        degree = unicodedata.digit(power[-1], 1) if power else 0
        if value is None or degree >= count:
            return None
        found[-1 - degree] += value
    return found


def _tidy(text: str) -> str:
    text = text.translate(_SIGNS).lower()
    text = re.sub(r"(?<=\))(?:\^?t|\.?['′])", "", text)  # a transposed row
    text = re.sub(r"(?:sqrt|√)\(([0-9.]+)\)(?![0-9.e])", r"√\1", text)
    text = re.sub(r" ?([/*]) ?", r"\1", re.sub(r"[^\S\n]+", " ", text))
    return text.strip()


def _unwrapped(text: str) -> str:
    text = text.strip()
    while text[:1] == "(" and text[-1:] == ")":
        text = text[1:-1].strip()
    return text


def _numbers(text: str, count: int) -> list[float] | None:
    # In "1 - 2" the minus could be a sign or a subtraction, so only a leading one is joined.
    text = re.sub(r"(^|[,;] ?)([-+]) ", r"\1\2", _unwrapped(text).rstrip(",; "))
    for separator in (";", r"\s*,\s+|\s+,|,(?=[-+])|\s+", r"\s*,\s*"):
        pieces = re.split(separator, text)
        values = [value for piece in pieces if (value := _number(piece)) is not None]
        if len(values) == len(pieces) == count:
            return values
    return None


def _number(text: str) -> float | None:
    text = _unwrapped(text)
    sign = -1 if text[:1] == "-" else 1
    top, slash, bottom = (text[1:].lstrip() if text[:1] in "+-" else text).partition("/")
    if "√" in bottom[1:]:
        return None  # in 1/2√5 the root could be above the line or below it
    above, below = _factor(top), _factor(bottom) if slash else 1.0
    if above is None or not below or not math.isfinite(above / below):
        return None
    return sign * above / below


def _factor(text: str) -> float | None:
    if text in _GLYPHS:
        return _GLYPHS[text]
    match = _FACTOR.fullmatch(text)
    if not text or not match:
        return None
    outside, inside = (float((part or "1").replace(",", ".")) for part in match.groups())
    value = outside * math.sqrt(inside)
    return value if math.isfinite(value) else None
