"""Turn a saved notebook into the one that its web page is made from."""

import copy
import json
import re
from html import escape
from typing import Any, NamedTuple
from urllib.parse import quote

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from nmcourse.lab.files import COLAB_LINE
from nmlib.errors import InputError

ARCHIVE = "nmlib.zip"
NEEDS_KERNEL = (
    "This is a still picture. The form needs a running Python: download the notebook, "
    "and open it in Jupyter or Colab."
)
FOLDS = {"source_hidden": "hide-input", "outputs_hidden": "hide-output"}


class Shown(NamedTuple):
    """A widget that a cell shows. `held` lists an explorer's recordings."""

    cell: int
    text: str
    held: dict[str, Any] | None


def install_from(notebook: NotebookNode, address: str) -> None:
    """Let the line for Colab fetch the course from the site, so that nothing need be uploaded."""
    line = f"In Colab, first run `%pip install -q {address.rstrip('/')}/{ARCHIVE}` in a new cell."
    for cell in notebook.cells:
        if cell.source == COLAB_LINE:
            cell.source = line


def for_the_web(notebook: NotebookNode, name: str, shown: list[Shown]) -> NotebookNode:
    page = copy.deepcopy(notebook)
    for widget in shown:
        _replace_still(page.cells[widget.cell], widget, name)
    for cell in page.cells:
        folded = [tag for key, tag in FOLDS.items() if cell.metadata.get("jupyter", {}).get(key)]
        cell.metadata = {"tags": folded}
        if cell.cell_type == "markdown":
            cell.source = _prose(cell.source, bool(folded))
        for output in cell.get("outputs", []):
            if "text/markdown" in output.get("data", {}):
                # Its headings are not the page's sections.
                text = re.sub(r"(?m)^#{1,6} +(.+)$", r"**\1**\n", output.data["text/markdown"])
                output.data["text/markdown"] = _displayed(text)
    download = f'<p class="nm-download"><a href="{quote(name)}" download>Download notebook</a></p>'
    page.cells.insert(0, new_markdown_cell(download))
    return page


def _prose(text: str, folded: bool) -> str:
    if text == COLAB_LINE:
        text = text.replace("zip file", f'<a href="../{ARCHIVE}">zip file</a>')
    # Jupyter keeps the capitals in a heading's anchor, and MyST does not.
    text = re.sub(r"(\]\((?:[\w./%-]+\.ipynb)?#)([^)\s]+)", lambda m: m[1] + m[2].lower(), text)
    text = _displayed(text)
    return f"<details><summary>Show the text</summary>\n\n{text}\n\n</details>" if folded else text


def _displayed(text: str) -> str:
    """Jupyter takes $$…$$ anywhere, and MyST only as a paragraph of its own."""
    return re.sub(r"(?m)^( *)(\$\$(?:[^$]|\$(?!\$))+\$\$) *$", r"\n\1\2\n", text)


def _replace_still(cell: NotebookNode, widget: Shown, name: str) -> None:
    stored = (output.get("data", {}) for output in cell.outputs)
    pictures = (data for data in stored if "image/png" in data)
    data = next((d for d in pictures if not d.get("text/plain", "").startswith("<Figure")), None)
    if data is None:
        raise InputError(
            f"Cell {widget.cell + 1} of {name} was saved without its picture. "
            "Run the notebook from the top in `nmlib lab`, and save it."
        )
    picture = data.pop("image/png")
    if widget.held:
        data["text/html"] = _explorer(widget.held)
    else:
        image = f'<img alt="{escape(widget.text)}" src="data:image/png;base64,{picture}">'
        data["text/html"] = f'<div class="nm-still">{image}<p>{NEEDS_KERNEL}</p></div>'


def _explorer(held: dict[str, Any]) -> str:
    """The place that source/_static/explorer.js fills."""
    listed = escape(json.dumps(held, separators=(",", ":")).replace("'", r"\u0027"), quote=False)
    return (
        f"<div class='nm-explorer mathjax_ignore' data-held='{listed}'>"
        "<noscript>The explorer needs JavaScript.</noscript></div>"
    )
