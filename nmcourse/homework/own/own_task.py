"""A by-hand task of the teacher's own: its variants, its statement, its blanks and its marks."""

import re
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from nmcourse.homework.own import numbers
from nmcourse.homework.own.fields import Mistake, Table, choose_from
from nmcourse.homework.own.markup import as_markdown
from nmcourse.homework.own.problem import Problem
from nmcourse.homework.task import Data, Task, TaskMark
from nmcourse.homework.variants.draws import Draws
from nmlib.problem.formulas import notation
from nmlib.views.stories import story_of
from nmlib.views.text import count, function_name, plain_point, to_markdown
from nmlib.working.description import Place, Working
from nmlib.working.fair import unfair
from nmlib.working.marking import mark
from nmlib.working.runs import working_of

MOST_DRAWS = 1000
OFF_ROUND = 0.99371  # no difference of round numbers meets such a gap, so rounding never decides
# The lines that are asked for unless the task lists its own. # is the number of each axis.
# Released notebooks have a variable for each, so a later format may change this, but not this one.
USUAL = {
    "gradient_descent": "gradient direction alpha x fun",
    "newton": "gradient hessian operation direction alpha x fun",
    "quasi_newton": "gradient inverse_hessian direction alpha x fun",
    "nelder_mead": "start_values start_simplex centroid reflect f_reflect trial f_trial operation "
    "simplex values",
    "spendley": "start_values start_simplex operation centroid reflect f_reflect simplex",
    "hooke_jeeves": "f_origin after_# f_after_# operation pattern x",
    "rosenbrock_method": "after_# f_after_# lengths moves operation directions",
    "gauss_seidel": "t_# after_# f_after_#",
    "dsc": "t_# after_# move t_move x fun operation directions",
    "powell": "t_# after_# move operation t_move x fun directions",
    "zangwill": "t_axis after_axis t_# after_# move t_move x fun directions",
    "dsc_1d": "direction bracket midpoint three g x",
    "golden_section": "inner g interval",
}


@dataclass(frozen=True, kw_only=True, eq=False)
class OwnTask(Task):
    """`asked` has the line and iteration of each variable. `model` is any variant's working."""

    KEYS: ClassVar = ("ask", "operations", "gap")

    kind: str = "hand"
    problem: Problem
    asked: dict[str, Place]
    model: Working
    operations: tuple[str, ...]
    gap: float

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self.asked)

    def variant(self, draws: Draws) -> Data:
        for _ in range(MOST_DRAWS if self.problem.ranges else 1):
            data, objection = self.consider(self.problem.draw(draws))
            if not objection:
                return data
        raise Mistake(self.problem.table.place, f"No fair variant was found. {objection}")

    def consider(self, drawn: numbers.Drawn) -> tuple[Data, str]:
        """The data for these numbers, and why they should not be set, if so."""
        try:
            run = self.problem.run(drawn)
        except Mistake as mistake:
            return {}, str(mistake)
        if run.nit < self.problem.iterations:
            return {}, f"The run ends after {count(run.nit, 'iteration')}. {run.message}"
        operations = tuple(step.operation for step in run.steps)
        if self.operations not in ((), operations):
            return {
                "run": run
            }, f"Its operations are not those listed, but {', '.join(operations)}."
        working = working_of(run)
        reasons = [
            f"It has no {key}." for key, _ in self.asked.values() if key not in working.lines
        ]
        with np.errstate(all="ignore"):
            reasons = reasons or unfair(working, run.nit, self.gap * OFF_ROUND)
        data = {"f": run.f, "start": working.data.get("start", run.start), "numbers": drawn}
        return data | {"run": run, "working": working}, "".join(reasons[:1])

    def floats(self, data: Data) -> Data:
        """What `hw.data` gives: with it, `method(f, start, **options)` is the task's run."""
        run = data["run"]
        options = {name: run.options[name] for name in (*self.problem.options.data, "max_iter")}
        return {"f": run.f, "start": run.start.copy(), "options": options}

    def text(self, data: Data) -> str:
        run, drawn = data["run"], data["numbers"]
        name, names = function_name(run), notation(run.f, len(run.x))
        stops = "eps" in self.problem.options.data
        settings = story_of(run, 6).settings()
        settings = settings if stops else re.sub(r"(, )?\$ε = [^$]*\$", "", settings)
        points = [plain_point(x, 5) for x in np.atleast_2d(data["start"])]
        if run.method.__name__ == "golden_section":
            start = f"the interval $[{points[0].strip('()')}]$"
        elif points[1:]:
            start = f"the vertices ${'$, $'.join(points)}$"
        else:
            start = f"${names.point_latex} = {points[0]}$"
        intro = re.sub(
            r"\{(\w+)\}",
            lambda found: numbers.written(drawn[found[1]]) if found[1] in drawn else found[0],
            self.statement,
        )
        goal = "Maximise" if run.options["maximize"] else "Minimise"
        called = f"{names.function if name == 'f' else name}({', '.join(names.symbols)})"
        how = (
            f"Method: {run.method.title}{', with ' * bool(settings)}{settings}. "
            f"Start from {start}, and do {count(self.problem.iterations, 'iteration')}"
            + (", each with its stopping test." if stops else ".")
            + f" Give every value for $f = −{name}$, which you minimise." * run.options["maximize"]
        )
        question = f"{goal}\n$${called} = {run.f.latex}.$$\n{to_markdown(how)}"
        return f"{as_markdown(intro)}\n\n{question}".lstrip()

    def blanks(self) -> str:
        """The cell in which a student answers."""
        lines, last = [], 0
        for name, (key, k) in self.asked.items():
            line = self.model.lines[key]
            if (heading := 0 if line.opening else k) != last:
                lines.append(f"\n# Iteration {k}")
            last = heading
            wanted = getattr(line.form, "wanted", "")
            needed = ", or None if this iteration has none" * (line.when is not None)
            lines.append(f"{name} = ...  # {line.label}: {wanted}{needed}")
        return "\n".join([*lines, "", f'hw.check("{self.key}")']).lstrip()

    def describe(self, data: Data) -> Working:
        working: Working = data["working"]
        return working

    def mark(self, data: Data, answers: Data) -> TaskMark:
        return self.marked(mark(self.describe(data), self.asked, answers, strict=True))


