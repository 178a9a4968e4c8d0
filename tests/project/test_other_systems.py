"""What can be learnt here of systems that are not here: their wheels, and Colab's packages."""

import json
import os
import shutil
import sys
from pathlib import Path

import nbformat
import pytest
from installer import ROOT, UV, run
from nbformat.v4 import new_code_cell, new_notebook

from nmcourse.lab.files import COLAB_LINE
from nmcourse.site.build import write_archive

pytestmark = pytest.mark.install

SYSTEMS = ["x86_64-manylinux_2_28", "x86_64-apple-darwin", "aarch64-apple-darwin"]
SYSTEMS += ["x86_64-pc-windows-msvc", "aarch64-pc-windows-msvc"]
# Jupyter needs PyYAML, and no release of it has a wheel for this pair.
NO_WHEEL = {("aarch64-pc-windows-msvc", "3.11"): ["--no-binary", "pyyaml"]}

# All of Colab's own package that nmlib and anywidget touch.
COLAB_OUTPUT = """
import types
_widgets, calls = types.SimpleNamespace(_installed_url=None), []
def enable_custom_widget_manager():
    calls.append(1)
"""
CELLS = [
    "import google.colab.output",
    COLAB_LINE.split("`")[1],
    "import nmlib as nm",
    "explorer = nm.explore(nm.nelder_mead, '|x1 x2| + x2^2', (1, 2), eps=1e-4)",
    "google.colab.output.calls.clear()\nexplorer",
    "explorer.sliders['eps'].set_state({'value': 2e-4})\n"
    "print(explorer.run.options['eps'], google.colab.output.calls)",
    "nm.nelder_mead(lambda x: x[5], (1, 2))",
]


@pytest.mark.parametrize("python", ["3.11", "3.12", "3.13", "3.14"])
@pytest.mark.parametrize("system", SYSTEMS)
def test_every_pin_has_a_wheel(system, python):
    resolved = run(
        *(*UV, "pip", "compile", "pyproject.toml", "--all-extras", "--python", sys.executable),
        *("--constraint", "constraints.txt", "--python-platform", system),
        *("--python-version", python, "--only-binary", ":all:"),
        *NO_WHEEL.get((system, python), []),
    )
    pins = {line.split()[0] for line in (ROOT / "constraints.txt").read_text().splitlines()}
    chosen = {line for line in resolved.splitlines() if line[0].isalpha()}
    assert len(chosen) > 100
    assert chosen <= pins


@pytest.mark.skipif(sys.platform != "linux", reason="Colab is Linux")
def test_the_line_for_colab_upgrades_nothing_and_the_library_works_there(tmp_path):
    python = tmp_path / "colab" / "bin" / "python"
    versions = Path(__file__).with_name("colab-versions.txt")
    run(*UV, "venv", "--python", os.environ.get("NMLIB_COLAB", sys.executable), python.parents[1])
    run(*UV, "pip", "install", "--python", python, "pip==24.1.2", "--requirement", versions)
    (packages,) = python.parents[1].glob("lib/*/site-packages")
    (packages / "google" / "colab").mkdir(parents=True)
    (packages / "google" / "colab" / "output.py").write_text(COLAB_OUTPUT)

    def installed():
        return {path.name for path in packages.glob("*.dist-info")}

    before = installed()
    write_archive(ROOT, tmp_path / "nmlib-main.zip")
    nbformat.write(new_notebook(cells=list(map(new_code_cell, CELLS))), tmp_path / "try.ipynb")
    execute = (python, "-m", "nbconvert", "--to=notebook", "--execute")
    jupyter = {"JUPYTER_DATA_DIR": str(tmp_path / "data"), "IPYTHONDIR": str(tmp_path / "ipython")}
    jupyter |= {"PATH": f"{python.parent}:{os.environ['PATH']}", "PIP_NO_COMPILE": "0"}
    done = run(*execute, "--allow-errors", "--stdout", "try.ipynb", cwd=tmp_path, **jupyter)
    *_, imported, made, shown, moved, failed = (c["outputs"] for c in json.loads(done)["cells"])

    assert "ipywidgets-7.7.1.dist-info" in before < installed()
    assert imported == made == []
    (explorer,) = shown
    assert {"application/vnd.jupyter.widget-view+json", "image/png"} <= set(explorer["data"])
    assert "".join(moved[0]["text"]) == "0.0002 [1]\n"
    assert failed[0]["ename"] == "IndexError"
    assert "while f was evaluated at" in failed[0]["traceback"][-1]

    if "NMLIB_COLAB" in os.environ:  # the long form: the whole course runs without an error
        for name in ("notebooks", "solutions"):
            for path in shutil.copytree(ROOT / name, tmp_path / name).glob("*.ipynb"):
                run(*execute, "--inplace", path, cwd=tmp_path, **jupyter)
