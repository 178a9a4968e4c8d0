"""Folders and zips from Moodle and Canvas, and who is who."""

import unicodedata
import zipfile
from contextlib import ExitStack

import pytest
from classroom import TERM, make_folder, moodle, nmlib, read_rows, zipped

from nmcourse.grading.marking.identity import identify, usual_term
from nmcourse.grading.marking.results import Result
from nmcourse.grading.reading.classlist import ClassList, Member
from nmcourse.grading.reading.people import Sender, id_key, sender_of
from nmcourse.grading.reading.sources import find_submissions
from nmcourse.homework.marking import TaskMark
from nmlib.errors import InputError

NOTEBOOK = '{"cells": []}'


def found(source):
    with ExitStack() as stack:
        submissions, others = find_submissions(source, stack)
        return {s.file: s.refusal or s.read().decode() for s in submissions}, others


@pytest.mark.parametrize(
    ("file", "sender"),
    [
        ("Inês Exemplo_12_assignsubmission_file/a.ipynb", ("Moodle", "12", "Inês Exemplo")),
        (
            "x/Student One_12_assignsubmission_file_/b/a_1_2_c.ipynb",
            ("Moodle", "12", "Student One"),
        ),
        ("Student One_12_assignsubmission_file_hw_3.ipynb", ("Moodle", "12", "Student One")),
        ("onestudent_34_567_hw03.ipynb", ("Canvas", "34", "onestudent")),
        ("all/exemploinês_LATE_34_567_1_2_hw03-1.ipynb", ("Canvas", "34", "exemploinês", True)),
        ("onestudent_34_text.html", ("Canvas", "34", "onestudent")),
        ("LATE_anon_aB3x9_567_hw03.ipynb", ("Canvas", "anon_aB3x9", "", True)),
        ("hw03_12345_2027_final.ipynb", None),
        ("12345_hw03.ipynb", None),
    ],
)
def test_the_sender_is_read_from_the_file_name(file, sender):
    assert sender_of(file) == (sender and Sender(*sender))


@pytest.mark.parametrize("as_zip", [False, True])
def test_litter_and_attachments_are_set_aside(as_zip, tmp_path):
    one, two, three = moodle("Inês One", 1), moodle("B Two", 2, "a.pdf"), moodle("C D", 3, "a.zip")
    files = {
        unicodedata.normalize("NFD", one): NOTEBOOK,
        moodle("Inês One", 1, "photo.jpg"): "",
        moodle("Inês One", 1, ".ipynb_checkpoints/hw03-checkpoint.ipynb"): NOTEBOOK,
        "__MACOSX/" + one: "",
        ".DS_Store": "",
        two: "%PDF",
        three: zipped({"work/hw03.ipynb": NOTEBOOK, "__MACOSX/._hw03.ipynb": "", "notes.txt": ""}),
        "renamed.txt": NOTEBOOK,
    }
    source = tmp_path / "class.zip" if as_zip else make_folder(tmp_path, files)
    if as_zip:
        source.write_bytes(zipped(files))
    submissions, others = found(source)
    inner = f"{three}/work/hw03.ipynb"
    assert submissions == {one: NOTEBOOK, two: "%PDF", inner: NOTEBOOK, "renamed.txt": NOTEBOOK}
    assert others == [moodle("Inês One", 1, "photo.jpg")]


def test_unsafe_and_oversized_entries_are_refused_one_by_one(tmp_path):
    outside = ["../a.ipynb", "/b.ipynb", "C:/c.ipynb", "d\\..\\..\\d.ipynb"]
    files = dict.fromkeys(outside, NOTEBOOK) | {"big.ipynb": b" " * (50 * 2**20 + 1)}
    make_folder(tmp_path, {"in/class.zip": zipped(files)})
    nmlib("grade", "hw03", tmp_path / "in/class.zip", "--out", tmp_path / "in/marks")
    rows = {row["file"]: row for row in read_rows(tmp_path / "in/marks/grades.csv")}
    assert "limit is 50 MB" in rows.pop("big.ipynb")["note"]
    assert ["points outside" in row["note"] and not row["score"] for row in rows.values()] == [
        1
    ] * 4
    assert not list(tmp_path.rglob("*.ipynb"))


def test_an_archive_that_unpacks_to_over_5_gb_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "class.zip", "w") as archive:
        for name in "abc":
            archive.writestr(f"{name}.ipynb", NOTEBOOK)
            archive.getinfo(f"{name}.ipynb").file_size = 2**31 - 1
    said = nmlib("grade", "hw03", tmp_path / "class.zip", "--out", tmp_path / "marks", fails=True)
    assert "unpacks to 6.0 GB" in said
    assert not (tmp_path / "marks").exists()


