"""The people whom Moodle or Canvas lists for an assignment, and finding them by what they sent."""

import re
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass

from nmcourse.grading.reading.people import id_key, name_key, names_agree, same_name, words_of
from nmcourse.grading.reading.senders import Sender

# Moodle's statuses, as `words_of` writes them. It translates them, so some languages are listed.
DRAFT = r"draft|trabalho em curso|rascunho|wersja robocza|borrador|brouillon|entwurf|bozza"
NOTHING = r"no submission|nao submetido|nenhum|brak przeslanego"
SENT_AGAIN = r"resubmitted|follow up submission|resubmetid|dodatkowe zgloszenie"


@dataclass(frozen=True, eq=False)
class Person:
    """`number` is the platform's own; `ids` may hold the student ID. The rest may be empty."""

    number: str
    name: str
    ids: list[str]
    group: str = ""
    status: str = ""

    def __str__(self) -> str:
        return self.name or f"participant {self.number}"

    @property
    def state(self) -> str:
        """What is unusual about the submission: "nothing", "draft", "again", "late" or ""."""
        first, *rest = (" ".join(words_of(part)) for part in self.status.split(" - "))
        if re.match(NOTHING, first):
            return "nothing"
        if re.match(DRAFT, first):
            return "draft"
        if any(re.search(SENT_AGAIN, part) for part in rest):
            return "again"
        # In every language, lateness is a length of time. An extension has a date.
        late = any(re.search(r"\d", part) and not re.search(r"\d{4}", part) for part in rest)
        return "late" if late else ""


def _group_keys(name: str) -> list[str]:
    """A group's name as Moodle cleans it for a folder, and then its letters and digits alone."""
    name = re.sub(r"""&?amp;|[&<>"`|':\\/]""", "", name).replace("_", " ")
    return [" ".join(name.split()), id_key("".join(words_of(name)))]


@dataclass
class Accounts:
    platform: str
    people: list[Person]
    participant: str = ""  # the word that stands for a name where marking is anonymous

    def __post_init__(self) -> None:
        self.in_groups = any(person.group for person in self.people)
        self._index: dict[tuple[str, Hashable], list[Person]] = defaultdict(list)
        for person in self.people:
            keys = {("number", person.number), ("name", name_key(person.name))}
            keys |= {(f"group {k}", key) for k, key in enumerate(_group_keys(person.group))}
            for text in person.ids:
                keys |= {("id", id_key(text)), ("id", id_key(text.partition("@")[0]))}
            for key in keys:
                self._index[key].append(person)

    def _get(self, kind: str, key: Hashable) -> list[Person]:
        return self._index.get((kind, key), []) if key else []

    def is_anonymous(self, sender: Sender) -> bool:
        return sender.anonymous or same_name(sender.name, self.participant)

    def behind(self, sender: Sender) -> list[Person]:
        """Who sent an upload: one person, or every member of a group."""
        if sender.platform != self.platform:
            return []
        if self.in_groups:  # the number is the group's, which the worksheet does not give
            exact, loose = _group_keys(sender.name)
            members = self._get("group 0", exact) or self._get("group 1", loose)
            return members if len({member.group for member in members}) == 1 else []
        found = self._get("number", sender.number)
        if self.platform == "Canvas" or self.is_anonymous(sender):
            return found
        return [p for p in found if not p.name or names_agree(p.name, sender.name)]

    def holding(self, student_id: str) -> list[Person]:
        """The people with this ID number, login or e-mail address."""
        return self._get("id", id_key(student_id))

    def named(self, name: str) -> list[Person]:
        return [p for p in self._get("name", name_key(name)) if same_name(p.name, name)]
