"""The manual's examples run, and its links lead somewhere."""

import re
import textwrap
from pathlib import Path

import pytest

import nmlib as nm

ROOT = Path(__file__).parents[2]
PAGES = {path.name: path for path in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))}
FENCE = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)


def text(name):
    return PAGES[name].read_text(encoding="utf-8")


def examples(name):
    """The `python` blocks. One marked `py` is an excerpt that cannot run alone."""
    return [
        textwrap.dedent(code) for _, kind, code in FENCE.findall(text(name)) if kind == "python"
    ]


def anchors(path):
    headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("name", [page for page in PAGES if examples(page)])
def test_examples_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    namespace = {}
    for code in examples(name):
        exec(compile(code, name, "exec"), namespace)


@pytest.mark.parametrize("name", PAGES)
def test_links_resolve(name):
    for link in re.findall(r"\]\(([^):]+)\)", FENCE.sub("", text(name))):
        file, _, anchor = link.partition("#")
        target = PAGES[name].parent / (file or name)
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_the_readme_lists_every_page():
    assert set(re.findall(r"\(docs/([\w-]+\.md)", text("README.md"))) == PAGES.keys() - {
        "README.md"
    }


def test_every_public_name_is_documented():
    manual = text("api.md") + text("methods.md") + text("homework.md")
    assert [name for name in nm.__all__ if not re.search(rf"(`|nm\.){name}\b", manual)] == []
