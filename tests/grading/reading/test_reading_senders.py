"""The sender that Moodle and Canvas write into a file's name."""

import pytest

from nmcourse.grading.reading.senders import Sender, sender_of


@pytest.mark.parametrize(
    ("file", "number", "name"),
    [
        ("Inês Exemplo_12_assignsubmission_file/a.ipynb", "12", "Inês Exemplo"),
        ("x/Student One_12_assignsubmission_file_/b/a_1_2_c.ipynb", "12", "Student One"),
        ("Student One_12_assignsubmission_file_hw_3.ipynb", "12", "Student One"),
        (
            "Student One_12_assignsubmission_file_B_7_assignsubmission_file.ipynb",
            "12",
            "Student One",
        ),
        ("Grupo 2_29_assignsubmission_file/a.ipynb", "29", "Grupo 2"),
        ("7_29_assignsubmission_file/a.ipynb", "29", "7"),
        ("Default group_assignsubmission_file/a.ipynb", "", "Default group"),
    ],
)
def test_moodle(file, number, name):
    assert sender_of(file) == Sender("Moodle", number, name)


@pytest.mark.parametrize(
    "name",
    ["onestudent", "yılmazi\u0307pek", "शर्माप्रिया", "ทดลองนี้", "2student", "20270001", "a_b", ""],
)
@pytest.mark.parametrize("late", [False, True])
@pytest.mark.parametrize(
    "own", ["hw03.ipynb", "1_2_hw03-1.ipynb", "B_7_assignsubmission_file.ipynb"]
)
def test_canvas(name, late, own):
    file = f"all/{name}{'_LATE' * late}_103_903_{own}"
    assert sender_of(file) == Sender("Canvas", "103", name, late, "903")


def test_canvas_without_a_name_or_a_file():
    hidden = sender_of("LATE_anon_aB3x9_567_hw03.ipynb")
    assert (hidden, hidden.anonymous) == (Sender("Canvas", "anon_aB3x9", "", True, "567"), True)
    assert sender_of("onestudent_34_text.html") == Sender("Canvas", "34", "onestudent")


@pytest.mark.parametrize(
    "file",
    [
        "hw03_12345_2027_final.ipynb",
        "12345_hw03.ipynb",
        "12345_3_final.ipynb",
        "2027_3_14_work.ipynb",
        "14_03_2027_work.ipynb",
        "my work_1_2_a.ipynb",
    ],
)
def test_a_students_own_name_for_a_file_has_no_sender(file):
    assert sender_of(file) is None
