"""nm.practise in a real JupyterLab, by keyboard alone."""

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook
from playwright.sync_api import expect

from harness import Notebook

pytestmark = pytest.mark.browser

CELL = """import nmlib as nm
nm.practise(nm.nelder_mead, "|x1*x2| + x2^2", [(-1, 1), (1, 0), (-1, -1)], max_iter=1)"""


def test_the_lectures_example_is_finished_by_keyboard(browser, server):
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python"}}
    document = new_notebook(cells=[new_code_cell(CELL)], metadata=kernel)
    nbformat.write(document, server.folder / "practice.ipynb")
    with Notebook(browser, server, "practice.ipynb") as notebook:
        keyboard = notebook.page.keyboard
        notebook.run_all()
        form = notebook.cell("nm.practise").locator(".nm-practice")
        status, first = form.get_by_role("status"), form.get_by_role("textbox").first
        for _ in range(12):
            if first.evaluate("node => node === document.activeElement"):
                break
            keyboard.press("Tab")
        expect(first).to_be_focused()

        keyboard.type("2\n0\n2\n(1, 0) (-1, 1) (-1, -1)\n-1/3\n0\n")  # faster than the verdicts
        expect(status).to_contain_text("You included the worst vertex in the centroid")
        keyboard.type("(0; 0,5)\n?")  # in the first box, while the second still shows the old 0
        expect(status).to_contain_text("X₃ = (−1, −1), the worst vertex")
        keyboard.type("3 - √4\n2\n6\n")
        expect(form.get_by_role("button", name="the expanded point")).to_be_focused()
        keyboard.type("ddxma")  # JupyterLab's keys to delete, cut, convert and add a cell
        for key in ("ArrowDown", "ArrowDown", "Enter"):
            keyboard.press(key)
        keyboard.type("!3/16\n")
        expect(form.locator(".nm-marks text")).to_have_count(3)
        keyboard.type("41\n0\n-0.5\n-0.25\n-1\n1\n2.24\n2")
        expect(status).to_contain_text("10 of 12 steps right first time, 1 put right, 1 shown")

        expect(form.get_by_role("button", name="New problem")).to_be_focused()
        keyboard.press("Enter")
        expect(form).not_to_contain_text("|x₁x₂|")
        expect(first).to_be_focused()
        cells = notebook.evaluate("return panel.model.toJSON().cells")
        assert [(cell["cell_type"], cell["source"]) for cell in cells] == [("code", CELL)]
        assert notebook.script_errors == []
