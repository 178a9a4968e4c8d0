"""The second upload: comments, spreadsheets, drafts, late work and the wrong worksheet."""

import pytest
from classroom import FULL, edit, moodle
from uploads import LANGUAGES, PEOPLE, Round, worksheet

FILES = {
    moodle(name, 28 + k): f"{student} 97.5" for k, (student, name) in enumerate(PEOPLE.items())
}
COMMENTS = ['Well done, "Inês";\nsee me', "", "a < b", ""]


@pytest.fixture
def work(tmp_path):
    work = Round(tmp_path)
    work.grade(dict(list(FILES.items())[:3]))
    return work


def test_a_second_upload_says_what_to_tick_and_what_it_replaces(work):
    edit(work.grades, {"1002": {"score": str(FULL / 2)}})
    assert work.fill(worksheet("pt", grade=["97,50"] * 3 + [""])) == ["97,50", "50", "97,50", ""]
    assert "João Fictício: 97,50 by 50" in work.said
    assert "Allow updating records that have been modified more recently" in work.said
    assert "Permitir a atualização" in work.said


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_teachers_comments_are_left_out_of_the_upload(work, language):
    sheet = worksheet(language, comment=COMMENTS)
    work.fill(sheet, "--with-comments")
    whole = [list(row.items()) for row in work.upload]
    assert [row[-1][1] for row in whole] == COMMENTS
    work.fill(sheet)
    assert [list(row.items()) for row in work.upload] == [row[:-1] for row in whole]


@pytest.mark.parametrize(("typed", "uploaded"), [("55,5", "55.5"), ("02.lip", "")])
def test_an_english_worksheet_saved_with_decimal_commas_gets_points(work, typed, uploaded):
    """An English Moodle reads 97,5 as 97. The code page has lost the Polish letters, too."""
    sheet = worksheet(separator=";", grade=["97,50", "", "", typed]).replace("100.00", "100")
    assert work.fill(sheet, encoding="cp1252") == ["97.50", "97.5", "97.5", uploaded]
    assert "semicolon and the encoding WINDOWS-1252" in work.said


@pytest.mark.parametrize("language", ["en", "pt", "pl"])
def test_drafts_and_late_work_are_named(work, language):
    sheet = worksheet(language, state=["draft", "late", "", "nothing"])
    assert all(work.fill(sheet)[:3])
    assert "never submitted for grading (1):\n  Inês Exemplo" in work.said
    assert "late, with nothing taken off (1):\n  João Fictício" in work.said
    rows = work.grade(dict(list(FILES.items())[:3]), sheet=sheet)
    assert ["draft" in rows["1001"]["note"], rows["1002"]["note"], rows["1003"]["note"]] == [
        True,
        "Handed in late.",
        "",
    ]
    assert "Handed in late: João Fictício." in work.said


@pytest.mark.parametrize(
    ("language", "status"), [("en", "Graded - resubmitted"), ("pt", "Avaliada - resubmetida")]
)
def test_work_handed_in_again_after_its_mark_is_named(work, language, status):
    work.fill(worksheet(language).replace(" -  - ", f" - {status}", 1))
    assert "check that you graded the new file (1):\n  Inês Exemplo" in work.said


@pytest.mark.parametrize("saved", ["1,00E+03", "1.004", "1,004"])
def test_a_zero_for_no_work_survives_what_a_spreadsheet_does_to_the_id(work, saved):
    edit(work.grades, {"1004": {"student": saved, "score": "0"}})
    rows = work.grade(dict(list(FILES.items())[:3]))
    assert (len(rows), rows["1004"]["score"], rows["1004"]["status"]) == (4, "0", "graded")


def test_a_locked_mark_is_named(work):
    assert work.fill(worksheet().replace("Yes", "No", 1)) == ["", "97.5", "97.5", ""]
    assert "locked or overridden in Moodle's gradebook (1):\n  Inês Exemplo" in work.said


@pytest.mark.parametrize("first", [128, 29])
def test_another_assignments_worksheet_is_an_error(work, first):
    """Its people are the same, and even its numbers may be, on another site."""
    assert work.fill(worksheet(first=first), fails=True) is False
    assert "worksheet of another assignment" in work.said
    work.grade(FILES, sheet=worksheet(first=first), fails=True)
    assert "worksheet of another assignment" in work.said


def test_so_is_that_of_another_assignment_for_the_same_groups(tmp_path):
    work, files, groups = Round(tmp_path), {moodle("Alfa", 5): "1001 80"}, ["Alfa"] * 4
    work.grade(files, name="OPT-Homework 3-42 (1).zip")
    other = worksheet(first=128, group=groups)
    assert work.fill(other, name="Notas-OPT-Homework 2-41.csv", fails=True) is False
    work.grade(files, name="OPT-Homework 3-42 (1).zip", sheet=worksheet(group=groups))
    assert work.fill(other, fails=True) is False
    assert work.fill(worksheet(group=groups), name="Notas-OPT-Homework 3-42.csv") == ["80"] * 4


@pytest.mark.parametrize(
    ("mark", "saved"),
    [
        *(("2.7", date) for date in ("2.07.2026", "02.07.26", "02.lip", "2026-07-02", "2.07")),
        ("19.5", "19/mai"),
        ("19.5", "05/19/2026"),
        ("6.68", "cze.68"),
        ("6.68", "01.06.1968"),
    ],
)
def test_a_mark_that_a_spreadsheet_made_a_date_survives(tmp_path, mark, saved):
    percent = f"{float(mark) * 100 / FULL:g}"
    work, files = Round(tmp_path), {moodle("Inês Exemplo", 28): f"1001 {percent}"}
    assert work.grade(files)["1001"]["score"] == mark
    edit(work.grades, {"1001": {"score": saved}})
    assert work.fill(worksheet())[0] == percent
    assert "into dates" in work.said
    row = work.grade(files)["1001"]
    assert (row["score"], row["note"]) == (mark, "")


@pytest.mark.parametrize("typed", ["7.02.2026", "01.05", "46205", "5.sty"])
def test_a_correction_that_became_a_date_is_refused(work, typed):
    edit(work.grades, {"1001": {"score": typed}})
    assert work.fill(worksheet(), fails=True) is False
    assert typed in work.said
