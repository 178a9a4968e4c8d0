"""Lists of points or values that are right as far as they go, but have too few rows."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from nmlib.working.description import Place, outcome
from nmlib.working.examiner import Examiner
from nmlib.working.forms import Form, Numbers
from nmlib.working.numbers import is_numeric
from nmlib.working.plain import Unreadable
from nmlib.working.records import Answer
from nmlib.working.rounding import agrees


def with_short_lists(
    examiner: Examiner, places: list[Place], answers: list[Answer]
) -> list[Answer]:
    """All such lists are one mistake, and so is a later line that shows what was left out."""
    walk, marked, short = examiner.walk, dict(zip(places, answers, strict=True)), list[Place]()
    for place, answer in marked.items():
        form, finding = walk.working.lines[place[0]].form, examiner.findings.get(place)
        again = replace(answer, outcome="follows", repeats=True)
        if answer.outcome == "unreadable":
            if _is_part(form, answer.given, outcome(walk.exact, place)):
                detail = f"{answer.detail} You gave only some of them."
                marked[place] = again if short else replace(answer, detail=detail)
                short.append(place)
        elif answer.outcome == "wrong" and finding and finding.source in short:
            marked[place], marked[short[0]] = again, replace(marked[short[0]], slip=answer.slip)
    return list(marked.values())


def _is_part(form: Form | None, given: Any, whole: Any) -> bool:
    if not (isinstance(form, Numbers) and is_numeric(whole) and form.shape):
        return False
    row = form.row
    for count in range(1, len(whole)) if row.shape or form.role == "value" else ():
        with suppress(Unreadable):
            left = list(whole)
            for mine in replace(form, shape=(count, *row.shape), optional=False).read(given):
                same = [agrees(row, mine, [other]) for other in left]
                if not any(same):
                    return False
                del left[int(np.argmax(same))]
            return True
    return False
