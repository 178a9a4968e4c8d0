"""A teacher's term: release, grade, correct, grade again, and fill in the gradebook."""

import re
import shutil
import threading
from pathlib import Path

import nbformat
import pytest
from classroom import (
    FULL,
    TASKS,
    TERM,
    edit,
    grade,
    make_folder,
    moodle,
    nmlib,
    notebook,
    outcome,
    read_rows,
    zipped,
)

from nmcourse.grading.marking import pool
from nmcourse.grading.publishing.ledger import Ledger
from nmcourse.homework import marking

ONE, TWO = moodle("Łucja Przykład", 11), moodle("=1+1 <b>Inês", 12)
LONG_ID = "202401234567"
NO_SIZE = {"def relative_size(": "def unused(", "if relative_size(": "if unused("}
SLIP = {"return -data.f(x)": "return data.f(x)", "longest = ": "raise ValueError('<script>') # "}
CLASS = {
    ONE: notebook("007", swap=NO_SIZE),
    TWO: notebook(LONG_ID, swap=SLIP),
    moodle("Student Three", 13, "hw03.pdf"): b"%PDF",
    moodle("Student Four", 14): notebook("4", term="2026"),
}
LIST = f"id,name\n007,Łucja Przykład\n{LONG_ID},=1+1 <b>Inês\n3,Student Three\n4,Student Four\n"
LIST += "5,Student Five\n"
MOODLE = (
    '\ufeffIdentifier,"Full name","Email address",Status,Grade,"Maximum Grade",'
    '"Last modified (grade)","Feedback comments"\n'
    '"Participant 11","Łucja Przykład",a@example.org,Submitted,{},100.00,-,"Two\nlines, ""a"""\n'
    '"Participant 13","Student Three",c@example.org,Submitted,{},100.00,-,\n'
    '"Participant 14","Student Four",d@example.org,Submitted,{},100.00,-,\n'
    '"Participant 7","Student Five",e@example.org,"No submission",{},100.00,-,\n'
    '"Participant 4","Student Other",f@example.org,"No submission",55.00,100.00,-,\n'
)
CANVAS = (
    "Student,ID,SIS User ID,SIS Login ID,Section,HW 2 (70),Homework 3 (71),Current Score\r\n"
    ",,,,,,Manual Posting,\r\n"
    "    Points Possible,,,,,10.00,5.00,(read only)\r\n"
    '"Przykład, Łucja",4,7,lp,A,9.00,{},90.00\r\n'
    '"Three, Student",11,3,st,A,,EX,\r\n'
)
FIRST = FULL - TASKS["size"]  # the first student's mark


class Term:
    def __init__(self, folder):
        self.folder, self.out = folder, folder / "marks"
        self.grades = self.out / "grades.csv"

    def grade(self, source="in"):
        listed = ("--class-list", self.folder / "class.csv")
        nmlib("grade", "hw03", self.folder / source, "--out", self.out, "--term", TERM, *listed)
        separator = ";" if b";name;" in self.grades.read_bytes() else ","
        return {row["student"]: row for row in read_rows(self.grades, delimiter=separator)}

    def fill(self, text, *options, encoding="utf-8", fails=False):
        """Return the filled file, and what the command said."""
        downloaded, filled = self.folder / "downloaded.csv", self.folder / "filled.csv"
        downloaded.write_bytes(text.replace("{}", "").encode(encoding))
        said = nmlib("gradebook", self.grades, downloaded, "--out", filled, *options, fails=fails)
        return filled.exists() and filled.read_bytes().decode(encoding), said


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("term") / "a folder é"
    make_folder(folder / "in", CLASS)
    Term(make_folder(folder, {"class.csv": LIST})).grade()
    shutil.copytree(folder, folder.with_name("saved"))
    return folder


@pytest.fixture
def term(graded):
    shutil.rmtree(graded)
    return Term(shutil.copytree(graded.with_name("saved"), graded))


def test_release_writes_blank_copies_and_overwrites_nothing(tmp_path):
    nmlib("release", tmp_path, "--term", TERM)
    assert sorted(path.stem for path in tmp_path.iterdir()) == list(marking.NAMES)
    copy = tmp_path / "hw03.ipynb"
    code = "\n".join(cell.source for cell in nbformat.read(copy, 4).cells)
    assert f'TERM = "{TERM}"' in code
    assert "SOLUTION" not in code
    nmlib("release", tmp_path, "hw3", "--term", TERM)
    copy.write_text("changed")
    assert "nothing was written" in nmlib("release", tmp_path, "--term", TERM, fails=True)
    assert copy.read_text() == "changed"


