"""Limits and isolation, with and without the sandbox."""

import os
import signal
import socket
import sys
import threading
import time
import uuid

import psutil
import pytest
from classroom import FULL, TERM, as_bytes, code_cell, grade, make_folder, nmlib, notebook, outcome

from nmcourse.grading import batch
from nmcourse.grading.marking.assess import assess
from nmcourse.grading.marking.marker import Marker
from nmcourse.grading.reading.notebooks import Cell
from nmcourse.grading.running import sandbox
from nmcourse.grading.running.channel import Died
from nmcourse.grading.running.hosts import Unconfined, open_hosts
from nmcourse.grading.running.inside.bounds import Alarm
from nmcourse.grading.running.limits import Limits
from nmcourse.grading.running.runner import Runner
from nmcourse.lab.files import course_folder

LIMITS = Limits(memory=400, files=5, output=5)
READ_ONE = {"variables": ["answer"], "calls": []}


def sandboxed(private=()):
    [host], reason = open_hosts(1, "hw03", LIMITS, private, threading.Event())
    if reason:
        pytest.skip(f"No sandbox: {reason}")
    return host


@pytest.fixture(scope="module")
def isolated():
    host = sandboxed()
    yield host
    host.close()


@pytest.fixture(params=["isolated", "unconfined"])
def host(request):
    if request.param == "isolated":
        return request.getfixturevalue("isolated")
    return Unconfined(LIMITS, threading.Event())


def run(host, *cells, request=READ_ONE, tasks=None, **limits):
    """Run some cells. Return the variable `answer`, and why each failing cell failed."""
    limits = Limits(**vars(LIMITS) | {"cell": 60, "total": 300} | limits)
    runner = Runner([Cell(k, code) for k, code in enumerate(cells)], tasks or {}, limits)
    ran = runner.run(host, lambda sheets, typed: request)
    failures = {index: failure.reason for index, failure in ran.failures.items()}
    return ran.collected["answers"].get("answer"), failures


def test_endless_cells_are_stopped_and_the_rest_still_runs(host):
    stubborn = "import signal\nsignal.signal(signal.SIGINT, signal.SIG_IGN)\nsum(range(10**13))"
    cells = [stubborn, "answer = 1\nwhile True: pass", "import time; time.sleep(99)", "answer += 1"]
    answer, failures = run(host, *cells, cell=0.4)
    assert answer == 2
    assert failures == dict.fromkeys([0, 1, 2], "it ran for more than 0.4 s")


def test_many_endless_cells_leave_time_for_the_answer(isolated):
    answer, failures = run(
        isolated, "import time", *["time.sleep(99)"] * 4, "answer = 1", cell=1.5, total=5
    )
    assert (answer, list(failures)) == (1, [1, 2, 3, 4])


def test_an_endless_scratch_cell_costs_no_marks(isolated):
    data = as_bytes(notebook("a1", before=["while True: pass"]))
    result = assess("a", data, Marker("hw03", "secret"), Limits(cell=3), isolated)
    assert (result.score, result.problems) == (FULL, [])
    assert result.remarks[0] == "Cell 1 (while True: pass) stopped: it ran for more than 3 s."


def test_the_limits_have_the_promised_defaults_and_a_flag_each(tmp_path, monkeypatch):
    given = []
    monkeypatch.setattr(batch, "grade_class", lambda *args, limits, **rest: given.append(limits))
    flags = ["--cell-timeout=1", "--timeout=2", "--memory=300", "--max-output=4", "--max-files=5"]
    for options in ([], flags):
        nmlib("grade", "hw03", tmp_path, "--out", tmp_path / "marks", *options)
    assert given == [Limits(10, 60, 1024, 100, 50), Limits(1, 2, 300, 4, 5)]


def test_only_plain_data_comes_back(isolated):
    assert run(isolated, "import numpy; answer = numpy.array([1.5, 2])") == ([1.5, 2], {})
    pickled = "import json, pickle; json.dumps = lambda value: pickle.dumps(value, 0).decode()"
    with pytest.raises(Died, match="something other than answers"):
        run(isolated, pickled)


def test_the_total_time_is_limited(isolated):
    with pytest.raises(Died, match="more than 1 s in all"):
        run(isolated, *["import time; time.sleep(0.2)"] * 20, total=1)


