"""Run uv, pip or an installed command, cut off from this checkout's import path."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
UV = (sys.executable, "-m", "uv")


def run(*command, cwd=ROOT, **variables):
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONPATH"}
    environment |= {"PYTHONUTF8": "1"} | variables
    result = subprocess.run(
        command, cwd=cwd, env=environment, capture_output=True, encoding="utf-8", errors="replace"
    )
    if result.returncode and "Failed to fetch" in result.stderr:
        pytest.skip("the package index cannot be reached")
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout
