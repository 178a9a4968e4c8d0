"""Each way to host students' code, and running a few cells in one."""

import sys
import threading
from contextlib import contextmanager

import pytest

from nmcourse.grading.reading.notebooks import Cell
from nmcourse.grading.running import sandbox
from nmcourse.grading.running.hosts import open_hosts
from nmcourse.grading.running.inside import landlock, seccomp
from nmcourse.grading.running.limits import Limits
from nmcourse.grading.running.runner import Runner

LIMITS = Limits(memory=400, files=5, output=5)
READ_ONE = {"variables": ["answer"], "calls": []}


def allow_only(means, patch, abi=None, filtered=True):
    """Make this computer look as if it had nothing better than "bubblewrap", "Landlock" or ""."""

    def missing(*arguments):
        raise OSError("is not installed")

    if means and sys.platform != "linux":
        pytest.skip("Isolation needs Linux.")
    if means != "bubblewrap":
        patch.setattr(sandbox, "bubblewrap", missing)
    if not means:
        patch.setattr(landlock, "kernel_abi", lambda: 0)
    elif abi:
        if landlock.kernel_abi() < abi:
            pytest.skip(f"This kernel has no Landlock of ABI {abi}.")
        patch.setattr(landlock, "kernel_abi", lambda: abi)
    if not filtered:
        patch.setattr(seccomp, "library", lambda: None)


@contextmanager
def hosted(means, private=(), **kernel):
    with pytest.MonkeyPatch.context() as patch:
        allow_only(means, patch, **kernel)
        [host], isolation = open_hosts(1, "hw03", LIMITS, private, threading.Event())
    try:
        if not isolation.means.startswith(means):
            pytest.skip(isolation.why)
        host.means, host.isolation = means, isolation
        yield host
    finally:
        host.close()


def run(host, *cells, request=READ_ONE, tasks=None, **limits):
    """Run some cells. Return the variable `answer`, and why each failing cell failed."""
    limits = Limits(**vars(LIMITS) | {"cell": 60, "total": 300} | limits)
    runner = Runner([Cell(k, code) for k, code in enumerate(cells)], tasks or {}, limits)
    ran = runner.run(host, lambda sheets, typed: request)
    failures = {index: failure.reason for index, failure in ran.failures.items()}
    return ran.collected["answers"].get("answer"), failures
