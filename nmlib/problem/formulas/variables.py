"""Which variables a formula has, and in what order a point gives their values."""

import re
from itertools import pairwise

from nmlib.problem.formulas.heading import Heading
from nmlib.problem.formulas.lexer import unknown
from nmlib.problem.formulas.names import read_name, split
from nmlib.problem.formulas.pieces import Piece, mistake, two_readings

_USUAL = re.compile(r"[xyz]|x\d+", re.IGNORECASE)


def join_indices(text: str, pieces: list[Piece], heading: Heading) -> list[Piece]:
    """Make one variable of x_1, of x(1), of x[0], and of the x and the 1 in x^4_1."""
    joined: list[Piece] = []
    for piece in pieces:
        joined.append(piece)
        last = [each.kind for each in joined[-5:]]
        if piece.kind == "SUBSCRIPT":
            owner = _owner(joined[:-1])
            if owner is None:
                raise unknown(text, piece.position)
            owner.text, owner.index = read_name(owner.text + joined.pop().text), "_"
            joined[-1].end = piece.end
        elif last[-4:] == ["VARIABLE", "OPEN", "NUMBER", "CLOSE"]:
            variable, opening, number, _ = joined[-4:]
            if (
                _is_bare(variable)
                and number.text.isdecimal()
                and opening.text + piece.text in "()[]"
            ):
                variable.text, variable.index = read_name(variable.text + number.text), opening.text
                variable.end = piece.end
                del joined[-3:]
        elif last == ["VARIABLE", "OPEN", "MINUS", "NUMBER", "CLOSE"] and piece.text == "]":
            raise mistake(text, joined[-5].position, "Count from the front: x[0], x[1], …")
    _count_from_one(text, [piece for piece in joined if piece.kind == "VARIABLE"], heading)
    return joined


def _is_bare(piece: Piece) -> bool:
    return piece.kind == "VARIABLE" and not split(piece.text)[1]


def _owner(before: list[Piece]) -> Piece | None:
    """The variable that a subscript belongs to: the one before it, or before the power there."""
    if before and _is_bare(before[-1]):
        return before[-1]
    depth = 0
    for i in range(len(before) - 1, 1, -1):
        depth += (before[i].kind == "CLOSE") - (before[i].kind == "OPEN")
        if depth == 0:
            raised = before[i - 1].kind == "POWER" and before[i].kind in ("NUMBER", "OPEN")
            return before[i - 2] if raised and _is_bare(before[i - 2]) else None
    return None


def _count_from_one(text: str, variables: list[Piece], heading: Heading) -> None:
    """Renumber x[0] as x1, and refuse an index in brackets that may be meant otherwise."""
    indexed = [piece for piece in variables if piece.index in ("(", "[")]
    if not indexed:
        return
    first, (stem, number) = indexed[0], split(indexed[0].text)
    if any(_is_bare(piece) for piece in variables):
        one, other = f"{stem}*{number} for a product", f"{stem}1, {stem}2, … for every variable"
        raise two_readings(text, first.position, one, other)
    from_zero = any(split(piece.text)[1] == "0" for piece in indexed)
    if not from_zero and not heading.python and first.index == "[":
        one = f"{stem}{number} if you count from 1"
        raise two_readings(text, first.position, one, f"{stem}{int(number) + 1} if from 0")
    if from_zero or (heading.python and first.index == "["):
        for piece in variables:
            if piece.index != first.index:
                what = "Write every variable in one way, as some here are counted from 0."
                raise mistake(text, piece.position, what)
            stem, number = split(piece.text)
            piece.text = f"{stem}{int(number) + 1}"


def order_variables(text: str, pieces: list[Piece], heading: Heading) -> tuple[str, ...]:
    """The variables in the order of a point. Each piece is respelt as one of them."""
    declared = heading.variables
    _refuse_words(text, pieces, declared)
    used = [piece for piece in pieces if piece.kind == "VARIABLE"]
    others = {piece.text for piece in used} - {"E"}
    for piece in used:
        if piece.text not in declared:
            if piece.text == "E" and (declared or all(map(_USUAL.fullmatch, others))):
                piece.kind, piece.text = "CONSTANT", "e"
            elif piece.text.swapcase() in declared and _USUAL.fullmatch(piece.text):
                piece.text = piece.text.swapcase()
    used = [piece for piece in used if piece.kind == "VARIABLE"]
    strangers = [piece for piece in used if piece.text not in declared]
    if declared and not strangers:
        return declared
    _refuse_lost_powers(text, pieces, strangers)
    stems = {split(piece.text)[0] for piece in used}
    numbered = all(split(piece.text)[1].isdecimal() for piece in used)
    usual = all(_USUAL.fullmatch(piece.text) for piece in used)
    if usual and (
        all(_USUAL.fullmatch(name) and _place(name) == i for i, name in enumerate(declared, 1))
        or (len(declared) == 1 and strangers == used)
    ):
        return _numbered(text, used, "x")
    if numbered and len(stems) == 1 and declared in ((), tuple(stems)):
        return _numbered(text, used, stems.pop())
    if declared:
        name, listed = strangers[0].text, ", ".join(declared)
        what = f"The name '{name}' is unknown here: the heading names only {listed}."
        raise mistake(text, strangers[0].position, what)
    if any(re.fullmatch(r"x\d+", piece.text) for piece in used):
        for piece in used:
            if _is_bare(piece) and not _USUAL.fullmatch(piece.text):
                raise unknown(text, piece.position)
    for piece, following in zip(pieces, [*pieces[1:], pieces[0]], strict=True):
        if "d" in stems and piece.text == "e" and following.kind != "POWER":
            what = "Is e a variable or 2.718…? List the variables, as in f(a, b, c, d, e) = …"
            raise mistake(text, piece.position, what)
    return tuple(sorted({piece.text for piece in used}, key=_alphabetical))


