"""What a student's process is started with, and which files it is shown."""

import importlib.util
import os
import shutil
import site
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

import nmcourse
import nmlib
from nmcourse.grading.running.limits import MB, Limits
from nmcourse.lab.files import course_folder

PACKAGES = [Path(str(package.__file__)).resolve().parent for package in (nmlib, nmcourse)]
SYSTEM = ("/usr", "/bin", "/lib", "/lib32", "/lib64", "/nix/store")
SETTINGS = ("/etc/ld.so.cache", "/etc/alternatives", "/etc/localtime")
# Python or its libraries need these on Windows, or in a conda or module environment.
KEPT_VARIABLES = (
    *("SYSTEMROOT", "WINDIR", "PROCESSOR_ARCHITECTURE"),
    *("LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH"),
)


def environment(home: str) -> dict[str, str]:
    """A student's environment variables. The teacher's, which may hold passwords, are left out."""
    homes = ("HOME", "USERPROFILE", "TMPDIR", "TEMP", "TMP", "IPYTHONDIR", "MPLCONFIGDIR")
    threads = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
    return {
        **{name: os.environ[name] for name in KEPT_VARIABLES if name in os.environ},
        **dict.fromkeys(homes, home),
        **dict.fromkeys(threads, "1"),
        "PATH": os.environ.get("PATH", "") if sys.platform == "win32" else os.defpath,
        "MPLBACKEND": "agg",
        "MPL_IGNORE_SYSTEM_FONTS": "1",  # listing them would use up a cell's time
        "PYTHONHASHSEED": "0",
        "PYTHONUTF8": "1",
    }


def python_command(call: str) -> list[str]:
    """Start this Python, with this nmlib, on a call of a function in `inside.main`.

    Loading makes little garbage, so the collector is off until a session begins.
    """
    code = (
        "import gc, sys; sys.path[:0] = [p for p in sys.argv[1:] if p not in sys.path]; "
        f"gc.disable(); from nmcourse.grading.running.inside import main; main.{call}"
    )
    return [sys.executable, "-P", "-c", code, str(PACKAGES[0].parent), *map(str, _libraries())]


def _libraries() -> list[Path]:
    """The folders of installed packages. A checkout on the import path is not one of them."""
    folders = [*site.getsitepackages(), site.getusersitepackages()]
    for name in ("numpy", "IPython", "sympy", "matplotlib"):
        if (spec := importlib.util.find_spec(name)) and spec.origin:
            folders.append(str(Path(spec.origin).parents[1]))
    return [Path(entry) for entry in sys.path if entry in folders and os.path.isdir(entry)]


def _shown() -> list[Path]:
    """The system's programs, Python and its packages. None lies inside another."""
    paths = [Path(path) for path in SYSTEM + SETTINGS]
    for prefix in (sys.base_prefix, sys.prefix):
        # Only these parts: an environment may have been made in a home folder or a checkout.
        paths += [Path(prefix, part) for part in ("bin", "lib", "lib64", "pyvenv.cfg")]
    links = [Path(sys.executable)]  # every step from .venv/bin/python to the real Python
    while links[-1].is_symlink() and len(links) < 10:
        links.append(Path(os.path.normpath(links[-1].parent / links[-1].readlink())))
    return _outermost([*paths, *_libraries(), *PACKAGES, *links])


def _hidden(private: Iterable[Path]) -> list[Path]:
    """What must not show, even if it lies inside what is shown."""
    # A checkout's environment may also hold an installed copy, with solutions of its own.
    copies = [folder / "nmcourse/lab/material/solutions" for folder in _libraries()]
    secret = [*private, course_folder("solutions"), *copies, Path.home()]
    if not any(map(Path.cwd().is_relative_to, PACKAGES)):
        secret.append(Path.cwd())
    needed = [path.resolve() for path in (*_shown(), *_libraries(), *PACKAGES)]
    needed += [Path(sys.base_prefix).resolve(), Path(sys.executable).resolve()]
    # Of a folder that holds Python, only the parts that are shown can be seen.
    return _outermost(
        path
        for path in map(Path.resolve, secret)
        if not any(need.is_relative_to(path) for need in needed)
    )


def _outermost(paths: Iterable[Path]) -> list[Path]:
    kept: list[Path] = []
    for path in sorted(set(paths)):
        if path.exists() and not any(map(path.is_relative_to, kept)):
            kept.append(path)
    return kept


def bubblewrap(limits: Limits, private: Iterable[Path]) -> list[str]:
    """A command that runs what follows it with nothing else to see, and only /tmp to write."""
    program = shutil.which("bwrap")
    if not program:
        raise OSError("is not installed")
    command = [program, "--unshare-all", "--cap-drop", "ALL"]
    command += ["--die-with-parent", "--new-session", "--as-pid-1", "--proc", "/proc"]
    command += ["--dev", "/dev", "--remount-ro", "/dev"]
    # Bubblewrap before 0.7 has no --size. There the limit holds for each file by itself.
    if b"--size" in subprocess.run([program, "--help"], capture_output=True, check=False).stdout:
        command += ["--size", str(limits.files * MB)]
    command += ["--tmpfs", "/tmp", "--chdir", "/tmp"]
    hidden = _hidden(private)
    for mount in _shown():
        command += ["--ro-bind", str(mount), str(mount)]
        for path in hidden:
            if path.is_relative_to(mount.resolve()):
                place = str(mount / path.relative_to(mount.resolve()))
                empty_folder = ["--tmpfs", place, "--remount-ro", place]
                command += empty_folder if path.is_dir() else ["--ro-bind", os.devnull, place]
    return [*command, "--remount-ro", "/"]


def landlock_access(private: Iterable[Path]) -> dict[str, list[str]]:
    """The paths to read, and the folders that may only be listed.

    Landlock can only allow, so a folder that holds something hidden is allowed piece by piece.
    """
    hidden, paths = _hidden(private), _outermost(map(Path.resolve, _shown()))
    access: dict[str, list[str]] = {"read": [], "listed": []}
    for path in paths:
        if path in hidden or path.is_symlink():
            continue
        if any(secret.is_relative_to(path) for secret in hidden):
            access["listed"].append(str(path))
            paths += path.iterdir()
        else:
            access["read"].append(str(path))
    return access
