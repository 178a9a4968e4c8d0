"""A time limit for SymPy, which may think for ever.

Signals reach only the main thread, and not on Windows; a browser has no processes or threads. So
Python's trace hook looks at the clock whenever this thread calls one of SymPy's functions.
"""

import inspect
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType


class OutOfTime(BaseException):
    """SymPy's own `except Exception` cannot swallow it."""


@contextmanager
def until(deadline: float) -> Iterator[None]:
    """Raise OutOfTime inside the block once `time.monotonic()` passes the deadline."""

    def look(frame: FrameType, event: str, argument: object) -> None:
        # An error is ignored in a generator that is being closed, and would spoil an import.
        if time.monotonic() > deadline and not frame.f_code.co_flags & inspect.CO_GENERATOR:
            caller: FrameType | None = frame
            while caller and caller is not entry and "importlib" not in caller.f_code.co_filename:
                caller = caller.f_back
            if caller is entry and frame.f_globals.get("__name__", "").startswith(("sympy", "mpm")):
                raise OutOfTime

    entry, before = sys._getframe(2), sys.gettrace()  # the frame of the `with` statement
    sys.settrace(look)
    try:
        yield
    finally:
        sys.settrace(before)