def own_task(table: Table) -> OwnTask:
    key, problem = table.name("key", "valley"), Problem(table)
    model = working_of(problem.sample())
    keys = _lines_asked(table, problem, model)
    asked = {
        f"{key}_{line}" if model.lines[line].opening else f"{key}_{k}_{line}": (line, k)
        for k in range(1, problem.iterations + 1)
        for line in model.keys(k)
        if line in keys
    }
    operations = table.get("operations", list, '["reflect", "expand"]', [])
    if operations and len(operations) != problem.iterations:
        raise table.mistake("operations", f"List {problem.iterations}, one for each iteration.")
    gap = table.get("gap", float, "0.05", 0.05)
    if gap < 0:
        raise table.mistake("gap", "This cannot be negative.")
    rules = [model.lines[line] for line in model.keys(1) if line in keys]
    return OwnTask(
        key=key,
        title=table.get("title", str, '"Down a valley"', "") or problem.method.title,
        points=table.whole("points", 1, 100),
        statement=table.get("text", str, '"…"', ""),
        hints=(
            "Work down the list, and check as you go: the first wrong line is explained.",
            "The rules:\n"
            + "".join(f"\n- {as_markdown(f'{r.label}: {r.hint}')}" for r in rules if r.hint),
        ),
        problem=problem,
        asked=asked,
        model=model,
        operations=tuple(str(name).strip().lower().replace(" ", "_") for name in operations),
        gap=gap,
    )


def _lines_asked(table: Table, problem: Problem, model: Working) -> set[str]:
    known = model.keys(1)
    listed: list[Any] = table.get("ask", list, '["x", "fun"]', [])
    for line in listed:
        if line not in known:
            what = f"The working has no line {line!r}. {choose_from(line, known)}"
            raise table.mistake("ask", what)
    usual = USUAL[problem.method.__name__] + " size stop" * ("eps" in problem.options.data)
    axes = range(1, model.n + 1)
    return set(listed) or {line.replace("#", str(i)) for line in usual.split() for i in axes}
