"""An exam paper in several versions, each with a worked key, as LaTeX for pdflatex."""

import re
import string
from collections.abc import Iterator
from itertools import groupby

from nmcourse.homework.hand_task import HandTask
from nmcourse.homework.own.fields import Mistake
from nmcourse.homework.own.markup import as_latex, as_markdown, markdown_to_latex
from nmcourse.homework.own.own_task import OwnTask
from nmcourse.homework.own.sheet import OwnSheet
from nmcourse.homework.task import Data
from nmcourse.homework.variants.draws import Draws, normalise
from nmlib.views.explain import explain
from nmlib.working.numbers import is_numeric, written

VERSIONS = string.ascii_uppercase
ByHand = HandTask | OwnTask
Questions = list[tuple[ByHand, Data]]

PREAMBLE = r"""\documentclass[11pt,a4paper]{article}
\usepackage[T1]{fontenc}
\usepackage[utf8]{inputenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\usepackage{amsmath,amssymb,array}
\newcolumntype{L}[1]{>{\raggedright\arraybackslash}p{#1\textwidth}}
\usepackage[margin=2.2cm]{geometry}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.6em}
\setlength{\emergencystretch}{3em}
\pagestyle{myheadings}
"""


def on_paper(sheet: OwnSheet) -> list[ByHand]:
    """The tasks that need no computer."""
    return [task for task in sheet.tasks if isinstance(task, ByHand) and task.kind == "hand"]


def papers(sheet: OwnSheet, label: str, versions: int) -> Iterator[tuple[str, str]]:
    """The name and the text of each file. No two versions have a question in common."""
    drawn = [_distinct(sheet, task, label, versions) for task in on_paper(sheet)]
    if not drawn:
        raise Mistake((), "It has no task by hand, so there is nothing to put on paper.")
    for version, data in zip(VERSIONS, zip(*drawn, strict=True), strict=False):
        questions = list(zip(on_paper(sheet), data, strict=True))
        yield f"{sheet.name}-{version}.tex", _document(sheet, version, questions, key=False)
        yield f"{sheet.name}-{version}-key.tex", _document(sheet, version, questions, key=True)


def _distinct(sheet: OwnSheet, task: ByHand, label: str, versions: int) -> list[Data]:
    # No student's ID leads to these draws, as an ID has no line break.
    draws = Draws(sheet.name, task.key, normalise(label), "exam", "paper")
    found: dict[str, Data] = {}
    if isinstance(task, OwnTask) and not task.problem.ranges:
        return [task.variant(draws)] * versions
    for _ in range(20 * versions):
        data = task.variant(draws)
        found.setdefault(task.text(data), data)
        if len(found) == versions:
            return list(found.values())
    what = f"Only {len(found)} different variants of {task.key} were found. Ask for fewer versions."
    raise Mistake(("task", sheet.tasks.index(task)), what)


def _document(sheet: OwnSheet, version: str, questions: Questions, key: bool) -> str:
    title = as_latex(" ".join(sheet.title.split()))
    which = f"Version {version}" + ": answer key" * key
    points = sum(task.points for task, _ in questions)
    parts = [
        PREAMBLE + rf"\markright{{{which}}}" + "\n" + r"\begin{document}\thispagestyle{plain}",
        rf"{{\Large\bfseries\raggedright {title}\par}}{which} \hfill {points:g} points",
    ]
    if not key:
        parts.append(r"\bigskip Name: \hrulefill\hrulefill\hrulefill\quad Student ID: \hrulefill")
        parts.append(markdown_to_latex(as_markdown(sheet.text)))
    for number, (task, data) in enumerate(questions, 1):
        heading = as_latex(" ".join(task.title.split()))
        worth = f"{task.points:g} point{'s' * (task.points != 1)}"
        parts += [
            # A key has a page for each question. A paper keeps each question whole.
            r"\newpage" if key and number > 1 else r"\bigskip" + r"\filbreak" * (not key),
            rf"{{\large\bfseries {number}. {heading} ({worth})\par}}\nobreak",
            markdown_to_latex(task.text(data)),
            *([_answers(task, data), _working(task, data)] if key else [_wanted(task, data)]),
        ]
    return "\n\n".join([*filter(None, parts), "\\end{document}\n"])


def _wanted(task: ByHand, data: Data) -> str:
    lines = task.describe(data).lines
    labels = dict.fromkeys(lines[key].label for key, _ in task.asked.values())
    return rf"{{\small\emph{{Show in your working:}} {as_latex('; '.join(labels))}.\par}}"


def _answers(task: ByHand, data: Data) -> str:
    """The values that earn the points, in equal shares."""
    values = task.describe(data).values()
    iterates = getattr(task, "iterates", True)
    # Each iteration is a table of its own, so that a page may end between two.
    table = r"\begin{tabular}{L{0.1}L{0.41}L{0.4}}"
    heads = rf"{'Iteration' * iterates} & {len(task.asked)} answers, of equal weight & Value"
    rows = [r"{\small\parskip=0pt", rf"\medskip{table}\hline {heads} \\ \hline"]
    for k, group in groupby(task.asked.items(), key=lambda item: item[1][1]):
        rows += [table] * (len(rows) > 2)
        for place, (name, (key, _)) in enumerate(group):
            cells = [name, values.lines[key].label, written(values.answer((key, k)))]
            cells[0] = str(k) * (place == 0) if iterates else name
            rows.append(" & ".join(map(_with_subscripts, cells)) + r" \\")
        rows.append(r"\hline\end{tabular}\par")
    return "\n".join([*rows, r"}\medskip"])


def _working(task: ByHand, data: Data) -> str:
    if isinstance(task, OwnTask):
        lines = explain(data["run"], range(1, data["run"].nit + 1)).latex.splitlines()
        stops = "eps" in task.problem.options.data
        return "\n".join(line for line in lines if stops or "{Stopping test.}" not in line)
    values, lines = task.describe(data).values(), []
    for place in filter(values.applies, task.asked.values()):
        label, value = values.lines[place[0]].label, written(values[place])
        rule = values.rule(place).text(values, place[1])
        if not rule.endswith(value):
            rule += (" = " if is_numeric(values[place]) else ": ") * bool(rule) + value
        heading = _with_subscripts(label[0].upper() + label[1:])
        lines.append(rf"\hangindent=1.5em \textbf{{{heading}.}} {_with_subscripts(rule)}\par")
    return "\n".join([r"{\raggedright", *lines, "}"])


def _with_subscripts(text: str) -> str:
    unbroken = re.sub(r"\{,\} (?=\$-|\d)", "{,}~", as_latex(text))  # no line ends inside a point
    return re.sub(r"\\_([a-zA-Z0-9]+)", r"\\textsubscript{\1}", unbroken)
