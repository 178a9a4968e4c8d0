"""The marks that a student saw, as the outputs of the notebook's cells show them.

They earn nothing. But a mark below them means that the work did not run here as it ran there.
"""

import re
from collections.abc import Sequence

from nmcourse.grading.reading.notebooks import Cell
from nmcourse.homework.marking import normalise

SHEET = re.compile(r"""\w+ for the ID ['"](.*)['"] in the term ['"](.*)['"]: """)
CHECK = re.compile(r"""\.check\(\s*["'](\w+)["']\s*\)\s*(?:#.*)?\Z""")
VERDICT = re.compile(r".*: (\d+(?:\.\d+)?) of \d+ point")
TOTAL_LINE = re.compile(r"^. Task (\d{1,2}), .*?: (\d+(?:\.\d+)?) of \d+\.", re.MULTILINE)


def marks_seen(
    cells: Sequence[Cell], tasks: Sequence[str], student_id: str, term: str
) -> dict[str, float]:
    """Each task's last self-check, if the outputs were made with this ID and term."""
    in_order = sorted(cells, key=lambda cell: cell.count)
    sheets = [match.groups() for cell in in_order if (match := SHEET.match(cell.result))]
    if not sheets or [*map(normalise, sheets[-1])] != [normalise(student_id), normalise(term)]:
        return {}
    seen: dict[str, float] = {}
    for cell in in_order:
        if cell.result.startswith("Total: "):
            points = {int(number): mark for number, mark in TOTAL_LINE.findall(cell.result)}
            seen |= {key: float(points[k]) for k, key in enumerate(tasks, 1) if k in points}
        elif (verdict := VERDICT.match(cell.result)) and (check := CHECK.search(cell.code.strip())):
            seen[check[1]] = float(verdict[1])
    return seen