def _alphabetical(name: str) -> tuple[str, bool, int, str]:
    stem, subscript = split(name)
    return stem.lower(), stem.isupper(), len(subscript), subscript


def _place(name: str) -> int:
    """1 for x and for x1, 2 for y and for x2, and so on."""
    return int(split(name)[1] or "xyz".index(name.lower()) + 1)


def _numbered(text: str, used: list[Piece], stem: str) -> tuple[str, ...]:
    """x1, x2, … up to the highest in use; or x, y, z if only those are."""
    for piece in used:
        if not 1 <= _place(piece.text) <= 9999:
            what = f"The variables are numbered from 1 to 9999: {stem}1, {stem}2, …"
            raise mistake(text, piece.position, what)
    n = max((_place(piece.text) for piece in used), default=1)
    names = [f"{stem}{i + 1}" for i in range(n)]
    if used and all(map(_is_bare, used)):
        names = list("XYZ" if all(piece.text.isupper() for piece in used) else "xyz")[:n]
    for piece in used:
        piece.text = names[_place(piece.text) - 1]
    return tuple(names)


def _refuse_words(text: str, pieces: list[Piece], declared: tuple[str, ...]) -> None:
    """Tell a product of letters, 2ab, from a word or a function that we lack: price, g(x)."""
    runs: list[list[int]] = []
    for i, piece in enumerate(pieces):
        if piece.kind in ("VARIABLE", "FUNCTION", "CONSTANT"):
            before = pieces[i - 1]
            joins = runs and runs[-1][-1] == i - 1 and before.touches(piece)
            if joins and text[before.end - 1].isalpha() and text[piece.position].isalpha():
                runs[-1].append(i)
            else:
                runs.append([i])
    known = (*declared, "E")
    spellings = {tuple(pieces[i].text for i in run) for run in runs}
    for run in runs:
        word, rest = [pieces[i] for i in run], pieces[run[-1] + 1 : run[-1] + 4]
        letters = [piece.text for piece in word if piece.kind == "VARIABLE"]
        new = [name for name in letters if name not in known and not _USUAL.fullmatch(name)]
        following = " ".join(piece.kind for piece in rest)
        called = following.startswith("OPEN") and word[-1].touches(rest[0])
        if called and letters and following.endswith(("VARIABLE CLOSE", "VARIABLE COMMA")):
            if word[-1].text in new:
                raise unknown(text, word[0].position)
            if len(word) == 1 and rest[1].text in set("ijkn") - set(declared):  # x(i)
                raise unknown(text, rest[1].position)
        # A longer word is a product only if its letters also stand elsewhere, as in ab + bc + abc.
        seen_once = any(sum(name in spelling for spelling in spellings) == 1 for name in new)
        length = len(word) - (word[0].kind == "CONSTANT")
        if seen_once and len(word) > 1 and (called or length > 2):
            raise unknown(text, word[0].position)


def _refuse_lost_powers(text: str, pieces: list[Piece], strangers: list[Piece]) -> None:
    """A PDF gives x3 for x³. That shows where x3 has no x1 beside it, but an x or a y."""
    names = {piece.text.lower() for piece in pieces if piece.kind == "VARIABLE"}
    has_powers = any(piece.kind == "POWER" or piece.text == "pow" for piece in pieces)
    raised = {a.position for a, b in pairwise(pieces) if b.kind == "POWER"}
    for piece in strangers:
        stem, number = split(piece.text.lower())
        if piece.index or not number or {stem + "0", stem + "1"} & names:
            continue
        alone = all(split(name)[0] == stem and name != stem for name in names)
        twice = {"2": "y", "3": "z"}.get(number) in names  # x2 and y would be the same variable
        suspect = not has_powers or twice or (stem != "x" and piece.position not in raised)
        if suspect and not alone:
            raise mistake(text, piece.position, lost_powers(text))


def lost_powers(text: str) -> str:
    """Suggest the formula with its superscripts put back."""

    def restored(match: re.Match[str]) -> str:
        digits = match[0]
        if len(digits) == 2 and "0" not in digits:  # x21 and x12 were x₁²
            return f"{digits[1]}^2" if digits[0] == "2" else f"{digits[0]}^{digits[1]}"
        indices = re.search(r"x1\b", text) and text[match.start() - 1] != ")"
        return digits if digits == "1" or indices else f"^{digits}"

    mended = re.sub(r"(?:(?<=[^\W\d_e])|(?<=\)))(?<!log)[0-9]+", restored, text)
    mended = re.sub(r"(?<![a-w])e([-−]?[\d.,]*[a-z])\b", r"e^(\1)", mended.strip())
    mended = re.sub(r"(?<=[\w)])(?<!\de) *([-+−]) *", r" \1 ", mended)
    return f"The superscripts seem to be lost, as in a paste from a PDF. Did you mean {mended}?"
