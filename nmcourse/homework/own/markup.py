"""A teacher's text as Markdown, and a statement's Markdown as LaTeX. Text stays text in both."""

import html
import re
import unicodedata

from nmlib.problem.formulas.names import GREEK

_SPECIAL = re.compile(r"[\\`*_\[\]<>&$~|#@]|^[-+=]|(?<=^\d)[.)]|(?<=^\d\d)[.)]")
_MARKDOWN = re.compile(
    r"\$\$(?P<display>.+?)\$\$|\$(?P<maths>.+?)\$|\*\*(?P<textbf>.+?)\*\*|\*(?P<emph>.+?)\*"
    r"|`(?P<texttt>.+?)`|(?P<item>^- )|</?span>",
    re.DOTALL | re.MULTILINE,
)
_SYMBOLS = {
    "≤": r"\le", "≥": r"\ge", "≠": r"\ne", "≈": r"\approx", "∇": r"\nabla", "∂": r"\partial",
    "∞": r"\infty", "∈": r"\in", "→": r"\to", "⇒": r"\Rightarrow", "‖": r"\|", "√": r"\surd",
    "⟨": r"\langle", "⟩": r"\rangle", "−": "-", "′": "'", "·": r"\cdot", "×": r"\times",
    "±": r"\pm", "Σ": r"\Sigma", "ℝ": r"\mathbb{R}", "°": r"^\circ", "⊤": r"^\top",
}  # fmt: skip
_LATEX = {
    **{character: "\\" + character for character in "&%#_{}$"},
    **{character: f"{{{character}}}" for character in "-<>,[]*"},  # no ligature, and no argument
    **{character: f"$\\{name}$" for character, name in GREEK.items()},
    **{character: f"${name}$" for character, name in _SYMBOLS.items()},
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
    "`": r"\textasciigrave{}", "'": "'{}",
}  # fmt: skip
_ACCENTS = {"\u0304": "bar", "\u0302": "hat"}
# What pdflatex sets as it stands: ASCII, the letters of Europe's Latin alphabets, and some marks.
_PRINTABLE = re.compile(r"(?![ĦħĸĿŀŉŦŧſ])[\n -~¡-ž–—‘’‚“”„…€•]")


def as_markdown(text: str) -> str:
    """Paragraphs that Markdown, HTML and MathJax all leave as they are."""

    def entity(special: re.Match[str]) -> str:
        code = f"&#{ord(special[0])};"
        return f"<span>{code}</span>" if special[0] in "$\\" else code

    paragraphs = (" ".join(part.split()) for part in re.split(r"\n\s*\n", text))
    return "\n\n".join(_SPECIAL.sub(entity, part) for part in paragraphs if part)


def unprintable(text: str) -> list[str]:
    """The characters for which `as_latex` can only put a question mark."""
    return sorted({c for c in text if c not in _ACCENTS and c != "?" and as_latex(c) == "?"})


def as_latex(text: str) -> str:
    return re.sub(r"[a-zA-Z][\u0302\u0304]|.", lambda found: _character(found[0]), text)


def _character(character: str) -> str:
    if character[1:]:
        return f"$\\{_ACCENTS[character[1]]}{{{character[0]}}}$"
    if character in _LATEX:
        return _LATEX[character]
    form, plain = unicodedata.decomposition(character), unicodedata.normalize("NFKC", character)
    if form.startswith(("<sub>", "<super>")):
        return f"\\text{form[1 : form.index('>')]}script{{{as_latex(plain)}}}"
    if _PRINTABLE.match(character):
        return character
    return "?" if plain == character else as_latex(plain)


def markdown_to_latex(markdown: str) -> str:
    """The little Markdown that statements use: mathematics, emphasis, code and lists."""
    parts, end = [], 0
    for found in _MARKDOWN.finditer(markdown):
        parts.append(as_latex(html.unescape(markdown[end : found.start()])))
        kind, end = found.lastgroup, found.end()
        if kind in ("display", "maths"):
            maths = found[kind].replace(r"\lt", "<").replace(r"\gt", ">")
            parts.append(rf"\[{maths}\]" if kind == "display" else f"${maths}$")
        elif kind == "item":
            parts.append(r"\par\quad$\bullet$~")
        elif kind:
            parts.append(f"\\{kind}{{{markdown_to_latex(found[kind])}}}")
    return "".join([*parts, as_latex(html.unescape(markdown[end:]))])
