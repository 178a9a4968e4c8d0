"""The working of a run, and the marking of what a student wrote for its iterations."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from importlib import import_module
from importlib.util import find_spec
from itertools import pairwise
from typing import Any

from nmlib.errors import InputError, InputTypeError
from nmlib.methods.loop.run import Run, Solver, as_run
from nmlib.working.description import Place, Working
from nmlib.working.forms import Numbers
from nmlib.working.function import minimand
from nmlib.working.keys import key_for, key_table
from nmlib.working.marking import mark
from nmlib.working.plain import plain
from nmlib.working.records import Marking
from nmlib.working.rules import Op


def has_working(method: Solver) -> bool:
    """Whether the method's rules are described in working/methods/."""
    ours = method.generator.__module__.startswith("nmlib.methods.")
    return ours and find_spec(f"nmlib.working.methods.{method.__name__}") is not None


def working_of(run: Run) -> Working:
    """The description in working/methods/ that has the method's name, with the run's data."""
    options, n = as_run(run).options, len(run.x)
    f = minimand(run.f, n, options["maximize"], options.get("gradient"), options.get("hessian"))
    path = [run.initial.x]
    for step in run.steps[:50]:
        path += [search.x for search in getattr(step, "searches", ())] or [step.x]
    f = replace(f, found=list(pairwise(path)))
    if not has_working(run.method):
        return _points_only(f, run)
    name = f"nmlib.working.methods.{run.method.__name__}"
    working: Working = import_module(name).describe(f, run.start, **options)
    return working


def _points_only(f: Any, run: Run) -> Working:
    """A method of the user's own has no rules that we know, only the points that it reached."""
    w = Working(f, len(run.x), start=run.initial.x)
    reached = Op("", lambda _, values, k: run.steps[k - 1].x, lazy=True)()
    w.value("fun", w.line("x", "x", "the new point", Numbers((w.n,), role="point"), reached))
    return w


def mark_run(run: Run, iterations: Sequence[Any]) -> Marking:
    """Mark a dict of answers for each iteration of a run, from the first."""
    working = working_of(run)
    if not iterations:
        raise InputError(
            "Give a dict of working for each iteration, as in nm.check(run, dict(x=(1, 2))). "
            f"The keys of this method are:{key_table(working)}"
        )
    for line in list(working.lines.values()):
        if line.freely:
            working.change(line.key, form=line.freely)
    asked: dict[Any, Place] = {}
    answers = {}
    for k, given in enumerate(iterations, 1):
        if not isinstance(given, Mapping):
            raise InputTypeError(
                f"Iteration {k} must be a dict, as in nm.check(run, dict(x=1), dict(x=2)), "
                f"not a {type(given).__name__}. An empty dict skips an iteration."
            )
        for name, value in given.items():
            place = key_for(working, name, k, plain(value)), k
            if place in asked.values():
                raise InputError(f"Iteration {k} gives {place[0]} twice, once as {name}.")
            asked[name, k], answers[name, k] = place, plain(value)
    last = max((k for _, k in asked.values()), default=0)
    keys = {key for key, k in asked.values() if k == last}
    if last == run.nit + 1 and run.success and _is_only_the_test(working, keys):
        asides = working.lines["stop"].asides
        working.change("stop", asides=tuple(aside._replace(sure=True) for aside in asides))
        last -= 1
    marking = mark(working, asked, answers, free=True)
    # A mistake may well make the working longer than the run.
    if last > run.nit and not any(answer.iteration <= run.nit for answer in marking.mistakes):
        more = f" Run it with max_iter={last}." if run.status == "max_iter" else ""
        raise InputError(
            f"You gave working for iteration {last}, but the run has only {run.nit}. "
            f"{run.message}{more}"
        )
    if run.options["maximize"] and not marking.ok:
        marking.notes.append("F is maximised, so the rules are written for f = −F.")
    return marking


def _is_only_the_test(working: Working, keys: set[str]) -> bool:
    """Whether a row takes no step, as the last does where each row begins with the test."""
    asides = working.lines["stop"].asides if "stop" in working.lines else ()
    return bool(asides) and keys <= {"gradient", "norm", "f_x", "stop"}
