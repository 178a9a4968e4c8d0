"""The working of a run, and the marking of what a student wrote for its iterations."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from importlib import import_module
from importlib.util import find_spec
from itertools import pairwise
from typing import Any

import numpy as np

from nmlib.errors import InputError, InputTypeError
from nmlib.methods.loop.run import Run, Solver, as_run
from nmlib.working.description import Place, Working, outcome
from nmlib.working.forms import Numbers
from nmlib.working.function import minimand
from nmlib.working.keys import key_for, key_table
from nmlib.working.marking import mark
from nmlib.working.numbers import same
from nmlib.working.plain import plain
from nmlib.working.records import Marking
from nmlib.working.rows import placed
from nmlib.working.rules import Op

_BEFORE_A_STEP = {"gradient", "norm", "hessian", "f_x", "inner", "stop"}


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
    over = run.nit if run.success else len(iterations) + 1
    places = placed(working, {asked[entry]: answers[entry] for entry in asked}, over)
    marking = mark(working, {entry: places[asked[entry]] for entry in asked}, answers, free=True)
    if moved := {
        name: places[place][1] > k for (name, k), place in asked.items() if places[place] != place
    }:
        way = "earlier" if any(moved.values()) else "later"
        marking.notes.append(f"A row {way} than in our table, which is fine: {', '.join(moved)}.")
    _check_length(
        run, working, marking, {(key, min(k, row)) for (_, row), (key, k) in places.items()}
    )
    if run.options["maximize"] and not marking.ok:
        marking.notes.append("F is maximised, so the rules are written for f = −F.")
    return marking


def _check_length(run: Run, working: Working, marking: Marking, places: set[Place]) -> None:
    """Working is longer than its run only by a mistake, or by a row that takes no step."""
    last = max((k for _, k in places), default=0)
    if last <= run.nit or any(answer.iteration <= run.nit for answer in marking.mistakes):
        return
    if last == run.nit + 1 and run.success:
        truth = working.values()
        with np.errstate(all="ignore"):
            is_idle = "norm" in working.lines and same(
                *(outcome(truth, ("x", k)) for k in (run.nit, last))
            )
        if is_idle or {key for key, k in places if k == last} <= _BEFORE_A_STEP:
            return
    more = f" Run it with max_iter={last}." if run.status == "max_iter" else ""
    raise InputError(
        f"You gave working for iteration {last}, but the run has only {run.nit}. "
        f"{run.message}{more}"
    )
