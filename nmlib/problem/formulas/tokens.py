"""Cut a formula into tokens, settling what a grammar cannot: commas and the bars of |u|."""

import re
import unicodedata
from collections import defaultdict
from dataclasses import dataclass

from nmlib.errors import InputError
from nmlib.problem.formulas.tree import FUNCTIONS

MAX_LENGTH = 2000
MAX_NESTING = 50

_ALIASES = {
    "sen": "sin", "senh": "sinh", "tg": "tan", "tgh": "tanh", "ln": "log", "√": "sqrt",
    "arcsin": "asin", "arcsen": "asin", "arccos": "acos", "arctan": "atan", "arctg": "atan",
    "fabs": "abs", "máx": "max", "mín": "min", "maximum": "max", "minimum": "min",
}  # fmt: skip
_NAMES = sorted({*FUNCTIONS, *_ALIASES, "max", "min"} - {"neg"}, key=len, reverse=True)
_PATTERNS = {
    "SPACE": r"\s+|[\u200b-\u200f\u2060-\u2063\ufeff$]|\\[,;! ]|\\left|\\right|np\.|numpy\.|math\.",
    "NUMBER": r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]+)?",
    "RAISED": r"[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+",
    "FUNCTION": r"\\?(?:" + "|".join(_NAMES) + ")",
    "FRAC": r"\\[dt]?frac",
    "CONSTANT": r"\\?pi|π|e",
    "VARIABLE": r"x(?:_?[0-9]+|_\{[0-9]+\}|[₀-₉]+)|[xyz](?![0-9₀-₉_\[])",
    "POWER": r"\*\*|\^|ˆ",
    "PLUS": r"\+",
    "MINUS": "-",
    "TIMES": r"[*·×⋅∙•∗]|\\cdot|\\times",
    "OVER": "[/÷⁄∕]",
    "OPEN": r"\\?\{|[(\[]",
    "CLOSE": r"\\?\}|[)\]]",
    "BAR": r"[|∣]|\\[lr]?vert",
    "COMMA": ",",
    "SEMICOLON": ";",
}
_TOKEN = re.compile("|".join(f"(?P<{k}>{p})" for k, p in _PATTERNS.items()), re.IGNORECASE)
_HEADING = re.compile(
    r"[\s$\ufeff]*(?:\\?min[a-z]*\s+)?(?:[a-w]\w{0,3}\s*(?:\([^()=]*\)\s*)?|[yz]\s*)"
    r"(?::?=|≡|\\equiv)",
    re.IGNORECASE,
)
_DASHES = str.maketrans("−–—‐‑", "-----")
_PARTNER = {"(": ")", "[": "]", "{": "}"}
_ENDS_A_TERM = {"NUMBER", "CONSTANT", "VARIABLE", "CLOSE", "SHUT"}
_STARTS_A_TERM = {"NUMBER", "CONSTANT", "VARIABLE", "OPEN", "FUNCTION", "FRAC", "BAR"}


@dataclass(slots=True)
class Piece:
    """One token. `inside` is the index of the bracket around it, or −1."""

    kind: str
    text: str
    position: int
    inside: int = -1


def mistake(text: str, position: int, what: str) -> InputError:
    """An error that points at a place in the formula."""
    begin = max(0, position - 40)
    excerpt = re.sub(r"\s", " ", text[begin : position + 40])
    pointer = " " * (position - begin) + "^"
    return InputError(f"{what}\nAt character {position + 1} of the formula:\n{excerpt}\n{pointer}")


def tokenise(text: str) -> list[Piece]:
    """The tokens of a formula. A bar that opens has the kind BAR, and one that closes SHUT."""
    if len(text) > MAX_LENGTH:
        raise InputError(
            f"The formula has {len(text):,} characters and the limit is {MAX_LENGTH:,}. "
            "Write it as a Python function instead."
        )
    pieces = _cut(text)
    if not pieces:
        raise InputError('The formula is empty. Write one such as "x1^2 + 4x2^2".')
    _match_brackets(text, pieces)
    _match_bars(text, pieces)
    pieces = _settle_commas(text, pieces)
    _refuse_doubtful(text, pieces)
    return pieces


def _plain(character: str) -> str:
    """Maths italics and full-width forms as ordinary letters; raised and lowered digits stay."""
    styled = unicodedata.decomposition(character).startswith(("<font>", "<wide>"))
    return unicodedata.normalize("NFKC", character)[0] if styled else character


def _cut(text: str) -> list[Piece]:
    plain = "".join(map(_plain, text)).translate(_DASHES)
    heading = _HEADING.match(plain)
    position = heading.end() if heading else 0
    pieces = []
    while position < len(plain):
        match = _TOKEN.match(plain, position)
        if not match or not match.lastgroup:
            raise _unknown(text, position)
        kind = match.lastgroup
        word = unicodedata.normalize("NFKC", match.group()).translate(_DASHES).lower().lstrip("\\")
        if kind == "RAISED":
            pieces += [Piece("POWER", "^", position), Piece("NUMBER", word, position)]
        elif kind == "FUNCTION" and word not in _NAMES:  # matched only by an exotic letter case
            raise _unknown(text, position)
        elif kind != "SPACE":
            pieces.append(Piece(kind, _ALIASES.get(word, word), position))
        position = match.end()
    return pieces


