"""The command and the environment that a student's process is started with."""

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
# Python cannot start without these on Windows, or in a conda or module environment.
KEPT_VARIABLES = ("SYSTEMROOT", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH")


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
    """Start this Python, with this nmlib, on a call of a function in `inside.main`."""
    code = (
        "import sys; sys.path[:0] = [p for p in sys.argv[1:] if p not in sys.path]; "
        f"from nmcourse.grading.running.inside import main; main.{call}"
    )
    return [sys.executable, "-P", "-c", code, str(PACKAGES[0].parent), *map(str, _libraries())]


def _libraries() -> list[Path]:
    """The folders of installed packages. A checkout on the import path is not one of them."""
    folders = [*site.getsitepackages(), site.getusersitepackages()]
    for name in ("numpy", "IPython", "sympy", "matplotlib"):
        if (spec := importlib.util.find_spec(name)) and spec.origin:
            folders.append(str(Path(spec.origin).parents[1]))
    return [Path(entry) for entry in sys.path if entry in folders and os.path.isdir(entry)]


def why_no_sandbox() -> str:
    """The reason that bubblewrap cannot even be tried, or nothing."""
    if sys.platform != "linux":
        return "bubblewrap runs only on Linux"
    return "" if shutil.which("bwrap") else "bubblewrap (bwrap) is not installed"


def sandbox_command(homework: str, limits: Limits, private: Iterable[Path]) -> list[str]:
    """A bubblewrap command that shows the system, Python and nmlib, all read-only, and no more.

    `private` paths, and the solutions, are covered up if they lie inside what is shown.
    """
    shown = [Path(path) for path in SYSTEM + SETTINGS]
    for prefix in dict.fromkeys((sys.base_prefix, sys.prefix)):
        # Only these parts: an environment may have been made in a home folder or a checkout.
        shown += [Path(prefix, part) for part in ("bin", "lib", "lib64", "pyvenv.cfg")]
    shown += [*_libraries(), *PACKAGES, *_links_to(Path(sys.executable))]
    mounts: list[Path] = []
    for path in sorted(set(shown)):
        if path.exists() and not any(path.is_relative_to(mount) for mount in mounts):
            mounts.append(path)

    command = [shutil.which("bwrap") or "bwrap", "--unshare-all", "--cap-drop", "ALL"]
    command += ["--die-with-parent", "--new-session", "--as-pid-1", "--proc", "/proc"]
    command += ["--dev", "/dev", "--remount-ro", "/dev"]
    command += [*_tmpfs_size(limits), "--tmpfs", "/tmp", "--chdir", "/tmp"]
    for mount in mounts:
        command += ["--ro-bind", str(mount), str(mount)]
    command += [*_covers(mounts, private), "--remount-ro", "/"]
    return command + python_command(f"forking({homework!r})")


def _links_to(program: Path) -> list[Path]:
    """Every step of a chain of links, such as .venv/bin/python to the real Python."""
    chain = [program]
    while chain[-1].is_symlink() and len(chain) < 10:
        chain.append(Path(os.path.normpath(chain[-1].parent / chain[-1].readlink())))
    return chain


def _tmpfs_size(limits: Limits) -> list[str]:
    """Bubblewrap before 0.7 has no --size. There the limit holds for each file by itself."""
    usage = subprocess.run(["bwrap", "--help"], capture_output=True, text=True, check=False)
    return ["--size", str(limits.files * MB)] if "--size" in usage.stdout else []


def _covers(mounts: list[Path], private: Iterable[Path]) -> list[str]:
    # A checkout's environment may also hold an installed copy, with solutions of its own.
    copies = [folder / "nmcourse/lab/material/solutions" for folder in _libraries()]
    secret = [*private, course_folder("solutions"), *copies, Path.home()]
    if not any(map(Path.cwd().is_relative_to, PACKAGES)):
        secret.append(Path.cwd())
    needed = [*mounts, *_libraries(), *PACKAGES, Path(sys.base_prefix), Path(sys.executable)]
    arguments: list[str] = []
    covered: list[Path] = []
    for path in sorted({path.resolve() for path in secret if path.exists()}):
        if any(need.resolve().is_relative_to(path) for need in needed):
            continue  # of a folder that holds Python, only the mounted parts show
        if any(path.is_relative_to(done) for done in covered):
            continue
        covered.append(path)
        for mount in mounts:
            if path.is_relative_to(mount.resolve()):
                place = str(mount / path.relative_to(mount.resolve()))
                empty_folder = ["--tmpfs", place, "--remount-ro", place]
                arguments += empty_folder if path.is_dir() else ["--ro-bind", os.devnull, place]
    return arguments
