"""The HTML templates, in which everyone's text stays text."""

import re
from html import unescape
from typing import Any
from xml.etree.ElementTree import tostring

import jinja2
import mistune
from latex2mathml.converter import convert_to_element
from markupsafe import Markup, escape

from nmcourse.grading.reading.tables import format_number

CODE_OR_MATHS = re.compile(r"(`+).+?\1|(?<!\\)(\$\$?)(.+?)(?<!\\)\2", re.DOTALL)

_markdown = mistune.create_markdown(escape=True, plugins=["table"])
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


def typeset(text: str) -> Markup:
    """Markdown with $LaTeX$ as HTML with MathML, which a browser shows with no script."""
    formulas: list[str] = []

    def set_aside(match: re.Match[str]) -> str:
        if match[1]:
            return match[0]
        formulas.append(_mathml(match[3], "block" if match[2] == "$$" else "inline"))
        return f"\ue000{len(formulas) - 1}\ue001"

    html = str(_markdown(CODE_OR_MATHS.sub(set_aside, text.replace("\ue000", ""))))
    return Markup(re.sub("\ue000(\\d+)\ue001", lambda match: formulas[int(match[1])], html))


def _mathml(latex: str, display: str) -> str:
    try:
        element = convert_to_element(latex, display=display)
    except Exception:  # its errors have no common class; the source is still readable
        return f"<code>{escape(latex)}</code>"
    element.attrib.pop("xmlns", None)
    before = "("
    for token in (leaf for leaf in element.iter() if leaf.text):
        sign = unescape(token.text or "")
        if token.tag == "mo" and (sign == "|" or (sign == "−" and before in "([{⟨,=<>≤≥")):
            token.attrib |= {"lspace": "0", "rspace": "0"}  # a browser would space them as in a − b
        before = sign
    # The converter writes symbols as numeric entities in the text.
    return tostring(element, encoding="unicode").replace("&amp;#x", "&#x")