def test_students_text_stays_text(term):
    assert term.grades.read_bytes().startswith(b"\xef\xbb\xbfstudent,name,file,score,")
    assert {row["name"] for row in read_rows(term.grades)} >= {"'=1+1 <b>Inês"}
    [page] = term.out.glob(f"feedback/*{LONG_ID}*.html")
    feedback, report = (p.read_text(encoding="utf-8") for p in (page, term.out / "report.html"))
    assert "ValueError: &lt;script&gt;" in feedback
    for text in (feedback, report):
        assert "&lt;b&gt;Inês" in text
        assert "a maximum not negated" in text
        assert not any(part in text for part in ("<b>", "<script", "://", "src="))


def test_the_report_has_the_spread_and_the_slips_of_the_graded_rows(term):
    report = " ".join(re.sub(r"<.*?>", " ", (term.out / "report.html").read_text("utf-8")).split())
    low, high = sorted(float(r["score"]) for r in read_rows(term.grades) if r["status"] == "graded")
    assert "2 graded · 3 to review" in report
    assert f"lowest {low:g} and highest {high:g}, out of {FULL}" in report
    assert "1 student: a maximum not negated" in report
    assert report.index("(size, code)") < report.index("(ridge, hand)")  # the weakest first
    assert len(list(term.out.glob("feedback/*.html"))) == len(CLASS)


def test_every_core_is_used_with_progress_and_a_summary(tmp_path, monkeypatch):
    """No submission is marked until three are under way."""
    together, assess = threading.Barrier(3, timeout=120), pool.assess
    monkeypatch.setattr(pool, "cores", lambda: 3)
    monkeypatch.setattr(pool, "assess", lambda *given: (together.wait(), assess(*given))[1])
    files = {
        "onestudent_1_71_hw03.ipynb": notebook("a1"),
        "twostudent_LATE_2_72_hw03-1.ipynb": notebook("a2", term="2026"),
        "threestudent_3_73_hw03.pdf": b"%PDF",
    }
    make_folder(tmp_path, {"canvas.zip": zipped(files)})
    said = nmlib("grade", "hw03", tmp_path / "canvas.zip", "--out", tmp_path / "m", "--term", TERM)
    assert "0/3" in said
    assert f"hw03: 1 graded, with a mean of {FULL:.1f} of {FULL}; 2 to review." in said
    assert f"twostudent ({FULL} for now): Its term is 2026" in said
    assert "threestudent: The file is a PDF" in said


def test_saving_in_excel_is_not_a_correction(term):
    before = term.grade()
    edit(term.grades, {}, excel="cp1252")
    assert b"Przyk?ad" in term.grades.read_bytes()
    assert b"2,02401E+11" in term.grades.read_bytes()
    after = term.grade()
    assert [row | {"score": 0} | dict.fromkeys(TASKS) for row in after.values()] == [
        row | {"score": 0} | dict.fromkeys(TASKS) for row in before.values()
    ]
    assert after[LONG_ID]["score"] == before[LONG_ID]["score"].replace(".", ",")
    assert not any(entry.corrections for entry in Ledger.load(term.out).entries)


def test_corrections_survive_a_second_run_and_reach_the_gradebook(term):
    changes = {
        "007": {"size": "1.5", "mine": "seen"},
        "3": {"score": "12.5", "note": "On paper"},
        "4": {"status": "Graded"},
        "5": {"score": "0"},
    }
    edit(term.grades, changes, excel="cp1250")
    expected = MOODLE.format(f"{(FIRST + 1.5) * 100 / FULL:g}", f"{1250 / FULL:g}", 100, 0)
    assert term.fill(MOODLE)[0] == expected
    term.grade()
    rows = term.grade()
    assert rows["007"]["score"] == f"{FIRST + 1.5}".replace(".", ",")
    assert (rows["007"]["mine"], rows["3"]["note"]) == ("seen", "On paper")
    assert {row["status"] for row in rows.values()} == {"graded"}
    assert term.fill(MOODLE)[0] == expected
    [page] = term.out.glob("feedback/*007*.html")
    assert f"The automatic mark was {FIRST}" in page.read_text(encoding="utf-8")


def test_a_correction_goes_back_to_review_when_the_submission_changes(term):
    edit(term.grades, {"007": {"score": "10"}, "5": {"score": "0"}})
    late = moodle("Student Five", 7)
    make_folder(term.folder / "in", {ONE: notebook("007"), late: notebook("5")})
    rows = term.grade()
    assert (outcome(rows["007"]), outcome(rows["5"])) == (("review", 10), ("review", 0))
    assert f"automatic mark is now {FULL}" in rows["007"]["note"]
    assert term.fill(MOODLE)[0] == MOODLE.replace("{}", "")
    edit(term.grades, {"007": {"score": str(FULL)}, "5": {"status": "graded"}})
    assert term.fill(MOODLE)[0] == MOODLE.format(100, "", "", 0)


