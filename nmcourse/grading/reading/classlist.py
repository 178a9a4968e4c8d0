"""The class list, which ties each person to a student ID."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from nmcourse.grading.reading.people import (
    id_key,
    is_rounded_id,
    name_key,
    names_agree,
    same_name,
    words_of,
)
from nmcourse.grading.reading.senders import Sender
from nmcourse.grading.reading.tables import Row, Table, read_table
from nmlib.errors import InputError

# Headers in English, Portuguese and Polish, as `heading` writes them. Each is tried in turn.
ID_HEADERS = (
    r"student ?(id|number|no)|id ?number|sis user id|matriculation( number)?",
    r"(numero|num|no|n|nr) (de |do )?(aluno|aluna|estudante|identificacao( id)?|mecanografico)",
    r"((numero|no|n) de )?matricula|dre|(numer|nr) (albumu|indeksu|id|identyfikacyjny)|indeks",
    r"sis login id|id|numero|number|numer|album",
    r"student|aluno|username|login|no|nr",
)
FULL_NAME = (
    r"(full |student )?name|fullname|nome( completo| do aluno)?|imie i nazwisko|nazwisko i imie"
    r"|pelna nazwa|student|alun[oa]|estudante"
)
GIVEN_NAME = r"(first|given) ?names?|forename|(primeiro )?nome( proprio)?|imie|imiona|name"
FAMILY_NAME = r"(last|family) ?name|surname|apelidos?|sobrenome|ultimo nome|nazwisko"
NOBODY = ("points possible", "total", "razem")
MOODLE_PARTICIPANT = re.compile(r"[^\W\d][^\d@]*?(\d+)")


@dataclass(frozen=True)
class Member:
    """One student. `account` is their Moodle or Canvas number, where the list gives it."""

    student_id: str
    name: str
    account: tuple[str, str] | None = None


@dataclass
class ClassList:
    members: dict[str, Member]  # by id_key
    remarks: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._by_account = {member.account: member for member in self.members.values()}
        self._by_name: dict[str, list[Member]] = defaultdict(list)
        for member in self.members.values():
            self._by_name[name_key(member.name)].append(member)

    def to_json(self) -> list[list[Any]]:
        return [[m.student_id, m.name, m.account] for m in self.members.values()]

    @classmethod
    def from_json(cls, rows: list[list[Any]]) -> "ClassList | None":
        members = [Member(id_, name, account and tuple(account)) for id_, name, account in rows]
        return cls({id_key(member.student_id): member for member in members}) if rows else None

    def who_is(self, sender: Sender) -> list[Member]:
        """The members who may be this sender: usually one, more if they share a name."""
        member = self._by_account.get(sender.account)
        # A list from another Moodle assignment has other numbers, and a group has its own.
        if member and (
            sender.platform == "Canvas"
            or sender.anonymous
            or not member.name
            or names_agree(member.name, sender.name)
        ):
            return [member]
        if sender.anonymous:
            return []
        return [
            m
            for m in self._by_name.get(name_key(sender.name), [])
            if same_name(m.name, sender.name)
        ] or [m for m in self.members.values() if names_agree(m.name, sender.name)]

    def named_in(self, file: str) -> list[Member]:
        """The members whose name or ID is in a path. A short ID could be there by chance."""
        words = set(words_of(file))
        return [
            m
            for m in self.members.values()
            if (len(m.student_id) > 4 and m.student_id.casefold() in words)
            or (len(words_of(m.name)) > 1 and words.issuperset(words_of(m.name)))
        ]


def heading(cell: str) -> str:
    """A header in lower case, without accents or punctuation."""
    return " ".join(words_of(cell.replace(".º", "o").replace("°", "o")))


def find_column(header: Row, *patterns: str, but: int | None = None) -> int | None:
    """The first column whose header fits the first pattern that any fits."""
    for pattern in patterns:
        for column, cell in enumerate(header.cells):
            if column != but and re.fullmatch(pattern, heading(cell)):
                return column
    return None


def name_columns(header: Row, but: int | None = None) -> list[int]:
    """The column of full names, or the two columns of given and family names."""
    given, family = find_column(header, GIVEN_NAME), find_column(header, FAMILY_NAME)
    if given is not None and family is not None:
        return [given, family]
    full = find_column(header, FULL_NAME, FAMILY_NAME, but=but)
    return [] if full is None else [full]


def read_class_list(
    path: Path, id_header: str | None = None, encoding: str | None = None
) -> ClassList:
    """Read names and IDs from a list of the teacher's own, or one from Moodle or Canvas."""
    table = read_table(path, encoding, ("imię", "número", "matrícula"))
    header, rows, ids, names = _layout(table, id_header)
    canvas = find_column(header, "id") if find_column(header, "sis login id") else None
    moodle = find_column(header, "identifier|identificador|identyfikator", but=ids)
    members: dict[str, Member] = {}
    remarks = table.remarks()
    for row in rows:
        name = " ".join(filter(None, (row[column] for column in names)))
        if row.cells == header.cells or row[0].startswith("#") or heading(name) in NOBODY:
            continue
        if not words_of(row[ids]) or re.fullmatch(r"#[A-Z].*", row[ids]):  # a dash, or #N/A
            if name and heading(name) not in ("student test", "test student"):
                remarks.append(f"{path.name}, line {row.line}: {name} has no ID and is left out.")
            continue
        if is_rounded_id(row[ids]):
            raise InputError(
                f"{path}, line {row.line}: the spreadsheet has rounded an ID to {row[ids]}. "
                "Format that column as text, enter the IDs again and save it."
            )
        account = ("Canvas", row[canvas]) if row[canvas] else None
        if participant := MOODLE_PARTICIPANT.fullmatch(row[moodle]):
            account = ("Moodle", participant[1])
        first = members.setdefault(id_key(row[ids]), Member(row[ids], name, account))
        if first.name != name and not same_name(first.name, name):
            raise InputError(
                f"{path}, line {row.line}: the ID {row[ids]} is given to both {first.name} and "
                f"{name}. If the IDs are in another column, name it with --id-column."
            )
    if not members:
        raise InputError(f"{path} lists no student IDs. Name their column with --id-column.")
    return ClassList(members, remarks)


