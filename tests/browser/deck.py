"""Step through a notebook as a jupyterlab-deck slide show, and measure each slide."""

from collections.abc import Iterator
from dataclasses import dataclass

from harness import Notebook

MEASURE = """
const cells = [...panel.node.querySelectorAll(".jp-Cell.jp-deck-mod-onscreen")];
const bottom = Math.max(...cells.map(cell => cell.getBoundingClientRect().bottom));
const scroll = panel.content.node.querySelector(".jp-WindowedPanel-outer").scrollTop;
// Formulas, drawings and lines that end in … hold hidden parts that are no sign of overflow.
const boxes = cells.flatMap(cell => [cell, ...cell.querySelectorAll("div, pre")]).filter(
    box => !box.closest("mjx-container, svg, .widget-slider, .cm-layer") && box.clientHeight > 0
        && getComputedStyle(box).overflowX !== "visible"
        && getComputedStyle(box).textOverflow !== "ellipsis");
const wide = cells.flatMap(cell => [...cell.querySelectorAll("mjx-math, table")]);
const hidden = (all, shown) => Math.max(0, ...boxes.map(box => box[all] - box[shown]));
const right = Math.max(...[...cells, ...wide].map(box => box.getBoundingClientRect().right));
return {
    title: cells[0].querySelector("h1, h2, h3, h4")?.textContent.replace("¶", "") ?? "",
    below: Math.round(bottom + scroll - innerHeight),
    beside: Math.max(hidden("scrollWidth", "clientWidth"), Math.round(right - innerWidth)),
    inside: hidden("scrollHeight", "clientHeight"),
};
"""
SLACK = 6  # pixels that a tall letter or a border may stick out of its box


@dataclass
class Slide:
    """The slide on show, with all its fragments."""

    number: int
    cell: int  # the index of its first cell
    title: str
    overflow: str  # empty when it fits


def slides(notebook: Notebook) -> Iterator[Slide]:
    """Start the slide show, and show each slide in turn."""
    kinds = notebook.evaluate(
        "return panel.model.toJSON().cells.map(c => c.metadata.slideshow?.slide_type ?? null)"
    )
    groups: list[list[int]] = []
    for index, kind in enumerate(kinds):
        if kind in ("slide", "subslide") or (index == 0 and kind is None):
            groups.append([index])
        elif kind in (None, "fragment") and groups:
            groups[-1].append(index)

    notebook.evaluate("panel.content.activeCellIndex = 0")
    notebook.command("deck:start")
    notebook.page.locator(".jp-Deck .jp-deck-mod-onscreen").first.wait_for(state="attached")
    notebook.page.mouse.move(640, 0)
    notebook.settle()
    for number, group in enumerate(groups, start=1):
        notebook.evaluate(
            """panel.content.activeCellIndex = argument;
            panel.content.deselectAll();
            for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
            panel.content.node.querySelector(".jp-WindowedPanel-outer").scrollTop = 0;""",
            group[-1],
        )
        found = notebook.evaluate(MEASURE)
        faults = [
            f"{found[key]} px {words}"
            for key, words, slack in [
                ("below", "too tall", 0),
                ("beside", "too wide", SLACK),
                ("inside", "cut off inside a box", SLACK),
            ]
            if found[key] > slack
        ]
        yield Slide(number, group[0], found["title"], ", ".join(faults))
    notebook.command("deck:stop")
