"""Filling in a Moodle worksheet or a Canvas gradebook."""

import shutil

import pytest
from classroom import (
    FULL,
    edit,
    grade,
    make_folder,
    nmlib,
    notebook,
)
from marked_class import CANVAS, FIRST, LONG_ID, MOODLE, Term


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
    assert "another assignment" in term.fill(other_assignment, fails=True)[1]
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
