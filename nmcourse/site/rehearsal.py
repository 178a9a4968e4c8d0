"""Run a lesson, without a kernel, to find the widgets that it shows."""

import contextlib
import os
import tempfile
from pathlib import Path
from typing import Any, ClassVar

from IPython.core.formatters import DisplayFormatter
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output
from traitlets.config import Config

from nmcourse.lab.live import read_lesson
from nmcourse.site.pages import Shown
from nmcourse.site.recording import record
from nmlib.errors import InputError
from nmlib.widgets.explorer.widget import Explorer
from nmlib.widgets.pictured import Pictured


class _Audience(DisplayFormatter):
    """Keeps the widgets that are displayed. Other outputs are taken from the saved notebook."""

    widgets: ClassVar[list[Pictured]]

    def format(self, obj: Any, include: Any = None, exclude: Any = None) -> tuple[dict, dict]:
        if isinstance(obj, Pictured):
            self.widgets.append(obj)
        return {}, {}


class _Shell(InteractiveShell):
    def init_display_formatter(self) -> None:
        self.display_formatter = _Audience(parent=self)

    def enable_gui(self, gui: str | None = None) -> None:
        """There are no windows."""


def rehearse(path: Path, runs: Path) -> list[Shown]:
    """The lesson's widgets, in order. Each explorer's runs are written to a folder in `runs`."""
    os.environ["MPLBACKEND"] = "module://matplotlib_inline.backend_inline"
    shown: list[Shown] = []
    with tempfile.TemporaryDirectory() as home, contextlib.chdir(path.parent):
        shell = _Shell.instance(config=Config(HistoryManager={"enabled": False}), ipython_dir=home)
        for index, cell in enumerate(read_lesson(path).cells):
            if cell.cell_type != "code":
                continue
            widgets: list[Pictured] = []
            _Audience.widgets = widgets
            with capture_output(display=False):
                result = shell.run_cell(cell.source)
            if error := result.error_before_exec or result.error_in_exec:
                raise InputError(f"Cell {index + 1} of {path.name} fails with {error!r}.")
            for widget in widgets:
                text, folder = repr(widget), runs / f"{path.stem}-{len(shown) + 1}"
                held = record(widget, folder) if isinstance(widget, Explorer) else None
                shown.append(Shown(index, text, held))
    counts = [len(widget.held["runs"]) for widget in shown if widget.held]
    print(f"{path.name}: {len(counts)} explorers, {sum(counts)} runs", flush=True)
    return shown
