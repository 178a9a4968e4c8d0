"""Mark answers against a working: read them, have them examined, and record each verdict."""

import gc
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

import numpy as np

from nmlib.working.close import closer_look
from nmlib.working.description import FAILURES, Line, Place, Values, Working
from nmlib.working.examiner import DIAGNOSING, Examiner
from nmlib.working.forms import Numbers
from nmlib.working.layouts import read_script
from nmlib.working.numbers import is_numeric, written
from nmlib.working.plain import BLANK, plain
from nmlib.working.records import Answer, Marking
from nmlib.working.rounding import agrees
from nmlib.working.short import with_short_lists
from nmlib.working.weighing import Finding

_IN_DOUBT = "It may come of the earlier mistake, through steps that you did not write."


def mark(
    working: Working,
    asked: Mapping[Any, Place],
    answers: Mapping[Any, Any],
    strict: bool = False,
    free: bool = False,
) -> Marking:
    """A verdict on each line `asked` for, by the name under which `answers` has its plain value.

    `strict` is for marks: values must be those of the f that is minimised, and an answer that
    could be guessed counts only when the answers that decide it are there. `free` is for
    working that the student laid out, where a key may have been taken in another sense.
    """
    with np.errstate(all="ignore"), _collector_paused():
        truth = working.values()
        asked = {
            name: (key, 1 if working.lines[key].opening else k) for name, (key, k) in asked.items()
        }
        given = {place: answers.get(name, BLANK) for name, place in asked.items()}
        script, unread = read_script(working, given, truth, strict, free)
        names = sorted(asked, key=lambda name: script.position(asked[name]))
        examiner = _Reporter(script, truth, set(asked.values()) if strict else None)
        if (
            DIAGNOSING.get()
            and not strict
            and (closely := closer_look(examiner.walk, examiner.wrong))
        ):
            second = _Reporter(closely, truth, None)
            found = (second.findings.get(p) for p in second.wrong if p not in examiner.wrong)
            examiner = second if all(finding and finding.slip for finding in found) else examiner
        records = [
            examiner.record(name, asked[name], answers.get(name, BLANK), unread.get(asked[name]))
            for name in names
        ]
        records = with_short_lists(examiner, [asked[name] for name in names], records)
        records.sort(key=lambda answer: answer.iteration)  # an entry may be in the next one's row
    formula = getattr(working.data["f"], "formula", None)
    start = plain(working.data.get("start"))
    return Marking(records, examiner.notes, getattr(formula, "text", ""), start)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A search makes many small objects, and Python would look through them again and again."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def worked(values: Values, place: Place) -> str:
    """A line's rule with the numbers put in, and its result."""
    line = values.lines[place[0]]
    text, result = values.rule(place).text(values, place[1]), written(values[place])
    if not text.endswith(result):
        equals = ", which is " if text.startswith("the solution") else " = "
        text += (equals if is_numeric(values[place]) else ", so ") * bool(text) + result
    if isinstance(values[place], bool):
        text = text.replace(", so yes", " holds").replace(", so no", " fails")
    is_equation = line.sign and ", so " not in text
    return f"{line.sign} = {text}" if is_equation else f"{sentence(line.label)}: {text}"


def sentence(text: str) -> str:
    """With a capital, unless it begins with a symbol."""
    return text[0].upper() + text[1:] if re.match(r"[a-z]{3,} ", text) else text


def _is_a_step(values: Values, place: Place) -> bool:
    """Whether a line is worth showing: it has a name, and does more than copy a value."""
    if not (values.lines[place[0]].symbol and values.applies(place)):
        return False
    return values.rule(place).text(values, place[1]) not in ("", written(values[place]))


