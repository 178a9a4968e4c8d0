"""The forms that a decision can take, and how each is read from a student's own words."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Any

from nmlib.working.plain import Unreadable, is_text

_FILLER = (
    r"a|an|the|to|towards?|and|is|it|we|i|keep|kept|accept\w*|best|worst|point|vertex|simplex|step"
    r"|para|se|o|na|do|vertice|ponto|aceit\w*|direc\w*"
)
_STEMS = {
    "reflect": r"refle[ctx]\w*|odbi\w*|x?r",
    "expand": r"expan[ds]\w*|ekspans\w*|rozcia\w*|xe",
    "shrink": r"shr[iau]nk\w*|encolh\w*|redu[ck]\w*|halv\w*",
    "contract": r"contra[cti]\w*|kontrak\w*",
    "inside": r"in|ic|dentro|inside|inner|inwards?|intern\w*|interior|negativ\w*|wewn\w*",
    "outside": r"out|oc|fora|outside|outer|outwards?|extern\w*|exterior|positiv\w*|zewn\w*",
}
_REFUSAL = "reje[ci]|discard|abandon|undo|fail|unsucc|not needed|not accep|falh|sem suc|odrzu|nieud"
_DENIAL = rf"(?:no|not|non|don t|without|nao|sem|nie|bez|brak|(?:{_REFUSAL})\w*) "
_DENIAL += r"(?:(?:an?|the|step|further|e|ha|de|uma?|jest|kierunk\w+) )*"
_STOPS = r"(?:stop|converg|satisf|termin|verifica|spe.nion)\w*|met|done|para|parar|pare|fim|koniec"
_GOES_ON = r"[ck]ont[iy]nu\w+|dalej|(?:go|goes|carry) on|keep going"
_GOES_ON += rf"|(?:not|don t|doesn t|nao|nie) ?(?:{_STOPS})"
_YES_NO = {
    True: rf"(?:(?:yes|y|true|sim|verdadeiro|tak|prawda|{_STOPS}) )+",
    False: rf"(?:(?:no|n|false|nao|falso|nie|fa.sz|(?<!\w )not(?= $)|{_GOES_ON}) )+",
}
_SIGNS = dict.fromkeys(("+", "+1", 1), "positive") | dict.fromkeys(("-", "−", "-1", -1), "negative")
_IDLE = r"so|we|it|the|method|algorithm|do|does|has|yet|here|now|is|test|criterion|se|ainda"


class Vague(Unreadable):
    """An answer that could mean any of several decisions."""

    def __init__(self, among: list[str]) -> None:
        super().__init__(f"Say which: {_listed(among)}.")
        self.among = among


@dataclass(frozen=True)
class Operation:
    """The name of a simplex operation, or a list of `count` such names."""

    count: int = 0
    contraction: str = ""  # what "contract" alone means, in a lecture that has only one
    wanted = '"reflect", "expand", "contract outside", "contract inside" or "shrink"'

    def read(self, value: Any) -> Any:
        """The library's name for the operation, or a tuple of names."""
        if not self.count:
            return self._one(value)
        if is_text(value):
            value = re.split(r"[,;\n]", value.strip(" \n,;"))
        if not isinstance(value, list) or len(value) != self.count:
            raise Unreadable(f"I expected a list of {self.count} operations.")
        return tuple(self._one(item) for item in value)

    def _one(self, value: Any) -> str:
        value = re.split(r"\bthen\b|->|→", value)[-1] if is_text(value) else value
        words = [word for word in _words(value) if not re.fullmatch(_FILLER, word)]
        found = {
            next((name for name, stem in _STEMS.items() if re.fullmatch(stem, word)), "?")
            for word in words
        }
        if found == {"contract"} and "best" in _words(value):
            return "shrink"
        if found == {"contract"}:
            if not self.contraction:
                raise Vague(["contract_inside", "contract_outside"])
            return self.contraction
        if found - {"contract"} in ({"inside"}, {"outside"}):
            return "contract_inside" if "inside" in found else "contract_outside"
        if found == {"reflect", "expand"}:
            return "expand"
        if found in ({"reflect"}, {"expand"}, {"shrink"}):
            return found.pop()
        raise Unreadable(f"I expected {self.wanted}.")


@dataclass(frozen=True)
class Choice:
    """One of a few decisions. Each name comes with a pattern that finds it in a student's words.

    Each pattern that is found narrows the choice, and one that is denied rules its name out. Where
    two contradict each other the first counts, so the more particular ones come first. `phrases`
    are looked for before all those, and may stand for several names.
    """

    names: tuple[tuple[str, str], ...]
    phrases: tuple[tuple[tuple[str, ...], str], ...] = ()

    @property
    def wanted(self) -> str:
        return _listed([name for name, _ in self.names])

    def read(self, value: Any) -> str:
        """The library's name for the decision."""
        value = _SIGNS.get(value, value) if isinstance(value, str | float) else value
        clauses = re.split("[,;:.]", value) if is_text(value) else []
        text, every = " , ".join(" ".join(_words(c)) for c in clauses), list(dict(self.names))
        if (name := "_".join(_words(value))) in every:
            return name
        left = None
        for meant, pattern in (*self.phrases, *(((n,), p) for n, p in self.names)):
            said = rf"\b({_DENIAL})?(?:{pattern})\w*((?: \w+){{0,2}} (?:{_REFUSAL}))?"
            if found := re.search(said, text):
                text = f"{text[: found.start()]}, {text[found.end() :].partition(' ')[2]}"
                left = [n for n in left or every if (n in meant) != any(found.groups())] or left
        if left and len(left) > 1:
            raise Vague(left)
        if left:
            return left[0]
        raise Unreadable(f"I expected {self.wanted}.")


@dataclass(frozen=True)
class YesNo:
    """The outcome of a test."""

    wanted = 'True or False, or "yes" or "no"'

    def read(self, value: Any) -> bool:
        """True or False."""
        clauses = re.split(r"[,:;(](?!\d)", value) if is_text(value) else []
        words = _words(" ".join(c for c in clauses if not re.search(r"\d", c)))  # not "8.4 > 0.01"
        text = "".join(f"{word} " for word in words if not re.fullmatch(_IDLE, word))
        if re.fullmatch(rf"(?:not|don t|nao|nie) (?:{_GOES_ON}) ", text) and "," not in value:
            return True
        for answer, pattern in _YES_NO.items():
            if value is answer or (len(text) < 40 and re.fullmatch(pattern, text)):
                return answer
        raise Unreadable(f"I expected {self.wanted}.")


def _listed(names: list[str]) -> str:
    *others, last = (f'"{name.replace("_", " ")}"' for name in names)
    return f"{', '.join(others)} or {last}" if others else last


def _words(value: Any) -> list[str]:
    if not is_text(value):
        return []
    letters = unicodedata.normalize("NFKD", value).casefold()
    return re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))
