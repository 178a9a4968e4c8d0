"""Who is who: student IDs, names, and what Moodle and Canvas put into file names."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from nmcourse.homework import marking

MOODLE = re.compile(r"(?P<name>.+?)_(?P<id>\d+)_assignsubmission_[a-z]+(_.*)?")
CANVAS = re.compile(
    r"(?:(?P<name>[^\W\d]\w*?)_)??(?:(?P<late>LATE|late)_)?(?P<id>\d+|anon_[^\W_]+)"
    r"_(?:\d+_.+|text\.html|link\.html)"
)
# Letters that Unicode does not split into a plain letter and an accent.
STROKED = str.maketrans("łøđı", "lodi")


@dataclass(frozen=True)
class Sender:
    """The person who uploaded a file. `number` is the platform's own, not the student ID."""

    platform: str
    number: str
    name: str
    late: bool = False

    @property
    def account(self) -> tuple[str, str]:
        return self.platform, self.number

    @property
    def anonymous(self) -> bool:
        """With anonymous marking, Moodle writes one word for "participant" and Canvas nothing."""
        return len(self.name.split()) < (2 if self.platform == "Moodle" else 1)


def sender_of(file: str) -> Sender | None:
    """Read the sender from a path inside a Moodle or Canvas download."""
    parts = file.split("/")
    for part in parts:
        if match := MOODLE.fullmatch(part):
            return Sender("Moodle", match["id"], match["name"])
    for part in parts:
        # Only a file has such a name, and Canvas writes the person in lower case.
        match = CANVAS.fullmatch(part) if "." in part else None
        if match and (name := match["name"] or "") == name.lower():
            named = name and not re.match(r"(hw|homework)_?\d*(_|$)", name)
            if named or match["id"].startswith("anon_"):
                return Sender("Canvas", match["id"], name, bool(match["late"]))
    return None


def id_key(student_id: str) -> str:
    """What two spellings of one ID share. A spreadsheet drops leading zeros, so they go."""
    text = marking.normalise(student_id)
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
