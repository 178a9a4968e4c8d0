"""The wheel, and `pip install git+file://…`, each in a clean environment outside the checkout."""

import csv
import json
import os
import shutil
import sys
import urllib.request
import zipfile
from pathlib import Path

import pytest
from installer import ROOT, UV, run

import nmlib
from harness import Server

pytestmark = pytest.mark.install

COURSE = ("notebooks", "exercises", "solutions")


def shipped(*folders):
    """The checkout's files in these folders, without caches and checkpoints."""
    paths = (path.relative_to(ROOT) for name in folders for path in (ROOT / name).rglob("*.*"))
    litter = {"__pycache__", ".ipynb_checkpoints", ".DS_Store"}
    return {path.as_posix() for path in paths if not litter & set(path.parts)}


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A copy of what the build reads, with the litter that using the course leaves."""
    folder = tmp_path_factory.mktemp("source")
    for name in [
        *shipped("nmlib", "nmcourse", *COURSE),
        "pyproject.toml",
        "README.md",
        "LICENSE",
        ".gitignore",
    ]:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, folder / name)
    shutil.copytree(folder / "notebooks", folder / "notebooks" / ".ipynb_checkpoints")
    return folder


@pytest.fixture(scope="module")
def wheel(source, tmp_path_factory):
    out = tmp_path_factory.mktemp("dist")
    run(
        *UV, "build", "--python", sys.executable, "--out-dir", out, cwd=source
    )  # by way of an sdist
    return next(out.glob("*.whl"))


@pytest.fixture(scope="module", params=["wheel", "git"])
def python(request, source, tmp_path_factory):
    """The Python of a new environment that has nmlib and its dependencies, and nothing else."""
    folder = tmp_path_factory.mktemp("installed") / "ambiente de otimização"
    run(*UV, "venv", "--python", sys.executable, folder, cwd=source)
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    install = (*UV, "pip", "install", "--python", python, "--constraint", "constraints.txt")
    if request.param == "wheel":
        run(*install, request.getfixturevalue("wheel"), cwd=ROOT)
        return python
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    author = ("-c", "user.name=Student One", "-c", "user.email=one@example.org")
    for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Course"]):
        run("git", *author, *step, cwd=source)
    run(*install, "--requirement", "pyproject.toml", cwd=ROOT)  # quicker than pip for these
    pip = (sys.executable, "-m", "pip", "--python", python)
    run(*pip, "install", f"git+{source.as_uri()}", cwd=folder)
    return python


def test_the_wheel_holds_the_package_and_the_course_and_no_litter(wheel):
    names = {name for name in zipfile.ZipFile(wheel).namelist() if ".dist-info/" not in name}
    course = {f"nmcourse/lab/material/{name}" for name in shipped(*COURSE)}
    assert names == shipped("nmlib", "nmcourse") | course


@pytest.mark.parametrize("python", ["wheel"], indirect=True)
def test_a_type_checker_sees_the_installed_names_and_options(python, tmp_path):
    (tmp_path / "mine.py").write_text(
        "from typing import assert_type\n"
        "import nmlib as nm\n"
        "run = nm.powell('x1^2', [1], rules='basic', eps=0.1)\n"
        "assert_type(run.nit, int)\n"
        "assert_type(nm.explain(run).latex, str)\n"
        "nm.powell('x1^2', [1], gamma=2)  # type: ignore[call-arg]\n"
        "nm.nelder_mead('x1^2', [1], gamma='2')  # type: ignore[arg-type]\n"
        "nm.nelder_maed  # type: ignore[attr-defined]\n"
    )
    mypy = ("-I", "-m", "mypy", "--warn-unused-ignores", "--python-executable", python)
    assert "Success" in run(sys.executable, *mypy, "mine.py", cwd=tmp_path)


def test_init_live_and_grade(python, tmp_path):
    folder = tmp_path / "turma de otimização"
    command = python.with_name("nmlib")
    assert run(command, "--version", cwd=tmp_path) == f"nmlib {nmlib.__version__}\n"
    assert "gradebook" in run(command, "--help", cwd=tmp_path)
    found = run(python, "-c", "import nmlib; print(nmlib.__file__)", cwd=tmp_path)
    assert Path(found.strip()).resolve().is_relative_to(python.parents[1].resolve())

    run(command, "init", folder, "--solutions", cwd=tmp_path)
    for name in shipped(*COURSE):
        assert (folder / name).read_bytes() == (ROOT / name).read_bytes()

    run(command, "live", "02", cwd=folder)
    assert (folder / "live" / "02_nelder_mead.ipynb").is_file()

    master = (folder / "solutions" / "hw03.ipynb").read_text(encoding="utf-8")
    work = master.replace(r"STUDENT_ID = \"practice\"", r"STUDENT_ID = \"a1001\"")
    (folder / "Aluna Exemplo.ipynb").write_text(work, encoding="utf-8")
    grade = ("grade", "hw03", "Aluna Exemplo.ipynb", "--out", "notas", "--term", "practice")
    run(command, *grade, "--cell-timeout=100", "--timeout=300", cwd=folder)
    with (folder / "notas" / "grades.csv").open(encoding="utf-8-sig", newline="") as file:
        (row,) = csv.DictReader(file)
    assert (row["student"].lower(), row["status"]) == ("a1001", "graded"), row["note"]
    assert float(row["score"]) == float(row["max_score"]) > 0


def test_lab_serves_the_course_on_its_own_kernel(python, tmp_path):
    server = Server(tmp_path, python=str(python))
    server.environment.pop("PYTHONPATH", None)
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def get(path):
        with direct.open(f"{server.url}{path}?token={server.token}", timeout=240) as reply:
            return reply.read().decode()

    with server:
        kernels = json.loads(get("api/kernelspecs"))["kernelspecs"]
        assert kernels["python3"]["spec"]["argv"][0] == str(python)
        assert json.loads(get("api/contents/notebooks/00_start_here.ipynb"))["content"]["cells"]
        assert ".jp-Deck" in get("custom/custom.css")
