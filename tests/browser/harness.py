"""Drive the course in a real JupyterLab, for the browser tests and tools/screenshots.py.

    with chromium() as browser, Server(scratch) as server:
        notebook = Notebook(browser, server, "notebooks/03_nelder_mead_by_hand.ipynb")
        notebook.run_all()
        notebook.cell("nm.explore").screenshot(path="explorer.png")

Every wait is for a condition, with a long limit, so a busy machine is only slower.
"""

import contextlib
import os
import re
import shutil
import socket
import subprocess
import sys
import time
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Self

import psutil
from playwright.sync_api import Browser, Locator, expect, sync_playwright

PATIENCE = int(os.environ.get("NMLIB_PATIENCE", "180"))  # seconds, for any one wait
NO_BROWSER = "no Chromium on PATH; install it, or set NMLIB_BROWSER to Chromium, Chrome or Edge"
BROWSER_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


def find_chromium() -> str | None:
    """Return the browser that NMLIB_BROWSER names, or else the first Chromium on PATH."""
    chosen = os.environ.get("NMLIB_BROWSER")
    names = [chosen] if chosen else ["chromium", "chromium-browser", "google-chrome", "chrome"]
    return next(filter(None, map(shutil.which, names)), None)


@contextlib.contextmanager
def chromium() -> Iterator[Browser]:
    """Start a headless Chromium."""
    path = find_chromium()
    if path is None:
        raise RuntimeError(NO_BROWSER)
    expect.set_options(timeout=PATIENCE * 1000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=path, args=BROWSER_FLAGS, timeout=PATIENCE * 1000
        )
        try:
            yield browser
        finally:
            browser.close()


class Server:
    """`nmlib lab` on a copy of the course in `scratch`, with a port and settings of its own."""

    def __init__(self, scratch: Path, python: str = sys.executable) -> None:
        self.scratch = scratch
        self.folder = scratch / "curso de otimização"
        self.python = python
        self.log = scratch / "server.log"
        self.environment = os.environ | {
            "JUPYTER_CONFIG_DIR": str(scratch / "config"),
            "JUPYTER_DATA_DIR": str(scratch / "data"),
            "JUPYTER_RUNTIME_DIR": str(scratch / "runtime"),
            "IPYTHONDIR": str(scratch / "ipython"),
        }

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def start(self) -> None:
        """Start the server and wait until it listens. Sets `url` and `token`."""
        self.folder.mkdir(parents=True, exist_ok=True)
        command = [self.python, "-m", "nmlib", "lab", str(self.folder), "--no-browser"]
        command += ["--ip=127.0.0.1", "--port", "0", "--expose-app-in-browser"]
        with self.log.open("wb") as log:
            self.process = subprocess.Popen(
                command,
                cwd=self.scratch,
                env=self.environment,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )
        deadline = time.monotonic() + PATIENCE
        while self.process.poll() is None and time.monotonic() < deadline:
            address = re.search(r"(http://127.0.0.1:(\d+)/)\S*token=(\w+)\s", self.printed())
            if address:  # Jupyter prints it a moment before it listens
                self.url, port, self.token = address.groups()
                with contextlib.suppress(OSError):
                    socket.create_connection(("127.0.0.1", int(port)), PATIENCE).close()
                    return
            time.sleep(0.1)
        self.stop()
        raise RuntimeError(f"nmlib lab did not start:\n{self.printed()}")

    def printed(self) -> str:
        """Return what the server has written to its terminal."""
        return self.log.read_text(encoding="utf-8", errors="replace")

    def stop(self) -> None:
        """End the server and its kernels."""
        if self.process.poll() is not None:
            return
        kernels = psutil.Process(self.process.pid).children(recursive=True)
        self.process.kill()
        self.process.wait()
        for kernel in kernels:
            with contextlib.suppress(psutil.NoSuchProcess):
                kernel.kill()

    def restart(self) -> None:
        """Start a new server on the same folder and settings, as on another day."""
        self.stop()
        self.start()