def _layout(table: Table, id_header: str | None) -> tuple[Row, list[Row], int, list[int]]:
    """Find the header, the rows under it, the column of IDs and the columns of names."""
    patterns = (re.escape(heading(id_header)),) if id_header else ID_HEADERS
    for index, header in enumerate(table.rows[:20]):
        rows = table.rows[index + 1 :]
        for pattern in patterns:
            ids = find_column(header, pattern)
            values = [row[ids] for row in rows if row[ids]]
            counts_rows = values == [str(n + 1) for n in range(len(values))]
            holds_names = sum(" " in value for value in values) > len(values) / 2
            vague = not id_header and pattern == ID_HEADERS[-1] and (counts_rows or holds_names)
            if ids is not None and values and not vague:
                return header, rows, ids, name_columns(header, but=ids)
    # With no header, a column in which every cell has a digit holds the IDs.
    columns = range(len(table.rows[0].cells))
    digits = [c for c in columns if all(re.fullmatch(r"[^@]*\d[^@]*", r[c]) for r in table.rows)]
    if len(digits) == 1 and not id_header:
        names = [c for c in columns if re.fullmatch(r"[^\d@]+", table.rows[0][c])]
        return Row(0, [], []), table.rows, digits[0], names[:2]
    wanted = f'no filled column "{id_header}"' if id_header else "no filled column of student IDs"
    raise InputError(
        f"{table.path} has {wanted}. Its first row is: {', '.join(table.rows[0].cells)[:300]}. "
        'Head the columns "name" and "student id", or name the one with IDs with --id-column.'
    )
