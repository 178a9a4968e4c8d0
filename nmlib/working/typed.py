"""Read numbers from text as students type them: "0; 0,5", "5/34", "3 − √5", "2α² − 3α"."""

import math
import re
import unicodedata
from itertools import accumulate

import numpy as np

from nmlib.errors import InputError
from nmlib.problem.formulas.algebra import along_line
from nmlib.problem.formulas.grammar import parse

_SIGNS = str.maketrans(
    {"−": "-", "–": "-", "—": "-", "⁄": "/", "÷": "/", "·": "*", "×": "*", "ᵀ": "", "\u200b": ""}
    | dict.fromkeys("[{⟨〈<", "(")
    | dict.fromkeys("]}⟩〉>", ")")
)
_DECIMAL = re.compile(r"[-+]?(?:[0-9]+(?:[.,][0-9]+|\.)?|\.[0-9]+)(?:e[-+]?[0-9]{1,3})?")
_MIXED = re.compile(r"([-+]?)([0-9]{0,9})([¼-¾⅓-⅞])")
# Without one of these, "1-2" may be two numbers.
_IRRATIONAL = re.compile(r"√|sqrt|ln|exp|(?<![0-9.])e|e\^|π|pi")
_POWER = re.compile(r"[-+]?(?:[0-9.,]+\*)?[0-9.,]+\^\(?-?[0-9]{1,2}\)?")  # 1.47×10^-1
_LETTER = re.compile(r"(?<![a-zA-Z])(?![eE]\b|[eE][-+0-9]|π)[a-zA-Zα-ω](?:_?[0-9₀-₉])?(?![a-zA-Z])")
_NAME = re.compile(r"(?:^|(?<=[,;(])) ?[^\W\d][^=≈,;]{0,11}[=≈] ?")  # the "x1 =" of a coordinate
_UNCLEAR = re.compile(r"/[0-9.,]+\*?√|[^-+(] [-+][^ ]")  # 1/2√5, and √2 -1


def number(text: str) -> float | None:
    """One number, or None if the text is not one."""
    *steps, result = re.split("[=≈]", text)  # as in "f(4, 3) = 16 + 18 = 34"
    return None if re.search("[<>≤≥!]", "".join(steps)) else _number(_tidy(result))


def numbers(text: str, count: int) -> list[float] | None:
    """Exactly `count` numbers. The count settles whether a comma is a decimal mark."""
    text = re.sub(r" ?(?:<=?|≤) ?[^\W\d]\w? ?(?:<=?|≤) ?", "; ", text)  # 1 ≤ x ≤ 4
    factor, inside = _factored(text := _unnamed(_tidy(text)))
    found = _numbers(inside, count)
    return [factor * number for number in found] if found else _numbers(text, count)


def rows(text: str, count: int, width: int) -> list[list[float]] | None:
    """`count` points of `width` numbers, each in brackets or between semicolons."""
    factor, text = _factored(_unnamed(_tidy(text)))
    if count == width and (found := re.fullmatch(r"(.*?)[* ]?(?:i|diag ?(\(.*\)))", text)):
        scale = _number(found[1].strip() or "1")
        diagonal = _numbers(found[2], count) if found[2] else [1.0] * count
        return np.diag(np.multiply(scale, diagonal)).tolist() if scale and diagonal else None
    pieces = re.findall(r"\(([^()]*)\)", text)
    if len(pieces) > 1:
        if re.sub(r"\([^()]*\)|[(),;\s]", "", text):
            return None
    else:
        pieces = re.split(r"[;\n]", _unwrapped(text))
    points = [point for piece in pieces if (point := _numbers(piece, width))]
    return (factor * np.array(points)).tolist() if len(points) == len(pieces) == count else None


