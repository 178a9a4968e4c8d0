"""Lines of JSON to and from a student's process, which may hang, die or answer with rubbish."""

import json
import queue
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any

from nmcourse.grading.running.limits import MAX_REPLY

POLL = 0.1  # seconds between looks at the process's memory


class Died(Exception):
    """The process is gone, or has to be ended; the message says why."""


class OverLimit(Died):
    """The process has to be ended for its memory, files or processes."""


class Unresponsive(Exception):
    """No reply came in time."""


class Cancelled(BaseException):
    """The teacher has interrupted the run."""


class Channel:
    """Threads do the reading and writing, so that no wait is longer than it is meant to be.

    `excess(share)` says which limit the process has passed, if it may use that share of its memory.
    """

    def __init__(
        self,
        orders: IO[bytes],
        replies: IO[bytes],
        excess: Callable[[float], str],
        cancelled: threading.Event,
    ) -> None:
        self.excess, self._cancelled = excess, cancelled
        self._outgoing: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._incoming: queue.SimpleQueue[bytes | str] = queue.SimpleQueue()
        self._next_look = time.monotonic() + POLL
        threading.Thread(target=self._write, args=(orders,), daemon=True).start()
        threading.Thread(target=self._read, args=(replies,), daemon=True).start()

    def _write(self, orders: IO[bytes]) -> None:
        with suppress(OSError), orders:
            while line := self._outgoing.get():
                orders.write(line)
                orders.flush()

    def _read(self, replies: IO[bytes]) -> None:
        room = MAX_REPLY
        with suppress(OSError), replies:
            while room > 0 and (line := replies.readline(room)).endswith(b"\n"):
                room -= max(len(line), 256)
                self._incoming.put(line)
            if room <= len(line):
                self._incoming.put("it sent back too much data")
        self._incoming.put("the process died")

    def send(self, do: str, **arguments: Any) -> None:
        self._outgoing.put(json.dumps({"do": do, **arguments}).encode() + b"\n")

    def receive(self, seconds: float) -> dict[str, Any]:
        deadline = time.monotonic() + seconds
        while True:
            if self._cancelled.is_set():
                raise Cancelled
            line = None
            with suppress(queue.Empty):
                line = self._incoming.get(timeout=POLL)
            # This comes after the wait, so that an excess is laid to the cell that has just run.
            if time.monotonic() > self._next_look:
                if excess := self.excess(1):
                    raise OverLimit(excess)
                self._next_look = time.monotonic() + POLL
            if line is None:
                if time.monotonic() > deadline:
                    raise Unresponsive from None
                continue
            if isinstance(line, str):
                raise Died(line)
            with suppress(ValueError, RecursionError):
                if isinstance(message := json.loads(line), dict):
                    return message
            raise Died("it sent back something other than answers")

    def close(self) -> None:
        self._outgoing.put(b"")
