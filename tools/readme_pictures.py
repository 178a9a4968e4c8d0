"""Run the README's example in a real JupyterLab, and take its two pictures afresh."""

import io
import re
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell, new_notebook
from PIL import Image
from playwright.sync_api import Locator

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT / "tests" / "browser"))

from harness import Notebook, Server, chromium  # noqa: E402

KERNEL = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}


def moves(notebook: Notebook, explorer: Locator) -> Iterator[int]:
    """Work the explorer as a reader would, and say after each move how many ms to show it."""
    yield 1800
    for _ in range(8):
        explorer.get_by_title("Next stage").click()
        yield 900
    handle = explorer.locator('.widget-slider:has(label:text-is("α")) .noUi-handle')
    handle.hover()
    box = handle.bounding_box()
    assert box is not None
    notebook.page.mouse.down()
    for shift in (-8, -16, -24, -16, -8, 0, 8, 16):
        notebook.page.mouse.move(box["x"] + box["width"] / 2 + shift, box["y"] + box["height"] / 2)
        yield 400
    notebook.page.mouse.up()


def film(notebook: Notebook, path: Path) -> None:
    explorer = notebook.cell("nm.explore(").locator(".nm-explorer")
    frames, durations = [], []
    for duration in moves(notebook, explorer):
        notebook.settle()
        frames.append(Image.open(io.BytesIO(explorer.screenshot())).convert("RGB"))
        durations.append(duration)
    palette = frames[0].quantize(255, Image.Quantize.FASTOCTREE)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(path, save_all=True, append_images=rest, duration=durations, loop=0, optimize=True)


def main() -> None:
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    cells = [new_code_cell(code.strip()) for code in re.findall(r"(?s)```python\n(.*?)```", readme)]
    with tempfile.TemporaryDirectory() as scratch, Server(Path(scratch)) as server:
        nbformat.write(new_notebook(cells=cells, metadata=KERNEL), server.folder / "readme.ipynb")
        with chromium() as browser, Notebook(browser, server, "readme.ipynb", (1130, 1200)) as book:
            book.run_all()
            feedback = book.cell("nm.check(").locator(".jp-OutputArea-output")
            feedback.screenshot(path=ROOT / "docs" / "check.png")
            film(book, ROOT / "docs" / "explorer.gif")


if __name__ == "__main__":
    main()
