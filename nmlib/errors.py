"""The errors that bad input raises."""

import sys
from functools import partial


class _Short(Exception):
    """An error that a notebook shows as its message alone: the mistake is not in our frames."""

    def _render_traceback_(self) -> list[str]:
        kind = "TypeError" if isinstance(self, TypeError) else "ValueError"
        return [f"{kind}: {self}", *getattr(self, "__notes__", [])]


class InputError(_Short, ValueError):
    """An argument has a value that is not allowed."""


class InputTypeError(_Short, TypeError):
    """An argument is the wrong kind of thing."""


def add_note(error: Exception, note: str) -> None:
    """Add a note to any error, and have it shown in Colab too, whose IPython 7 leaves notes out."""
    error.add_note(note)
    ipython = sys.modules.get("IPython")
    if ipython and ipython.version_info < (8, 14) and not hasattr(error, "_render_traceback_"):
        vars(error)["_render_traceback_"] = partial(_with_notes, error)


def _with_notes(error: Exception) -> list[str]:
    shell = sys.modules["IPython"].get_ipython()
    usual = shell.InteractiveTB.structured_traceback(type(error), error, error.__traceback__)
    return [*usual, *error.__notes__]