def test_an_old_copy_saved_over_new_marks_is_noticed(term):
    old = term.grades.read_bytes()
    make_folder(term.folder / "in", {ONE: notebook("007")})
    assert outcome(term.grade()["007"]) == ("graded", FULL)
    term.grades.write_bytes(old)
    assert "marks of an earlier run" in term.fill(MOODLE)[1]


def test_late_work_can_be_graded_by_itself(term):
    make_folder(term.folder, {"late.ipynb": notebook("5")})
    rows = term.grade("late.ipynb")
    assert len(rows) == 5
    assert (outcome(rows["5"]), outcome(rows["007"])) == (("graded", FULL), ("graded", FIRST))


def test_the_term_and_the_class_list_are_remembered(term):
    before = term.grades.read_bytes()
    nmlib("grade", "hw03", term.folder / "in", "--out", term.out)
    assert term.grades.read_bytes() == before


def test_an_interrupted_run_writes_no_marks_and_resumes(term, monkeypatch):
    shutil.rmtree(term.out)
    marked, assess = [], pool.assess

    def interrupted(file, *arguments):
        if len(marked) == 2 and not marked.append("interrupted"):
            raise KeyboardInterrupt
        marked.append(file)
        return assess(file, *arguments)

    monkeypatch.setattr(pool, "assess", interrupted)
    nmlib("grade", "hw03", term.folder / "in", "--out", term.out, "-j", 1, fails=True)
    assert [path.name for path in term.out.iterdir()] == [".nmlib"]
    secret = Ledger.load(term.out).secret
    assert outcome(term.grade()["007"]) == ("graded", FIRST)
    assert [marked.count(file) for file in marked[:2]] == [1, 1]
    assert Ledger.load(term.out).secret == secret


