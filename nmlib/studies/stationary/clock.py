"""A time limit for SymPy, which may think for ever.

Signals reach only the main thread, and not on Windows; a browser has no processes or threads. So
Python's trace hook looks at the clock whenever this thread calls a function.
"""

import sys
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import takewhile
from types import FrameType
from typing import Any


class OutOfTime(BaseException):
    """SymPy's own `except Exception` cannot swallow it."""


@contextmanager
def until(deadline: float) -> Iterator[None]:
    """Raise OutOfTime inside the block once `time.monotonic()` passes the deadline."""

    def look(frame: FrameType, event: str, argument: object) -> Any:
        """Run at each call, and at each line of a frame for which it returns itself."""
        module = frame.f_globals.get("__name__") or ""
        if time.monotonic() < deadline:
            return look if module.startswith("sympy.ntheory") else None  # long loops with no calls
        if event != "line":  # a generator that is being closed would ignore the error
            return None if module in ("contextlib", __name__) else look
        callers = takewhile(lambda f: f is not entry, (f for f, _ in traceback.walk_stack(frame)))
        if any("importlib" in caller.f_code.co_filename for caller in callers):
            frame.f_trace = None  # an import must not be left half done
            return None
        raise OutOfTime

    entry, before = sys._getframe(2), sys.gettrace()  # the frame of the `with` statement
    sys.settrace(look)
    try:
        yield
    finally:
        sys.settrace(before)