def test_a_download_that_was_cut_short_is_named(tmp_path):
    make_folder(tmp_path, {"class.zip": zipped({"a.ipynb": NOTEBOOK})[:-30]})
    with pytest.raises(InputError, match="cut short"):
        found(tmp_path / "class.zip")


def result(file, student, code=None, term=TERM):
    marks = [TaskMark("task", "Task", 1, 1, "right", ())]
    return Result(file, code=code or file, student_id=student, term=term, marks=marks)


def cases(*results, members=()):
    listed = ClassList(None, {id_key(m[0]): Member(*m) for m in members}) if members else None
    return [(c.student, c.name, " ".join(c.problems)) for c in identify(results, TERM, listed)]


def test_an_identical_copy_from_one_person_is_counted_once():
    twice = [result(moodle("A B", 1, file), "7", "same") for file in ("x.ipynb", "y.ipynb")]
    assert cases(*twice) == [("7", "A B", "")]
    twice = [result(file, "7", "same") for file in ("hw (1).ipynb", "hw.ipynb")]
    assert cases(*twice) == [("7", "", "")]


def test_one_id_in_two_submissions_sends_both_to_review():
    assert cases(result("a.ipynb", "A07", "same"), result("b.ipynb", " a07", "same")) == [
        ("A07", "", "The same ID is in b.ipynb."),
        (" a07", "", "The same ID is in a.ipynb."),
    ]


def test_two_different_notebooks_from_one_student_go_to_review():
    both = cases(result("ab_1_8_x.ipynb", "7"), result("ab_1_9_y.ipynb", "practice"))
    assert all("The same student also handed in" in problems for _, _, problems in both)


def test_the_class_list_ties_each_sender_to_an_id():
    members = [
        ("001", "Exemplo, Inês"),
        ("002", "Łucja Maria Przykład"),
        ("003", "Student Three"),
        ("004", "Student Four"),
        ("005", "Student Five"),
        ("006", "Student Six"),
    ]
    assert cases(
        result(moodle("INES EXEMPLO", 11), "1"),
        result("przykładłucja_12_1_a.ipynb", "002"),
        result(moodle("Student Three", 13), "004"),
        result(moodle("Participant", 15), "005"),
        result("loose.ipynb", "999"),
        result(moodle("Student Six", 16), "practice"),
        members=members,
    ) == [
        ("001", "Exemplo, Inês", ""),
        ("002", "Łucja Maria Przykład", ""),
        ("003", "Student Three", "The class list gives the ID 004 to Student Four."),
        ("005", "Student Five", ""),
        ("999", "", "The ID 999 is not in the class list."),
        ("006", "Student Six", 'The student ID was left as "practice".'),
        ("004", "Student Four", "No submission was found."),
    ]


def test_without_a_term_the_commonest_is_expected_and_a_tie_goes_to_review():
    results = [
        result("a", "1", term="T1"),
        result("b", "2", term="t2"),
        result("c", "3", term="T2"),
    ]
    assert usual_term(results) == "t2"
    assert usual_term(results[:2]) is None
    assert all("Give --term" in case.problems[0] for case in identify(results[:2], None, None))


def test_in_a_plain_folder_a_name_or_an_id_in_the_path_says_who_sent_it():
    members = [("a1001", "Inês Exemplo"), ("a1002", "Student Two"), ("3", "Student Three")]
    assert cases(
        result("exemplo_ines/hw03.ipynb", "a1001"), result("hw (3).ipynb", "a1002"), members=members
    )[:2] == [("a1001", "Inês Exemplo", ""), ("a1002", "Student Two", "")]
    for file in ("exemplo_ines/hw03.ipynb", "hw03-A1001.ipynb"):
        assert cases(result(file, "a1002"), members=members)[0] == (
            "a1001",
            "Inês Exemplo",
            "The class list gives the ID a1002 to Student Two.",
        )


def test_a_first_run_reuses_nothing_even_of_identical_files(tmp_path):
    make_folder(tmp_path, {"in/a.pdf": "%PDF", "in/b.pdf": "%PDF"})
    command = ("grade", "hw03", tmp_path / "in", "--out", tmp_path / "marks", "-j", 1)
    assert "not run again" not in nmlib(*command)
    assert "not run again: 2" in nmlib(*command)
