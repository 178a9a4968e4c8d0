"""A line search is as right with another t: the coordinate itself, a distance, or −t."""

from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from nmlib.working.description import FAILURES, Search, Values
from nmlib.working.numbers import length


class Frame(NamedTuple):
    """A student's t is `origin` + `scale`·t."""

    origin: float = 0.0
    scale: float = 1.0

    @property
    def inverse(self) -> "Frame":
        return Frame(-self.origin / self.scale, 1 / self.scale)

    def of(self, form: Any, value: Any) -> Any:
        """A place, a polynomial or a direction, as this frame has it."""
        if form.polynomial:
            found = np.poly1d(value)(np.poly1d(self.inverse[::-1])).coeffs
            return np.round(np.pad(found, (len(value) - len(found), 0)), 11) + 0.0
        moved = value / self.scale if form.role == "vector" else self.origin + self.scale * value
        return np.round(moved, 11) + 0.0


def frames(search: Search, values: Values, k: int, direction: Any) -> dict[str, Frame]:
    """The usual ones by their kinds, and that of a `direction` if one was written."""
    found = {"backwards": Frame(scale=-1.0)} if search.origin is not None else {}
    with suppress(*FAILURES):
        if search.origin is not None:
            found["origin"] = Frame(float(search.origin.on(values, k)))
        d = search.d if direction is None else values.lines[search.d.item].rule
        own = 1.0 if direction is None else float(length(direction))
        own = 1.0 if abs(own - 1) < 0.01 else own  # a unit vector, but for rounding
        found["length"] = Frame(scale=float(length(d.on(values, k))) / own)
    return {
        kind: frame
        for kind, frame in found.items()
        if 1e-9 < abs(frame.scale) < 1e9 and not np.allclose(frame, Frame(), atol=0.01)
    }
