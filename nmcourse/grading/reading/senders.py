"""Who uploaded a file, as Moodle and Canvas write it into the file's name."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from nmcourse.grading.reading.people import words_of

# Students who are in no group share Moodle's "Default group", which has no number.
MOODLE = re.compile(r"(?P<name>.*?)(?:_(?P<id>\d+))?_assignsubmission_[a-z]+(_.*)?")
CANVAS = re.compile(
    r"(?:(?P<name>[^.]*?)_)??(?:(?P<late>LATE|late)_)?(?P<id>[0-9]+|anon_[^\W_]+)"
    r"_(?:(?P<attachment>[0-9]+)_.+|text\.html|link\.html)"
)
TWO_NUMBERS = re.compile(r"_\d+_\d+_")
# Students' own names for files that have the shape of Canvas's: hw03_12345_2027_…, or a date.
HOME_MADE = re.compile(r"(hw|homework)_?\d*_|(20\d\d_\d\d?_\d\d?|\d\d?_\d\d?_20\d\d)_")
PARTICIPANT = {"participant", "participante", "uczestnik", "partecipante", "teilnehmerin"}


@dataclass(frozen=True)
class Sender:
    """A person or a group. `number` is the platform's own, not the student ID.

    Moodle numbers groups and participants separately, so a number alone names nobody.
    """

    platform: str
    number: str
    name: str
    late: bool = False
    attachment: str = ""  # Canvas's number for the file

    @property
    def account(self) -> tuple[str, str]:
        return self.platform, self.number

    @property
    def anonymous(self) -> bool:
        if self.platform == "Moodle":
            return "".join(words_of(self.name)) in PARTICIPANT
        return self.number.startswith("anon_")


@lru_cache(maxsize=8192)
def sender_of(file: str) -> Sender | None:
    """Read the sender from a path inside a Moodle or Canvas download."""
    parts = file.split("/")
    for part in parts:
        # On Canvas, the end of the name is the student's to choose, and may imitate Moodle.
        match = MOODLE.fullmatch(part)
        if match and not TWO_NUMBERS.search(f"{match['name']}_{match['id']}_"):
            return Sender("Moodle", match["id"] or "", match["name"])
    return next(filter(None, map(_on_canvas, parts)), None)


def _on_canvas(part: str) -> Sender | None:
    if "." not in part or HOME_MADE.match(part):
        return None
    match = CANVAS.fullmatch(part)
    if match and match["name"] is None and not match["id"].startswith("anon_"):
        # Only an anonymous upload has no name. So the first number is one, or it is not Canvas's.
        name, _, rest = part.partition("_")
        match = CANVAS.fullmatch(f"_{rest}")
    else:
        name = (match and match["name"]) or ""
    # Canvas puts the name in lower case, and keeps its letters, marks, digits and underscores.
    kept = all(unicodedata.category(c)[0] in "LMN" or c == "_" for c in name)
    if not match or not kept or name != name.lower() or match["id"].startswith("0"):
        return None
    return Sender("Canvas", match["id"], name, bool(match["late"]), match["attachment"] or "")


def hides_a_sender(file: str) -> bool:
    """Whether a name looks like a platform's, although no sender can be read from it."""
    return not sender_of(file) and bool(TWO_NUMBERS.search(file) or "assignsubmission" in file)
