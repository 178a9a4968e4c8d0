"""Gather the course's pages, recordings and scripts in one folder, and have Sphinx set them."""

import multiprocessing
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import urlsplit

import nbformat

from nmcourse.lab.live import read_lesson
from nmcourse.site import pages
from nmcourse.site.rehearsal import rehearse
from nmlib.errors import InputError
from nmlib.widgets.explorer.canvas import Canvas

# What is published, by name, so that solutions, marks or submissions kept beside it never are.
PUBLIC = ["start.py", "pyproject.toml", "constraints.txt", "environment.yml", "README.md"]
PUBLIC += ["LICENSE", "nmlib", "nmcourse", "notebooks", "exercises", "docs"]
LITTER = shutil.ignore_patterns(".*", "__pycache__")
# The parts of MathJax that source/conf.py asks for, and those that they load when need be.
MATHJAX = ["startup.js", "core.js", "input/tex.js", "input/tex", "output/chtml.js", "output/chtml"]
MATHJAX += ["a11y/assistive-mml.js"]
SIGN = Path("_static", "explorer.js")  # by which an earlier site is known


def build(course: Path, out: Path, address: str | None = None, live: str = "*") -> None:
    """Write the site to `out`. Only lessons whose names match `live` are run for their widgets."""
    if not (course / "start.py").is_file():
        raise InputError("The site is built from the course's own folder, which has start.py.")
    if out.exists() and any(out.iterdir()) and not (out / SIGN).is_file():
        raise InputError(f"{out} holds something other than the site. Choose another --out.")
    if address and (urlsplit(address).scheme not in ("http", "https") or " " in address):
        raise InputError(f"--address must begin with https:// and have no spaces, not {address!r}.")
    with tempfile.TemporaryDirectory() as scratch:
        source, site = Path(scratch, "source"), Path(scratch, "site")
        _copy(course, PUBLIC, source)
        write_archive(course, site / pages.ARCHIVE)
        _write_pages(source, site, address, live)
        _write_scripts(source)
        sphinx = [sys.executable, "-m", "sphinx", "--quiet", "--doctree-dir", f"{scratch}/trees"]
        print("Setting the pages ...", flush=True)
        if subprocess.call([*sphinx, str(source), str(site)]):
            raise InputError("Sphinx could not build the site; its reason is above.")
        if out.exists():
            shutil.rmtree(out)
        shutil.move(site, out)


def write_archive(course: Path, target: Path) -> None:
    """Write the zip file that a reader installs from, with pip or with start.py."""
    with tempfile.TemporaryDirectory() as scratch:
        _copy(course, PUBLIC, Path(scratch, "nmlib"))
        shutil.make_archive(str(target.with_suffix("")), "zip", scratch, "nmlib")


def _copy(folder: Path, names: list[str], target: Path) -> None:
    for name in names:
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        if (folder / name).is_dir():
            shutil.copytree(folder / name, target / name, ignore=LITTER, dirs_exist_ok=True)
        else:
            shutil.copyfile(folder / name, target / name)


def _write_pages(source: Path, site: Path, address: str | None, live: str) -> None:
    """Give the site each notebook to download, and put its page's form in its place."""
    lessons = sorted(source.glob(f"notebooks/{live}.ipynb"))
    spawn = multiprocessing.get_context("spawn")  # each lesson has a Python of its own
    with ProcessPoolExecutor(mp_context=spawn, max_tasks_per_child=1) as pool:
        found = pool.map(rehearse, lessons, [site / "runs"] * len(lessons))
        shown = dict(zip(lessons, found, strict=True))
    for path in [*source.glob("notebooks/*.ipynb"), *source.glob("exercises/*.ipynb")]:
        notebook = read_lesson(path)
        if address:
            pages.install_from(notebook, address)
        (site / path.parent.name).mkdir(exist_ok=True)
        nbformat.write(notebook, site / path.relative_to(source))
        nbformat.write(pages.for_the_web(notebook, path.name, shown.get(path, [])), path)


def _write_scripts(source: Path) -> None:
    _copy(Path(__file__).parent / "source", ["conf.py", "index.md", "_static"], source)
    static = source / "_static"
    # A page that is opened from a folder may not load modules, so the export becomes a value.
    script = Canvas._esm.replace("export default", "return")
    (static / "canvas.js").write_text(
        f'const nmCanvas = (() => {{\n"use strict";\n{script}\n}})();\n', encoding="utf-8"
    )
    (static / "canvas.css").write_text(Canvas._css, encoding="utf-8")
    package = find_spec("sphinx-mathjax-offline")
    if package is None or package.origin is None:
        raise InputError("The site's tools are missing. `python start.py site` installs them.")
    _copy(Path(package.origin).parent / "static" / "mathjax", MATHJAX, static / "mathjax")
