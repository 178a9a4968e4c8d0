"""Marking as text and as HTML: the one thing to fix first, and the rest folded by iteration."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from html import escape
from itertools import groupby
from typing import Any

from nmlib.methods.loop.run import Run
from nmlib.views.feedback_picture import picture
from nmlib.views.text import count
from nmlib.working.lessons import reference
from nmlib.working.numbers import written
from nmlib.working.plain import one_line, shown
from nmlib.working.records import Answer, Marking
from nmlib.working.runs import mark_run

# Each outcome's sign, so that nothing depends on colour, and a colour for light and dark alike.
SIGNS = {"right": "✓", "follows": "↳", "wrong": "✗", "unreadable": "✗", "blank": "○"}
COLOURS = {"✓": "#2e9447", "↳": "#1f8fb0", "✗": "#e5484d", "◐": "#c77700", "○": "#858585"}
_FOLLOWS = "↳ follows from an earlier mistake, and is not counted again."


@dataclass(frozen=True, repr=False)
class Feedback(Marking):
    """A marking that shows itself. `.ok` says if all is right; `.answers` has each line."""

    def __repr__(self) -> str:
        return to_text(self)

    def _repr_html_(self) -> str:
        return to_html(self)


def check(run: Run, *iterations: Mapping[str, Any]) -> Feedback:
    """Mark hand working on a run's problem, given as a dict for each iteration from the first.

    Any key may be left out, and `{}` skips an iteration. `nm.check(run)` lists the keys.

    >>> import nmlib as nm
    >>> run = nm.nelder_mead("|x1*x2| + x2^2", [(-1, 1), (1, 0), (-1, -1)], max_iter=2)
    >>> nm.check(run, dict(centroid=(0, 0.5), operation="contract inside")).ok
    True
    """
    return Feedback(**vars(mark_run(run, iterations)))


def to_text(marking: Marking, heading: str = "", reveal: bool = True) -> str:
    """Feedback as plain text. Without `reveal` it gives no right value away."""
    lines = [heading or _heading(marking)]
    for answer in marking.mistakes[:1]:
        lines += [f"  {name}: {text}" for name, text in _account(answer, reveal)]
        lines += [f"    {step}" for step in answer.steps if reveal]
    for title, answers in _groups(marking):
        lines += [title] if title else []
        lines += [f"{SIGNS[a.outcome]} {_given(a)}: {verdict(a, reveal)}" for a in answers]
    return "\n".join([*lines, *marking.notes])


def to_html(marking: Marking, heading: str = "", reveal: bool = True, draw: bool = True) -> str:
    """Feedback as HTML that needs no script, style sheet or file, on a light or a dark page."""
    heading = heading or _heading(marking)
    lead = "".join(_lead(answer, reveal) for answer in marking.mistakes[:1])
    groups = "".join(
        _folded(title, answers, reveal, not lead) for title, answers in _groups(marking)
    )
    if any(answer.outcome == "follows" for answer in marking.answers):
        groups += f'<div style="opacity:.75">{_FOLLOWS}</div>'
    notes = "".join(f'<div style="margin-top:.4em">{marked(n)}</div>' for n in marking.notes)
    colour = COLOURS.get(heading[0], COLOURS["○"])
    if drawn := picture(marking, reveal) if draw else "":
        # A notebook that is not trusted loses the SVG's tags, and would show its labels as prose.
        drawn = f'<div style="flex:none;max-width:100%;font-size:0">{drawn}</div>'
    # The two classes keep MathJax away from a dollar sign in a student's answer.
    return (
        '<div class="nm-feedback tex2jax_ignore mathjax_ignore" style="max-width:64em;'
        f'line-height:1.55;padding:.4em .9em;border-left:5px solid {colour}">'
        f"<div><strong>{escape(heading)}</strong></div>"
        '<div style="display:flex;flex-wrap:wrap;gap:.4em 1.5em;align-items:flex-start">'
        f'<div style="flex:1 1 24em;min-width:0;overflow-wrap:anywhere">{lead}{groups}{notes}</div>'
        f"{drawn}</div></div>"
    )


def _heading(marking: Marking) -> str:
    given = [answer for answer in marking.answers if answer.outcome != "blank"]
    if not given:
        return "○ Nothing to check yet"
    if marking.ok:
        return f"✓ Right: {count(len(given), 'line')} checked"
    return f"✗ {count(len(marking.mistakes), 'thing')} to fix in {count(len(given), 'line')}"


def _account(answer: Answer, reveal: bool) -> Iterator[tuple[str, str]]:
    """All that is told of the first mistake, a row at a time."""
    where = f", in iteration {answer.iteration}" if answer.iteration else ""
    is_new = answer.label.removeprefix("the ") not in ("", answer.name.replace("_", " "))
    yield "Fix first", answer.name + f" ({answer.label})" * is_new + where
    if answer.given is not None or answer.rule:
        yield "You wrote", _value(answer)
    if answer.slip:
        yield "Likely slip", answer.slip
    if answer.detail:
        yield "Note", answer.detail
    if answer.telling:
        yield "To tell which", f"Add {answer.telling} to your working, and check again."
    result = written(answer.expected) if reveal and answer.expected is not None else ""
    if reveal and answer.cause:  # this line's own rule is not where the slip was made
        yield "That step, rightly", answer.cause
    else:
        if answer.rule not in ("", answer.symbol) and len(answer.rule) < 110:
            yield "The rule", answer.rule
        if answer.worked not in ("", result) and (reveal or answer.own):
            is_call = answer.given is None and not (answer.rule or answer.symbol)
            yield "A failing case" if is_call else "With your numbers", answer.worked
            result *= not answer.worked.endswith(result)
    if result:
        yield "That gives", result
    if (answer.outcome == "wrong" or answer.slip) and reference(answer.lesson):
        yield "Reread", reference(answer.lesson)


def _groups(marking: Marking) -> Iterator[tuple[str, list[Answer]]]:
    several = len({answer.iteration for answer in marking.answers}) > 1
    for k, answers in groupby(marking.answers, lambda answer: answer.iteration):
        yield f"Iteration {k}" if several and k else "", list(answers)


def _value(answer: Answer) -> str:
    if answer.outcome == "unreadable":
        return shown(answer.given)
    return one_line(written(answer.given))


def _given(answer: Answer) -> str:
    unanswered = answer.given is None and (answer.outcome == "blank" or not answer.label)
    return answer.name if unanswered else f"{answer.name} = {_value(answer)}"


def verdict(answer: Answer, reveal: bool) -> str:
    """What is said of one answer."""
    if answer.outcome == "right":
        return f"right. {answer.detail}".rstrip()
    if answer.outcome == "blank":
        return answer.detail or "not answered" + (f" ({answer.label})." if answer.label else ".")
    if answer.outcome == "unreadable":
        return f"cannot be read. {answer.detail}"
    if answer.repeats:
        return "the same mistake again."
    if answer.outcome == "follows":
        return f"wrong. {answer.detail}" if answer.detail else "follows from your earlier values."
    should = (
        f"; it should be {written(answer.expected)}"
        if reveal and answer.expected is not None
        else ""
    )
    return f"wrong{should}. {answer.slip or answer.detail}".rstrip()


def marked(text: str) -> str:
    """Our own text as HTML, with x_r's subscript lowered."""
    return re.sub(
        r"(?<![a-zA-Z_])([a-zA-Z]\u0302?)_([a-zA-Z]|new|old|QN)\b", r"\1<sub>\2</sub>", escape(text)
    )


