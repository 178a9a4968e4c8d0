"""What is known about one submission once it has been marked."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from nmcourse.homework.marking import TaskMark

PRACTICE = "practice"


@dataclass
class Result:
    """`marks` is empty if the submission could not be marked."""

    file: str
    source: str = ""  # the folder, zip or notebook that was graded
    code: str = ""  # a fingerprint of its code, or of its bytes if it is no notebook
    student_id: str = ""
    term: str = ""
    edition: int = 1
    marks: list[TaskMark] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)  # reasons for review
    remarks: list[str] = field(default_factory=list)  # things that cost no marks
    retry: bool = False  # a busy machine may be to blame, so the next run tries again

    @property
    def score(self) -> float:
        return sum(mark.score for mark in self.marks)

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Result":
        marks: Any = [TaskMark(**mark) for mark in data["marks"]]
        return cls(**data | {"marks": marks})


def as_given(result: Result, earlier: Iterable[Result | None]) -> Result:
    """The first release's result for the same work, if there is one that nobody had to review.

    Marks are shared out differently now, and one that a student has been given must not move.
    """
    for old in earlier:
        first_release = old and old.marks and not any(mark.record for mark in old.marks)
        if old and first_release and old.code == result.code and not old.problems:
            return replace(old, file=result.file)
    return result
