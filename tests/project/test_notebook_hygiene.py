"""What every notebook that we ship must be like."""

import ast
import re
import symtable
from pathlib import Path
from urllib.parse import unquote

import nbformat
import pytest
from IPython.core.inputtransformer2 import TransformerManager

from nmcourse.lab.files import COLAB_LINE
from nmcourse.lab.live import is_illustration, prompt

ROOT = Path(__file__).parents[2]
NOTEBOOKS, SOLUTIONS, EXERCISES = (
    sorted((ROOT / name).glob("*.ipynb")) for name in ("notebooks", "solutions", "exercises")
)
ALL = NOTEBOOKS + SOLUTIONS + EXERCISES
LESSONS = [path for path in NOTEBOOKS if not path.name.startswith("00")]


def each(paths):
    return pytest.mark.parametrize("path", paths, ids=lambda p: f"{p.parent.name}/{p.stem}")


def cells(path, kind=None):
    return [c for c in nbformat.read(path, as_version=4).cells if kind in (None, c.cell_type)]


def slide_type(cell):
    return cell.metadata.get("slideshow", {}).get("slide_type")


def test_the_course_is_complete():
    assert [path.name[:3] for path in NOTEBOOKS] == [f"{n:02}_" for n in range(11)]
    homework = [f"hw0{n}.ipynb" for n in range(1, 9)]
    assert [path.name for path in SOLUTIONS] == [path.name for path in EXERCISES] == homework


@each(ALL)
@pytest.mark.filterwarnings("error")  # nbformat only warns of a missing or repeated cell id
def test_is_valid_small_and_free_of_widgets(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    assert notebook.metadata.kernelspec.name == "python3"
    assert path.stat().st_size < 1_000_000
    assert "application/vnd.jupyter.widget" not in path.read_text(encoding="utf-8")


@each(NOTEBOOKS + SOLUTIONS)
def test_was_run_from_top_to_bottom_without_complaint(path):
    code = cells(path, "code")
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    for output in (output for cell in code for output in cell.outputs):
        assert output.output_type != "error"
        assert output.get("name") != "stderr"


@each(NOTEBOOKS + SOLUTIONS)
def test_no_cell_is_exempt_from_nbval(path):
    for cell in cells(path, "code"):
        assert not re.search("NBVAL_|PYTEST_VALIDATE", cell.source)
        for tag in cell.metadata.get("tags", []):
            assert not re.match("nbval|raises-exception|skip-execution", tag)


@each(NOTEBOOKS)
def test_every_explorer_has_a_stored_picture(path):
    for cell in cells(path, "code"):
        if re.search(r"^nm\.explore\(", cell.source, re.MULTILINE):
            assert any("image/png" in output.get("data", {}) for output in cell.outputs)


@each(ALL)
def test_relative_links_resolve_wherever_the_course_is_copied(path):
    copied = {ROOT / "notebooks", ROOT / "exercises", path.parent}
    for cell in cells(path, "markdown"):
        prose = re.sub(r"(?s)```.*?```|`[^`]*`|\$\$.*?\$\$|\$[^$]*\$", "", cell.source)
        for link in re.findall(r'(?:\]\(|href="|src=")([^)"#\s]+)', prose):
            if ":" not in link:
                target = (path.parent / unquote(link)).resolve()
                assert target.exists(), link
                assert copied & {target, *target.parents}, f"`nmlib init` does not copy {link}"


@each(ALL)
def test_first_code_cell_only_imports(path):
    source = cells(path, "code")[0].source
    assert "import nmlib as nm" in source.splitlines()
    assert {type(line) for line in ast.parse(source).body} <= {ast.Import, ast.ImportFrom}


@each(ALL)
def test_the_line_for_colab_stands_just_above_the_imports(path):
    above = cells(path)[[cell.cell_type for cell in cells(path)].index("code") - 1]
    assert (above.cell_type, above.source) == ("markdown", COLAB_LINE)
    assert path not in LESSONS or slide_type(above) == "skip"
    assert "pip install nmlib" not in path.read_text(encoding="utf-8")  # not our name on PyPI


@each(LESSONS)
def test_lesson_has_slides(path):
    kinds = [slide_type(cell) for cell in cells(path)]
    assert kinds[0] == "slide"
    assert kinds.count("slide") >= 5
    assert set(kinds) <= {"slide", "fragment", "skip", None}


@each(LESSONS)
def test_lesson_has_cells_to_type_along(path):
    typed = [cell for cell in cells(path) if "type-along" in cell.metadata.get("tags", [])]
    assert typed
    for cell in typed:
        assert cell.cell_type == "code"
        assert slide_type(cell) != "skip", cell.source
        assert prompt(cell.source).strip() not in ("", cell.source.strip()), cell.source


def globals_read(table):
    names = {s.get_name() for s in table.get_symbols() if s.is_global() and s.is_referenced()}
    return names.union(*map(globals_read, table.get_children()))


@each(LESSONS)
def test_slides_need_no_cell_that_the_lecturer_never_sees(path):
    shown, hidden = set(), set()
    for index, cell in enumerate(cells(path, "code")):
        table = symtable.symtable(TransformerManager().transform_cell(cell.source), "cell", "exec")
        bound = {s.get_name() for s in table.get_symbols() if s.is_assigned() or s.is_imported()}
        if index > 0 and (slide_type(cell) == "skip" or is_illustration(cell)):
            hidden |= bound
        else:
            shown |= bound
            assert not globals_read(table) & (hidden - shown), cell.source
