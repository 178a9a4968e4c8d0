"""The limits on time, memory, output and files."""

import signal
import sys
import time

import pytest
from classroom import FULL, TERM, as_bytes, code_cell, nmlib, notebook
from hosting import run

from nmcourse.grading import batch
from nmcourse.grading.marking.assess import assess
from nmcourse.grading.marking.marker import Marker
from nmcourse.grading.running.channel import Died
from nmcourse.grading.running.inside.bounds import Alarm
from nmcourse.grading.running.limits import Limits
from nmcourse.grading.running.runner import Runner


def test_endless_cells_are_stopped_and_the_rest_still_runs(host):
    stubborn = "import signal\nsignal.signal(signal.SIGINT, signal.SIG_IGN)\nsum(range(10**13))"
    cells = [stubborn, "answer = 1\nwhile True: pass", "import time; time.sleep(99)", "answer += 1"]
    answer, failures = run(host, *cells, cell=0.4)
    assert answer == 2
    assert failures == dict.fromkeys([0, 1, 2], "it ran for more than 0.4 s")


def test_many_endless_cells_leave_time_for_the_answer(any_host):
    answer, failures = run(
        any_host, "import time", *["time.sleep(99)"] * 4, "answer = 1", cell=1.5, total=5
    )
    assert (answer, list(failures)) == (1, [1, 2, 3, 4])


def test_an_endless_scratch_cell_costs_no_marks(any_host):
    data = as_bytes(notebook("a1", before=["while True: pass"]))
    result = assess("a", data, Marker("hw03", "secret"), Limits(cell=3), any_host)
    assert (result.score, result.problems) == (FULL, [])
    assert result.remarks[0] == "Cell 1 (while True: pass) stopped: it ran for more than 3 s."


def test_the_limits_have_the_promised_defaults_and_a_flag_each(tmp_path, monkeypatch):
    given = []
    monkeypatch.setattr(batch, "grade_class", lambda *args, limits, **rest: given.append(limits))
    flags = ["--cell-timeout=1", "--timeout=2", "--memory=300", "--max-output=4", "--max-files=5"]
    for options in ([], flags):
        nmlib("grade", "hw03", tmp_path, "--out", tmp_path / "marks", *options)
    assert given == [Limits(10, 60, 1024, 100, 50), Limits(1, 2, 300, 4, 5)]


def test_only_plain_data_comes_back(any_host):
    assert run(any_host, "import numpy; answer = numpy.array([1.5, 2])") == ([1.5, 2], {})
    pickled = "import json, pickle; json.dumps = lambda value: pickle.dumps(value, 0).decode()"
    with pytest.raises(Died, match="something other than answers"):
        run(any_host, pickled)


def test_the_total_time_is_limited(any_host):
    with pytest.raises(Died, match="more than 1 s in all"):
        run(any_host, *["import time; time.sleep(0.2)"] * 20, total=1)


def test_running_out_of_time_on_an_answer_goes_to_review(any_host):
    """The check cells are left out, because they too would wait for the time limit."""
    cells = [
        f"STUDENT_ID, TERM = 'a1', '{TERM}'\nimport time",
        "time.sleep(99)\nsize_A = 1",
        "def relative_size(S):\n    time.sleep(99)",
        "def contract_or_shrink(f, S):\n    sum(range(10**13))",
    ]
    data = as_bytes({"cells": [code_cell(cell) for cell in cells]})
    result = assess("a", data, Marker("hw03", "secret"), Limits(cell=0.4), any_host)
    assert result.problems[:3] == [
        "The code for contract did not finish in time.",
        "The code for size did not finish in time.",
        "Marks for stopping were lost when cell 2 (time.sleep(99)) stopped: "
        "it ran for more than 0.4 s.",
    ]
    assert result.retry


def test_the_alarm_works_without_a_timer_signal_as_on_windows(monkeypatch):
    monkeypatch.delattr(signal, "setitimer", raising=False)
    alarm, handler = Alarm(), signal.getsignal(signal.SIGINT)
    give_up = time.monotonic() + 30
    try:
        with alarm.after(0.05):
            while time.monotonic() < give_up:
                time.sleep(0.01)
    finally:
        signal.signal(signal.SIGINT, handler)
    assert alarm.rang


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limits")
def test_memory_output_and_files_are_bounded(host):
    cells = [
        "big = bytearray(600 * 2**20)",
        "while True: print('x' * 10_000)",
        "for name in 'abc': open(name, 'wb').write(bytes(2 * 2**20))\nwhile True: pass",
        "answer = 1",
    ]
    answer, failures = run(host, *cells)
    assert answer == 1
    assert failures[0] == "MemoryError"
    assert failures[1] == "it printed more than 5 MB"
    assert failures[2].startswith("OSError" if host.means == "bubblewrap" else "it wrote more")


def test_printed_text_is_not_kept(any_host):
    cell = (
        "import sys\nbefore = sys.getallocatedblocks()\nfor k in range(20_000): print(k)\n"
        "answer = sys.getallocatedblocks() - before"
    )
    assert run(any_host, cell)[0] < 1000


def test_memory_is_watched_from_outside_too(host):
    grab = "import mmap, time\nm = mmap.mmap(-1, 450 * 2**20)\nm[::4096] = bytes(450 * 256)"
    ran = run(host, f"{grab}\ntime.sleep(50)", "answer = 1")
    assert ran == (1, {0: "it used more than 400 MB of memory"})


@pytest.mark.parametrize("item", ["[0] * 10_000", "bytes(200) + b'x' * len(history[:1])"])
def test_a_loop_that_fills_the_memory_does_not_starve_the_cells_below(any_host, item):
    fill = f"history = []\nwhile True: history.append({item})"
    answer, failures = run(any_host, fill, "answer = len([0] * 5_000_000)")
    assert (answer, list(failures)) == (5_000_000, [0])
    assert "memory" in failures[0]


def test_a_flood_of_answers_is_refused(any_host):
    flood = "marking.collect = lambda *args: 'x' * 2**25"
    with pytest.raises(Died, match="too much data"):
        run(any_host, "from nmcourse.homework import marking", flood)


def test_the_secret_never_reaches_the_students_process(any_host, monkeypatch):
    sent, send = [], Runner._collect
    monkeypatch.setattr(Runner, "_collect", lambda *a: sent.append(repr(a[2])) or send(*a))
    result = assess("a", as_bytes(notebook("a1")), Marker("hw03", "c0ffee"), Limits(), any_host)
    assert result.score == FULL
    assert "cases" in sent[0]
    assert "c0ffee" not in sent[0]