class _Reporter(Examiner):
    """Puts the examiner's verdict on each line into a record."""

    def record(self, name: Any, place: Place, given: Any, unreadable: str | None) -> Answer:
        line = self.script.working.lines[place[0]]
        key, row = (name, place[1]) if isinstance(name, str) else name
        answer = Answer(
            key, row, "blank",
            label=line.label, symbol=line.symbol, lesson=line.topic,
            right=self._shown(self.truth, place), drawn=getattr(line.form, "role", "") == "point",
            on_line=getattr(line.form, "free", "") == "order" and line.key == line.family,
        )  # fmt: skip
        if unreadable:
            return replace(answer, outcome="unreadable", given=given, detail=unreadable)
        if place in self.script.aside:
            value, words = self.script.aside[place]
            answer = replace(answer, given=plain(value), right=None, drawn=False, on_line=False)
            if self._is_after_a_mistake(place):
                return replace(answer, outcome="follows")
            return replace(answer, outcome="right", detail=f"It is {words}.")
        if place not in self.script.written:
            return answer
        _, value = self.script.frames.get(place, (None, self.script.written[place]))
        answer = replace(answer, given=plain(value))
        if self._unsupported(line, place):
            return replace(
                answer, detail="Not marked until the values that decide it are in place."
            )
        if place in self.doubted:
            return replace(answer, outcome="follows", detail=_IN_DOUBT)
        if place not in self.wrong:
            follows = place not in self.true and self._is_after_a_mistake(place)
            return replace(answer, outcome="follows" if follows else "right")
        finding = self.findings.get(place, Finding([place]))
        repeats = place != finding.places[0]
        return replace(
            self._explained(answer, line, place, finding.source if finding.slip else None),
            outcome="follows" if repeats else "wrong", repeats=repeats,
            telling="" if self.asked else finding.telling,
            slip=finding.slip, serious=finding.serious, lesson=finding.topic or line.topic,
            detail="" if finding.slip else finding.detail or self._certain(line, place),
        )  # fmt: skip

    def _is_after_a_mistake(self, place: Place) -> bool:
        """Whether a line rests on a wrong one, so that more than rounding sets it apart."""
        if not self.wrong or self.script.position(place) <= self.script.position(self.wrong[0]):
            return False
        if place in self.excused or any(finding.source for finding in self.findings.values()):
            return True
        return not self.walk.sources(place, shown=self.wrong).isdisjoint(self.wrong)

    def _unsupported(self, line: Line, place: Place) -> bool:
        numeric = is_numeric(self.script.written[place])
        if self.asked is None or (numeric and getattr(line.form, "role", "") != "count"):
            return False
        if self.script.written[place] is None and not any(
            map(is_numeric, self.script.written.values())
        ):
            return True
        missing = self.asked - (self.script.written.keys() - self.script.invented)
        return bool(missing) and not missing.isdisjoint(self.walk.sources(place, self.asked))

    def _explained(self, answer: Answer, line: Line, place: Place, source: Place | None) -> Answer:
        values, sources = self.walk.as_written, self.walk.sources(place)
        given = self.script.written.keys() - self.script.invented
        unwritten = [p for p in sources - given if p[1] == place[1]]
        answer = replace(answer, rule=line.hint, expected=self._shown(values, place))
        with suppress(*FAILURES):
            lines = sorted(unwritten, key=self.script.position)
            steps = [worked(values, p) for p in lines if _is_a_step(values, p)]
            text = line.rule.text(values, place[1]) if values.applies(place) else ""
            direct = all(p in given or not p[1] for p in self.walk.exact.inputs(place))
            result = values.answer(place)
            hides_result = is_numeric(result) and not text.endswith(written(result))
            if text and place in self.script.flipped:
                text += f" = {written(result)}" * hides_result + ", with the sign changed for F"
            if text and place in self.script.frames:
                text += f" = {written(result)}" * hides_result
                text += f" with the rules' t, and so with yours {written(answer.expected)}"
            answer = replace(answer, worked=text, steps=tuple(steps), own=direct and hides_result)
            if source and _is_a_step(values, source):
                when = f"In iteration {source[1]}, " * (source[1] != place[1])
                answer = replace(answer, cause=when + worked(values, source))
        return answer

    def _shown(self, values: Values, place: Place) -> Any:
        """A line's value with the sign and the t that the student uses."""
        with suppress(*FAILURES):
            value = values.answer(place)
            if place in self.script.frames and value is not None:
                value = self.script.frames[place][0].of(values.lines[place[0]].form, value)
            return plain(
                0.0 - value if place in self.script.flipped and value is not None else value
            )
        return None

    def _certain(self, line: Line, place: Place) -> str:
        """What can be said of a wrong value whose cause is not known."""
        value = self.walk.written(place)
        with suppress(*FAILURES):
            expected = self.walk.as_written.answer(place)
            if expected is None or value is None:
                needs = "does not need" if expected is None else "needs"
                return f"This iteration {needs} {line.label}."
            if isinstance(value, tuple):
                same = [a == b for a, b in zip(value, expected, strict=True)]
                return f"The first entry to look at again is number {same.index(False) + 1}."
            if isinstance(line.form, Numbers) and np.size(value) > 1:
                row = line.form.row
                if agrees(replace(line.form, free="rows"), value, [expected]):
                    return "These are the right ones, but in another order."
                same = [agrees(row, a, [b]) for a, b in zip(value, expected, strict=True)]
                if same.count(False) == 1 and len(same) > 1:
                    what = "number" if not row.shape else "point" if row.role == "point" else "row"
                    return f"Only {what} {same.index(False) + 1} is off; the rest is right."
        return ""
