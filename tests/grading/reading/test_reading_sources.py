"""Folders and zips from Moodle and Canvas."""

import unicodedata
import zipfile
from contextlib import ExitStack

import pytest
from classroom import make_folder, moodle, nmlib, read_rows, zipped

from nmcourse.grading.reading.sources import find_submissions
from nmlib.errors import InputError

NOTEBOOK = '{"cells": []}'


def found(source):
    with ExitStack() as stack:
        submissions, others = find_submissions(source, stack)
        return {s.file: s.refusal or s.read().decode() for s in submissions}, others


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


def test_a_first_run_reuses_nothing_even_of_identical_files(tmp_path):
    make_folder(tmp_path, {"in/a.pdf": "%PDF", "in/b.pdf": "%PDF"})
    command = ("grade", "hw03", tmp_path / "in", "--out", tmp_path / "marks", "-j", 1)
    assert "not run again" not in nmlib(*command)
    assert "not run again: 2" in nmlib(*command)
