"""Cut the text of a formula into numbers, names and signs, however each is spelt."""

import re
import unicodedata
from collections.abc import Iterator

from nmlib.errors import InputError
from nmlib.problem.formulas.names import LETTER, SPELT, SUBSCRIPT, read_name, split
from nmlib.problem.formulas.pieces import Piece, mistake
from nmlib.problem.formulas.tree import FUNCTIONS

_ALIASES = {
    "sen": "sin", "senh": "sinh", "tg": "tan", "tgh": "tanh", "ctg": "cot", "cotg": "cot",
    "cotan": "cot", "cosec": "csc", "cossec": "csc", "ln": "log", "√": "sqrt", "∛": "cbrt",
    "arcsin": "asin", "arcsen": "asin", "arccos": "acos", "arctan": "atan", "arctg": "atan",
    "fabs": "abs", "absolute": "abs", "power": "pow",
    "máx": "max", "mín": "min", "maks": "max", "maximum": "max", "minimum": "min",
}  # fmt: skip
_COMPOUND = {"max", "min", "pow", "hypot", "square", "sec", "csc"}  # the grammar builds these
_NAMES = sorted({*FUNCTIONS, *_ALIASES, *_COMPOUND} - {"neg"}, key=len, reverse=True)
_GREEK_WORDS = "|".join(sorted(SPELT.keys() - {"pi"}, key=len, reverse=True))
_HIGH = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_PATTERNS = {
    "SPACE": r"\s+",
    "NUMBER": r"(?:[0-9]+(?:\.|\{,\})?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]++(?!\.[0-9]))?",
    "RAISED": rf"(?:[{_HIGH}⁺⁻⁽⁾ˣʸᶻᵗᵃᵇᶜᵘᵛʳˢⁿ]|(?<=[{_HIGH}])[.,·˙](?=[{_HIGH}]))+",
    "FRACTION": r"(?<![0-9])[¼-¾⅐-⅞]|\\[dt]?frac *[0-9] *[0-9]",
    "ROOT": r"\\sqrt *\[[^\]]*\]",
    "LOG": r"\\?log(?:_[0-9]+|_\{[0-9]+\}|[₀-₉]+)",
    "FRAC": r"\\[dt]?frac",
    "POWER": r"\*\*|\.?\^|ˆ",
    "TIMES": r"\.?\*|[·×⋅∙•∗]|\\cdot(?!s)|\\times|\\ast|\.(?= *[a-z(])",
    "FUNCTION": r"\\?(?ai:" + "|".join(_NAMES) + ")",
    "CONSTANT": r"\\?(?ai:pi)|π|e(?![_₀-₉])",
    "PLUS": r"\+",
    "MINUS": "-",
    "OVER": r"\.?/|[÷⁄∕]|\\div",
    "OPEN": r"\\?\{|[(\[]",
    "CLOSE": r"\\?\}|[)\]]",
    "BAR": r"[|∣]|\\[lr]?vert|\\mid",
    "COMMA": ",",
    "SEMICOLON": ";",
    "VARIABLE": rf"(?:(?:\\|(?<![A-Za-z]))(?:{_GREEK_WORDS})(?![a-z])|{LETTER})[0-9]*",
    "SUBSCRIPT": SUBSCRIPT,
}
_EACH = {kind: re.compile(pattern) for kind, pattern in _PATTERNS.items()}
_ALIKE = str.maketrans("−–—‐‑‒µϕϵϑ∆", "------μφεθΔ")
_FONT = re.compile(r"\\(?:math(?:rm|it|bf|bb)|operatorname\*?|text|boldsymbol|vec)\{([\w\s\\]*)\}")
_LAYOUT = re.compile(
    r"[\u200b-\u200f\u2060-\u2063\ufeff$]|\\[,;:! ()\[\]]|&(?==)|\.\.\.(?=[ \r]*\n)"
    r"|\\(?:left|right(?!arrow)|[bB]igg?[lr]?|q?quad|displaystyle|limits)"
    r"|\\(?:begin|end)\{(?:equation|align|displaymath)\*?\}"
    r"|(?i:j?np|numpy|math|sympy|\bsp)\."
)


