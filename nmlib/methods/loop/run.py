"""The record of a run, and the one loop that counts, limits and stops every method."""

import math
from collections.abc import Callable, Generator
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Protocol, Self

import numpy as np

from nmlib.errors import InputTypeError
from nmlib.methods.loop.options import Option
from nmlib.methods.loop.plain import count, plain_number, plain_point
from nmlib.methods.loop.ties import level
from nmlib.problem.formulas import notation
from nmlib.problem.objective import Function, Halt, Objective, Trial
from nmlib.problem.vectors import FAR, Array, norm


@dataclass(slots=True, eq=False)
class Step:
    """The state after an iteration. Each family of methods adds what is particular to it."""

    x: Array
    fun: float
    operation: str
    size: float = math.inf  # what the stopping test compares with ε
    tried: tuple[Trial, ...] = ()
    nfev: int = 0  # evaluations of f so far, and of its gradient; the loop fills these in
    njev: int = 0
    final: ClassVar[bool] = False  # a run that converges reports this step, even if one was lower

    def converged(self, eps: float) -> bool:
        return self.size <= eps and self.operation != "start"

    def ending(self, eps: float) -> tuple[str, str]:
        """The status and message of a run whose stopping test holds at this step."""
        return "converged", f"The stopping test holds for ε = {eps:g}."

    def negated(self) -> Self:
        """The same step, told for −f."""
        return replace(self, fun=0.0 - self.fun, tried=tuple(map(Trial.negated, self.tried)))


Steps = Generator[Step, None, str]
"""A method yields its start and then a step an iteration. It returns only to say why it stalled."""


class Solver(Protocol):
    """What a run knows of the method that made it."""

    __name__: str
    title: str
    generator: Callable[..., Any]
    own: list[str]  # the options that are its own
    kinds: dict[str, Option]
    defaults: dict[str, Any]

    def __call__(self, f: Any, start: Any, **options: Any) -> "Run": ...


@dataclass(eq=False, repr=False)
class Run:
    """What a method did. `steps[k]` is the state after iteration k + 1, and `initial` before any.

    `status` is "converged", "max_iter", "max_eval", "stalled", "diverged" or "undefined".
    With `maximize=True`, all values and gradients have the sign of the f that was given.
    """

    x: Array
    fun: float
    status: str
    message: str
    nfev: int
    njev: int
    initial: Step
    steps: list[Any]
    method: Solver
    f: Function
    options: dict[str, Any]
    start: Array

    @property
    def nit(self) -> int:
        return len(self.steps)

    @property
    def success(self) -> bool:
        return self.status == "converged"

    @property
    def path(self) -> Array:
        """The start and each iterate, one a row."""
        return np.array([step.x for step in (self.initial, *self.steps)])

    def __repr__(self) -> str:
        cost = count(self.nfev, "evaluation")
        if self.njev:
            cost += " and " + count(self.njev, "gradient")
        return (
            f"{self.method.title}: {self.status} after {count(self.nit, 'iteration')}, {cost}\n"
            f"{notation(self.f, len(self.x)).point} = {plain_point(self.x)}, "
            f"{function_name(self)} = {plain_number(self.fun)}"
            + ("" if self.success else "\n" + self.message)
        )


def function_name(run: Run) -> str:
    """The formula's own name. An f that is maximised is F, as its solution minimises f = −F."""
    name = notation(run.f, len(run.x)).function
    return "F" if run.options["maximize"] and name == "f" else name


def negated(run: Run) -> Run:
    """The same run, with the sign of every value changed."""
    steps = [step.negated() for step in run.steps]
    return replace(run, fun=0.0 - run.fun, initial=run.initial.negated(), steps=steps)


def as_run(run: object) -> Run:
    """Refuse anything but a run."""
    if not isinstance(run, Run):
        raise InputTypeError(
            'run must be what a method returns, as in nm.nelder_mead("x1^2 + x2^2", (1, 1)), '
            f"not a {type(run).__name__}."
        )
    return run


def drive(
    method: Solver,
    f: Objective,
    start: Array,
    steps: Steps,
    options: dict[str, Any],
    watch: Callable[[Step], None] | None,
) -> Run:
    """Take steps until the method converges, fails or reaches a limit."""
    record: list[Step] = []
    try:
        with np.errstate(all="ignore"):
            status, message = _iterate(f, steps, record, options["eps"], options["max_iter"], watch)
    except Halt as halt:
        status, message = halt.status, halt.message
    finally:
        steps.close()
    if not record:  # it ended before its start was complete
        _, x, fun = f.lowest or Trial("start", np.atleast_2d(start)[0], -math.inf)
        record.append(Step(x, fun, "start", nfev=f.nfev))
    best = min(reversed(record), key=lambda step: step.fun)
    if status == "converged" and record[-1].final:
        best = record[-1]
    if best.fun == math.inf:
        status = "undefined"
        message = "f is NaN or infinite at every point reached. Start where it is defined."
    initial, *rest = record
    run = Run(
        best.x.copy(), best.fun, status, message, f.nfev, f.njev, initial, rest,
        method, f.function, options, start,
    )  # fmt: skip
    return run if f.sign > 0 else negated(run)


def _iterate(
    f: Objective,
    steps: Steps,
    record: list[Step],
    eps: float,
    max_iter: int,
    watch: Callable[[Step], None] | None,
) -> tuple[str, str]:
    far = math.inf
    while True:
        try:
            step = next(steps)
        except StopIteration as end:
            return "stalled", end.value
        step.nfev, step.njev = f.nfev, f.njev
        if step.size < 2 * eps:
            step.size = level(step.size, eps)
        if not record:
            far = FAR * max(1.0, norm(step.x))
        record.append(step)
        if watch and len(record) > 1:
            watch(step)
        if not norm(step.x) < far:
            return "diverged", runaway().message
        if step.converged(eps):
            if step.fun == math.inf:
                return "undefined", "The method came to rest where f is NaN or infinite."
            return step.ending(eps)
        if len(record) > max_iter:
            return "max_iter", f"Stopped at the limit of max_iter = {max_iter} iterations."


def runaway() -> Halt:
    """The end of a run whose points grow without bound."""
    return Halt("diverged", "The points run off to infinity: f seems to be unbounded.")
