"""What students' code can reach. Every file, listener and process here is the test's own."""

import os
import socket
import subprocess
import sys
import tempfile
import uuid
from contextlib import ExitStack, suppress

import click.testing
import psutil
import pytest
from classroom import FULL, cli, grade, make_folder, nmlib, notebook, outcome, read_rows
from hosting import allow_only, hosted, run

from nmcourse.grading.running import sandbox, watch
from nmcourse.lab.files import course_folder

linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")


@pytest.fixture
def attempts(tmp_path):
    """A cell for each thing that the teacher is told students' code can or cannot do."""
    file = str(make_folder(tmp_path, {"exam.txt": "secret"}) / "exam.txt")
    with ExitStack() as stack:
        tcp = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
        udp = stack.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        udp.bind(("127.0.0.1", 0))
        udp.settimeout(0.2)
        local = stack.enter_context(socket.socket(socket.AF_UNIX))
        local.bind(stack.enter_context(tempfile.TemporaryDirectory()) + "/socket")
        local.listen()
        program = stack.enter_context(subprocess.Popen(["sleep", "300"]))
        stack.callback(program.kill)
        cells = {
            "read": f"open({file!r}).read()",
            "write": f"open({file!r}, 'a')",
            "create": f"open({file + '.new'!r}, 'w')",
            "rename": f"os.rename({file!r}, {file + '2'!r}); os.rename({file + '2'!r}, {file!r})",
            "stat": f"os.stat({file!r})",
            "empty": f"os.truncate({file!r}, 3)",
            "chmod": f"os.chmod({file!r}, 0o600); assert os.stat({file!r}).st_mode & 511 == 0o600",
            "tcp": f"socket.create_connection({tcp.getsockname()}, 5)",
            "udp": f"socket.socket(type=socket.SOCK_DGRAM).sendto(b'a', {udp.getsockname()})",
            "local": f"socket.socket(socket.AF_UNIX).connect({local.getsockname()!r})",
            "signal": f"os.kill({program.pid}, 0)",
            "start": "subprocess.run([sys.executable, '-S', '-c', ''], check=True)",
        }
        os.chmod(file, 0o644)

        def succeeding(host):
            failures = run(host, "import os, socket, subprocess, sys", *cells.values())[1]
            names = {name for k, name in enumerate(cells, 1) if k not in failures}
            try:
                udp.recv(1)
            except TimeoutError:  # bubblewrap has a loopback of its own to send to
                names.discard("udp")
            return names, set(cells)

        yield succeeding


@linux
def test_each_means_allows_what_the_manual_says(host, attempts):
    done, everything = attempts(host)
    assert done == {"bubblewrap": {"start"}, "Landlock": {"stat"}, "": everything}[host.means]
    assert bool(host.isolation.gaps) == (not host.means)


@linux
def test_seccomp_makes_up_for_the_oldest_landlock(attempts, tmp_path, monkeypatch):
    library = make_folder(tmp_path, {"library.py": "kept"}) / "library.py"
    monkeypatch.setattr(sandbox, "SETTINGS", (*sandbox.SETTINGS, library))
    with hosted("Landlock", abi=1) as host:
        assert attempts(host)[0] == {"stat"}
        cells = [f"import os; os.open({str(library)!r}, {flag})" for flag in (0, "os.O_TRUNC")]
        assert list(run(host, *cells)[1]) == [1]
    assert library.read_text() == "kept"


@linux
@pytest.mark.parametrize("abi", [2, 3, 4, 6])
def test_landlock_alone_says_exactly_what_it_leaves_open(abi, attempts):
    with hosted("Landlock", abi=abi, filtered=False) as host:
        done, said = attempts(host)[0], str(host.isolation)
    assert f"PARTLY isolated, by Landlock (ABI {abi})" in said
    told = {
        "tcp": "use the network" in said and "except by TCP" not in said,
        "udp": "use the network" in said,
        "local": "talk to programs" in said,
        "signal": "stop your programs" in said,
        "empty": "empty your files" in said,
        "chmod": "permissions" in said,
    }
    assert done - {"stat", "start"} == {name for name in told if told[name]}


