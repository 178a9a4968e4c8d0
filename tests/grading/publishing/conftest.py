"""The small class, marked once, and afresh for each test."""

import shutil

import pytest
from classroom import (
    make_folder,
)
from marked_class import CLASS, LIST, Term


@pytest.fixture(scope="session")
def graded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("term") / "a folder é"
    make_folder(folder / "in", CLASS)
    Term(make_folder(folder, {"class.csv": LIST})).grade()
    shutil.copytree(folder, folder.with_name("saved"))
    return folder


@pytest.fixture
def term(graded):
    shutil.rmtree(graded)
    return Term(shutil.copytree(graded.with_name("saved"), graded))
