"""A student's way through one problem: the verdict on each answer, and the hints."""

import re
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from nmlib.errors import InputError
from nmlib.methods.loop.run import Run, function_name
from nmlib.views.feedback import verdict
from nmlib.views.text import count
from nmlib.widgets.practice.questions import Question, decisions, named, questions
from nmlib.working.description import FAILURES, Line, Place
from nmlib.working.follow import signed
from nmlib.working.lessons import reference
from nmlib.working.marking import mark, sentence, worked
from nmlib.working.numbers import is_numeric, written
from nmlib.working.plain import plain
from nmlib.working.records import Answer
from nmlib.working.rules import AT_MOST, BEFORE, BOTH, CASES, EQUALS, LESS, LOOK_UP, Expr, as_expr
from nmlib.working.runs import working_of

_LONGEST_RULE = 170  # characters; of a longer one, a hint gives only the case in hand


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
        self.said: tuple[str, list[str]]
        self.astray: Any
        self._written: dict[Place, Any] = {}
        self._pass(None, "", [])

    @property
    def now(self) -> Question | None:
        """The open question; None at the end."""
        return next(iter(self.questions[len(self.outcomes) :]), None)

    def choices(self) -> list[str]:
        """What there is to choose from, if the open question is a decision."""
        if self.now is None or not self.now.fork:
            return decisions(self.working, self.now.line) if self.now else []
        *optional, onward = self.now.fork
        return [*(line.label for line in optional), f"straight on to {onward.label}"]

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
            exact = written(self.truth[question.place])
            told = [f"Right: {question.line.label}."]
            told += [f"The table goes on with {exact}."] * (written(answer.given) != exact)
            self._pass("mended" if self._slipped else "right", "right", told)

    def hint(self) -> None:
        """Say the rule in symbols, and what each symbol stands for."""
        if (question := self.now) is None:
            return
        if question.fork:
            rules = [self._test(line) for line in question.fork[:-1]]
            told = [
                rule.text().strip("[]")
                if len(rules) > 1
                else f"Whether {line.label} is needed: {_answer_if(rule)}"
                for line, rule in zip(question.fork, rules, strict=False)
            ]
        else:
            line = question.line
            if len(line.hint) > _LONGEST_RULE:
                line = replace(line, rule=question.rule)
            tests = [test for part in named(line.rule) if (test := self._hidden(part))]
            tests = [test for test in tests if isinstance(self.truth[test.key, question.k], bool)]
            lines = [line] if line.told else [line, *tests]
            rules, told = [each.rule for each in lines], [each.hint for each in lines]
            if line.hint == line.symbol:
                told[0] = f"Work out {line.symbol}"
        parts = [p for rule in rules for p in named(rule) if p is not question.line.rule]
        parts = [p for p in parts if re.search(rf"(?<!\w){re.escape(p.symbol)}(?!\w)", str(told))]
        if meanings := dict.fromkeys(filter(None, (self._meaning(p, question) for p in parts))):
            told.append(f"Here {'; '.join(meanings)}.")
        told = [sentence(text).rstrip(".") + "." for text in dict.fromkeys(told) if text]
        self.said = "hint", [*told, *_reread(question.line.topic)]

    def show(self) -> None:
        """Work the open question with the numbers put in, and go on."""
        if (question := self.now) is None:
            return
        if question.fork:
            told = [*self._reasons(question), f"So next comes {question.line.label}."]
        else:
            told = [worked(self.truth, question.place) + "."]
            if not (signed(self.working, question.place) and self.run.options["maximize"]):
                self._written[question.place] = plain(self.truth[question.place])
        self._pass("shown", "shown", told)

    def tally(self) -> list[str]:
        """Where the working ended, and how it went."""
        first, mended, shown = map(self.outcomes.count, ("right", "mended", "shown"))
        parts = [f"{first} of {count(first + mended + shown, 'step')} right first time"]
        parts += [f"{mended} put right"] * bool(mended) + [f"{shown} shown"] * bool(shown)
        x, name = written(np.squeeze(self.run.x).tolist()), function_name(self.run)
        return [f"You reached {x}, where {name} = {written(self.run.fun)}.", f"{', '.join(parts)}."]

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
        self.said, self.astray, self._slipped = (kind, told), None, False

    def _hidden(self, part: Expr) -> Line | None:
        """The step of thought that a symbol stands for, if it is one that nobody writes down."""
        line = self.working.lines.get(part.item) if part.op is LOOK_UP else None
        return None if line is None or line.form else line

    def _test(self, line: Line) -> Expr:
        """What decides whether an optional line is needed, given that the working got so far."""
        test = as_expr(line.when)
        while test.op is BOTH:
            test = test.args[-1]
        hidden = self._hidden(test.args[0] if test.op is EQUALS else test)
        return hidden.rule if hidden else test

    def _meaning(self, part: Expr, question: Question) -> str:
        """A symbol with its value, if that comes from the data or from the lines above."""
        passed = self.questions[: len(self.outcomes)]
        tabled = [q.line.key for q in passed if q.k == question.k and not q.fork]
        order = list(self.working.lines)
        reached = order.index((question.fork or [question.line])[0].key)
        reads = [p for p in part.walk() if p.op is LOOK_UP and p.item in order]
        if part.op is not BEFORE and any(
            self._hidden(p)
            or order.index(p.item) >= reached
            or not self.truth.applies((p.item, question.k))
            for p in reads
        ):
            return ""
        with suppress(*FAILURES), np.errstate(all="ignore"):
            if is_numeric(value := part.on(self.truth, question.k)) or isinstance(value, tuple):
                is_plain = (part.op is LOOK_UP and part.item in tabled) or part.symbol.startswith(
                    "f("
                )
                return f"{part.symbol} = {written(value)}" + f", {part.words}" * (not is_plain)
        return ""

    def _reasons(self, question: Question) -> list[str]:
        """The tests that decide a fork, with the numbers put in."""
        told = []
        for test in map(self._test, question.fork[:-1]):
            text = test.text(self.truth, question.k)
            holds = "holds" if test.on(self.truth, question.k) else "fails"
            if test.op in (LESS, AT_MOST):
                text = f"{test.text()} {holds} ({text})"
            elif ", so " not in text:
                text = f"it is {str(holds == 'holds').lower()} that {test.text()}"
            told.append(f"{text.rpartition(', so ')[0] or text}.".replace("it is", "It is", 1))
        return list(dict.fromkeys(told))


def _answer_if(test: Expr) -> str:
    return f"{test.text()[1:-1]}." if test.op is CASES else f"yes if {test.text()}."


def _reread(topic: str) -> list[str]:
    return [f"See {reference(topic)}."] if reference(topic) else []