def _lead(answer: Answer, reveal: bool) -> str:
    rows = []
    for name, text in _account(answer, reveal):
        body = escape(text) if name in ("Fix first", "You wrote") else marked(text)
        body = f"<code>{escape(text)}</code>" if name == "A failing case" else body
        if name in ("Fix first", "Likely slip"):  # the gist stands out
            body = re.sub(
                r"^.*?(?=[.:] |$)" if name[0] == "L" else r"^[^ ,]+", r"<b>\g<0></b>", body, count=1
            )
        rows.append(f'<div style="opacity:.75">{name}</div><div>{body}</div>')
    steps = "".join(f"<div>{marked(step)}</div>" for step in answer.steps if reveal)
    is_bare = not answer.slip and answer.worked in ("", written(answer.expected))  # a mere copy
    return (
        '<div style="display:grid;grid-template-columns:max-content 1fr;gap:.15em 1em;'
        'margin:.4em 0;padding:.5em .8em;border-radius:4px;background:rgba(128,128,128,.11)">'
        f"{''.join(rows)}</div>"
        + (_details("The steps that lead to it", steps, is_bare) if steps else "")
    )


def _folded(title: str, answers: list[Answer], reveal: bool, leads: bool) -> str:
    signs = " ".join(_sign(answer) for answer in answers)
    rows = "".join(
        f"<div>{_sign(a)} <code>{escape(_given(a))}</code>: {marked(verdict(a, reveal))}"
        f"{_faultless(a) if reveal else ''}</div>"
        for a in answers
    )
    unfinished = leads and len({answer.outcome == "blank" for answer in answers}) > 1
    return _details(f"{title or 'Line by line'}&ensp;{signs}", rows, unfinished)


def _faultless(answer: Answer) -> str:
    """The value in working with no mistake, where the verdict does not give it."""
    said = answer.expected if answer.outcome == "wrong" else answer.given
    if answer.outcome == "right" or answer.right is None or written(answer.right) == written(said):
        return ""
    return f' <span style="opacity:.75">Right answer: {escape(written(answer.right))}.</span>'


def _sign(answer: Answer) -> str:
    sign = SIGNS[answer.outcome]
    return f'<strong style="color:{COLOURS[sign]}" title="{answer.outcome}">{sign}</strong>'


def _details(summary: str, body: str, opened: bool = False) -> str:
    return (
        f'<details{" open" * opened}><summary style="cursor:pointer;display:list-item">{summary}'
        f'</summary><div style="padding:.1em 0 .3em 1.2em">{body}</div></details>'
    )
