"""Notebooks of an earlier edition are marked by that edition's tasks."""

from classroom import grade, make_folder, notebook, outcome


def test_each_notebook_is_marked_by_the_edition_that_it_names(tmp_path):
    first = {", edition=2": "", "def bold(": "def unused(", 'hw.check("bold")': ""}
    files = {
        "new.ipynb": notebook("1", homework="hw01"),
        "old.ipynb": notebook("2", homework="hw01", swap=first | {'hw.passed("bold")': "False"}),
    }
    rows = grade(make_folder(tmp_path / "in", files), tmp_path / "out", homework="hw01")
    assert [outcome(row)[1] for row in rows.values()] == [20, 20]
    assert {
        name: (row["descent"], row["bold"], row["max_score"]) for name, row in rows.items()
    } == {
        "new": ("1", "3", "20"),
        "old": ("3", "", "20"),
    }
