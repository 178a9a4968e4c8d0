"""From a move of the mouse on a slider to the new picture, in JupyterLab in Chromium.

The peer is what one would write without the explorer: `interact` with a new matplotlib figure. It
calls the same solver, and its grid of values is computed beforehand.
"""

import statistics
import tempfile
from pathlib import Path
from typing import Any

import nbformat
from nbformat.v4 import new_code_cell, new_notebook
from playwright.sync_api import Locator, expect

from tests.browser.harness import Notebook, Server, chromium

ROUNDS, MOVES = 8, 8  # every slider has a turn in each round, as the machine's speed drifts
LABELS = ("α", "β", "γ", "ε", "iteration")
SHORT, PEER, LONG, BARE = "short =", "@interact", "long =", "class Bare"  # text that finds a cell
NUDGES = (3, 0, -3, 0)  # pixels from where the handle began, so that the run keeps its length

CELLS = [
    """import matplotlib.pyplot as plt, numpy as np, nmlib as nm
from ipywidgets import FloatLogSlider, interact
f, start = nm.problems.banana, (-1.2, 1)""",
    "short = nm.explore(nm.nelder_mead, f, start, eps=0.01, iteration=30); short",
    """x1, x2 = np.meshgrid(np.linspace(-2, 2, 100), np.linspace(-1, 3, 100))
z = 100 * (x2 - x1**2) ** 2 + (1 - x1) ** 2

@interact(α=(0.1, 3, 0.01), β=(0.05, 0.95, 0.01), γ=(1.05, 4, 0.01), iteration=(1, 64),
          ε=FloatLogSlider(0.01, min=-10, max=1, step=0.01))
def peer(α=1.0, β=0.5, γ=2.0, ε=0.01, iteration=30):
    run = nm.nelder_mead(f, start, alpha=α, beta=β, gamma=γ, eps=ε, max_iter=500)
    _, ax = plt.subplots(figsize=(5, 4))
    ax.contour(x1, x2, z, levels=np.geomspace(0.1, 2000, 12))
    for step in run.steps[:iteration]:
        ax.fill(*step.simplex.T, fill=False)
    ax.set_title(f"{run.nit} iterations, ε = {ε:.2g}")
    plt.show()""",
    """long = nm.explore(nm.gradient_descent, f, start, alpha=0.001, max_iter=5000, iteration=2500)
assert long.run.nit == 5000
long""",
    """import anywidget, ipywidgets, traitlets

class Bare(anywidget.AnyWidget):  # the least that can wait for the kernel
    _esm = '''export default { render({ model, el }) {
        el.classList.add("nm-area");
        model.on("change:number", () => el.textContent = model.get("number"));
    } }'''
    number = traitlets.Float().tag(sync=True)

bare, handle = Bare(), ipywidgets.FloatSlider(1, max=3, step=0.01, description="α")
ipywidgets.dlink((handle, "value"), (bare, "number"))
ipywidgets.VBox([handle, bare])""",
]

# Logs the time from the last move of the mouse until the frame that shows the last change to the
# picture. It waits for `calm` milliseconds with no further change.
WATCH = """(root, calm) => {
    let moved, timer;
    const note = event => moved = event.timeStamp;
    document.addEventListener("mousemove", note, true);
    const observer = new MutationObserver(async changes => {
        const added = changes.flatMap(change => [...change.addedNodes]);
        const image = added.map(node => node.matches?.("img") ? node
            : node.querySelector?.("img")).find(Boolean);
        if (!image && !changes.some(change => change.target.closest?.(".nm-area"))) return;
        clearTimeout(timer);
        await image?.decode().catch(() => {});
        requestAnimationFrame(() => setTimeout(() => {
            const taken = performance.now() - moved;
            clearTimeout(timer);
            timer = setTimeout(() => {
                observer.disconnect();
                document.removeEventListener("mousemove", note, true);
                console.log(`drawn after ${taken}`);
            }, calm);
        }));
    });
    observer.observe(root, {childList: true, attributeFilter: ["d"], subtree: true});
}"""


