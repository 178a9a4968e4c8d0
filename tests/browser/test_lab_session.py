"""`nmlib lab` in Chromium: its set-up, saving and reopening, and presenting."""

import json
import urllib.error
import urllib.request

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from playwright.sync_api import expect

from deck import slides
from harness import Notebook, Server

pytestmark = pytest.mark.browser

# The kind of output that an explorer has: a widget view, a PNG and text in one bundle.
WIDGET = """\
import io, ipywidgets, PIL.Image
picture = io.BytesIO()
PIL.Image.new("RGB", (300, 200), "teal").save(picture, "PNG")
slider = ipywidgets.IntSlider(0)
display({**slider._repr_mimebundle_(), "image/png": picture.getvalue()}, raw=True)"""
CELLS = [
    ("slide", new_markdown_cell("# Title\n\nSome text")),
    ("skip", new_markdown_cell("Long prose")),
    ("slide", new_markdown_cell("## Slider")),
    (None, new_code_cell(WIDGET, metadata={"tags": ["output-only"]})),
    ("fragment", new_code_cell("# Type here\n")),
    ("slide", new_markdown_cell("## Tall\n\n" + "- line\n" * 25)),
    ("slide", new_markdown_cell("## Wide\n\n$$" + "x_1^2 + " * 40 + "1$$")),
]
USERS_FILES = {
    "config/jupyter_server_config.json": {"IdentityProvider": {"token": ""}},
    "data/kernels/python3/kernel.json": {"argv": ["another-python"], "display_name": "Other"},
}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """A server whose user has turned the token off and registered another "python3"."""
    server = Server(tmp_path_factory.mktemp("lab"))
    server.environment["JUPYTER_PREFER_ENV_PATH"] = "0"
    for name, content in USERS_FILES.items():
        (server.scratch / name).parent.mkdir(parents=True)
        (server.scratch / name).write_text(json.dumps(content))
    with server:
        yield server


@pytest.fixture
def notebook(browser, server, request):
    for kind, cell in CELLS:
        if kind:
            cell.metadata["slideshow"] = {"slide_type": kind}
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    name = f"{request.node.name}.ipynb"
    nbformat.write(new_notebook(cells=[c for _, c in CELLS], metadata=kernel), server.folder / name)
    with Notebook(browser, server, name) as notebook:
        notebook.run_all()
        yield notebook


def test_opens_at_the_start_and_needs_the_token(server):
    assert f"lab/tree/notebooks/00_start_here.ipynb?token={server.token}" in server.printed()
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with pytest.raises(urllib.error.HTTPError, match="403"):
        direct.open(f"{server.url}api/contents", timeout=240)


def test_presenting(notebook):
    page, keys = notebook.page, notebook.page.keyboard
    shown = page.locator(".jp-deck-mod-visible")

    def font_size(selector):
        return shown.locator(selector).first.evaluate(
            "e => parseFloat(getComputedStyle(e).fontSize)"
        )

    def press(key, cell):
        keys.press(key)
        page.wait_for_function(
            """n => panel.content.activeCellIndex === n
                && panel.content.activeCell.node.contains(document.activeElement)""",
            arg=cell,
        )

    page.locator(".jp-Cell").first.click()
    page.locator(".jp-NotebookPanel-toolbar [data-command^='deck:']").click()
    page.locator(".jp-Deck").wait_for()
    notebook.settle()
    assert font_size("p") >= 24
    press("Space", 2)
    press("ArrowRight", 3)
    expect(shown.locator(".jp-InputArea").last).to_be_hidden()
    shown.locator(".noUi-touch-area").drag_to(shown.locator(".widget-readout"))
    expect(shown.locator(".widget-readout")).to_have_text("100")

    press("PageDown", 4)  # as a clicker does, and the slider's 100 stays for the sum below
    keys.press("Enter")
    shown.locator(".cm-focused").wait_for()
    assert font_size(".cm-focused .cm-line") >= 20
    keys.insert_text("slider.value + 1  ")
    keys.press("Shift+Enter")  # runs the cell and stays on its slide
    expect(shown.last.locator(".jp-OutputArea-output")).to_have_text("101")

    found = {slide.title: slide.overflow for slide in slides(notebook)}
    assert found["Title"] == found["Slider"] == ""
    assert "too tall" in found["Tall"]
    assert "too wide" in found["Wide"]


def test_a_saved_widget_comes_back_as_its_picture(notebook, server):
    assert "vnd.jupyter.widget" not in notebook.save().read_text(encoding="utf-8")
    expect(notebook.cell("IntSlider").locator(".widget-slider")).to_be_visible()

    def reopen():
        notebook.reopen()
        expect(notebook.cell("IntSlider").locator("img")).to_have_js_property("naturalWidth", 300)
        assert notebook.widget_errors() == []

    reopen()  # with the same kernel still running
    assert [url for url in notebook.requests if not url.startswith(server.url)] == []
    (server.scratch / "data" / "notebook_secret").write_text("another machine's")
    server.restart()
    reopen()
    assert "is not trusted" in server.printed()

    config = server.scratch / "config"
    assert list(config.rglob("*")) == [config / "jupyter_server_config.json"]