def plain_text(text: str) -> str:
    """The text with look-alike letters made plain and layout made blank, place for place."""

    def letter(character: str) -> str:  # maths italics and full-width forms; raised digits stay
        styled = unicodedata.decomposition(character).startswith(("<font>", "<wide>"))
        return unicodedata.normalize("NFKC", character)[0] if styled else character

    plain = "".join(map(letter, text)).translate(_ALIKE)
    plain = _FONT.sub(lambda m: (m[1] + " ").rjust(len(m[0])), plain)
    return _LAYOUT.sub(lambda m: " " * len(m[0]), plain)


def cut(text: str, plain: str, begin: int, end: int, declared: tuple[str, ...]) -> Iterator[Piece]:
    """The tokens between two places. The longest spelling wins, and a heading's names win ties."""
    stems = {*declared, *(split(name)[0] for name in declared if name[0] != "e")}
    own = "|".join(map(re.escape, sorted(stems, key=len, reverse=True))) or "(?!)"
    patterns = [("VARIABLE", re.compile(f"(?:{own})[0-9]*")), *_EACH.items()]
    position = begin
    while position < end:
        found = [(kind, m[0]) for kind, p in patterns if (m := p.match(plain, position, end))]
        if not found:
            raise unknown(text, position)
        kind, word = max(found, key=lambda pair: len(pair[1].rstrip("0123456789") or pair[1]))
        after = position + len(word)
        for piece in _pieces(kind, word, text, position, declared):
            piece.position, piece.end = position, after
            yield piece
        position = after


def _pieces(kind: str, word: str, text: str, at: int, declared: tuple[str, ...]) -> Iterator[Piece]:
    """The token for a word, or the several that it stands for."""
    level = unicodedata.normalize("NFKC", word.replace("˙", ".")).translate(_ALIKE)
    digits = re.sub("[^0-9]", "", level)
    if kind == "RAISED" and re.search("[a-z][0-9]", level):
        raise mistake(text, at, "Write this power with ^ and brackets, as in e^(x^2) or e^(x2).")
    if kind == "ROOT" and not re.fullmatch(r"\\sqrt *\[[1-9][0-9]?\]", word):
        raise mistake(text, at, "Write this root as a power, as in x^(1/3).")
    if kind in ("RAISED", "FRACTION"):
        fraction = "/".join(digits) if word[0] == "\\" else level
        spelt = f"^({re.sub('[,·]', '.', level)})" if kind == "RAISED" else f"({fraction})"
        yield from cut(spelt, spelt, 0, len(spelt), declared)
    elif kind in ("ROOT", "LOG"):
        yield Piece("FUNCTION", f"{kind.lower()}_{digits}", at, at)
    elif kind == "VARIABLE":
        yield Piece(kind, read_name(word), at, at, index="_" * ("_" in word))
    elif kind == "SUBSCRIPT":
        yield Piece(kind, word, at, at)
    elif kind != "SPACE":
        name = level.lower().lstrip("\\").replace("{,}", ".")
        yield Piece(kind, _ALIASES.get(name, name), at, at)


def unknown(text: str, position: int) -> InputError:
    """The error for a sign or a word that means nothing here."""
    sign = text[position]
    if sign in "<>≤≥=" or re.match(r"\\[lg]eq?\b", text[position:]):
        what = "Give the function alone: equations and constraints have no place in a formula."
        return mistake(text, position, what)
    if not sign.isalpha() and not re.match(r"\\[a-zA-Z]", text[position:]):
        return mistake(text, position, f"The sign {sign!r} has no meaning in a formula.")
    while position and sign.isalpha() and text[position - 1].isalpha():
        position -= 1
    name = text[position] + re.split(r"\W", text[position + 1 :])[0][:30]
    return mistake(
        text,
        position,
        f"The name '{name}' is unknown here. The constants are pi and e, and the functions abs, "
        "sqrt, exp, ln, sin, cos, tan, max, min and their like. The variables are x1, x2, …, or "
        "single letters, or those that a heading names, as in f(a, b) = a*b.",
    )
