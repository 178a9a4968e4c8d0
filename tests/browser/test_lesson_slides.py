"""Every slide of every lesson fits 1280 × 720.

This shows the stored outputs. `tools/screenshots.py --slides` does the same with live widgets.
"""

import pytest

from deck import slides
from harness import Notebook
from nmcourse.lab.files import course_folder

pytestmark = pytest.mark.browser

LESSONS = sorted(path.name for path in course_folder("notebooks").glob("[0-9][0-9]_*.ipynb"))[1:]


@pytest.mark.parametrize("name", LESSONS)
def test_every_slide_fits(browser, server, name):
    with Notebook(browser, server, f"notebooks/{name}") as notebook:
        shown = list(slides(notebook))
    assert shown
    assert [slide for slide in shown if slide.overflow] == []
