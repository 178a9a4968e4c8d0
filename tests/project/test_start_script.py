"""When start.py installs, skips and begins again. pip is replaced by a stand-in."""

import ast
import importlib.util
import os
import runpy
import shutil
import sys
import sysconfig
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


class Clone:
    """A copy of start.py whose environment is a folder of marker files."""

    def __init__(self, folder, monkeypatch):
        self.folder, self.outcome = folder, True
        folder.mkdir(exist_ok=True)
        for name in ("start.py", "pyproject.toml", "constraints.txt"):
            shutil.copy(ROOT / name, folder)
        spec = importlib.util.spec_from_file_location("cloned_start", folder / "start.py")
        self.script = script = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(script)
        script.create, script.pip_install = self.create, self.pip_install
        script.add_pip = lambda: (script.VENV / "pip").mkdir()
        script.has = lambda *names: all((script.VENV / name).exists() for name in ("", *names))
        script.hand_over = lambda arguments: setattr(self, "handed", arguments)
        monkeypatch.setattr(script, "NEWEST_TESTED", sys.version_info[:2])

    def create(self):
        self.steps.append("create")
        shutil.rmtree(self.script.VENV, ignore_errors=True)
        self.script.VENV.mkdir()

    def pip_install(self, *arguments):
        self.steps.append(arguments[-1] if "constraints.txt" in arguments else "unpinned")
        self.script.LOG.write_text("" if self.outcome else "ERROR: no route to host")
        if self.outcome:
            for name in ("nmlib", "jupyterlab"):
                (self.script.VENV / name).touch()
        if self.outcome == "interrupt":
            raise KeyboardInterrupt
        return self.outcome

    def run(self, *arguments, outcome=True):
        self.steps, self.outcome = [], outcome
        self.script.main(list(arguments))
        return self.steps


@pytest.fixture
def clone(tmp_path, monkeypatch):
    return Clone(tmp_path / "curso de otimização", monkeypatch)


def test_installs_once_and_passes_arguments_on(clone):
    assert clone.run() == ["create", "."]
    assert clone.run("--no-browser") == []
    assert clone.handed == ["nmlib", "lab", "--no-browser"]


def test_test_tools_are_added_when_needed_and_then_stay(clone):
    clone.run()
    assert clone.run("test", "-k", "explorer") == [".[dev,site,test]"]
    assert clone.handed[:2] == ["pytest", "--nbval"]
    assert clone.handed[-2:] == ["-k", "explorer"]
    assert clone.run() == clone.run("test") == []


@pytest.mark.parametrize("name", ["pyproject.toml", "constraints.txt"])
def test_a_changed_file_updates_the_environment_in_place(clone, name):
    clone.run()
    (clone.folder / name).write_text("# changed")
    assert clone.run() == ["."]


def test_an_interrupted_install_begins_again(clone):
    with pytest.raises(SystemExit, match="same command again"):
        clone.run(outcome="interrupt")
    assert clone.run() == ["create", "."]


def test_a_failed_install_says_why_and_is_tried_again(clone):
    with pytest.raises(SystemExit, match="no route to host"):
        clone.run(outcome=False)
    assert clone.run() == ["create", "."]


def test_failing_to_add_the_test_tools_leaves_the_course_working(clone):
    clone.run()
    with pytest.raises(SystemExit):
        clone.run("test", outcome=False)
    assert clone.run() == []


def test_damage_is_repaired(clone):
    clone.run()
    (clone.script.VENV / "jupyterlab").unlink()
    assert clone.run() == ["."]
    clone.script.STAMP.write_text('{"roo')
    assert clone.run() == ["create", "."]
    (clone.script.VENV / "pip").rmdir()
    assert clone.run() == []
    assert clone.script.has("pip")


def test_a_moved_folder_gets_a_new_environment(clone, tmp_path, monkeypatch):
    clone.run()
    moved = Clone(clone.folder.rename(tmp_path / "moved"), monkeypatch)
    assert moved.run() == ["create", "."]


def test_an_environment_that_the_user_made_is_kept(clone):
    clone.script.VENV.mkdir()  # as uv makes it, with no pip
    assert clone.run() == ["."]
    assert clone.script.has("pip")


def test_the_sites_tools_are_added_when_needed(clone):
    clone.run()
    assert clone.run("site", "--out", "public") == [".[site]"]
    assert clone.handed == ["nmcourse.site", "--out", "public"]
    assert clone.run("test") == [".[dev,site,test]"]
    assert clone.run("site") == []


@pytest.mark.parametrize(
    ("system", "log", "advice"),
    [
        ("win-amd64", "HINT: this system does not have Windows Long Path support", "Move this"),
        ("win32", "ERROR: metadata-generation-failed", "64-bit"),
        ("win-amd64", "ERROR: no route to host", "network"),
    ],
)
def test_a_failed_install_on_windows_gets_the_advice_that_fits(
    clone, monkeypatch, system, log, advice
):
    clone.run()
    clone.script.LOG.write_text(log)
    monkeypatch.setattr("sysconfig.get_platform", lambda: system)
    assert advice in clone.script.advice()


def test_a_real_environment_has_pip_and_finds_the_course_without_its_path_file(clone, monkeypatch):
    script = runpy.run_path(str(clone.folder / "start.py"))
    script["create"]()
    script["add_pip"]()
    assert shutil.which("pip", path=script["PYTHON"].parent)

    (packages,) = script["VENV"].glob(script["SITE_PACKAGES"])
    (packages / "_nmlib.pth").touch()  # it adds nothing, like one that macOS has hidden
    (clone.folder / "only_in_the_course.py").touch()
    assert not script["has"]("only_in_the_course")
    with monkeypatch.context() as mac:
        mac.setattr(sys, "platform", "darwin")
        script["point_to_course"]()
    # Debian's Python, like Homebrew's, has a sitecustomize.py of its own that comes first.
    shadowed = Path(sysconfig.get_path("stdlib"), "sitecustomize.py").exists()
    assert script["has"]("only_in_the_course") or shadowed


@pytest.mark.skipif(os.name == "nt", reason="Windows has no exec")
def test_on_a_mac_whatever_is_started_is_told_where_the_course_is(clone, monkeypatch):
    script = runpy.run_path(str(clone.folder / "start.py"))
    monkeypatch.chdir(clone.folder)
    monkeypatch.setenv("PYTHONPATH", "/mine")
    monkeypatch.setattr(sys, "platform", "darwin")
    monkeypatch.setattr(os, "execv", lambda *_: sys.exit(os.environ["PYTHONPATH"]))
    with pytest.raises(SystemExit) as stopped:
        script["hand_over"](["nmlib", "lab"])
    assert stopped.value.code == f"{clone.folder.resolve()}:/mine"


def test_only_a_newer_python_may_leave_the_pins(clone):
    clone.script.NEWEST_TESTED = (3, 0)
    with pytest.raises(SystemExit):
        clone.run(outcome=False)
    assert clone.steps == ["create", ".", "unpinned"]


def test_needs_only_the_standard_library_and_can_tell_an_old_python_so():
    tree = ast.parse((ROOT / "start.py").read_bytes(), feature_version=(3, 7))
    nodes = list(ast.walk(tree))
    imported = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    imported |= {node.names[0].name for node in nodes if isinstance(node, ast.Import)}
    assert imported <= sys.stdlib_module_names
