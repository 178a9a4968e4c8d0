"""What MATLAB's fminsearch changes in the working of Nelder-Mead: how it begins, and its test."""

from typing import Any

from nmlib.working.description import Working
from nmlib.working.forms import Numbers, Operation, YesNo
from nmlib.working.rules import Expr, Op, cases
from nmlib.working.tools import norm

_REACH = Op("max|Xᵢ − X₁| in {0}", lambda rows: abs(rows - rows[0]).max())


class _Procedure(Operation):
    def read(self, value: Any) -> Any:
        first = isinstance(value, str) and value.strip().lower().startswith(("init", "first"))
        return "initial_simplex" if first else super().read(value)


def finish(w: Working, new: Expr, tol_x: Any, tol_fun: Any) -> None:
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
    rule = _REACH(new).mistaken({words: norm(new[-1] - new[0])})
    size = w.line("size", "size", "the largest difference in a coordinate", length, rule)
    rule = w["values"][-1] - w["values"][0]
    spread = w.line("spread", "spread", "the largest difference in value", length, rule)
    in_x = size <= w.given("tol_x", tol_x, "TolX", "the tolerance in x", "length")
    in_f = spread <= w.given("tol_fun", tol_fun, "TolFun", "the tolerance in f", "length")
    ways = {"You stopped when one of the two tests held. Both must.": cases(in_x, True, in_f)}
    w.line("stop", "stop", "the stopping test", YesNo(), (in_x & in_f).mistaken(ways))