class Notebook:
    """A notebook, open in a browser window of its own. `page` is the Playwright page."""

    def __init__(
        self, browser: Browser, server: Server, path: str, size: tuple[int, int] = (1280, 720)
    ) -> None:
        self.server, self.path = server, path
        self.workspace = uuid.uuid4().hex  # so that no other window's tabs are restored
        self.page = browser.new_page(viewport={"width": size[0], "height": size[1]})
        self.page.set_default_timeout(PATIENCE * 1000)
        self.page.on("dialog", lambda dialog: dialog.accept())
        self.script_errors: list[str] = []
        self.requests: list[str] = []
        self.page.on("pageerror", lambda error: self.script_errors.append(str(error)))
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.reopen()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.page.close()

    def reopen(self) -> None:
        """Load the page afresh, so that it shows what is saved, and wait for the kernel."""
        address = f"lab/workspaces/{self.workspace}/tree/{self.path}?token={self.server.token}"
        self.page.goto(self.server.url + address)
        self.page.wait_for_function(
            """path => {
                const open = [...window.jupyterapp?.shell.widgets("main") ?? []];
                window.panel = open.find(widget => widget.context?.path === path);
                return window.panel?.context.isReady && panel.isVisible
                    && panel.sessionContext.session?.kernel?.connectionStatus === "connected";
            }""",
            arg=self.path,
            polling=100,
        )
        self.evaluate("await jupyterapp.restored; jupyterapp.shell.activateById(panel.id)")
        self.evaluate("await panel.sessionContext.session.kernel.info")
        self.page.locator("#jupyterlab-splash").wait_for(state="detached")
        self.evaluate("jupyterapp.shell.collapseLeft()")
        self.panel = self.page.locator(f"#{self.evaluate('return panel.id')}")
        self.settle()

    def evaluate(self, body: str, argument: object = None) -> Any:
        """Run the body of an async JavaScript function; it sees `panel` and `argument`."""
        return self.page.evaluate(
            f"""argument => Promise.race([
                (async () => {{ {body} }})(),
                new Promise((_, fail) => setTimeout(fail, {PATIENCE * 1000}, "timed out")),
            ])""",
            argument,
        )

    def command(self, name: str, **arguments: object) -> None:
        """Run one of JupyterLab's commands, and wait for it."""
        self.evaluate("await jupyterapp.commands.execute(...argument)", [name, arguments])

    def run_all(self) -> None:
        """Run every cell and wait for the outputs. A cell that raises is an error here."""
        self.command("notebook:run-all-cells")
        self.settle()
        errors = self.evaluate(
            """return panel.model.toJSON().cells.flatMap(cell => cell.outputs ?? [])
                .filter(output => output.output_type === "error")
                .map(output => `${output.ename}: ${output.evalue}`)"""
        )
        if errors:
            raise RuntimeError(f"{self.path} raised {errors[0]}")

    def settle(self) -> None:
        """Wait until the kernel is idle, the widgets are drawn and the page stops changing."""
        self.page.wait_for_function(
            """() => {
                const text = panel.content.node.textContent;
                const now = [text.length, panel.content.node.querySelectorAll("*").length].join();
                const busy = panel.sessionContext.session?.kernel?.status === "busy"
                    || text.includes("Loading widget...") || document.fonts.status !== "loaded";
                window.calm = !busy && now === window.before ? window.calm + 1 : 0;
                window.before = now;
                return window.calm >= 4 && !(window.calm = 0);
            }""",
            polling=150,
        )

    def cell(self, *texts: str) -> Locator:
        """Scroll to the first code cell that contains all the texts, and return it."""
        cells = self.evaluate("return panel.model.toJSON().cells")
        found = [
            index
            for index, cell in enumerate(cells)
            if cell["cell_type"] == "code" and all(t in "".join(cell["source"]) for t in texts)
        ]
        if not found:
            raise LookupError(f"No code cell of {self.path} contains {texts}.")
        cell = self.panel.locator(".jp-Cell").nth(found[0])
        cell.evaluate("node => node.scrollIntoView({block: 'end'})")
        return cell

    def save(self) -> Path:
        """Save as the student would, and return the file."""
        self.command("docmanager:save")
        return self.server.folder / self.path

    def use_dark_theme(self) -> None:
        """Switch to JupyterLab's dark theme."""
        self.command("apputils:change-theme", theme="JupyterLab Dark")
        self.page.locator("body[data-jp-theme-light=false]").wait_for(state="attached")
        self.page.locator("#jupyterlab-splash").wait_for(state="detached")
        self.settle()

    def widget_errors(self) -> list[str]:
        """Return the text of every output that shows a broken widget."""
        outputs = self.panel.locator(".jp-OutputArea-output")
        signs = ("model not found", "Error displaying widget", "Click to show javascript error")
        return [text for text in outputs.all_text_contents() if any(s in text for s in signs)]
