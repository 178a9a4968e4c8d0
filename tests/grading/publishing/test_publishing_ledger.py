"""A teacher's term: release, grade, correct and grade again."""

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
    make_folder,
    moodle,
    nmlib,
    notebook,
    outcome,
    read_rows,
    zipped,
)
from marked_class import CLASS, FIRST, LONG_ID, MOODLE, ONE

from nmcourse.grading.marking import pool
from nmcourse.grading.publishing.corrections import Entry
from nmcourse.grading.publishing.ledger import Ledger
from nmcourse.homework import marking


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
        assert "never negated it" in text
        assert not any(part in text for part in ("<b>Inês", "<script", "://", "src="))


def test_the_report_has_the_spread_and_the_slips_of_the_graded_rows(term):
    report = " ".join(re.sub(r"<.*?>", " ", (term.out / "report.html").read_text("utf-8")).split())
    low, high = sorted(float(r["score"]) for r in read_rows(term.grades) if r["status"] == "graded")
    assert "2 graded · 3 to review" in report
    assert f"lowest {low:g} and highest {high:g}, out of {FULL}" in report
    assert "1 student: You minimised F itself and never negated it" in report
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


def test_a_stored_row_makes_room_for_a_task_of_a_later_edition():
    line = {"score": "3", "status": "graded", "note": "", "a": "1", "b": "2"}
    old, tasks = Entry(line, None, {"a": "0"}, line, [["2", "0", "2"]]), ["a", "new", "b"]
    old.add_tasks(["a", "b"], tasks)
    entry = Entry(line | {"new": ""})
    entry.follow(old, tasks)
    assert (entry.line(tasks)["score"], entry.alert) == ("2", "")
    assert entry.earlier == [["2", "0", "", "2"]]
