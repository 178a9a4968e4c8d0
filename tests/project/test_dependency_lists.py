"""pyproject.toml, environment.yml and constraints.txt agree."""

import tomllib
from pathlib import Path

import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def ranges(lines):
    return {canonicalize_name(r.name): r.specifier for r in map(Requirement, lines)}


def test_the_conda_environment_has_the_same_packages_and_the_project():
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_bytes())["dependencies"]
    python = f"python{PROJECT['requires-python']}"
    assert ranges(conda) == ranges([python, "pip", *PROJECT["dependencies"]])
    assert {"jupyterlab", "numpy", "matplotlib", "ipywidgets", "nbval"} <= set(ranges(conda))
    assert pip == {"pip": ["--editable ."]}


def test_every_dependency_is_pinned_within_its_range():
    text = (ROOT / "constraints.txt").read_text(encoding="utf-8")
    assert "://" not in text
    pins = ranges(line for line in text.splitlines() if not line.startswith("#"))
    extras = [line for lines in PROJECT["optional-dependencies"].values() for line in lines]
    for name, allowed in ranges(PROJECT["dependencies"] + extras).items():
        (pin,) = pins[name]
        assert pin.operator == "=="
        assert pin.version in allowed, name
