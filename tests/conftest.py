"""What all the tests share: the browser, a JupyterLab server, and the rule on skipping."""

import os
import sys

import pytest


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """With NMLIB_NO_SKIPS=1, as in CI, a test that lacks its tool fails instead of skipping."""
    report = yield
    if os.environ.get("NMLIB_NO_SKIPS") and report.skipped and not hasattr(report, "wasxfail"):
        report.outcome = "failed"
        report.longrepr = f"NMLIB_NO_SKIPS is set, so this may not skip. {report.longrepr[2]}"
    return report


@pytest.fixture(scope="module")
def browser():
    """A headless Chromium."""
    from harness import NO_BROWSER, chromium, find_chromium

    if find_chromium() is None:
        pytest.skip(NO_BROWSER)
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """`nmlib lab`, running on a scratch copy of the course."""
    from harness import Server

    with Server(tmp_path_factory.mktemp("lab")) as server:
        yield server


@pytest.fixture(autouse=True)
def no_figure_left_open():
    yield
    if "matplotlib.pyplot" in sys.modules:
        sys.modules["matplotlib.pyplot"].close("all")
