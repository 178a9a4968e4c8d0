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
from nmlib.working.follow import Script, Walk, signed
from nmlib.working.forms import Numbers, Unreadable
from nmlib.working.numbers import is_numeric, written
from nmlib.working.plain import BLANK, is_blank, plain
from nmlib.working.records import Answer, Marking
from nmlib.working.rounding import agrees
from nmlib.working.short import with_short_lists
from nmlib.working.weighing import Finding

# The result may be F's whatever the working is, but derivatives share their sign.
_SIGNED_WITH = {"fun": "fun", "hessian": "gradient", "y": "gradient"}
_IN_DOUBT = "It may come of the earlier mistake, through steps that you did not write."


def mark(
    working: Working, asked: Mapping[Any, Place], answers: Mapping[Any, Any], strict: bool = False
) -> Marking:
    """A verdict on each line `asked` for, by the name under which `answers` has its plain value.

    `strict` is for marks: values must be those of the f that is minimised, and an answer that
    could be guessed counts only when the answers that decide it are there.
    """
    with np.errstate(all="ignore"), _collector_paused():
        script, truth = Script(working, {}), working.values()
        asked = {
            name: (key, 1 if working.lines[key].opening else k) for name, (key, k) in asked.items()
        }
        names = sorted(asked, key=lambda name: script.position(asked[name]))
        unread = {}
        for name in names:
            try:
                _read(script, asked[name], answers.get(name, BLANK))
            except Unreadable as error:
                unread[asked[name]] = str(error)
        _reorder(script)
        if not strict:
            _turn_simplices(script, truth)
        if not strict and getattr(working.data["f"], "sign", 1) < 0:
            script.either_sign = True
            _settle_signs(script, truth)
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


def _read(script: Script, place: Place, answer: Any) -> None:
    line = script.working.lines[place[0]]
    form = line.form
    if isinstance(form, Numbers) and line.when is not None:
        form = replace(form, optional=True)
    if form and not is_blank(answer) and (answer is not None or getattr(form, "optional", False)):
        script.written[place] = form.read(answer)


def _reorder(script: Script) -> None:
    """Turn round what may be written from high to low, and the values written beside it."""
    turned = set()
    for (key, k), value in script.written.items():
        line = script.working.lines[key]
        if np.ndim(value) != 1:
            continue
        if getattr(line.form, "free", "") == "order" and (np.diff(value) < 0).all():
            turned.add((key, k))
        elif line.beside and ((line.beside, k) in turned or (line.beside, k) not in script.written):
            with suppress(*FAILURES):
                if (line.beside, k) in turned or _is_backwards(script, (key, k), turned):
                    turned.add((key, k))
    script.written.update({place: script.written[place][::-1] for place in turned})


def _is_backwards(script: Script, place: Place, turned: set[Place]) -> bool:
    """Whether more of some values are what the earlier lines lead to, if read from the end."""
    given = {p: value[::-1] if p in turned else value for p, value in script.written.items()}
    sizes, right = abs(given[place]), abs(Walk(Script(script.working, given)).exact.answer(place))
    ahead, back = (np.isclose(way, right, 0.01, 0.05).sum() for way in (sizes, sizes[::-1]))
    return bool(back > ahead or (back == len(sizes) and _nearer(sizes[::-1], sizes, right)))


def _turn_simplices(script: Script, truth: Values) -> None:
    """Right simplices may all be listed worst first. One alone may be a misunderstanding."""
    given, lines = script.written, script.working.lines
    values_of = {"simplex": "values", "start_simplex": "sorted_values"}
    listed = [place for place in given if place[0] in values_of]
    with suppress(*FAILURES):
        turned = (agrees(lines["simplex"].form, given[p][::-1], [truth[p]]) for p in listed)
        if listed[1:] and all(turned):
            beside = [place for key, k in listed if (place := (values_of[key], k)) in given]
            given.update({place: given[place][::-1] for place in listed + beside})


def _settle_signs(script: Script, truth: Values) -> None:
    """Find the lines that tell of F and not of −F. Either will do, if each kind keeps to one."""
    families: dict[str, list[Place]] = {}
    for place, value in script.written.items():
        if signed(script.working, place) and value is not None:
            family = _SIGNED_WITH.get(place[0], script.working.lines[place[0]].family)
            families.setdefault(family, []).append(place)
    own = Walk(script).as_written
    for family, places in sorted(families.items(), key=lambda item: item[0] != "f"):
        value, role = script.written[places[0]], script.working.lines[places[0][0]].form.role  # type: ignore[union-attr]
        values = own if family in ("f", "fun") else truth
        with suppress(*FAILURES):
            if family not in ("f", "fun") and role == "value" and "f" in families:
                flip = families["f"][0] in script.flipped
            else:
                flip = _nearer(-value, value, values.answer(places[0]))
            script.flipped |= set(places) if flip else set()
    for places in families.values():  # after a mistake, the right values are no guide
        other = replace(script, flipped=script.flipped ^ set(places))
        sound = sum(map(Walk(script).holds, places))
        if sound < len(places) and sum(map(Walk(other).holds, places)) > sound:
            script.flipped = other.flipped


def _nearer(first: Any, second: Any, right: Any) -> bool:
    return bool(np.abs(first - right).sum() < np.abs(second - right).sum())


class _Reporter(Examiner):
    """Puts the examiner's verdict on each line into a record."""

    def record(self, name: Any, place: Place, given: Any, unreadable: str | None) -> Answer:
        line = self.script.working.lines[place[0]]
        answer = Answer(
            name if isinstance(name, str) else name[0], place[1], "blank",
            label=line.label, symbol=line.symbol, lesson=line.topic,
            right=self._shown(self.truth, place), drawn=getattr(line.form, "role", "") == "point",
            on_line=getattr(line.form, "free", "") == "order" and line.key == line.family,
        )  # fmt: skip
        if unreadable:
            return replace(answer, outcome="unreadable", given=given, detail=unreadable)
        if place not in self.script.written:
            return answer
        answer = replace(answer, given=plain(self.script.written[place]))
        if self._unsupported(line, place):
            return replace(
                answer, detail="Not marked until the values that decide it are in place."
            )
        if place in self.doubted:
            return replace(answer, outcome="follows", detail=_IN_DOUBT)
        if place not in self.wrong:
            astray = self.wrong and self.script.position(self.wrong[0]) < self.script.position(
                place
            )
            follows = astray and place not in self.true and self._is_led_astray(place)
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

    def _is_led_astray(self, place: Place) -> bool:
        """Whether a line rests on a wrong one, so that more than rounding sets it apart."""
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
            answer = replace(answer, worked=text, steps=tuple(steps), own=direct and hides_result)
            if source and _is_a_step(values, source):
                when = f"In iteration {source[1]}, " * (source[1] != place[1])
                answer = replace(answer, cause=when + worked(values, source))
        return answer

    def _shown(self, values: Values, place: Place) -> Any:
        """A line's value with the sign that the student uses."""
        with suppress(*FAILURES):
            value = values.answer(place)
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
                row = replace(line.form, shape=line.form.shape[1:])
                same = [agrees(row, a, [b]) for a, b in zip(value, expected, strict=True)]
                if same.count(False) == 1 and len(same) > 1:
                    what = "number" if not row.shape else "point" if row.role == "point" else "row"
                    return f"Only {what} {same.index(False) + 1} is off; the rest is right."
        return ""