class Hand:
    """The mouse, holding a slider's handle.

    Playwright's own `mouse.move` and `evaluate` run scripts in the page, which would be timed too.
    So the moves go straight to Chromium, and the page reports the time unasked.
    """

    def __init__(self, notebook: Notebook, cell: Locator, label: str) -> None:
        self.notebook, self.cell, self.mouse = notebook, cell, notebook.page.mouse
        self.slider = cell.locator(f'.widget-slider:has(label:text-is("{label}"))')

    def __enter__(self) -> "Hand":
        handle = self.slider.locator(".noUi-handle")
        handle.hover()
        box: Any = handle.bounding_box()
        self.x, self.y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        self.mouse.down()
        self.devtools = self.notebook.page.context.new_cdp_session(self.notebook.page)
        return self

    def __exit__(self, *_: object) -> None:
        self.devtools.detach()
        self.mouse.move(self.x, self.y)
        self.mouse.up()
        self.notebook.settle()

    def move(self, pixels: float, steps: int = 1, calm: int = 100) -> float:
        """Milliseconds from the end of the move to the picture."""
        self.cell.evaluate(WATCH, calm)
        event = {"type": "mouseMoved", "y": self.y, "button": "left", "buttons": 1}
        with self.notebook.page.expect_console_message(lambda m: "drawn after" in m.text) as report:
            for k in range(1, steps + 1):
                self.devtools.send(
                    "Input.dispatchMouseEvent", event | {"x": self.x + pixels * k / steps}
                )
        return float(report.value.text.split()[-1])


def latencies(notebook: Notebook, text: str, label: str) -> list[float]:
    reach = 5 if label == "iteration" else 1  # far enough for the next whole number
    with Hand(notebook, notebook.cell(text), label) as hand:
        times = [hand.move(reach * NUDGES[k % len(NUDGES)]) for k in range(MOVES + 2)]
    return times[2:]


def in_turns(notebook: Notebook) -> dict[tuple[str, str], float]:
    """The median latency of each slider, by its cell and its label."""
    sliders = [(cell, label) for label in LABELS for cell in (SHORT, PEER)]
    sliders += [(LONG, "iteration"), (LONG, "α"), (BARE, "α")]
    times: dict[tuple[str, str], list[float]] = {slider: [] for slider in sliders}
    for _ in range(ROUNDS):
        for slider in sliders:
            times[slider] += latencies(notebook, *slider)
    return {slider: statistics.median(taken) for slider, taken in times.items()}


def after_a_fast_drag(notebook: Notebook, text: str, label: str, pixels: int) -> float:
    """The wait after 60 moves in a row. The picture must then be that of the last value."""
    cell = notebook.cell(text)
    with Hand(notebook, cell, label) as hand:
        wait = hand.move(pixels, steps=60, calm=3000)
        if label == "ε" and text != PEER:
            shown = float(hand.slider.locator(".widget-readout").inner_text())
            expect(cell.locator(".nm-sentences")).to_contain_text(f"ε = {shown:g}:", timeout=1)
    return wait


def row(what: str, mine: float, peer: float, target: str) -> None:
    ratio = f"{peer / mine:.1f} times faster" if mine < peer else f"{mine / peer:.1f} times as slow"
    print(
        f"| {what} | {mine:.1f} ms | `interact`: {peer:.0f} ms | {ratio} | {target} |", flush=True
    )


def main() -> None:
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    book = new_notebook(cells=list(map(new_code_cell, CELLS)), metadata=kernel)
    with (
        tempfile.TemporaryDirectory() as scratch,
        chromium() as browser,
        Server(Path(scratch)) as server,
    ):
        nbformat.write(book, server.folder / "sliders.ipynb")
        notebook = Notebook(browser, server, "sliders.ipynb", (1280, 1000))
        notebook.run_all()
        ms = in_turns(notebook)
        waits = [after_a_fast_drag(notebook, cell, "ε", 15) for cell in (SHORT, PEER)]
    for label in LABELS:
        target = f"at least {20 if label == 'iteration' else 5}"
        row(f"{label} slider to new picture", ms[SHORT, label], ms[PEER, label], target)
    what = "A slider whose kernel only sends one number back"
    row(what, ms[BARE, "α"], ms[PEER, "α"], "for comparison")
    row("Last picture after a fast drag", waits[0], waits[1], "no backlog")
    for label in ("iteration", "α"):
        what = f"{label} slider on 5,000 iterations (the peer has 64)"
        row(what, ms[LONG, label], ms[PEER, label], "usable")
