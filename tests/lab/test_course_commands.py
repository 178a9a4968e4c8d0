"""`nmlib init`, `nmlib lab` and `nmlib live`, on a small stand-in for the course."""

from pathlib import Path

import nbformat
import pytest
from click.testing import CliRunner
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

import nmlib
from nmcourse.cli import main
from nmcourse.lab import lab, layout, live
from nmcourse.lab.files import course_folder

LESSON = "notebooks/02_nelder_mead.ipynb"
SHIPPED = ["exercises/hw01.ipynb", "notebooks/00_start_here.ipynb", LESSON]


def code(source, *tags):
    outputs = [new_output("stream", text="0.5\n")]
    return new_code_cell(source, metadata={"tags": list(tags)}, outputs=outputs, execution_count=1)


@pytest.fixture(autouse=True)
def course(tmp_path, monkeypatch):
    cells = [
        new_markdown_cell(
            "[Next](03_hand.ipynb#Start), [web](https://example.org/a.html), g[0](x)"
        ),
        code("# Reflect W,\n# and call it r.\nr = 2 * c - W  # the mirror\n# done", "type-along"),
        code("# Not typed\nprint(r)"),
        code("draw()", "output-only"),
        code("nm.explore(f)", "output-only"),
    ]
    source = tmp_path / "source"
    for name in [*SHIPPED, "solutions/hw01.ipynb", "notebooks/.ipynb_checkpoints/old.ipynb"]:
        (source / name).parent.mkdir(parents=True, exist_ok=True)
        nbformat.write(new_notebook(cells=cells), source / name)
    for module in (layout, live):
        monkeypatch.setattr(module, "course_folder", lambda name: source / name)
    (tmp_path / "aulas de otimização").mkdir()
    monkeypatch.chdir(tmp_path / "aulas de otimização")
    return source


@pytest.fixture
def launched(monkeypatch):
    calls = []
    monkeypatch.setattr(lab, "run", lambda folder, options: calls.append((folder, options)))
    return calls


def nmlib_says(*arguments, status=0):
    result = CliRunner().invoke(main, arguments, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.output


def files(folder="."):
    return sorted(p.relative_to(folder).as_posix() for p in Path(folder).rglob("*") if p.is_file())


def test_help_and_version():
    assert nmlib_says("--version") == f"nmlib {nmlib.__version__}\n"
    for command in ("init", "lab", "live", "release", "grade", "gradebook"):
        assert f"\n  {command} " in nmlib_says("-h")
        assert "Usage:" in nmlib_says(command, "--help")


def test_course_folder():
    assert course_folder("notebooks") == Path(__file__).resolve().parents[2] / "notebooks"
    with pytest.raises(ValueError, match="notebooks, exercises, solutions"):
        course_folder("docs")


def test_init_leaves_out_the_solutions_unless_asked():
    nmlib_says("init", "new/course")
    assert files("new/course") == SHIPPED
    assert "1 written, 3 already there" in nmlib_says("init", "new/course", "--solutions")
    assert files("new/course") == [*SHIPPED, "solutions/hw01.ipynb"]


def test_init_keeps_a_changed_file_and_restores_a_missing_one(course):
    nmlib_says("init", ".")
    Path("exercises/hw01.ipynb").write_text("my work")
    Path(LESSON).unlink()
    assert f"Kept your {Path('exercises/hw01.ipynb')}" in nmlib_says("init", ".")
    assert Path("exercises/hw01.ipynb").read_text() == "my work"
    assert Path(LESSON).read_bytes() == (course / LESSON).read_bytes()


def test_init_names_a_file_that_is_in_the_way():
    Path("notebooks").write_text("mine")
    assert "notebooks" in nmlib_says("init", ".", status=1)
    assert Path("notebooks").read_text() == "mine"


@pytest.mark.parametrize(
    ("arguments", "folder", "options"),
    [
        ([], ".", []),
        (["my course", "--no-browser"], "my course", ["--no-browser"]),
        (["--no-browser", "my course"], "my course", ["--no-browser"]),
        (["--port", "9000"], ".", ["--port", "9000"]),
        (["--port=9000", "a", "-y"], "a", ["--port=9000", "-y"]),
    ],
)
def test_lab_lays_out_the_course_and_passes_options_on(launched, arguments, folder, options):
    nmlib_says("lab", *arguments)
    assert launched == [(Path(folder), options)]
    assert files(folder) == SHIPPED


def test_lab_from_among_the_notebooks_makes_no_second_course(launched, monkeypatch):
    nmlib_says("init", ".")
    monkeypatch.chdir("notebooks")
    nmlib_says("lab")
    assert launched == [(Path(".."), [])]
    assert files("..") == SHIPPED


def test_lab_refuses_a_name_whose_quotes_were_forgotten(launched):
    assert "quotes" in nmlib_says("lab", "my", "course", status=2)
    assert not launched
    assert not files()


@pytest.mark.parametrize("name", ["02", "2", "02_nelder_mead", LESSON])
def test_live_keeps_only_the_prompts(name):
    nmlib_says("live", name)
    copy = nbformat.read("live/02_nelder_mead.ipynb", as_version=4)
    nbformat.validate(copy)
    text, typed, plain, illustration, explorer = copy.cells
    assert typed.source == "# Reflect W,\n# and call it r.\n"
    assert plain.source == "# Not typed\nprint(r)"
    assert typed.outputs == plain.outputs == explorer.outputs == []
    assert illustration.outputs
    assert text.source == (
        "[Next](../notebooks/03_hand.ipynb#Start), [web](https://example.org/a.html), g[0](x)"
    )


def test_live_never_overwrites_what_was_typed():
    nmlib_says("live", "02")
    assert "already" in nmlib_says("live", "02")
    Path("live/02_nelder_mead.ipynb").write_text("typed in class")
    assert "--out" in nmlib_says("live", "02", status=1)
    assert Path("live/02_nelder_mead.ipynb").read_text() == "typed in class"
    nmlib_says("live", "02", "--out", "tuesday.ipynb")
    assert "tuesday.ipynb" in files()


def test_live_reads_the_lecturers_own_lesson_however_it_was_saved():
    nmlib_says("init", ".")
    text = Path(LESSON).read_text(encoding="utf-8").replace("Reflect", "Reflexão de")
    Path(LESSON).write_text(text, encoding="utf-8-sig", newline="\r\n")
    nmlib_says("live", "02")
    assert "# Reflexão de W" in Path("live/02_nelder_mead.ipynb").read_text(encoding="utf-8")
    Path(LESSON).write_text(text[:100], encoding="utf-8")
    assert "cannot be read as a notebook" in nmlib_says("live", "02", status=1)


@pytest.mark.parametrize("name", ["99", "00", "simplex", ""])
def test_live_lists_the_lessons_when_it_finds_none(name):
    assert "one of: 02_nelder_mead." in nmlib_says("live", name, status=1)
