"""Hosts for students' code, each started once."""

import sys

import pytest
from hosting import hosted


@pytest.fixture(scope="session")
def bubblewrapped():
    with hosted("bubblewrap") as host:
        yield host


@pytest.fixture(scope="session")
def landlocked():
    with hosted("Landlock") as host:
        yield host


@pytest.fixture(scope="session")
def unconfined():
    with hosted("") as host:
        yield host


@pytest.fixture(params=["bubblewrapped", "landlocked", "unconfined"])
def host(request):
    """Each of the three."""
    return request.getfixturevalue(request.param)


@pytest.fixture(params=["bubblewrapped", "landlocked"])
def isolated(request):
    return request.getfixturevalue(request.param)


@pytest.fixture
def any_host(request):
    """One that is quick, for what does not depend on the kind."""
    return request.getfixturevalue("landlocked" if sys.platform == "linux" else "unconfined")
