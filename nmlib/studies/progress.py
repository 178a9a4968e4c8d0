"""A progress bar that appears only when the work takes over a second."""

import sys
import time
from collections.abc import Iterator, Sequence
from typing import Any, TypeVar

from tqdm import tqdm

T = TypeVar("T")
DELAY = 1.0  # seconds


def progress(items: Sequence[T]) -> Iterator[T]:
    """The items, with a bar in the terminal or the notebook while they are worked through."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if getattr(shell, "kernel", None) is None:
        yield from tqdm(items, delay=DELAY, leave=False, unit="run")
        return
    began, bar = time.monotonic(), None
    try:
        for done, item in enumerate(items):
            if bar is None and time.monotonic() - began > DELAY:
                bar = _notebook_bar(len(items))
            if bar is not None and done % (1 + len(items) // 100) == 0:
                bar.value = done
            yield item
    finally:
        if bar is not None:
            bar.layout.display = "none"


def _notebook_bar(total: int) -> Any:
    """A widget with no text beside it, so that a cell's stored output is the same at any speed."""
    from IPython.display import display
    from ipywidgets import IntProgress

    bar = IntProgress(max=total, description="Runs")
    view = {"version_major": 2, "version_minor": 0, "model_id": bar.model_id}
    display({"application/vnd.jupyter.widget-view+json": view}, raw=True)
    return bar