@pytest.mark.parametrize("victim", ["grades.csv", "ledger.json"])
def test_a_failure_while_writing_makes_no_false_corrections(term, monkeypatch, victim):
    make_folder(term.folder / "in", {ONE: notebook("007")})
    replace = Path.replace

    def failing(self, target):
        if target.name == victim and not self.name.endswith(".part"):
            raise PermissionError(13, "Permission denied")
        return replace(self, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", failing)
        said = nmlib("grade", "hw03", term.folder / "in", "--out", term.out, fails=True)
    assert ("open in Excel" in said) == (victim == "grades.csv")
    assert outcome(term.grade()["007"]) == ("graded", FULL)
    assert not any(entry.corrections for entry in Ledger.load(term.out).entries)


def test_what_could_lose_corrections_is_refused(term):
    def refusal(homework="hw03"):
        return nmlib("grade", homework, term.folder / "in", "--out", term.out, fails=True)

    assert "holds the marks of hw03" in refusal("hw01")
    edit(term.grades, {"007": {"score": "07.maj"}})
    saved = term.grades.read_bytes()
    assert 'score is "07.maj"' in refusal()
    shutil.rmtree(term.out / ".nmlib")
    assert "has no record of it" in refusal()
    (term.out / ".~lock.grades.csv#").touch()
    assert "open in a spreadsheet" in refusal()
    assert term.grades.read_bytes() == saved


def test_rows_in_review_and_unmatched_people_are_listed_not_filled(term):
    filled, said = term.fill(MOODLE)
    assert filled == MOODLE.format(f"{FIRST * 100 / FULL:g}", "", "", "")
    review, unmatched = said.split("Not filled, still in review (3):")
    assert all(f"Student {name}" in unmatched for name in ("Three", "Four", "Five", "Other"))
    assert LONG_ID in review


@pytest.mark.parametrize(
    ("header", "word", "encoding"),
    [
        ("Identyfikator;Pełna nazwa;Status;Ocena;Maksymalna ocena;Uwagi", "Uczestnik ", "cp1250"),
        ("Identificador;Nome completo;Estado;Nota;Nota máxima;Notas", "Participante", "utf-16"),
        ("Tunniste;Koko nimi;Tila;Arvosana;Korkein;Muuta", "Osallistuja ", "utf-8"),
    ],
)
def test_a_translated_worksheet_saved_in_excel(term, header, word, encoding):
    text = f"{header}\r\n{word}11;Łucja Przykład;Ok;{{}};5,00;\r\n{word}99;A B;Ok;1,50;5,00;\r\n"
    mark = f"{FIRST * 5 / FULL:g}".replace(".", ",")
    assert term.fill(text, encoding=encoding)[0] == text.format(mark)


def test_a_canvas_gradebook_is_matched_by_student_id_when_the_files_are_not_its_own(term):
    edit(term.grades, {"3": {"score": "1"}})
    filled, said = term.fill(CANVAS)
    assert filled == CANVAS.format(f"{FIRST * 5 / FULL:g}")
    assert "excused" in said
    unscaled = CANVAS.replace("    Points Possible,,,,,10.00,5.00,(read only)\r\n", "")
    assert term.fill(unscaled)[0] == unscaled.format(FIRST)
    assert term.fill(unscaled, "--out-of", 2 * FULL)[0] == unscaled.format(2 * FIRST)


def test_a_canvas_gradebook_with_split_names_and_an_unassigned_student(term):
    edit(term.grades, {"3": {"score": "1"}})
    split = (
        "LastName,FirstName,ID,SIS User ID,SIS Login ID,Section,Homework 3 (71)\r\n"
        "    Points Possible,,,,,,5.00\r\n"
        "Przykład,Łucja,4,7,lp,A,{}\r\n"
        "Three,Student,11,3,st,A,N/A\r\n"
    )
    assert term.fill(split)[0] == split.format(f"{FIRST * 5 / FULL:g}")


def test_a_canvas_upload_is_matched_by_its_canvas_id(tmp_path):
    make_folder(tmp_path, {"in/przykładłucja_LATE_4_900_hw03.ipynb": notebook("x1")})
    [row] = grade(tmp_path / "in", tmp_path / "marks").values()
    assert row["note"] == "Handed in late."
    assert Term(tmp_path).fill(CANVAS)[0] == CANVAS.format(5)


def test_the_gradebook_never_guesses(term):
    titled = CANVAS.replace("Homework 3", "Simplex").replace("HW 2", "Gradient")
    assert "Gradient (70); Simplex (71)" in term.fill(titled, fails=True)[1]
    assert "neither a Moodle" in term.fill("a,b\n1,2\n", fails=True)[1]
    other_assignment = MOODLE.replace("Participant 1", "Participant 8").replace("Five", "Six")
    assert "this assignment's?" in term.fill(other_assignment, fails=True)[1]
    assert "new file" in nmlib("gradebook", *[term.grades] * 2, "--out", term.grades, fails=True)
    assert term.fill(titled, "--column", "simplex")[0] == titled.format(f"{FIRST * 5 / FULL:g}")
    damaged = MOODLE.replace("{},100.00", "{},#REF!", 1)
    assert "line 2: the maximum grade is not a number" in term.fill(damaged, fails=True)[1]


def test_rows_and_labels_of_the_teachers_own_do_not_upset_the_gradebook(term):
    summed = MOODLE + "Total,,,,55.00,500.00,,\n"
    assert term.fill(summed)[0] == summed.format(f"{FIRST * 100 / FULL:g}", "", "", "")
    translated = CANVAS.replace("Points Possible", "Pontos possíveis")
    assert term.fill(translated)[0] == translated.format(f"{FIRST * 5 / FULL:g}")


def test_a_mark_earned_under_someone_elses_id_is_not_filled_in(term):
    swapped = MOODLE.replace("f@example.org", "007@example.org")
    filled, said = term.fill(swapped)
    assert filled == swapped.replace("{}", "")
    assert "Łucja Przykład (007): it belongs to Student Other" in said


@pytest.mark.parametrize(("column", "mark"), [("score", "185"), ("size", "2.5"), ("size", "-1")])
def test_a_mistyped_mark_is_refused(term, column, mark):
    edit(term.grades, {"007": {column: mark}})
    said = nmlib("grade", "hw03", term.folder / "in", "--out", term.out, fails=True)
    assert f"Łucja Przykład has {mark} in the column {column}" in said
    assert term.fill(MOODLE, fails=True) == (False, said)


def test_a_copy_of_the_marks_away_from_their_folder_still_works(term):
    edit(term.grades, {"007": {"score": str(FULL / 2)}, "3": {"score": str(FULL)}}, excel="cp1250")
    term.grades = shutil.copy(term.grades, term.folder / "copy.csv")
    filled, said = term.fill(MOODLE)
    assert filled == MOODLE.format(50, 100, "", "")
    assert f"the tasks add up to {FIRST}" in said
    term.grades.write_bytes(term.grades.read_bytes().replace(b";%g;" % (FULL / 2), b";185;"))
    filled, said = term.fill(MOODLE)
    assert filled == MOODLE.format("", 100, "", "")
    assert f"185 of {FULL}" in said
