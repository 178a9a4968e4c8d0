"""The zip of feedback: names that each platform places, and what a page shows."""

import re
from html import unescape

import numpy as np
import pytest
from classroom import TERM, edit, moodle, nmlib
from marked_class import LONG_ID
from uploads import Round

from nmcourse.grading.publishing.markup import typeset
from nmcourse.homework import marking, sheets


@pytest.fixture
def work(tmp_path):
    return Round(tmp_path)


def test_moodle_finds_each_page_by_the_second_part_of_its_name(work):
    files = {
        moodle("Inês Exemplo", 28): "1001 80",
        "Old_Style_29_assignsubmission_file_a_b.ipynb": "1002 80",
        moodle(".Alfa", 7): "1003 80",
        moodle("Student Alfa", 31): "practice 80",
        "by mail.ipynb": "1005 80",
    }
    work.grade(files, listed=False)
    pages = work.feedback()
    ending = "assignsubmission_file_hw03-feedback.html"
    assert {name: re.search(r"· (100\d)", page)[1] for name, page in pages.items() if name} == {
        f"Inês Exemplo_28_{ending}": "1001",
        f"Old Style_29_{ending}": "1002",
        f"Alfa_7_{ending}": "1003",
    }
    assert "still in review (1):\n  Student Alfa" in work.said
    assert "back yourself (1):\n  by mail.ipynb (1005)" in work.said
    [page] = work.out.glob("hand-back/*")
    assert str(page) in work.said
    assert all(part in page.read_text(encoding="utf-8") for part in ("1005", "<math"))


def test_no_zip_is_written_if_moodle_can_place_no_page(work):
    work.grade({"Default group_assignsubmission_file/a.ipynb": "1001 80"}, listed=False)
    edit(work.grades, {"1001": {"status": "graded"}})
    said = nmlib("feedback", work.out, "--out", work.folder / "feedback.zip", "--hold-answers")
    [page] = work.out.glob("hand-back/*")
    assert str(page) in said
    assert "held back" in page.read_text(encoding="utf-8")
    assert not (work.folder / "feedback.zip").exists()


def test_canvas_finds_each_page_by_the_first_two_numbers_in_its_name(work):
    senders = ["yılmazi\u0307pek_LATE_103_903", "55_104_904", "anon_aB3x9_905"]
    work.grade({f"{s}_1_2_a.ipynb": f"{k} 80" for k, s in enumerate(senders, 1)}, listed=False)
    assert {name.removesuffix("_hw03-feedback.html") for name in work.feedback()} == {
        "yılmazi\u0307pek_103_903",
        "student_104_904",
        "anon_aB3x9_905",
    }


def test_work_from_a_plain_folder_gets_pages_by_name(work):
    work.grade({"a.ipynb": "1001 80"})
    assert list(work.feedback()) == ["hw03-1001-ines-exemplo-feedback.html"]


@pytest.mark.parametrize("column", ["comment", "Comentário", "Komentarz"])
def test_a_page_has_the_teachers_mark_and_comment_but_not_their_notes(work, column):
    work.grade({moodle("Inês Exemplo", 28): "1001 80"})
    edit(work.grades, {"1001": {"score": "3.25", "note": "private", column: "See <me> & $x$"}})
    [page] = work.feedback().values()
    assert "See &lt;me&gt; &amp; $x$" in page
    assert "3.25" in page
    assert "private" not in page


def test_only_an_earlier_zip_of_feedback_is_replaced(work):
    work.grade({moodle("Inês Exemplo", 28): "1001 80"})
    assert work.feedback().keys() == work.feedback().keys()
    for victim in (work.folder / "in.zip", work.grades):
        before = victim.read_bytes()
        assert "another --out" in nmlib("feedback", work.out, "--out", victim, fails=True)
        assert victim.read_bytes() == before
    assert "holds no marks" in nmlib("feedback", work.folder, "--out", "x.zip", fails=True)


def test_a_page_has_the_question_and_the_right_answers_unless_they_are_held(term):
    """This student did not negate F. The right values are worked out here from the question."""
    sheet = marking.load("hw03")
    data = sheet.variant(sheet.tasks[0], LONG_ID, TERM)
    values = [-float(data["f"](vertex)) for vertex in data["start"]]
    right = ", ".join(f"{value:g}" for value in values)
    pages = Round(term.folder)
    shown, held = (
        next(page for name, page in pages.feedback(*options).items() if "_12_" in name)
        for options in ([], ["--hold-answers"])
    )
    short = next(term.out.glob(f"feedback/*{LONG_ID}*")).read_text(encoding="utf-8")
    assert [f"({right})" in page for page in (shown, held, short)] == [True, False, False]
    assert ["Right answer: " in page for page in (shown, held)] == [True, False]
    for page in (shown, held):
        text = re.sub(r"\s", "", unescape(re.sub(r"<.*?>", "", page))).replace("−", "-")
        assert all(f"({x:g},{y:g})" in text for x, y in np.array(data["start"], float))
        assert all(part in page for part in ("<math", "<svg", "never negated"))
        assert not any(part in page for part in ("<script", "<b>Inês", "src=", "$"))


@pytest.mark.parametrize("name", marking.NAMES)
def test_every_question_is_typeset(name):
    for sheet in sheets.editions(name):
        for task in sheet.tasks:
            page = typeset(marking.statement(sheet, task.key, "practice", "practice"))
            assert not re.search(r"[$\\]|\*\*", re.sub(r"<code>.*?</code>", "", page)), task.key


def test_a_question_is_only_text():
    page = typeset(r"<i>a</i> `$x$` $\text{<script>} a_1 < b_2$ $\frac{$")
    assert not re.search("<i>|<script", page)
    assert "<code>$x$</code>" in page
    assert page.count("<msub>") == 2
