"""The lessons' diagrams. nbval draws each of them, as it runs the lessons."""

import inspect
import io
import pkgutil
import re
from importlib import import_module
from pathlib import Path

import pytest
from PIL import Image

from nmcourse import figures


def test_a_figure_is_a_picture_with_a_sentence_for_those_who_cannot_see_it():
    diagram = figures.figure("gradient.line")
    image, about = diagram._repr_png_()
    assert Image.open(io.BytesIO(image)).width > 600
    assert about["alt"] == repr(diagram)
    assert "g(α)" in about["alt"]


@pytest.mark.parametrize("name", ["gradient.lin", "gradient.chart", "nothing.line", "gradient"])
def test_an_unknown_figure_is_named(name):
    with pytest.raises(ValueError, match=f"no figure '{name}'"):
        figures.figure(name)


def test_every_figure_is_in_a_lesson():
    lessons = (Path(__file__).parents[2] / "notebooks").glob("*.ipynb")
    text = "".join(path.read_text(encoding="utf-8") for path in lessons)
    drawn = {
        f"{topic.name}.{name}"
        for topic in pkgutil.iter_modules(figures.__path__)
        for module in [import_module(f"{figures.__name__}.{topic.name}")]
        for name, draw in inspect.getmembers(module, inspect.isfunction)
        if draw.__module__ == module.__name__ and name[0] != "_"
        if not inspect.signature(draw).parameters
    }
    assert drawn == set(re.findall(r'figure\(\\"([\w.]+)\\"\)', text))
