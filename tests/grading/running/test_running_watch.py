"""Finding a submission's processes from outside."""

import subprocess
import sys

import psutil

from nmcourse.grading.running.watch import Descendants

# For each line that it reads, it starts a child, and that starts a grandchild.
BREEDS = """
import subprocess, sys
waits = "import sys; print(flush=True); sys.stdin.read()"
starts = f"import subprocess, sys; subprocess.run([sys.executable, '-c', {waits!r}])"
young = []
for _ in sys.stdin:
    young.append(subprocess.Popen([sys.executable, "-c", starts], stdin=subprocess.PIPE))
"""


def test_processes_born_between_looks_are_found_and_a_neighbours_are_not():
    command, pipe = [sys.executable, "-c", BREEDS], subprocess.PIPE
    with (
        subprocess.Popen(command, stdin=pipe, stdout=pipe) as ours,
        subprocess.Popen(command, stdin=pipe, stdout=pipe) as neighbour,
    ):
        descendants = Descendants(ours.pid)
        assert descendants.now() == []
        for count in (2, 4):
            for process in (ours, neighbour):
                process.stdin.write(b"\n")
                process.stdin.flush()
                process.stdout.readline()
            found = descendants.now()
            assert len(found) >= count  # on Windows, a launcher adds to them
            assert set(found) == set(psutil.Process(ours.pid).children(recursive=True))
            assert found[0].ppid() == ours.pid
