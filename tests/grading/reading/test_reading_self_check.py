"""The marks that a student saw, read from the saved outputs of any release."""

import pytest

from nmcourse.grading.reading.notebooks import Cell
from nmcourse.grading.reading.self_check import marks_seen


@pytest.mark.parametrize("total", ["1 point", "1 points", "3 points"])
def test_a_self_check_is_read_in_either_wording(total):
    cells = [
        Cell(1, "hw = start()", count=1, result="hw01 for the ID 'a1' in the term 't': 5 tasks"),
        Cell(2, 'hw.check("slow")', count=2, result=f"◐ Partly right: 0.5 of {total}"),
    ]
    assert marks_seen(cells, ["slow"], "a1", "t") == {"slow": 0.5}
