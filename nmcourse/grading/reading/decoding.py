"""Turning a saved file into text, whichever encoding it was saved in."""

import codecs
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

from nmlib.errors import InputError

# UTF-32 comes first because its little-endian mark starts with UTF-16's.
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
WESTERN = ("áàâãçéêíóôõúüºª", "áéíñóúüºª", "àâçéèêëîïôùûü", "äöüßåæø")
CENTRAL = ("ąćęłńóśźż", "áčďéěíňóřšťúůýž")
# The code pages that Excel saves in, likeliest first, with the alphabets written in each.
CODE_PAGES = {
    "cp1252": WESTERN,
    "cp1250": CENTRAL,
    "iso8859-2": CENTRAL,
    "mac-roman": WESTERN,
    "cp850": WESTERN,
    "cp852": CENTRAL,
}


@dataclass(frozen=True)
class Decoded:
    """A file's text, and how to turn it back into the same bytes."""

    text: str
    encoding: str
    mark: bytes = b""
    guessed: bool = False

    def encode(self, text: str) -> bytes:
        return self.mark + text.encode(self.encoding, "surrogateescape")


def decode(data: bytes, code_page: str | None = None, words: Iterable[str] = ()) -> Decoded:
    """Decode Unicode as what it is, and anything else as `code_page` or the likeliest one.

    `words` are expected in the text, and help to choose between code pages.
    """
    mark = next((mark for mark in MARKS if data.startswith(mark)), b"")
    data = data[len(mark) :]
    encoding = MARKS.get(mark, "utf-8")
    if not mark and data[:200].count(0) > len(data[:200]) / 4:
        odd_zeros = data[1:200:2].count(0) > data[:200:2].count(0)
        encoding = "utf-16-le" if odd_zeros else "utf-16-be"
    try:
        return Decoded(data.decode(encoding), encoding, mark)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise InputError(f"It starts as {encoding} text but is damaged.") from None
    if code_page:
        try:
            return Decoded(data.decode(code_page), code_page, mark)
        except (LookupError, UnicodeDecodeError):
            raise InputError(
                f"It cannot be read as {code_page!r}. Try --encoding cp1252 for western "
                "European languages, or cp1250 for central European ones."
            ) from None
    text = data.decode("utf-8", "surrogateescape")
    strays = sum("\udc80" <= c <= "\udcff" for c in text)
    if sum(not c.isascii() for c in text) > 2 * strays:  # UTF-8 with a few damaged bytes
        return Decoded(text, "utf-8", mark)
    expected = {word.lower() for word in words if not word.isascii()}
    best = max(CODE_PAGES, key=lambda page: _fit(data, page, expected))
    return Decoded(data.decode(best), best, mark, guessed=True)


def _fit(data: bytes, code_page: str, expected: set[str]) -> tuple[int, int]:
    """Count the expected words, and then the letters of one alphabet, that a code page gives."""
    try:
        text = data.decode(code_page).lower()
    except UnicodeDecodeError:
        return -1, -1
    letters = max(sum(map(text.count, alphabet)) for alphabet in CODE_PAGES[code_page])
    symbols = sum(not (c.isascii() or c.isalpha()) for c in text)  # such as ³, where ł was meant
    return sum(word in text for word in expected), letters - symbols


def tidy(text: str) -> str:
    """Compose accents, drop invisible characters and reduce every run of spaces to one."""
    spaced = " ".join(unicodedata.normalize("NFC", text).split())
    return "".join(filter(str.isprintable, spaced)).strip()
