"""A mark goes to the right people or to nobody: groups, anonymous marking, and Canvas's names."""

import pytest
from classroom import edit, moodle
from uploads import LANGUAGES, Round, worksheet

CANVAS = (
    "Student,ID,SIS Login ID,Section,Homework 3 (71)\n    Points Possible,,,,100.00\n"
    '"{0}",103,a,A,{1}\n"Exemplo, Inês",2,1001,A,{1}\n'
)
PAIRS = ["Alfa", "Alfa", "Beta", "Beta"]


@pytest.fixture
def work(tmp_path):
    return Round(tmp_path)


def statuses(rows):
    return {key: row["status"] for key, row in rows.items() if row["file"]}


@pytest.mark.parametrize("given", ["nothing", "class list", "both"])
@pytest.mark.parametrize(
    ("language", "group", "folder"),
    [
        ("en", "Alfa", "Alfa"),
        ("pt", "Grupo Alfa", "Grupo Alfa"),
        ("pl", "R&D: grupa_2", "Ramp;D grupa 2"),
        ("made up", "7", "7"),
    ],
)
def test_a_groups_mark_goes_to_its_members(work, given, language, group, folder):
    """The groups' numbers, 31 and 28, are also those of participants in the other group."""
    sheet = worksheet(language, group=[group, group, "Team Exemplo", "Team Exemplo"])
    files = {moodle(folder, 31): "1002 80", moodle("Team Exemplo", 28): "1003 50"}
    rows = work.grade(files, listed=given != "nothing", sheet=sheet if given == "both" else None)
    assert statuses(rows) == {"1002": "graded", "1003": "graded"}
    assert len(rows) == (4 if given == "class list" else 2)
    assert work.fill(sheet) == ["80", "80", "50", "50"]
    assert "still in review" not in work.said


def test_a_group_with_an_outsiders_id_gets_nothing(work):
    sheet, files = worksheet(group=PAIRS), {moodle("Alfa", 30): "1003 80"}
    work.grade(files)
    assert work.fill(sheet) == [""] * 4
    assert "it belongs to Łucja Przykład" in work.said
    rows = work.grade(files, sheet=sheet)
    assert (statuses(rows), set(rows)) == ({"Alfa": "review"}, {"Alfa", "1003", "1004"})
    edit(work.grades, {"": {"status": "graded"}})
    assert work.fill(sheet) == ["80", "80", "", ""]


def test_a_members_own_row_counts_before_the_groups(work):
    sheet = worksheet(group=PAIRS)
    work.grade({moodle("Alfa", 30): "1001 80"}, sheet=sheet)
    with work.grades.open("a", encoding="utf-8") as file:
        file.write("1002,,,5\r\n")
    assert work.fill(sheet) == ["80", "25", "", ""]
    assert "not their group's (1):\n  João Fictício" in work.said


def test_those_in_no_group_share_no_mark_unasked(work):
    rows = work.grade({"Default group_assignsubmission_file/a.ipynb": "1001 80"}, listed=False)
    assert "in no group" in rows["1001"]["note"]
    assert work.fill(worksheet(group=["Default group"] * 4)) == [""] * 4


@pytest.mark.parametrize("names", [True, False])
def test_a_groups_number_is_never_a_participants(work, names):
    work.grade({moodle("Alfa", 31): "1001 80"})
    if names:
        assert work.fill(worksheet(), fails=True) is False
    else:
        assert work.fill(worksheet(names=False)) == [""] * 4


def test_strangers_taken_for_groups_are_not_filled_in_as_people(work):
    work.grade({moodle("Someone Else", 28): "1003 80", moodle("Other Person", 29): "1002 50"})
    sheet = worksheet().replace("Inês Exemplo", "Someone Else").replace("Łucja", "Renamed")
    assert work.fill(sheet) == [""] * 4


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_borrowed_id_cannot_hide_behind_anonymous_marking(work, language):
    """Participant 29 is João, who has the ID of Łucja, who handed in nothing."""
    word = LANGUAGES[language][1].split("|")[0].strip()
    files = {moodle(word, 28): "1001 80", moodle(word, 29): "1003 50"}
    hidden, shown = worksheet(language, names=False), worksheet(language)
    assert statuses(work.grade(files)) == {"1001": "review", "1003": "review"}
    assert statuses(work.grade(files, sheet=hidden)) == {"1001": "review", "1003": "review"}
    assert statuses(work.grade(files, "--trust-ids")) == {"1001": "graded", "1003": "graded"}
    assert work.fill(hidden) == ["80", "50", "", ""]
    assert work.fill(shown) == ["80", "", "", ""]
    assert statuses(work.grade(files, sheet=shown)) == {"1001": "graded", "1002": "review"}


def test_once_everyone_has_handed_in_only_a_shared_id_is_in_doubt(work):
    ids = ["1001", "1002", "1003", "1003"]
    work.grade({moodle("Participant", 28 + k): f"{student} 80" for k, student in enumerate(ids)})
    assert work.fill(worksheet(names=False)) == ["80", "80", "", ""]


@pytest.mark.parametrize(
    ("written", "name"),
    [("yılmazi\u0307pek", "Yılmaz, İpek"), ("2studentone", "2Student, One"), ("55", "55")],
)
def test_a_canvas_upload_goes_to_its_user_whatever_the_name(work, written, name):
    book = CANVAS.format(name, "")
    work.grade({f"{written}_LATE_103_903_hw03.ipynb": "77 80"}, listed=False)
    assert work.fill(book)[1:] == ["80", ""]
    assert "Handed in late" in work.said
    work.grade({f"{written}_103_903_hw03.ipynb": "1001 80"}, listed=False)
    assert work.fill(book)[1:] == ["", ""]
    assert "it belongs to Exemplo, Inês" in work.said


def test_a_canvas_name_that_holds_a_number_is_not_taken_for_that_user(work):
    work.grade({"team_2_103_903_hw03.ipynb": "77 80"}, listed=False)
    assert work.fill(CANVAS.format("One, Student", ""))[1:] == ["", ""]


def test_a_name_that_cannot_be_read_goes_to_review(work):
    rows = work.grade({"a_2_9_x.ipynb": "1 80", "Odd-Name_3_8_x.ipynb": "2 80"}, listed=False)
    assert statuses(rows) == {"1": "graded", "2": "review"}


def test_an_anonymous_canvas_assignment_is_named_and_finished_once_it_is_posted(work):
    work.grade({"anon_aB3x9_903_hw03.ipynb": "1001 80"})
    assert work.fill(CANVAS.format("One, Student", "N/A"), fails=True) is False
    assert "anonymous" in work.said
    rows = work.grade({"exemploinês_2_903_hw03.ipynb": "1001 80"}, name="posted.zip")
    assert statuses(rows) == {"1001": "graded"}
    assert work.fill(CANVAS.format("One, Student", ""))[1:] == ["", "80"]
