"""Lesson 03 and the explorer, used with a mouse in a real JupyterLab."""

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook
from playwright.sync_api import expect

from harness import Notebook

pytestmark = pytest.mark.browser

LESSON = "notebooks/03_nelder_mead_by_hand.ipynb"
SIZE = (1280, 1000)


def slider(explorer, label):
    return explorer.locator(f'.widget-slider:has(label:text-is("{label}"))')


def drag(page, handle, across, down=0, steps=8):
    handle.hover()
    box = handle.bounding_box()
    page.mouse.down()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x + across, y + down, steps=steps)


def drawing(explorer):
    """The outline of the new simplex, or whatever else was drawn last."""
    return explorer.locator(".nm-marks > path").last


def test_drag_save_and_reopen_lesson_03(browser, server):
    with Notebook(browser, server, LESSON, SIZE) as notebook:
        page = notebook.page
        notebook.run_all()
        cell = notebook.cell("eps=1.2", "nm.explore(")
        explorer = cell.locator(".nm-explorer")
        expect(explorer).to_contain_text("Converged after 2 iterations, 9 evaluations")
        expect(explorer).to_contain_text("ε = 1.2:")

        first = drawing(explorer).get_attribute("d")
        drag(page, slider(explorer, "β").locator(".noUi-handle"), -30)
        expect(drawing(explorer)).not_to_have_attribute("d", first)  # before the button is let go
        page.mouse.up()
        explorer.get_by_role("button", name="Reset").click()
        expect(drawing(explorer)).to_have_attribute("d", first)

        drag(page, explorer.locator(".nm-handle").nth(1), 40, -50)
        page.mouse.up()
        expect(explorer.get_by_label("start", exact=True)).not_to_have_value(
            "(-1, 1), (1, 0), (-1, -1)"
        )
        expect(drawing(explorer)).not_to_have_attribute("d", first)
        assert notebook.script_errors == []
        assert "vnd.jupyter.widget" not in notebook.save().read_text(encoding="utf-8")

    server.restart()
    with Notebook(browser, server, LESSON, SIZE) as notebook:
        picture = notebook.cell("eps=1.2", "nm.explore(").locator("img")
        expect(picture).to_be_visible()
        assert picture.evaluate("image => image.naturalWidth") > 300
        assert notebook.widget_errors() == []


@pytest.fixture(scope="module")
def notebook(browser, server):
    cells = [
        "import nmlib as nm",
        "nm.explore(nm.nelder_mead, nm.problems.banana, (-1.2, 1), flowchart=True)",
        "nm.explore(nm.gradient_descent, nm.problems.quadratic, (0, 0), eps=0.01)",
        "nm.explore(nm.spendley, 'x1^2 + x2^2', (8, 5), eps=0.01, iteration=14)",
    ]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    book = new_notebook(cells=list(map(new_code_cell, cells)), metadata=kernel)
    nbformat.write(book, server.folder / "explorers.ipynb")
    with Notebook(browser, server, "explorers.ipynb", SIZE) as notebook:
        notebook.run_all()
        yield notebook
        assert notebook.script_errors == []


def test_stages_and_iterations_step_while_the_kernel_is_busy(notebook):
    explorer = notebook.cell("nelder_mead").locator(".nm-explorer")
    heading, lit = explorer.locator(".nm-heading"), explorer.locator(".nm-lit:has(rect)")
    notebook.evaluate(
        "panel.sessionContext.session.kernel.requestExecute({code: argument})",
        "import os, time\nwhile not os.path.exists('go on'): time.sleep(0.05)",
    )
    try:
        explorer.get_by_title("Next stage").click()
        expect(heading).to_contain_text("Iteration 2 of")
        expect(explorer.locator(".nm-sentences > div")).to_have_count(1)
        expect(lit).to_have_text(["sort; centroid"])
        drag(notebook.page, slider(explorer, "iteration").locator(".noUi-handle"), 200)
        reached = slider(explorer, "iteration").locator(".widget-readout").inner_text()
        assert int(reached) > 10
        expect(heading).to_contain_text(f"Iteration {reached} of")  # with the handle still held
        notebook.page.mouse.up()
        explorer.get_by_title("Next iteration").click()
        reached = str(int(reached) + 1)
        expect(heading).to_contain_text(f"Iteration {reached} of")
        expect(slider(explorer, "iteration").locator(".widget-readout")).to_have_text(reached)
        explorer.locator(".widget-play button").first.click()
        expect(heading).not_to_contain_text(f"Iteration {reached} of")
        explorer.locator(".widget-play button").nth(1).click()
    finally:
        (notebook.server.folder / "go on").touch()
    notebook.settle()


def test_one_stage_stands_out_and_another_opens_by_mouse_or_key(notebook):
    explorer = notebook.cell("nelder_mead").locator(".nm-explorer")
    now, stages = explorer.locator(".nm-now"), explorer.locator(".nm-sentences > div")
    explorer.get_by_role("button", name="Reset").click()
    notebook.settle()
    explorer.get_by_title("Next iteration").click()
    expect(now).to_contain_text("keep")  # the decision, in the names that the picture has
    stages.first.click()
    expect(now).to_contain_text("Centroid")
    expect(explorer.locator(".nm-marks > [opacity]").first).to_be_attached()
    stages.nth(1).press("Enter")
    expect(now).to_contain_text("Reflect")
    explorer.get_by_title("Previous iteration").click()
    expect(explorer.locator(".nm-marks > [opacity]")).to_have_count(0)


