"""An IPython shell that runs cells as Jupyter would, and shows nothing."""

import ast
import re
import traceback
from contextlib import nullcontext, suppress
from typing import Any

from IPython.core.formatters import DisplayFormatter
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from nmcourse.grading.running.inside.checks import lightened

# The magics that can change a variable. The rest (%pip, %matplotlib, %%bash...) are skipped.
MAGICS = {"time", "capture", "prun", "run", "reset", "reset_selective", "xdel", "writefile", "file"}
MAY_BE_MAGIC = re.compile(r"(?!\w+\.).*")  # a lone line needs no %, but no magic's name has a dot


class _NoFormats(DisplayFormatter):
    def format(self, obj: Any, include: Any = None, exclude: Any = None) -> tuple[dict, dict]:
        return {}, {}


def _blank(statement: ast.stmt) -> str | None:
    """The name that `name = ...` or a function with no code of its own leaves unanswered."""
    match statement:
        case ast.Assign(targets=[ast.Name(id=name)], value=ast.Constant(value=value)):
            return name if value is ... else None
        case ast.FunctionDef(name=name, body=[only] | [ast.Expr(value=ast.Constant()), only]):
            return name if ast.unparse(only) in ("return ...", "yield ...") else None
    return None


class QuietShell(InteractiveShell):
    def init_display_formatter(self) -> None:
        self.display_formatter = _NoFormats(parent=self)

    def init_virtualenv(self) -> None:
        """The import path is the grader's."""

    def _tee(self, channel: str) -> Any:
        """IPython would keep all that is printed, which takes much time and memory."""
        return nullcontext()

    def transform_cell(self, raw_cell: str) -> str:
        """Looking for magics is slow, and lines that are plain Python have none."""
        if not MAY_BE_MAGIC.fullmatch(raw_cell.strip()):
            with suppress(SyntaxError, ValueError):
                ast.parse(raw_cell)
                return raw_cell
        return super().transform_cell(raw_cell)

    def should_run_async(self, raw_cell: str, **more: Any) -> bool:
        """Finding out compiles the cell once more."""
        awaits = "await" in raw_cell or "async" in raw_cell
        return awaits and super().should_run_async(raw_cell, **more)

    def transform_ast(self, node: ast.Module) -> ast.Module:
        """Lighten the self-checks, and drop a blank that would wipe an answer.

        A copy of a cell that was never filled in has such blanks.
        """
        kept = [statement for statement in node.body if _blank(statement) not in self.user_ns]
        node.body = [lightened(statement, self.user_ns) for statement in kept]
        return super().transform_ast(node)

    def run_line_magic(self, magic_name: str, line: str, _stack_depth: int = 1) -> Any:
        if magic_name in MAGICS:
            return super().run_line_magic(magic_name, line, _stack_depth + 1)
        return None

    def run_cell_magic(self, magic_name: str, line: str, cell: str) -> Any:
        return super().run_cell_magic(magic_name, line, cell) if magic_name in MAGICS else None

    def system(self, cmd: str) -> None:
        """Shell lines are skipped."""

    def getoutput(self, cmd: str, split: bool = True, depth: int = 0) -> list[str]:
        return []

    def enable_gui(self, gui: str | None = None) -> None:
        """There are no windows."""

    def ask_exit(self) -> None:
        raise SystemExit("exit() was called")

    def showtraceback(self, *args: Any, **kwargs: Any) -> None:
        """Errors are reported by `execute`."""

    showsyntaxerror = showindentationerror = showtraceback

    def execute(self, code: str) -> tuple[BaseException | None, int]:
        """Run a cell. Return its error, if any, and the line of the cell that was running."""
        result = self.run_cell(code)
        error = result.error_before_exec or result.error_in_exec
        if error is None or result.error_before_exec:
            return error, 0
        for frame, line in traceback.walk_tb(error.__traceback__):
            if frame.f_code.co_filename.startswith("<ipython-input"):
                return error, line or 0
        return error, 0


def new_shell() -> QuietShell:
    config = Config()
    config.HistoryManager.enabled = False
    shell = QuietShell.instance(config=config)
    shell.execute("pass")  # the first cell is slow, and that is not the student's to pay for
    return shell
