"""Refuse what has two likely readings, and show both."""

import re

from nmlib.problem.formulas.pieces import ENDS_A_TERM, Piece, mistake, two_readings
from nmlib.problem.formulas.variables import lost_powers

_FACTORS = ("VARIABLE", "CONSTANT", "OPEN")


def refuse_doubtful(text: str, pieces: list[Piece]) -> None:
    reader = _Reader(text, pieces)
    checks = {
        "NUMBER": reader.number,
        "FUNCTION": reader.argument,
        "POWER": reader.exponent,
        "OVER": reader.denominator,
        "CONSTANT": reader.fallen_exponent,
    }
    for i, piece in enumerate(pieces):
        if piece.kind in checks:
            checks[piece.kind](i)


class _Reader:
    """Each check looks round the token at index i."""

    def __init__(self, text: str, pieces: list[Piece]) -> None:
        self.text = text
        self.pieces = [*pieces, *[Piece("", "", -1, -2)] * 6]  # so a look past either end is safe

    def number(self, i: int) -> None:
        """(x - 1)2, and 2e−3x from a PDF."""
        before, number, after = self.pieces[i - 1], self.pieces[i], self.pieces[i + 1]
        if before.kind in ENDS_A_TERM:
            what = "An operator is missing before this number: ^ for a power, * for a product."
            if before.text == ")" and before.touches(number) and "^" not in self.text:
                what += " " + lost_powers(self.text)
            raise mistake(self.text, number.position, what)
        parts = re.fullmatch(r"([\d.]+)e([−–]\d|\d)", self.words(i, i))
        if parts and parts[1] != "1" and self.runs_on(i) and after.kind != "FUNCTION":
            rest = self.words(i + 1, self.term_end(i + 1))
            one, other = f"{parts[1]}e^({parts[2]}{rest})", f"{number.text}*{rest}"
            raise two_readings(self.text, number.position, one, other)

    def argument(self, i: int) -> None:
        """sin 2x and sin x/2."""
        first = self.atom_end(i + 2) + 1 if self.pieces[i + 1].kind == "POWER" else i + 1
        if self.pieces[first].kind not in ("NUMBER", "CONSTANT", "VARIABLE"):
            return
        last, function = self.power_end(first), self.pieces[i]
        halved = self.is_halved(last) and self.pieces[first].kind != "NUMBER"
        if self.pieces[last + 1].kind in _FACTORS or (halved and function.text != "sqrt"):
            end = last + 2 if halved else self.term_end(last + 1)
            name, rest = self.words(i, first - 1), self.words(last + 1, end)
            what = (
                f"Put brackets round the argument of {function.text}, to show where it ends: "
                f"{name}({self.words(first, end)}) or {name}({self.words(first, last)}) {rest}."
            )
            raise mistake(self.text, function.position, what)

    def exponent(self, i: int) -> None:
        """e^2x, e^-x/2 and x^1/2. But x^2y and 10^4R are products."""
        base, negative = self.pieces[i - 1], self.pieces[i + 1].kind == "MINUS"
        first = self.pieces[i + 1 + negative]
        if first.kind not in ("NUMBER", "CONSTANT", "VARIABLE"):
            return
        last = self.power_end(i + 1)
        after, is_number = self.pieces[last + 1], first.kind == "NUMBER"
        is_e = base.kind == "CONSTANT" and base.text == "e"
        scale = base.text == "10" and first.text.isdecimal()
        grows = is_e or (base.kind == "NUMBER" and not scale)
        following = last + 1 + (after.kind == "TIMES")
        decays = is_e and negative
        if self.is_halved(last) and (decays or self.words(i + 1 + negative, last) == "1"):
            end = last + 2
        elif grows and self.runs_on(last) and (is_number or after.kind in ("VARIABLE", "CONSTANT")):
            end = self.term_end(last + 1)
        elif decays and is_number and self.pieces[following].kind == "VARIABLE":
            end = self.term_end(following)
        else:
            return
        start = self.words(i - 1, i) if base.kind != "CLOSE" else "(…)^"
        one = f"{start}({self.words(i + 1, end)})"
        other = f"{start}({self.words(i + 1, last)}) {self.words(last + 1, end)}"
        raise two_readings(self.text, first.position, one, other)

    def denominator(self, i: int) -> None:
        """x/2y and 1/(x + 1)(x + 2). But 1/2x^2 begins with a fraction."""
        last = self.power_end(i + 1)
        kinds = [self.pieces[j].kind for j in (i - 2, i - 1, last)]
        fraction = kinds[0] != "POWER" and kinds[1:] == ["NUMBER", "NUMBER"] and last == i + 1
        if self.runs_on(last) and (not fraction or self.pieces[last + 1].text in ("pi", "π")):
            end = self.term_end(last + 1)
            one = f"…/({self.words(i + 1, end)})"
            other = f"…/{self.words(i + 1, last)} * {self.words(last + 1, end)}"
            raise two_readings(self.text, self.pieces[i].position, one, other)

    def fallen_exponent(self, i: int) -> None:
        """ex and 2e−x, which a PDF makes of eˣ and 2e⁻ˣ."""
        before, e, after = self.pieces[i - 1], self.pieces[i], self.pieces[i + 1]
        if e.text != "e" or before.kind == "POWER":
            return
        first = i + 1 + (after.kind == "MINUS")
        if after.kind == "MINUS":
            close = e.touches(after) or before.kind in ENDS_A_TERM
            if not (close and after.touches(self.pieces[first])):
                return
        elif not e.touches(after):
            return
        if self.pieces[first].kind not in ("NUMBER", "VARIABLE", "OPEN"):
            return
        end = self.term_end(first)
        bracketed = before.kind == "OPEN" and before.partner == end + 1 and first > i + 1  # (e-x)
        if (
            any(piece.kind == "VARIABLE" for piece in self.pieces[first : end + 1])
            and not bracketed
        ):
            other = f"e {'-' if first > i + 1 else '*'} {self.words(first, end)}"
            raise two_readings(self.text, e.position, f"e^({self.words(i + 1, end)})", other)

    def words(self, first: int, last: int) -> str:
        """The text of these tokens."""
        end = max(piece.end for piece in self.pieces[first : max(first, last) + 1])
        return self.text[self.pieces[first].position : end].strip()

    def runs_on(self, i: int) -> bool:
        """Whether another factor follows with no space or sign."""
        after = self.pieces[i + 1]
        return self.pieces[i].touches(after) and after.kind in (*_FACTORS, "FUNCTION")

    def is_halved(self, i: int) -> bool:
        """Whether /2, or another number, follows with no space."""
        this, sign, number = self.pieces[i : i + 3]
        return this.touches(sign) and (sign.kind, number.kind) == ("OVER", "NUMBER")

    def atom_end(self, i: int) -> int:
        while self.pieces[i].kind in ("PLUS", "MINUS", "FUNCTION"):
            i += 1
        return min(max(i, self.pieces[i].partner), len(self.pieces) - 6)

    def power_end(self, i: int) -> int:
        i = self.atom_end(i)
        while self.pieces[i + 1].kind == "POWER":
            i = self.atom_end(i + 2)
        return i

    def term_end(self, i: int) -> int:
        i = self.power_end(i)
        while self.runs_on(i):
            i = self.power_end(i + 1)
        return i