def test_running_out_of_time_on_an_answer_goes_to_review(isolated):
    """The check cells are left out, because they too would wait for the time limit."""
    cells = [
        f"STUDENT_ID, TERM = 'a1', '{TERM}'\nimport time",
        "time.sleep(99)\nsize_A = 1",
        "def relative_size(S):\n    time.sleep(99)",
        "def contract_or_shrink(f, S):\n    sum(range(10**13))",
    ]
    data = as_bytes({"cells": [code_cell(cell) for cell in cells]})
    result = assess("a", data, Marker("hw03", "secret"), Limits(cell=0.4), isolated)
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
    assert failures[2].startswith("OSError" if host.isolated else "it wrote more than 5 MB")


def test_printed_text_is_not_kept(isolated):
    cell = (
        "import sys\nbefore = sys.getallocatedblocks()\nfor k in range(20_000): print(k)\n"
        "answer = sys.getallocatedblocks() - before"
    )
    assert run(isolated, cell)[0] < 1000


def test_memory_is_watched_from_outside_too(host):
    grab = "import mmap, time\nm = mmap.mmap(-1, 450 * 2**20)\nm[::4096] = bytes(450 * 256)"
    ran = run(host, f"{grab}\ntime.sleep(50)", "answer = 1")
    assert ran == (1, {0: "it used more than 400 MB of memory"})


@pytest.mark.parametrize("item", ["[0] * 10_000", "bytes(200) + b'x' * len(history[:1])"])
def test_a_loop_that_fills_the_memory_does_not_starve_the_cells_below(isolated, item):
    fill = f"history = []\nwhile True: history.append({item})"
    answer, failures = run(isolated, fill, "answer = len([0] * 5_000_000)")
    assert (answer, list(failures)) == (5_000_000, [0])
    assert "memory" in failures[0]


def test_a_flood_of_answers_is_refused(isolated):
    flood = "marking.collect = lambda *args: 'x' * 2**25"
    with pytest.raises(Died, match="too much data"):
        run(isolated, "from nmcourse.homework import marking", flood)


def test_nothing_that_a_submission_starts_outlives_it(host):
    token = uuid.uuid4().hex
    sleeper = [sys.executable, "-S", "-c", "import time; time.sleep(60)", token]
    starter = f"import subprocess; subprocess.Popen({sleeper!r}, start_new_session=True)"
    cell = f"import subprocess, sys; answer = subprocess.call([sys.executable, '-c', {starter!r}])"
    assert run(host, cell) == (0, {})
    left = [p for p in psutil.process_iter(["cmdline"]) if token in (p.info["cmdline"] or [])]
    assert psutil.wait_procs(left, timeout=10)[1] == []


def test_the_teachers_environment_variables_are_not_passed_on(monkeypatch):
    monkeypatch.setenv("TEACHERS_PASSWORD", "made-up")
    cell = "import os; answer = 'TEACHERS_PASSWORD' in os.environ"
    assert run(Unconfined(LIMITS, threading.Event()), cell) == (False, {})


def test_the_sandbox_has_no_network(host):
    with socket.create_server(("127.0.0.1", 0)) as server:
        cell = f"import socket; socket.create_connection({server.getsockname()}, 5); answer = 1"
        answer, failures = run(host, cell)
    assert (answer, bool(failures)) == ((None, True) if host.isolated else (1, False))


def test_the_sandbox_hides_the_solutions_and_the_teachers_files(tmp_path, monkeypatch):
    """The marks are put inside a folder of libraries, which the sandbox has to show."""
    libraries = tmp_path / "checkout" / ".venv" / "site-packages"
    hidden = [
        "checkout/solutions/hw03.ipynb",
        "checkout/.venv/site-packages/nmcourse/lab/material/solutions/hw03.ipynb",
        "checkout/.venv/site-packages/marks/grades.csv",
        "checkout/.venv/site-packages/class.csv",
        "home/exam.txt",
    ]
    make_folder(tmp_path, dict.fromkeys([*hidden, libraries / "shown.py"], "secret"))
    real = sandbox._libraries()
    monkeypatch.setattr(sandbox, "_libraries", lambda: [*real, libraries])
    command = sandbox.python_command
    monkeypatch.setattr(sandbox, "python_command", lambda c: command(c)[:-1])
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.setenv("TEACHERS_PASSWORD", "made-up")
    paths = [*(tmp_path / name for name in hidden), course_folder("solutions") / "hw03.ipynb"]
    host = sandboxed([libraries / "marks", libraries / "class.csv"])
    try:
        answer, failures = run(
            host,
            f"assert open({str(libraries / 'shown.py')!r}).read() == 'secret'",
            "import os; answer = 'TEACHERS_PASSWORD' in os.environ",
            *(f"assert open({str(path)!r}).read()" for path in paths),
            f"open({str(libraries / 'shown.py')!r}, 'w')",
        )
    finally:
        host.close()
    assert answer is False
    assert list(failures) == list(range(2, len(paths) + 3))


