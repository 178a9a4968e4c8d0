"""Student IDs and names, and when two spellings are the same one."""

import re
import unicodedata
from functools import lru_cache

from nmcourse.homework import marking

# Letters that Unicode does not split into a plain letter and an accent.
STROKED = str.maketrans("łøđı", "lodi")


def id_key(student_id: str) -> str:
    """What two spellings of one ID share. A spreadsheet drops leading zeros and groups digits."""
    text = marking.normalise(student_id)
    if re.fullmatch(r"\d{1,3}([.,]\d{3})+", text):
        text = re.sub(r"\D", "", text)
    if number := re.fullmatch(r"0*(\d+?)([.,]0{1,2})?", text):
        return number[1]
    return text


def is_rounded_id(text: str) -> bool:
    """Whether a spreadsheet has turned a long ID into something like 2.02401E+11."""
    return re.fullmatch(r"\d[.,]\d+[eE]\+\d+", text) is not None


@lru_cache(maxsize=8192)
def words_of(text: str) -> tuple[str, ...]:
    """The words of a name or a header, in lower case and without accents."""
    letters = unicodedata.normalize("NFKD", text.casefold().translate(STROKED))
    bare = "".join(c for c in letters if not unicodedata.combining(c) and c not in "'’")
    return tuple(re.findall(r"[^\W_]+", bare))


def name_key(name: str) -> str:
    """What spellings of one name share, in any order of its words and with or without spaces."""
    return "".join(sorted("".join(words_of(name))))


def same_name(one: str, other: str) -> bool:
    """Whether two names are the same, such as "Aluna Exemplo" and Canvas's "exemploaluna"."""
    a, b = words_of(one), words_of(other)
    if not a or not b:
        return False
    rotations = {"".join(a[i:] + a[:i]) for i in range(len(a))}
    return sorted(a) == sorted(b) or any("".join(b[i:] + b[:i]) in rotations for i in range(len(b)))


def shortened_name(one: str, other: str) -> bool:
    """Whether one name is the other with some words, such as middle names, left out."""
    short, full = sorted((words_of(one), words_of(other)), key=len)
    if len(short) == 1:  # Canvas runs the words together
        pattern = "|".join(map(re.escape, full))
        return re.fullmatch(f"(?:{pattern}){{2,{max(2, len(full))}}}", short[0]) is not None
    return len(short) > 1 and set(short) <= set(full)


def names_agree(listed: str, other: str) -> bool:
    """Whether two names may be one person's. In `listed`, a code page may have left a "?"."""
    if "?" in listed:
        pieces = ("".join(words_of(piece)) for piece in listed.split("?"))
        return re.fullmatch(".".join(pieces), "".join(words_of(other))) is not None
    return same_name(listed, other) or shortened_name(listed, other)
