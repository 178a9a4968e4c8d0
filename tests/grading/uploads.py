"""Made-up downloads in the shape of Moodle 4.5's, marked without running a notebook."""

import csv
import io
import zipfile
from dataclasses import replace
from unittest.mock import patch

from classroom import FULL, TERM, make_folder, nmlib, read_rows, zipped

from nmcourse.grading import batch
from nmcourse.grading.marking.pool import Marked
from nmcourse.grading.marking.results import Result
from nmcourse.grading.running.isolation import Isolation
from nmcourse.homework import marking

PEOPLE = {
    "1001": "Inês Exemplo",
    "1002": "João Fictício",
    "1003": "Łucja Przykład",
    "1004": "Student Alfa",
}
BLANK = marking.mark("hw03", "practice", TERM, "secret", {})
DAY = "Monday, 1 March 2027, 6:04 PM"
LANGUAGES = {
    "en": (
        "Identifier|Full name|Status|Group|Grade|Maximum Grade|Grade can be changed"
        "|Last modified (grade)|Feedback comments",
        "Participant |100.00|Yes|Submitted for grading|Draft (not submitted)|3 days late"
        "|No submission - Assignment is overdue by: 3 days",
    ),
    "pt": (
        "Identificador|Nome completo|Estado|Grupo|Avaliação|Nota máxima|A nota pode ser alterada."
        "|Última atualização (avaliação)|Comentários de feedback",
        "Participante|100,00|Sim|Submetido para avaliação|Trabalho em curso (não submetido)"
        "|'3 dias' atrasado|Não submetido - Trabalho está '3 dias' atrasado",
    ),
    "pl": (
        "identyfikator|Pełna nazwa|Status|Grupa|Ocena|Maksymalna ocena|Ocena może być zmieniona"
        "|Ostatnia aktualizacja (ocena)|Komentarz zwrotny",
        "Uczestnik|100,00|Tak|Przesłane do oceny|Wersja robocza|3 dni po terminie"
        "|Brak przesłanego zadania - Opóźnienie w przesłaniu: 3 dni",
    ),
    "made up": (
        "Tunnus|Kuka|Tilanne|Joukko|Pisteet|Korkein|Muutos|Viimeksi|Sanat",
        "Joku |100,00|Joo|Valmis|Kesken|3 yli|Ei",
    ),
}


def worksheet(language="en", first=28, *, names=True, separator=",", **columns):
    """PEOPLE as participants `first` onwards. `columns` are lists: group, grade, state, comment."""
    header, words = (text.split("|") for text in LANGUAGES[language])
    word, maximum, yes, sent, draft, late, nothing = words
    statuses = {"": sent, "draft": draft, "late": f"{sent} - {late}", "nothing": nothing}
    rows = [header]
    for k, name in enumerate(PEOPLE.values()):
        group, grade, state, comment = (
            columns.get(key, [""] * 4)[k] for key in ("group", "grade", "state", "comment")
        )
        status, changed = f"{statuses[state]} -  - ", DAY if grade or comment else "-"
        rows += [[f"{word}{first + k}", name, status, group, grade, maximum, yes, changed, comment]]
    absent = {1: not names, 3: "group" not in columns}
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(
        [cell for k, cell in enumerate(row) if not absent.get(k)] for row in rows
    )
    return text.getvalue()


def _mark_all(submissions, *_, **__):
    """Each file holds a student ID and the percentage that it earns."""
    results = []
    for submission in submissions:
        student, percent = submission.read().decode().split()
        marks, left = [], float(percent) * FULL / 100
        for mark in BLANK:
            marks.append(replace(mark, score=min(left, mark.points), status="partial"))
            left -= marks[-1].score
        code = f"{student} {percent}"
        results.append(Result(submission.file, "", code, student, TERM, marks=marks))
    return Marked(results, 0, Isolation("bubblewrap", gaps=()))


class Round:
    """One homework's way from the download to the upload."""

    def __init__(self, folder):
        self.folder, self.out = folder, folder / "marks"
        self.grades, self.said = self.out / "grades.csv", ""

    def grade(self, files, *options, listed=True, sheet=None, name="in.zip", fails=False):
        """Return the rows by the ID in them, or else by name."""
        members = "".join(f"{student},{name}\n" for student, name in PEOPLE.items())
        given = {name: zipped(files), "class.csv": f"id,name\n{members}", "sheet.csv": sheet or ""}
        make_folder(self.folder, given)
        options += ("--class-list", self.folder / "class.csv") * listed
        options += ("--worksheet", self.folder / "sheet.csv") * bool(sheet)
        with patch.object(batch, "mark_all", _mark_all):
            command = ("grade", "hw03", self.folder / name, "--out", self.out, "--term", TERM)
            self.said = nmlib(*command, *options, fails=fails)
        separator = ";" if not fails and b";name;" in self.grades.read_bytes() else ","
        rows = [] if fails else read_rows(self.grades, delimiter=separator)
        return {row["student"] or row["name"]: row for row in rows}

    def fill(self, text, *options, encoding="utf-8", name="downloaded.csv", fails=False):
        """Return the column of marks as it would be uploaded."""
        make_folder(self.folder, {name: text.encode(encoding, "replace")})
        out = self.folder / "upload.csv"
        command = ("gradebook", self.grades, self.folder / name, "--out", out)
        self.said = nmlib(*command, *options, fails=fails)
        if fails:
            return out.exists()
        separator = ";" if ";" in text.splitlines()[0] else ","
        self.upload = read_rows(out, encoding=encoding, delimiter=separator)
        column = self.said.split('"')[1]
        return [row[column] for row in self.upload]

    def feedback(self, *options):
        """Return the pages by their names in the zip."""
        self.said = nmlib("feedback", self.out, "--out", self.folder / "feedback.zip", *options)
        with zipfile.ZipFile(self.folder / "feedback.zip") as archive:
            return {name: archive.read(name).decode() for name in archive.namelist()}
