"""The worked solution of a run, as a lecturer would put it on the board."""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from nmlib.methods.loop.run import Run
from nmlib.problem.formulas import Formula, notation
from nmlib.problem.formulas.names import symbol
from nmlib.views.stories import Story, story_of
from nmlib.views.text import choose_iterations, count, function_name, to_latex, to_markdown


class Block(NamedTuple):
    kind: str  # "heading", "item" or "paragraph"
    title: str
    text: str = ""
    hint: str = ""  # Markdown for a notebook's reader, which has no place on paper


class Solution:
    """A worked solution. `str()` gives Markdown, and `.latex` a fragment that needs amsmath."""

    def __init__(self, title: str, blocks: list[Block]) -> None:
        self._title, self._blocks = title, blocks

    def __str__(self) -> str:
        parts = []
        for kind, title, text, hint in self._blocks:
            line = f"**{to_markdown(title)}.** " * bool(title) + to_markdown(text) + hint
            forms = {"heading": f"\n#### {title}\n", "item": f"- {line}"}
            parts.append(forms.get(kind, f"\n{line}\n"))
        return "\n".join(parts).replace("\n\n\n", "\n\n").strip()

    @property
    def latex(self) -> str:
        parts = []
        for kind, title, text, _ in self._blocks:
            line = rf"\textbf{{{to_latex(title)}.}} " * bool(title) + to_latex(text)
            forms = {
                "heading": rf"\subsubsection*{{{title}}}",
                "item": rf"\noindent\hangindent=1.5em {line}\par\smallskip",
            }
            parts.append(forms.get(kind, rf"\medskip\noindent {line}\par"))
        return "\\begingroup\\raggedright\n" + "\n".join(parts) + "\n\\endgroup\n"

    def __repr__(self) -> str:
        return f"<worked solution: {self._title}>"

    def _repr_markdown_(self) -> str:
        return str(self)


def explain(
    run: Run, iterations: int | Iterable[int] | str | None = None, digits: int = 4
) -> Solution:
    """The worked solution, in the lecture's notation, with `digits` decimals.

    A long run shows its first three iterations and its last. Ask for others, numbered from 1, with
    `iterations=5`, `iterations=range(4, 8)` or `iterations="all"`: then only those are shown.
    """
    story = story_of(run, digits)
    chosen = choose_iterations(run, iterations, head=3, tail=1)
    whole = iterations is None or isinstance(iterations, str)
    blocks = _problem(story) if whole else []
    for previous, k in pairwise([0, *chosen]):
        if whole and k > previous + 1:
            text = f"Iterations {previous + 1} to {k - 1} are left out."
            hint = f" To see some, pass `iterations=range({previous + 1}, {min(previous + 4, k)})`."
            blocks.append(Block("paragraph", "", text, hint))
        blocks.append(Block("heading", f"Iteration {k}"))
        if k > previous + 1 or not (whole or previous):
            blocks.append(Block("item", "From", story.state(k - 1) + "."))
        blocks += [Block("item", stage.title, stage.text) for stage in story.frame(k)]
    if whole:
        blocks.append(_result(story, run))
    if whole or run.nit in chosen:
        blocks += [Block("paragraph", stage.title, stage.text) for stage in story.warning()]
    return Solution(f"{run.method.title}, {count(run.nit, 'iteration')}", blocks)


def _problem(story: Story) -> list[Block]:
    run = story.run
    shown = run.f.latex if isinstance(run.f, Formula) else ""
    names, name = notation(run.f, story.n), function_name(run)
    stated = f"{names.call(name)} = {shown}" if shown else name
    if run.options["maximize"]:
        task = f"Maximise ${stated}$, that is, minimise $f = −{symbol(name)}$."
    else:
        task = f"Minimise ${'f = ' * (name != 'f')}{stated}$."
    if names.own:
        what = "a value of" if story.n == 1 else "written"
        task += f" Each point below is {what} ${names.point_latex}$."
    settings = story.settings()
    opening = story.opening()
    return [
        Block("paragraph", run.method.title.replace("$", ""), f"{task} With {settings}."),
        *(Block("paragraph", "", line) for line in story.preamble()),
        Block("paragraph", opening.title, opening.text),
    ]


def _result(story: Story, run: Run) -> Block:
    point = notation(run.f, story.n).point_latex
    best = story.point(point + "^*" * (run.success and not story.verdict), run.x, story.run.fun)
    if function_name(run) != "f":
        best += f", so ${symbol(function_name(run))} = {story.num(run.fun)}$"
    cost = f"{count(run.nit, 'iteration')} and {count(run.nfev, 'evaluation')} of $f$"
    if run.success:
        return Block("paragraph", "Result", f"{best}, after {cost}.")
    text = f"{run.message.replace('$', '')} The best point after {cost} is {best}."
    return Block("paragraph", "Not converged", text)
