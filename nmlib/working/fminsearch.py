"""What MATLAB's fminsearch changes in the working of Nelder-Mead: how it begins, and its test."""

from typing import Any

import numpy as np

from nmlib.working.decisions import Operation, YesNo
from nmlib.working.description import Working
from nmlib.working.forms import Numbers
from nmlib.working.rules import Expr, Op, cases
from nmlib.working.tools import LARGEST, LENGTH

_REACH = Op("max|Xᵢ − X₁| in {0}", lambda rows: abs(rows - rows[0]).max())


class _Procedure(Operation):
    def read(self, value: Any) -> Any:
        first = isinstance(value, str) and value.strip().lower().startswith(("init", "first"))
        return "initial_simplex" if first else super().read(value)


def misbuilt(start: Any) -> dict[str, Any]:
    """Wrong first simplices, by their words."""
    unit, zero = np.eye(len(start) + 1)[:, 1:], np.where(start == 0, 0.00025, 0)
    steps = {
        "You added 0.05 to each coordinate.": 0.05,
        "You added 1 to each coordinate, as a lecture might.": 1,
        "You added 10% to each coordinate.": 0.1 * start + zero,
        "You added 50% to each coordinate.": 0.5 * start + zero,
        "You took 5% off each coordinate.": -0.05 * start + zero,
        "You added 5% of each coordinate's absolute value.": 0.05 * abs(start) + zero,
        "You added 0.05 to a coordinate that is 0.": 0.05 * start + 200 * zero,
        "You left a coordinate that is 0 as it was.": 0.05 * start,
    }
    right = "MATLAB's first simplex multiplies each by 1.05, and adds 0.00025 to a zero."
    return {f"{words} {right}": start + unit * step for words, step in steps.items()}


def finish(w: Working, new: Expr) -> None:
    """Make the first simplex iteration 1, as MATLAB's log has it, and add the stopping test."""
    later = w.before("begun", False, "k > 1", "whether there is an earlier iteration")
    keys = list(w.lines)
    for key in keys[keys.index("centroid") : keys.index("vertices")]:
        when, rule = w.lines[key].when, w.lines[key].rule
        if key == "operation":
            w.change(key, rule=cases(later, rule, "initial_simplex"), form=_Procedure())
        else:
            w.change(key, when=later if when is None else later & when)
    w.change("vertices", rule=cases(later, w.lines["vertices"].rule, w["start_simplex"]))
    w.line("begun", "", "that an iteration has been made", None, True)

    w.topic, length = "fminsearch", Numbers(tolerance=0.0011, role="length")
    words = "You measured a distance. MATLAB takes the largest difference in any one coordinate."
    farthest = Op("{0}", lambda rows: np.linalg.norm(rows - rows[0], axis=1).max())(new)
    ways = {
        words: farthest,
        "You measured a distance, from the best vertex to the worst.": LENGTH(new[-1] - new[0]),
        "You gave Minho's relative size. MATLAB takes the largest difference in a coordinate.": (
            farthest / LARGEST(1, LENGTH(new[0]))
        ),
    }
    rule = _REACH(new).mistaken(ways)
    size = w.line("size", "size", "the largest difference in a coordinate", length, rule)
    rule = w["values"][-1] - w["values"][0]
    spread = w.line("spread", "spread", "the largest difference in value", length, rule)
    in_x = size <= w.given("tol_x", None, "TolX", "the tolerance in x", "length")
    in_f = spread <= w.given("tol_fun", None, "TolFun", "the tolerance in f", "length")
    ways = {"You stopped when one of the two tests held. Both must.": cases(in_x, True, in_f)}
    w.line("stop", "stop", "the stopping test", YesNo(), (in_x & in_f).mistaken(ways, 3))
