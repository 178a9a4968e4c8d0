"""Sphinx's settings for the web edition."""

from typing import Any

from docutils import nodes

project = html_title = "Unconstrained optimisation"
language = "en"
extensions = ["myst_nb"]
include_patterns = ["index.md", "README.md", "docs/*.md", "notebooks/*.ipynb", "exercises/*.ipynb"]

nb_execution_mode = "off"
nb_render_markdown_format = "myst"
nb_code_prompt_show, nb_code_prompt_hide = "Show the {type}", "Hide the {type}"
myst_enable_extensions = ["amsmath", "dollarmath", "strikethrough"]
myst_dmath_double_inline = True
myst_heading_anchors = 4
myst_update_mathjax = False
suppress_warnings = ["myst.header"]
highlight_language = "none"

html_theme = "furo"
html_static_path = ["_static"]
html_css_files = ["canvas.css", "site.css"]
html_js_files = [(name, {"defer": "defer"}) for name in ("canvas.js", "explorer.js")]
html_favicon = "_static/icon.svg"
html_copy_source = html_show_copyright = html_use_index = False
html_show_search_summary = False  # it fetches pages, which a page in a folder may not do
html_theme_options: dict[str, Any] = {"top_of_page_buttons": []}

# MathJax, as in JupyterLab, but only the parts that set TeX, which halves what a page loads.
mathjax_path = "mathjax/startup.js"
mathjax3_config = {
    "loader": {"load": ["input/tex", "output/chtml", "a11y/assistive-mml"]},
    "tex": {"inlineMath": [["\\(", "\\)"], ["$", "$"]]},
    "chtml": {"matchFontHeight": False, "scale": 1.1},
    "options": {"ignoreHtmlClass": "mathjax_ignore"},
}


def load_pictures_late(app: Any, page: nodes.document, name: str) -> None:
    for image in page.findall(nodes.image):
        image["loading"] = "lazy"
        image.setdefault("alt", "A picture that the code above draws")


def setup(app: Any) -> None:
    app.set_html_assets_policy("always")  # Sphinx does not see the mathematics in an HTML output
    app.connect("doctree-resolved", load_pictures_late, priority=900)