def _unknown(text: str, position: int) -> InputError:
    if not text[position].isalpha():
        return mistake(text, position, f"The sign {text[position]!r} has no meaning in a formula.")
    while position and text[position - 1].isalpha():
        position -= 1
    name = re.split(r"\W", text[position:])[0][:30]
    return mistake(
        text,
        position,
        f"The name {name!r} is unknown here. The variables are x1, x2, … (or x, y, z), the "
        "constants pi and e, and the functions abs, sqrt, exp, ln, sin, cos, tan, max, min "
        "and their like.",
    )


def _match_brackets(text: str, pieces: list[Piece]) -> None:
    stack: list[int] = []
    for index, piece in enumerate(pieces):
        if piece.kind == "CLOSE":
            if not stack:
                raise mistake(text, piece.position, "This bracket closes, but none is open.")
            wanted = _PARTNER[pieces[stack.pop()].text]
            if piece.text != wanted:
                raise mistake(text, piece.position, f"The open bracket must close with {wanted}.")
        piece.inside = stack[-1] if stack else -1
        if piece.kind == "OPEN":
            stack.append(index)
            if len(stack) > MAX_NESTING:
                raise mistake(text, piece.position, f"The nesting is over {MAX_NESTING} deep.")
    if stack:
        raise mistake(text, pieces[stack[-1]].position, "This bracket is never closed.")


def _match_bars(text: str, pieces: list[Piece]) -> None:
    """Pair the bars within each bracket. A bar closes if the rest can then still be paired."""
    groups = defaultdict(list)
    for index, piece in enumerate(pieces):
        if piece.kind == "BAR":
            groups[piece.inside].append(index)
    for bars in groups.values():
        # The best reading so far for each state: (bars open, whether the last one closed).
        readings = {(0, False): ""}
        for index in bars:
            before = pieces[index - 1].kind if index else ""
            after = pieces[index + 1].kind if index + 1 < len(pieces) else ""
            longer: dict[tuple[int, bool], str] = {}
            for (depth, closed), reading in readings.items():
                if depth and (closed if before == "BAR" else before in _ENDS_A_TERM):
                    longer.setdefault((depth - 1, True), reading + ")")
                if depth < MAX_NESTING and after in _STARTS_A_TERM | {"PLUS", "MINUS"}:
                    longer.setdefault((depth + 1, False), reading + "(")
            readings = longer
        if (0, True) not in readings:
            what = f"The bars | | from here on do not pair up, or nest over {MAX_NESTING} deep."
            raise mistake(text, pieces[bars[0]].position, what)
        for index, side in zip(bars, readings[0, True], strict=True):
            pieces[index].kind = "BAR" if side == "(" else "SHUT"


def _settle_commas(text: str, pieces: list[Piece]) -> list[Piece]:
    """Join 0,5 into one number, unless the comma may separate the arguments of max or min."""
    separators = defaultdict(list)
    for piece in pieces:
        if piece.kind in ("COMMA", "SEMICOLON"):
            separators[piece.inside].append(piece.kind)
    settled: list[Piece] = []
    for index, piece in enumerate(pieces):
        if piece.kind == "NUMBER" and index > 1 and _is_decimal(text, settled[-2:], piece):
            whole, comma = settled[-2:]
            others = separators[piece.inside]
            in_list = piece.inside > 0 and pieces[piece.inside - 1].text in ("max", "min")
            if not in_list or "SEMICOLON" in others:
                settled.pop()
                whole.text += "." + piece.text
                continue
            if len(others) > 1:
                what = (
                    "This comma is ambiguous: it may be a decimal comma or separate two "
                    f"arguments. Write {whole.text}.{piece.text} for a decimal, or put a "
                    "space after it."
                )
                raise mistake(text, comma.position, what)
        settled.append(piece)
    return settled


def _is_decimal(text: str, previous: list[Piece], piece: Piece) -> bool:
    """Whether `previous` and `piece` are digits, a comma and digits, with nothing between."""
    if [p.kind for p in previous] != ["NUMBER", "COMMA"]:
        return False
    whole, comma = previous
    touching = text[comma.position - 1].isdecimal() and text[comma.position + 1].isdecimal()
    return touching and whole.text.isdecimal() and "." not in piece.text


def _refuse_doubtful(text: str, pieces: list[Piece]) -> None:
    """Refuse what has two likely readings: (x1 - 1)2, and sin 2x."""
    kinds = [piece.kind for piece in pieces] + [""] * 3
    for index, piece in enumerate(pieces):
        if piece.kind in _ENDS_A_TERM and kinds[index + 1] == "NUMBER":
            what = "An operator is missing before this number: ^ for a power, * for a product."
            raise mistake(text, pieces[index + 1].position, what)
        if piece.kind == "FUNCTION" and kinds[index + 1] in ("NUMBER", "CONSTANT", "VARIABLE"):
            after = index + (4 if kinds[index + 2] == "POWER" else 2)
            if kinds[after] in ("CONSTANT", "VARIABLE", "OPEN"):
                what = f"Put brackets round the argument of {piece.text}, to show where it ends."
                raise mistake(text, piece.position, what)