def test_after_a_fast_drag_the_last_value_is_drawn_at_every_iteration(notebook):
    explorer = notebook.cell("nelder_mead").locator(".nm-explorer")
    handle = slider(explorer, "ε").locator(".noUi-handle")
    drag(notebook.page, handle, 45, steps=40)
    notebook.page.mouse.up()
    shown = f"ε = {float(slider(explorer, 'ε').locator('.widget-readout').inner_text()):g}:"
    expect(explorer.locator(".nm-sentences")).to_contain_text(shown)
    drag(notebook.page, slider(explorer, "iteration").locator(".noUi-handle"), 900)
    notebook.page.mouse.up()
    expect(explorer.locator(".nm-sentences")).to_contain_text(f"{shown} stop")


def test_the_chosen_iteration_is_shown_first_and_after_reset(notebook):
    explorer = notebook.cell("spendley").locator(".nm-explorer")
    counter = slider(explorer, "iteration")

    def shown():
        notebook.settle()  # a stale value from a linked widget would come late
        heading = explorer.locator(".nm-heading").inner_text()
        return int(heading.split()[1]), int(counter.locator(".widget-readout").inner_text())

    assert shown() == (14, 14)
    for start, is_longer in [("(60, 50)", True), ("(0.5, 0.5)", False)]:
        explorer.get_by_label("start", exact=True).fill(start)
        explorer.get_by_label("start", exact=True).press("Enter")
        drag(notebook.page, slider(explorer, "ε").locator(".noUi-handle"), -9 if is_longer else 90)
        notebook.page.mouse.up()
        notebook.settle()
        drag(notebook.page, counter.locator(".noUi-handle"), 900)
        notebook.page.mouse.up()
        assert shown()[0] > 60 if is_longer else shown()[0] < 14
        explorer.get_by_role("button", name="Reset").click()
        assert shown() == (14, 14)


def test_zoom_and_fit(notebook):
    explorer = notebook.cell("nelder_mead").locator(".nm-explorer")
    ticks, level = explorer.locator(".nm-axes").text_content(), explorer.locator(".nm-level").first
    contour = level.get_attribute("d")
    explorer.get_by_title("Zoom in", exact=True).click()
    expect(explorer.locator(".nm-axes")).not_to_have_text(ticks)
    expect(level).not_to_have_attribute("d", contour)
    explorer.get_by_title("Show the whole run").click()
    expect(explorer.locator(".nm-axes")).to_have_text(ticks)


def test_the_exact_step_survives_a_bad_entry_another_function_and_reset(notebook):
    explorer = notebook.cell("gradient_descent").locator(".nm-explorer")
    entry, exact = explorer.get_by_label("f", exact=True), explorer.get_by_label("exact α")
    entry.fill("x1^2 + (x2")
    entry.press("Enter")
    expect(explorer.locator(".nm-message")).to_contain_text("never closed")
    expect(explorer).to_contain_text("5/34")
    entry.fill("100(x1 - 1)^2 + 300(x2 - 1)^2")
    entry.press("Enter")
    expect(explorer).to_contain_text("x = (1, 1)")
    notebook.settle()
    expect(exact).to_be_checked()
    drag(notebook.page, slider(explorer, "α").locator(".noUi-handle"), -30)
    notebook.page.mouse.up()
    expect(explorer).to_contain_text("The step is fixed")
    explorer.get_by_role("button", name="Reset").click()
    expect(explorer).to_contain_text("5/34")
    notebook.settle()
    assert exact.is_checked()
    assert "after 11 iterations" in explorer.inner_text()


def test_a_picture_does_not_depend_on_the_one_before_it(notebook):
    explorer = notebook.cell("nelder_mead").locator(".nm-explorer")
    explorer.get_by_role("button", name="Reset").click()
    notebook.settle()
    # Every iteration on the way up, and again on the way down, with its attributes in order.
    up, down = explorer.evaluate(
        """async root => {
            const read = node => node.data ?? [node.tagName,
                [...node.attributes].map(a => `${a.name}=${a.value}`).sort(),
                [...node.childNodes].map(read)];
            const walk = title => Array.from({length: 41}, (_, k) => {
                if (k) root.querySelector(`[title="${title}"]`).click();
                return JSON.stringify(read(root.querySelector(".nm-canvas")));
            });
            return [walk("Next iteration"), walk("Previous iteration")];
        }"""
    )
    assert len(set(up)) == 41
    assert down[::-1] == up


def test_a_slider_fetches_nothing_from_the_server(notebook):
    explorer = notebook.cell("spendley").locator(".nm-explorer")
    before = explorer.locator(".nm-caption").inner_text()
    notebook.requests.clear()
    drag(notebook.page, slider(explorer, "ε").locator(".noUi-handle"), -40)
    notebook.page.mouse.up()
    notebook.settle()
    assert explorer.locator(".nm-caption").inner_text() != before
    assert [url for url in notebook.requests if "/api/" not in url] == []  # JupyterLab polls those


def test_bold_vectors_need_no_special_font(notebook):
    explorer = notebook.cell("nelder_mead").locator(".nm-explorer")
    explorer.get_by_label("rules").select_option("lodz")
    expect(explorer.locator(".nm-inset")).to_contain_text("f(po) < f(pl)?")
    expect(explorer.locator(".nm-inset [font-weight=bold]").first).to_have_text("p")
    expect(explorer.locator(".nm-sentences")).to_contain_text("ps = (pl + p2)/2")
    assert "𝐩" not in explorer.text_content()
