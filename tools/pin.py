"""Write constraints.txt: one version of every package, for all systems and supported Pythons.

Versions already there stay. Arguments go to `uv pip compile`, for example `--upgrade`.
"""

import subprocess
import sys
from pathlib import Path

COMPILE = (
    "uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 "
    "--fork-strategy fewest --no-annotate --quiet --output-file constraints.txt"
)

if __name__ == "__main__":
    header = ["--custom-compile-command", "python tools/pin.py"]
    command = [sys.executable, "-m", *COMPILE.split(), *header, *sys.argv[1:]]
    sys.exit(subprocess.call(command, cwd=Path(__file__).parents[1]))
