"""A student's way through one problem: the verdict on each answer, and the hints."""

from contextlib import suppress
from typing import Any

import numpy as np

from nmlib.errors import InputError
from nmlib.methods.loop.run import Run
from nmlib.views.feedback import verdict
from nmlib.views.text import count
from nmlib.widgets.practice.questions import Question, named, questions
from nmlib.working.description import FAILURES, Line, Place
from nmlib.working.follow import signed
from nmlib.working.forms import Choice, Numbers, Operation
from nmlib.working.lessons import reference
from nmlib.working.marking import mark, worked
from nmlib.working.numbers import is_numeric, written
from nmlib.working.plain import plain
from nmlib.working.records import Answer
from nmlib.working.rules import BEFORE, LOOK_UP, Expr
from nmlib.working.runs import working_of

_LONGEST_RULE = 170  # characters; a longer one is no help


class Attempt:
    """`outcomes` has one for each question passed: "right", "mended", "shown" or "filled".

    `said` is the last verdict, as its kind and its sentences. `astray` is the last wrong value.
    """

    def __init__(self, run: Run) -> None:
        if not run.nit:
            raise InputError(f"There is no iteration to practise from this start. {run.message}")
        self.run, self.working = run, working_of(run)
        self.truth, self.questions = self.working.values(), questions(self.working, run.nit)
        self.outcomes: list[str] = []
        self._written: dict[Place, Any] = {}
        self._pass(None, "", [])

    @property
    def now(self) -> Question | None:
        """The open question; None at the end."""
        return next(iter(self.questions[len(self.outcomes) :]), None)

    def choices(self) -> list[str]:
        """What there is to choose from, if the open question is a decision."""
        if self.now is None or (isinstance(self.now.line.form, Numbers) and not self.now.fork):
            return []
        if self.now.fork:
            *optional, onward = self.now.fork
            return [*(line.label for line in optional), f"straight on to {onward.label}"]
        line = self.now.line
        if isinstance(line.form, Choice):
            return sorted(written(name) for name, _ in line.form.names)
        if isinstance(line.form, Operation):  # only those that the method has
            names = ("reflect", "expand", "contract_outside", "contract_inside", "shrink")
            return [written(name) for name in names if name in self.working.lines]
        return ["yes", "no"]

    def answer(self, given: Any) -> None:
        """Mark an answer to the open question. If it is right, the next one opens."""
        if (question := self.now) is None:
            return
        if question.fork:
            return self._choose(question, question.fork[self.choices().index(given)])
        answer = self._marked(question.place, plain(given))
        if answer.outcome == "blank":
            self.said = "hint", ["Type a value, or ask for a hint."]
        elif answer.outcome == "unreadable":
            self.said = "wrong", [f"That {verdict(answer, False).replace(', or None', '')}"]
        elif not answer.earns:
            self._refuse(answer.slip or answer.detail, answer.lesson, answer.given)
        else:
            self._written[question.place] = plain(given)
            exact, told = written(self.truth[question.place]), ["Right."]
            if written(answer.given) != exact:
                told = [f"Right. The table goes on with {exact}."]
            self._pass("mended" if self._slipped else "right", "right", told)

    def hint(self) -> None:
        """Say the rule in symbols, and what each symbol stands for."""
        if (question := self.now) is None:
            return
        tests = [line.when for line in question.fork[:-1] if line.when is not None]
        parts = [part for rule in tests or [question.line.rule] for part in named(rule)]
        hidden = [line for part in parts if (line := self._line(part)) and not line.form]
        told = [line.hint for line in hidden]
        if not question.fork:
            told.insert(0, question.line.hint)
        elif not hidden:
            pairs = zip(question.fork, tests, strict=False)
            told = [f"Work out {line.label} if {test.text()}" for line, test in pairs]
        told = [rule for rule in dict.fromkeys(told) if 0 < len(rule) < _LONGEST_RULE]
        parts += [part for line in hidden for part in named(line.rule)]
        meanings = dict.fromkeys(filter(None, (self._meaning(part, question.k) for part in parts)))
        told += [f"Here {'; '.join(meanings)}."] if meanings else []
        self.said = (
            "hint",
            [*told, *_reread(question.line.topic)] or [f"Find {question.line.label}."],
        )

    def show(self) -> None:
        """Work the open question with the numbers put in, and go on."""
        if (question := self.now) is None:
            return
        if question.fork:
            told = [*self._reasons(question), f"So next comes {question.line.label}."]
        else:
            told = [worked(self.truth, question.place)]
            if not (signed(self.working, question.place) and self.run.options["maximize"]):
                self._written[question.place] = plain(self.truth[question.place])
        self._pass("shown", "shown", told)

    def tally(self) -> str:
        """How it went."""
        first, mended, shown = map(self.outcomes.count, ("right", "mended", "shown"))
        parts = [f"{first} of {count(first + mended + shown, 'step')} right first time"]
        parts += [f"{mended} put right"] * bool(mended) + [f"{shown} shown"] * bool(shown)
        return ", ".join(parts) + "."

    def _marked(self, place: Place, value: Any) -> Answer:
        """As `nm.check` marks it, after what was written in this iteration and the last."""
        answers = {p: v for p, v in self._written.items() if p[1] >= place[1] - 1} | {place: value}
        marking = mark(self.working, {p: p for p in answers}, answers)
        return next(a for a in marking.answers if (a.name, a.iteration) == place)

    def _choose(self, question: Question, line: Line) -> None:
        if line is question.line:
            return self._pass("mended" if self._slipped else "right", "right", ["Right."])
        slip = None
        with suppress(*FAILURES):  # what they would go on to write tells the marker of the slip
            if line is question.fork[-1]:
                slip = self._marked(question.place, None).slip
            else:
                slip = self._marked(
                    (line.key, question.k), plain(self.truth[line.key, question.k])
                ).slip
        self._refuse(slip or "The rules call for something else here.", question.line.topic)

    def _refuse(self, why: str, lesson: str, given: Any = None) -> None:
        self.said = "wrong", [f"Not yet. {why}".strip(), *_reread(lesson)]
        self._slipped, self.astray = True, given

    def _pass(self, outcome: str | None, kind: str, told: list[str]) -> None:
        before = self.now
        self.outcomes += [outcome] if outcome else []
        while self.now and not self.now.asked:
            self.outcomes.append("filled")
        if before and self.now and self.now.k > before.k:
            told = [*told, f"That ends iteration {before.k}. On to iteration {self.now.k}."]
        self.said: tuple[str, list[str]] = kind, told
        self.astray: Any = None
        self._slipped = False

    def _line(self, part: Expr) -> Line | None:
        return self.working.lines.get(part.item) if part.op is LOOK_UP else None

    def _meaning(self, part: Expr, k: int) -> str:
        """A symbol in words, with its value if that comes from the data or the table so far."""
        known = {
            q.line.key for q in self.questions[: len(self.outcomes)] if q.k == k and not q.fork
        }
        known |= {key for key, line in self.working.lines.items() if line.opening and k > 1}
        if part.op is not BEFORE and any(
            self._line(inner) and inner.item not in known for inner in part.walk()
        ):
            return ""
        with suppress(*FAILURES), np.errstate(all="ignore"):
            if is_numeric(value := part.on(self.truth, k)) or isinstance(value, tuple):
                plain_enough = self._line(part) or part.symbol.startswith("f(")
                return f"{part.symbol} = {written(value)}" + f", {part.words}" * (not plain_enough)
        return ""

    def _reasons(self, question: Question) -> list[str]:
        """The tests that decide a fork, with the numbers put in."""
        told = []
        for test in (line.when for line in question.fork if line.when is not None):
            hidden = [line for p in named(test) if (line := self._line(p)) and not line.form]
            holds = "holds" if test.on(self.truth, question.k) else "fails"
            told += [line.rule.text(self.truth, question.k) for line in hidden] or [
                f"{test.text(self.truth, question.k)} {holds}"
            ]
        return [reason.rpartition(", so ")[0] or reason for reason in dict.fromkeys(told)]


def _reread(topic: str) -> list[str]:
    return [f"See {reference(topic)}."] if reference(topic) else []