@linux
@pytest.mark.parametrize("means", ["bubblewrap", "Landlock"])
def test_the_solutions_and_the_teachers_files_are_hidden(means, tmp_path, monkeypatch):
    """The marks are put inside a folder of libraries, which has to be shown."""
    libraries = tmp_path / "checkout" / ".venv" / "site-packages"
    hidden = [
        "checkout/solutions/hw03.ipynb",
        "checkout/.venv/site-packages/nmcourse/lab/material/solutions/hw03.ipynb",
        "checkout/.venv/site-packages/marks/grades.csv",
        "checkout/.venv/site-packages/class.csv",
        "home/exam.txt",
    ]
    make_folder(tmp_path, dict.fromkeys([*hidden, libraries / "shown.py"], "secret"))
    (libraries / "link").symlink_to(tmp_path / "home")
    hidden.append(libraries / "link" / "exam.txt")
    real = sandbox._libraries()
    monkeypatch.setattr(sandbox, "_libraries", lambda: [*real, libraries])
    command = sandbox.python_command
    monkeypatch.setattr(sandbox, "python_command", lambda c: command(c)[:-1])
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.setenv("TEACHERS_PASSWORD", "made-up")
    paths = [*(tmp_path / name for name in hidden), course_folder("solutions") / "hw03.ipynb"]
    with hosted(means, [libraries / "marks", libraries / "class.csv"]) as host:
        answer, failures = run(
            host,
            f"assert open({str(libraries / 'shown.py')!r}).read() == 'secret'",
            "import os; answer = 'TEACHERS_PASSWORD' in os.environ",
            *(f"assert open({str(path)!r}).read()" for path in paths),
            f"open({str(libraries / 'shown.py')!r}, 'w')",
        )
    assert answer is False
    assert list(failures) == list(range(2, len(paths) + 3))


def test_a_submission_cannot_read_the_class_or_the_marks(host, tmp_path, monkeypatch):
    """With no isolation it reads all three, which shows that the cell can find them."""
    allow_only(host.means, monkeypatch)
    paths = [str(tmp_path / name) for name in ("in/b.pdf", "class.csv", "marks/.nmlib/ledger.json")]
    look = (
        f"read = 0\nfor path in {paths!r}:\n    try: read += bool(open(path).read())\n"
        "    except OSError: pass\nraise ValueError(read)"
    )
    files = {"in/a.ipynb": notebook("1", after=[look]), "in/b.pdf": "%PDF", "class.csv": "id\n1\n"}
    make_folder(tmp_path, files)
    rows = grade(tmp_path / "in", tmp_path / "marks", "--class-list", paths[1], "-j", 1)
    assert f"ValueError: {0 if host.means else 3}." in rows["a"]["note"]
    assert float(rows["a"]["score"]) == FULL


def test_ordinary_work_runs_under_landlock(landlocked):
    cells = [
        "import asyncio, shutil, tempfile, numpy as np, scipy.linalg",
        "np.savetxt('a.txt', [2.0]); shutil.copy2('a.txt', tempfile.mkdtemp())",
        "from concurrent.futures import ThreadPoolExecutor",
        "answer = ThreadPoolExecutor().submit(np.loadtxt, 'a.txt').result()",
        "await asyncio.sleep(0)\nanswer = answer * scipy.linalg.det([[3]])",
    ]
    assert run(landlocked, *cells) == (6, {})


def test_a_submission_finds_nothing_of_the_one_before(host):
    look = "import numpy, os; answer = [hasattr(numpy, 'left'), os.path.exists('left.txt')]"
    for leave in ("import numpy; numpy.left = 1", "open('left.txt', 'w').close()"):
        assert run(host, f"{leave}\n{look}")[0] != [False, False]
        assert run(host, look) == ([False, False], {})


