"""A formula's tokens, with all settled that a grammar cannot: names, commas, the bars of |u|."""

import re
from collections import defaultdict
from dataclasses import replace

from nmlib.errors import InputError
from nmlib.problem.formulas.doubts import refuse_doubtful
from nmlib.problem.formulas.heading import Heading, read_heading
from nmlib.problem.formulas.lexer import cut, plain_text
from nmlib.problem.formulas.pieces import ENDS_A_TERM, STARTS_A_TERM, Piece, mistake
from nmlib.problem.formulas.variables import join_indices, order_variables

MAX_LENGTH = 2000
MAX_NESTING = 50

_PARTNER = {"(": ")", "[": "]", "{": "}"}


def tokenise(text: str) -> tuple[list[Piece], Heading]:
    """The tokens of a formula, and its heading with every variable filled in.

    A bar that opens has the kind BAR, and one that closes SHUT.
    """
    if len(text) > MAX_LENGTH:
        raise InputError(
            f"The formula has {len(text):,} characters and the limit is {MAX_LENGTH:,}. "
            "Write it as a Python function instead."
        )
    plain = plain_text(text)
    heading = read_heading(text, plain)
    pieces = list(cut(text, plain, heading.begin, heading.end, heading.variables))
    if not pieces:
        raise InputError('The formula is empty. Write one such as "x1^2 + 4x2^2".')
    pieces = join_indices(text, pieces, heading)
    variables = order_variables(text, pieces, heading)
    for settle in (_unwrap_lists, _settle_commas):
        _match_brackets(text, pieces)
        pieces = settle(text, pieces)
    _match_brackets(text, pieces)
    _match_bars(text, pieces)
    refuse_doubtful(text, pieces)
    return pieces, replace(heading, variables=variables)


def _match_brackets(text: str, pieces: list[Piece]) -> None:
    stack: list[int] = []
    for index, piece in enumerate(pieces):
        if piece.kind == "CLOSE":
            if not stack:
                raise mistake(text, piece.position, "This bracket closes, but none is open.")
            opening = pieces[stack.pop()]
            opening.partner, wanted = index, _PARTNER[opening.text]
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
                if depth and (closed if before == "BAR" else before in ENDS_A_TERM):
                    longer.setdefault((depth - 1, True), reading + ")")
                if depth < MAX_NESTING and after in STARTS_A_TERM | {"PLUS", "MINUS"}:
                    longer.setdefault((depth + 1, False), reading + "(")
            readings = longer
        if (0, True) not in readings:
            what = f"The bars | | from here on do not pair up, or nest over {MAX_NESTING} deep."
            raise mistake(text, pieces[bars[0]].position, what)
        for index, side in zip(bars, readings[0, True], strict=True):
            pieces[index].kind = "BAR" if side == "(" else "SHUT"


def _unwrap_lists(text: str, pieces: list[Piece]) -> list[Piece]:
    """MATLAB's and NumPy's max([a, b]) as max[a, b]."""
    spare = set()
    for i, (name, outer, inner) in enumerate(zip(pieces, pieces[1:], pieces[2:], strict=False)):
        if name.text in ("max", "min") and outer.partner - 1 == inner.partner > 0:
            spare |= {i + 1, outer.partner}
    return [piece for i, piece in enumerate(pieces) if i not in spare]


def _settle_commas(text: str, pieces: list[Piece]) -> list[Piece]:
    """Join 0,5 into one number, unless the comma may separate arguments or thousands."""
    separators = defaultdict(list)
    for piece in pieces:
        if piece.kind in ("COMMA", "SEMICOLON"):
            separators[piece.inside].append(piece.kind)
    settled: list[Piece] = []
    for index, piece in enumerate(pieces):
        if piece.kind == "NUMBER" and index > 1 and _is_decimal(text, settled[-2:], piece):
            whole, comma = settled[-2:]
            others = separators[piece.inside]
            function = pieces[piece.inside - 1] if piece.inside > 0 else comma
            in_list = function.text in ("max", "min", "pow", "hypot") and "SEMICOLON" not in others
            # log(x + 1,2) may give a base, and in "max (0,5x - x^2)" max may be the task.
            base = text[function.position : function.end].lower().endswith("log")
            base &= piece.text in ("2", "10") and whole.text != "0" and len(others) == 1
            base &= pieces[piece.inside].partner == index + 1
            task = piece.inside == 1 and text[function.end : pieces[1].end] == " ("
            if base or (in_list and (task or len(others) > 1)):
                what = (
                    "This comma is ambiguous: it may be a decimal comma or separate two "
                    f"arguments. Write {whole.text}.{piece.text} for a decimal, or put a "
                    "space after it."
                )
                raise mistake(text, comma.position, what)
            if not in_list:
                if re.fullmatch(r"[1-9]\d{0,2},\d\d0", f"{whole.text},{piece.text}"):
                    what = f"Write {whole.text}{piece.text} or {whole.text}.{piece.text}."
                    raise mistake(text, comma.position, f"This comma is ambiguous. {what}")
                settled.pop()
                whole.text, whole.end = f"{whole.text}.{piece.text}", piece.end
                continue
        settled.append(piece)
    return settled


def _is_decimal(text: str, previous: list[Piece], piece: Piece) -> bool:
    """Whether `previous` and `piece` are digits, a comma and digits, with nothing between."""
    if [p.kind for p in previous] != ["NUMBER", "COMMA"]:
        return False
    whole, comma = previous
    touching = text[comma.position - 1].isdecimal() and text[comma.position + 1].isdecimal()
    return touching and whole.text.isdecimal() and "." not in piece.text