def test_a_submission_cannot_see_the_class_or_the_marks(host, tmp_path, monkeypatch):
    """Without the sandbox it sees all three, which shows that the cell can find them."""
    if not host.isolated:
        monkeypatch.setattr(sandbox, "why_no_sandbox", lambda: "this is a test")
    paths = [str(tmp_path / name) for name in ("in/b.pdf", "class.csv", "marks/.nmlib/ledger.json")]
    look = f"import os; raise ValueError(sum(map(os.path.exists, {paths!r})))"
    files = {"in/a.ipynb": notebook("1", after=[look]), "in/b.pdf": "%PDF", "class.csv": "id\n1\n"}
    make_folder(tmp_path, files)
    rows = grade(tmp_path / "in", tmp_path / "marks", "--class-list", paths[1], "-j", 1)
    assert f"ValueError: {0 if host.isolated else 3}." in rows["a"]["note"]


def test_a_submission_finds_nothing_of_the_one_before(isolated):
    leave = "import numpy, os; numpy.left = 1; open('left.txt', 'w').close(); os.nice(1)"
    look = (
        "import numpy, os\nanswer = [hasattr(numpy, 'left'), os.path.exists('left.txt'),"
        "len([name for name in os.listdir('/proc') if name.isdigit()])]"
    )
    assert run(isolated, leave) == (None, {})
    assert run(isolated, look) == ([False, False, 2], {})


def test_the_secret_never_reaches_the_students_process(isolated, monkeypatch):
    sent, send = [], Runner._collect
    monkeypatch.setattr(Runner, "_collect", lambda *a: sent.append(repr(a[2])) or send(*a))
    result = assess("a", as_bytes(notebook("a1")), Marker("hw03", "c0ffee"), Limits(), isolated)
    assert result.score == FULL
    assert "cases" in sent[0]
    assert "c0ffee" not in sent[0]


@pytest.mark.skipif(sys.platform != "linux", reason="puts a shell script in bubblewrap's place")
@pytest.mark.parametrize("broken", [False, True])
def test_without_bubblewrap_grading_works_and_says_so(broken, tmp_path, monkeypatch):
    make_folder(tmp_path, {"in/a.ipynb": notebook("a1")})
    if broken:
        make_folder(tmp_path, {"bwrap": "#!/bin/sh\necho 'bwrap: not permitted' >&2\nexit 1\n"})
        os.chmod(tmp_path / "bwrap", 0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    said = nmlib("grade", "hw03", tmp_path / "in", "--out", tmp_path / "marks")
    assert "NOT isolated" in said
    assert ("not permitted" if broken else "not installed") in said
    assert outcome(grade(tmp_path / "in", tmp_path / "marks")["a"]) == ("graded", FULL)


def test_drawing_is_skipped(isolated):
    cells = [
        "import sys, nmlib as nm, matplotlib.pyplot as plt\nfrom IPython.display import display",
        "run = nm.nelder_mead('x^2 + y^2', (1, 1))\nnm.explore(nm.nelder_mead, 'x^2', 1)",
        "fig, (left, right) = plt.subplots(1, 2)\nnm.plot(run, ax=left).set_title('a')",
        "right.plot([1, 2]); plt.rcParams['font.size'] = 9; plt.show(); display(nm.table(run))",
        "nm.animate(run, 'run.gif')\nnm.plot(run)",
        "answer = [name in sys.modules for name in ('matplotlib.figure', 'ipywidgets')]",
    ]
    assert run(isolated, *cells) == ([False, False], {})


def test_cells_that_use_a_drawing_get_the_real_thing(isolated):
    cells = [
        "import nmlib as nm, matplotlib.pyplot as plt\nstart = [(-1, 1), (1, 0), (-1, -1)]",
        "view = nm.explore(nm.nelder_mead, '|x1*x2| + x2^2', start, eps=1.2)\nstart[0] = (9, 9)",
        "answer = [view.run.nit, view.run.nfev]\nview.sliders['eps'].value = 2.5",
        "answer.append(view.run.nit)",
        "ax = nm.plot(view.run)\nax.set_xlim(2, 5)\nlow, high = ax.get_xlim()\nanswer.append(high)",
        "plt.figure(); plt.plot([3, 4]); answer.append(2 * plt.gca().lines[0].get_ydata()[1])",
        "(line,) = plt.plot([1, 2])",
        "from matplotlib.axes import Axes; answer.append(isinstance(nm.plot(view.run), Axes))",
    ]
    assert run(isolated, *cells) == ([2, 9, 1, 5, 8, True], {})