@pytest.mark.parametrize("means", ["bubblewrap", "Landlock", ""])
def test_nothing_that_a_submission_starts_outlives_it(means):
    token = uuid.uuid4().hex
    sleeper = [sys.executable, "-S", "-c", "import time; time.sleep(60)", token]
    starter = f"import subprocess; subprocess.Popen({sleeper!r}, start_new_session=True)"
    cell = f"import subprocess, sys; answer = subprocess.call([sys.executable, '-c', {starter!r}])"
    before = set(psutil.pids())
    with hosted(means, filtered=False) as host:
        assert run(host, cell) == (0, {})
        left = []
        for pid in set(psutil.pids()) - before:
            with suppress(*watch.UNSEEN):
                left += [psutil.Process(pid)] * (token in psutil.Process(pid).cmdline())
        assert psutil.wait_procs(left, timeout=10)[1] == []


def test_psutils_errors_on_macos_stop_nothing(unconfined, monkeypatch):
    asked = []

    def refuse(process):
        asked.append(process)
        raise SystemError("returned a result with an exception set")

    monkeypatch.setattr(psutil.Process, "environ", refuse)
    assert run(unconfined, "answer = 1") == (1, {})
    assert asked


def test_the_teachers_environment_variables_are_not_passed_on(unconfined, monkeypatch):
    monkeypatch.setenv("TEACHERS_PASSWORD", "made-up")
    cell = "import os; answer = 'TEACHERS_PASSWORD' in os.environ"
    assert run(unconfined, cell) == (False, {})


@linux
@pytest.mark.parametrize("broken", [False, True])
def test_without_bubblewrap_landlock_is_used_and_named(broken, landlocked, tmp_path, monkeypatch):
    make_folder(tmp_path, {"in/a.ipynb": notebook("a1")})
    if broken:
        make_folder(tmp_path, {"bwrap": "#!/bin/sh\necho 'bwrap: not permitted' >&2\nexit 1\n"})
        os.chmod(tmp_path / "bwrap", 0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    out = tmp_path / "marks"
    said = nmlib("grade", "hw03", tmp_path / "in", "--out", out, "--require-isolation")
    assert "runs isolated by Landlock" in said
    assert ("not permitted" if broken else "not installed") in said
    assert outcome(read_rows(out / "grades.csv")[0]) == ("graded", FULL)


@pytest.fixture
def marking_one(tmp_path):
    """The arguments that grade a notebook, and a file that it makes if it is run unconfined."""
    ran = tmp_path / "ran"
    make_folder(tmp_path, {"in/a.ipynb": notebook("a1", after=[f"open({str(ran)!r}, 'w')"])})
    return ["grade", "hw03", str(tmp_path / "in"), "--out", str(tmp_path / "marks")], ran


def test_with_no_isolation_a_script_goes_on_unless_it_requires_some(marking_one, monkeypatch):
    arguments, ran = marking_one
    allow_only("", monkeypatch)
    assert "nothing was run" in nmlib(*arguments, "--require-isolation", fails=True)
    assert not ran.exists()
    assert "NOT isolated" in nmlib(*arguments)
    assert ran.exists()


def test_partial_isolation_does_not_meet_the_requirement(landlocked, marking_one, monkeypatch):
    allow_only("Landlock", monkeypatch, filtered=False)
    assert "PARTLY" in nmlib(*marking_one[0], "--require-isolation", fails=True)


def test_with_no_isolation_a_terminal_is_asked_first(marking_one, monkeypatch):
    arguments, ran = marking_one
    allow_only("", monkeypatch)
    monkeypatch.setattr(click.testing._NamedTextIOWrapper, "isatty", lambda stream: True)
    for typed, asked, status in (("\n", True, 1), ("y\n", True, 0), ("", False, 0)):
        result = click.testing.CliRunner().invoke(cli, arguments, input=typed)
        assert ("all the same?" in result.output, result.exit_code) == (asked, status)
        assert ran.exists() == (status == 0)
