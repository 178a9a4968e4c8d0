"""Set up the course in .venv and open it, with nothing but Python 3.11 or later.

    python start.py [OPTIONS]         open JupyterLab; OPTIONS go to it (--no-browser)
    python start.py test [OPTIONS]    run the tests; OPTIONS go to pytest (-k explorer)
    python start.py site [OPTIONS]    build the web edition in _site (--address URL)

The first run downloads the packages. Later runs start at once and need no network.
"""

from __future__ import annotations

import hashlib
import json
import os
import shutil
import signal
import subprocess
import sys
import sysconfig
import time
import venv
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
SITE_PACKAGES = "Lib/site-packages" if os.name == "nt" else "lib/*/site-packages"
STAMP = VENV / "nmlib-install.json"  # what was installed, or that an install is under way
LOG = VENV / "nmlib-install.log"
OLDEST, NEWEST_TESTED = (3, 11), (3, 13)

# A notebook's cells share a kernel, so each file stays with one worker.
PYTEST = ["pytest", "--nbval", "--nbval-current-env", "--nbval-cell-timeout=300"]
PYTEST += ["--numprocesses=logical", "--maxprocesses=4", "--dist=loadfile"]
# Each command's module, and the optional packages that it needs.
COMMANDS = {"test": (PYTEST, ["dev", "site", "test"]), "site": (["nmcourse.site"], ["site"])}


def fingerprint() -> str:
    """Return a hash of the files that decide what is installed."""
    content = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    return hashlib.sha256(content).hexdigest()


def read_stamp() -> dict[str, Any]:
    """Return what the last install left, which is nothing in a .venv that we did not make."""
    try:
        return dict(json.loads(STAMP.read_bytes()))
    except FileNotFoundError:
        return {}
    except (OSError, TypeError, ValueError):
        return {"unfinished": True}


def write_stamp(stamp: dict[str, Any]) -> None:
    STAMP.write_text(json.dumps(stamp), encoding="ascii")


def has(*packages: str) -> bool:
    """Say whether .venv has a Python that runs, is new enough and finds these packages."""
    probe = (
        "import sys, importlib.util as u; "
        f"sys.exit(sys.version_info < {OLDEST} or not all(map(u.find_spec, {packages})))"
    )
    try:
        return subprocess.run([PYTHON, "-I", "-c", probe], capture_output=True).returncode == 0
    except OSError:
        return False


def create() -> None:
    """Make an empty .venv, in place of any that is there."""
    if Path(sys.prefix).resolve() == VENV.resolve():
        sys.exit(".venv has to be made again. Run `deactivate`, then `python start.py`.")
    print("Making a private Python environment in .venv ...", flush=True)
    try:
        venv.create(VENV, clear=True, symlinks=os.name != "nt")
        write_stamp({"unfinished": True})
    except OSError as error:
        sys.exit(f"Could not make {VENV}: {error}")


def add_pip() -> None:
    """Give .venv pip, under that very name, or `!pip install` in a cell would find another."""
    command = [str(PYTHON), "-I", "-m", "ensurepip", "--default-pip"]
    if subprocess.run(command, capture_output=True).returncode:
        sys.exit("This Python has no pip. On Debian or Ubuntu: sudo apt install python3-venv")


def pip_install(*arguments: str) -> bool:
    """Run pip with its output in the log, show how it is getting on, and say if it worked."""
    command = [str(PYTHON), "-m", "pip", "install", "--disable-pip-version-check"]
    command += ["--prefer-binary", *arguments]
    terminal, began = sys.stdout.isatty(), time.monotonic()
    with LOG.open("wb") as log:
        pip = subprocess.Popen(command, cwd=ROOT, stdout=log, stderr=log)
        while True:
            try:
                pip.wait(timeout=1 if terminal else 10)
                break
            except subprocess.TimeoutExpired:
                width = shutil.get_terminal_size().columns - 1
                line = f"  {time.monotonic() - began:3.0f} s  {log_tail(1).strip()}"[:width]
                print(f"{line:{width}}\r" if terminal else f"{line}\n", end="", flush=True)
    if terminal:
        print()
    return pip.returncode == 0


