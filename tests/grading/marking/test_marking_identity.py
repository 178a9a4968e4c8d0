"""Whose work each file is."""

from classroom import TERM, moodle

from nmcourse.grading.marking.identity import identify, usual_term
from nmcourse.grading.marking.results import Result
from nmcourse.grading.reading.classlist import ClassList, Member
from nmcourse.grading.reading.people import id_key
from nmcourse.homework.marking import TaskMark


def result(file, student, code=None, term=TERM):
    marks = [TaskMark("task", "Task", 1, 1, "right", ())]
    return Result(file, code=code or file, student_id=student, term=term, marks=marks)


def cases(*results, members=()):
    listed = ClassList({id_key(m[0]): Member(*m) for m in members}) if members else None
    return [
        (c.student, c.name, " ".join(c.problems))
        for c in identify(results, TERM, listed, trust_ids=True)
    ]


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


def test_an_earlier_edition_than_the_classs_goes_to_review():
    results = [result(name, name) for name in "abc"]
    results[0].edition = 2
    assert not any(problems for _, _, problems in cases(*results))
    results[1].edition = 2
    assert [c[2] for c in cases(*results)] == ["", "", "It is edition 1 of the sheet, not 2."]
