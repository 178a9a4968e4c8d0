"""Stored outputs: tools/refresh.py writes them, and the test command really compares them."""

import base64
import io
import subprocess
import sys

import nbformat
import numpy as np
import pytest
from nbformat.v4 import new_code_cell, new_notebook
from PIL import Image

import refresh
import start

WIDGET = """\
display({"application/vnd.jupyter.widget-view+json": {"model_id": "0"}, "text/plain": "f = 0.25"},
        raw=True)"""


def write(path, *sources):
    cells = [new_code_cell(source, id=f"cell-{n}") for n, source in enumerate(sources)]
    nbformat.write(new_notebook(cells=cells), path)
    return path


def test_refreshed_outputs_pass_nbval_and_a_changed_number_fails(tmp_path):
    path = write(tmp_path / "lesson.ipynb", "round(5 / 34, 4)", "print(5 / 16)", WIDGET)
    assert refresh.refresh(path)
    stored = path.read_text(encoding="utf-8")
    cells = nbformat.reads(stored, as_version=4).cells
    assert [(cell.id, cell.metadata) for cell in cells] == [(f"cell-{n}", {}) for n in range(3)]
    assert cells[2].outputs[0].data == {"text/plain": "f = 0.25"}

    assert stored.count("0.1471") == 1
    path.write_text(stored.replace("0.1471", "0.1472"), encoding="utf-8")
    command = [sys.executable, "-m", *start.PYTEST, "--numprocesses=0", str(path)]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 1
    assert "1 failed, 2 passed" in result.stdout
    assert "0.1472" in result.stdout


@pytest.mark.parametrize(
    ("source", "reason"),
    [("1 / 0", "ZeroDivisionError"), ("import warnings; warnings.warn('careful')", "careful")],
)
def test_a_notebook_that_complains_is_left_as_it_was(tmp_path, capsys, source, reason):
    path = write(tmp_path / "lesson.ipynb", source)
    before = path.read_bytes()
    assert not refresh.refresh(path)
    assert reason in capsys.readouterr().err
    assert path.read_bytes() == before


def test_a_shrunk_picture_keeps_pale_bands_and_a_small_marker():
    pixels = np.full((200, 200, 3), 255, np.uint8)
    pixels[:50] = (250, 252, 254)
    pixels[100:] = np.random.default_rng(0).integers(90, 120, (100, 200, 3))
    pixels[70:73, 70:73] = (213, 94, 0)
    buffer = io.BytesIO()
    Image.fromarray(pixels).save(buffer, "PNG")
    shrunk = base64.b64decode(refresh.shrink_png(base64.b64encode(buffer.getvalue()).decode()))
    assert len(shrunk) < len(buffer.getvalue()) / 2
    assert np.array_equal(
        np.asarray(Image.open(io.BytesIO(shrunk)).convert("RGBA"))[:100, :, :3], pixels[:100]
    )
