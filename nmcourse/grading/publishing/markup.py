"""The HTML templates, in which everyone's text stays text."""

from typing import Any

import jinja2

from nmcourse.grading.reading.tables import format_number

_templates = jinja2.Environment(
    loader=jinja2.PackageLoader("nmcourse.grading.publishing"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_templates.filters["mark"] = format_number


def render(template: str, **values: Any) -> bytes:
    return _templates.get_template(template).render(values).encode(errors="replace")
