"""The integers behind a variant. This is a promised format: see docs/homework.md."""

import hashlib
import unicodedata
from collections.abc import Sequence
from typing import TypeVar

FORMAT = "nmlib-variant-1"

T = TypeVar("T")


def normalise(text: str) -> str:
    """An ID or a term as variants compare them: no case, no spaces, no invisible marks."""
    folded = unicodedata.normalize("NFKC", text).casefold()
    kept = (c for c in folded if not c.isspace() and unicodedata.category(c) != "Cf")
    return unicodedata.normalize("NFKC", "".join(kept))


class Draws:
    """A stream of integers that depends on its labels and on SHA-256 alone."""

    def __init__(self, *labels: str) -> None:
        self._seed = "\n".join((FORMAT, *labels, "")).encode("utf-8", "surrogatepass")
        self._count = 0

    def integer(self, low: int, high: int) -> int:
        """An integer from low to high, both included."""
        digest = hashlib.sha256(self._seed + b"%d" % self._count).digest()
        self._count += 1
        return low + int.from_bytes(digest[:8], "big") % (high - low + 1)

    def choice(self, options: Sequence[T]) -> T:
        """One of the options."""
        return options[self.integer(0, len(options) - 1)]

    def nonzero(self, reach: int) -> int:
        """An integer from -reach to reach, other than 0."""
        value = self.integer(-reach, reach - 1)
        return value if value < 0 else value + 1

    def point(self, reach: int, n: int = 2) -> list[int]:
        """n integers from -reach to reach."""
        return [self.integer(-reach, reach) for _ in range(n)]

    def shuffled(self, items: Sequence[T]) -> list[T]:
        """The items in a drawn order."""
        left = list(items)
        return [left.pop(self.integer(0, len(left) - 1)) for _ in items]