def log_tail(lines: int) -> str:
    return "\n".join(LOG.read_text(encoding="ascii", errors="ignore").splitlines()[-lines:])


def install(extras: list[str]) -> bool:
    """Install the pinned packages, and this folder itself so that edits to it count at once."""
    print("Installing the packages. The first time, this takes a few minutes ...", flush=True)
    project = ["--editable", f".[{','.join(extras)}]" if extras else "."]
    worked = pip_install("--constraint", "constraints.txt", *project)
    if not worked and sys.version_info[:2] > NEWEST_TESTED:
        print("The tested versions did not install on this Python. Trying newer ones ...")
        worked = pip_install(*project)
    return worked


def point_to_course() -> None:
    """Have .venv find this folder where the path file of an editable install would fail."""
    line = f"import sys; sys.path.append({str(ROOT)!a})\n"
    for path in VENV.glob(f"{SITE_PACKAGES}/*nmlib*.pth"):
        # Before Python 3.13 it is read in the system's code page, which garbles accents.
        if os.name == "nt":
            path.write_text(line, encoding="ascii")
        # In iCloud it gets marked as hidden, and Python skips it. A module is read all the same.
        module = path.with_name("sitecustomize.py")
        if sys.platform == "darwin" and not module.exists():
            module.write_text(line, encoding="ascii")


def advice() -> str:
    """Return what is most likely to mend a failed install."""
    if "Long Path" in log_tail(12) or "WinError 206" in log_tail(12):
        return "Windows limits a path's length. Move this folder to, say, C:\\nmlib"
    system = sysconfig.get_platform()
    if system == "win32" or (system == "win-arm64" and sys.version_info < (3, 12)):
        return "Some packages are not made for this Python. Get a 64-bit Python 3.13, delete .venv"
    return "Check the network connection"


def set_up(extras: list[str]) -> None:
    """Bring .venv up to date, doing as little as possible."""
    before = read_stamp()
    # An interrupted pip can leave half a package that it later takes for a whole one, and an
    # environment does not survive a move. Either way, begin again.
    if before.get("unfinished") or before.get("root", str(ROOT)) != str(ROOT) or not has():
        create()
        before = {}
    if not has("pip"):
        add_pip()
    extras = sorted({*extras, *before.get("extras", [])})
    wanted = {"root": str(ROOT), "fingerprint": fingerprint(), "extras": extras}
    if before == wanted and has("jupyterlab"):
        return
    write_stamp({"unfinished": True})
    if not install(extras):
        if before and has("jupyterlab"):
            write_stamp(before)  # being offline must not cost an environment that works
        sys.exit(
            f"{log_tail(12)}\n\nThe install failed; pip's full report is in {LOG}.\n"
            f"{advice()}, then run the same command again."
        )
    point_to_course()
    write_stamp(wanted)
    print("Installed.", flush=True)


def hand_over(arguments: list[str]) -> None:
    """Become `python -m ARGUMENTS` in .venv, so that Ctrl+C and the exit status are its own."""
    command = [str(PYTHON), "-m", *arguments]
    os.chdir(ROOT)
    if sys.platform == "darwin":  # Homebrew's Python has a sitecustomize.py that hides ours
        folders = [str(ROOT), os.environ.get("PYTHONPATH")]
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, folders))
    if os.name != "nt":
        os.execv(PYTHON, command)
    signal.signal(signal.SIGINT, lambda *_: None)
    sys.exit(subprocess.call(command))


def main(arguments: list[str]) -> None:
    if arguments[:1] in (["-h"], ["--help"]):
        print(__doc__)
        return
    if sys.version_info[:2] < OLDEST:
        sys.exit(
            f"The course needs Python 3.11 or later, and this is {sys.version.split()[0]}. "
            "There is a newer one at python.org."
        )
    if arguments and arguments[0] in COMMANDS:
        module, extras = COMMANDS[arguments.pop(0)]
    else:
        module, extras = ["nmlib", "lab"], []
    try:
        set_up(extras)
    except KeyboardInterrupt:
        sys.exit("\nInterrupted. Run the same command again to finish setting up.")
    hand_over([*module, *arguments])


if __name__ == "__main__":
    main(sys.argv[1:])