def coefficients(text: str, count: int = 3) -> list[float] | None:
    """Coefficients, highest power first, from text such as "63.17α² − 39.65α − 23.56"."""
    text = re.sub(r"(?i)\\?alpha|alfa|\\?lambda", "α", text.rpartition("=")[2])
    letters = {letter.lower() for letter in _LETTER.findall(text)}
    text = _tidy(_LETTER.sub("α", text) if len(letters) == 1 else "")
    text = re.sub(r"√[0-9.,]+", r"(\g<0>)", text)  # in √2α the root is of the 2 alone
    found = _polynomial(text) if "α" in text else None
    if found is None or any(found[count:]):
        return None
    return (found + [0.0] * count)[:count][::-1]


def _tidy(text: str) -> str:
    text = text.translate(_SIGNS).lower()
    text = re.sub(r"(?<=\))(?:\^?t|\.?['′])", "", text)  # a transposed row
    text = re.sub(r"(?:sqrt|√)\(([0-9.]+)\)(?![0-9.e])", r"√\1", text)
    text = re.sub(r"(?<=[0-9])(?:\.\.\.|…)", "", text)
    text = re.sub(r" ?([/*]) ?", r"\1", re.sub(r"[^\S\n]+", " ", text))
    return text.strip()


def _unnamed(text: str) -> str:
    """A point without its working or its names: "R = 2C − W = (4, 3)", or "x = 4, y = 3"."""
    *steps, result = re.split("[=≈] ?", text)
    if _unwrapped(result) != result and not re.search(r"[,;] ?\w+ ?$", "=".join(steps)):
        return result
    if (names := [name.strip() for name in _NAME.findall(text)][-2:]) != sorted(names):
        return text  # out of order, and so not to be read
    return _NAME.sub(lambda name: " " * (name.start() > 0), text.removeprefix("≈")).strip()


def _factored(text: str) -> tuple[float, str]:
    """A number that stands outside the brackets, as in "(3, −4)/5", and the rest."""
    for cut in (found.start() for found in re.finditer(r"\(|(?<=\))/", text)):
        head, tail = text[:cut].rstrip("* "), text[cut:]
        is_divisor = tail[0] == "/"
        outside, inside = (tail[1:], head) if is_divisor else (head, tail)
        is_list = _unwrapped(inside) != inside and re.search("[,; ]", _unwrapped(inside))
        if is_list and (factor := -1.0 if outside == "-" else _number(outside)):
            return 1 / factor if is_divisor else factor, inside
    return 1.0, text


def _unwrapped(text: str) -> str:
    """Without the brackets that enclose all of it."""
    text = text.strip()
    while text[:1] == "(" and text[-1:] == ")":
        if 0 in accumulate((c == "(") - (c == ")") for c in text[:-1]):
            break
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
    text = re.sub(r"^([-+]) ", r"\1", _unwrapped(text))
    if _IRRATIONAL.search(text) or _POWER.fullmatch(text):
        found = None if _UNCLEAR.search(text) else _polynomial(text, constant=True)
        return found[0] if found else None
    top, slash, bottom = text.partition("/")
    above, below = _plain(top), _plain(bottom) if slash else 1.0
    if above is None or not below or not all(map(math.isfinite, (below, above / below))):
        return None
    return above / below


def _plain(text: str) -> float | None:
    """A decimal, or a mixed number such as 2½."""
    if mixed := _MIXED.fullmatch(text):
        return int(f"{mixed[1]}1") * (int(mixed[2] or 0) + unicodedata.numeric(mixed[3]))
    return float(text.replace(",", ".")) if _DECIMAL.fullmatch(text) else None


def _polynomial(text: str, constant: bool = False) -> list[float] | None:
    """The coefficients of a formula in α, lowest power first."""
    try:
        tree, heading = parse(re.sub(r"(?<=[0-9]),(?=[0-9])", ".", text))
    except InputError:
        return None
    if not tree.is_constant and (constant or heading.variables != ("α",)):
        return None
    with np.errstate(all="ignore"):
        found = along_line(tree, np.zeros(1), np.ones(1))
    return None if found is None or not np.isfinite(found).all() else found.tolist()
