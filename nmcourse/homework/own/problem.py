"""A method, a formula, a start and a count of iterations, with numbers still to be drawn."""

from contextlib import suppress
from typing import Any

import nmlib
from nmcourse.homework.own import numbers
from nmcourse.homework.own.fields import Mistake, Table, choose_from, is_number
from nmcourse.homework.own.numbers import Drawn
from nmcourse.homework.variants.draws import Draws
from nmlib.errors import InputError, InputTypeError
from nmlib.methods.loop.options import Choice, Switch
from nmlib.methods.loop.run import Run
from nmlib.methods.loop.solver import Method
from nmlib.problem.formulas import formula

KEYS = ("method", "options", "formula", "numbers", "start", "iterations")
METHODS = (
    *("gradient_descent", "newton", "quasi_newton", "nelder_mead", "spendley", "hooke_jeeves"),
    *("rosenbrock_method", "gauss_seidel", "dsc", "powell", "zangwill", "dsc_1d", "golden_section"),
)
NOT_DATA = ("max_iter", "max_eval", "gradient", "hessian")
MOST_ITERATIONS, MOST_VARIABLES, MOST_CALLS = 10, 6, 20_000


class Problem:
    def __init__(self, table: Table) -> None:
        self.table = table
        name = table.get("method", str, '"nelder_mead"').lower().removeprefix("nm.")
        if name not in METHODS:
            raise table.mistake("method", f"There is no such method. {choose_from(name, METHODS)}")
        self.method: Method = getattr(nmlib, name)
        self.formula: str = table.get("formula", str, '"a x1^2 + b x2^2"')
        self.iterations = table.whole("iterations", 1, MOST_ITERATIONS)
        self.start = table.data.get("start") or table.get("start", list, "[0, 0]")
        allowed = [option for option in self.method.defaults if option not in NOT_DATA]
        self.options = Table(table.data.get("options", {}), (*table.place, "options"), allowed)
        listed = Table(table.data.get("numbers", {}), (*table.place, "numbers"))
        self.ranges = numbers.read_ranges(listed)
        used = numbers.names_in(f"{self.formula} {self.start} {[*self.options.data.values()]}")
        for unused in self.ranges.keys() - used:
            raise listed.mistake(
                unused,
                f"{unused} is not in the formula, the start or the options. Part it from the next "
                f"letter, as in {unused}*x1 or {unused} x1.",
            )

    def draw(self, draws: Draws) -> Drawn:
        return {name: draws.choice(values) for name, values in self.ranges.items()}

    def sample(self) -> Run:
        """A run on any numbers. A mistake that every draw meets is the file's."""
        draws = Draws("sample")
        for _ in range(30):
            with suppress(Mistake):
                return self.run(self.draw(draws))
        return self.run(self.draw(draws))

    def run(self, drawn: Drawn) -> Run:
        """The method's run on these numbers."""
        with self.table.at("formula"):
            f = numbers.filled_formula(self.formula, drawn)
            if f.tree.is_constant and not drawn:
                raise InputError("The formula has no variable.")
        for name in self.ranges.keys() & f.variables:
            raise self.table.mistake("numbers", f"{name} is a variable of the formula already.")
        options: dict[str, Any] = {"max_iter": self.iterations, "max_eval": MOST_CALLS}
        for name, value in self.options.data.items():
            kind = self.method.kinds[name]
            with self.options.at(name):
                named = isinstance(kind, Choice | Switch)
                options[name] = kind.check(name, value if named else _evaluated(value, drawn))
        with self.table.at("start"):
            given = self.start
            given = numbers.fill(given, drawn) if type(given) is str else _evaluated(given, drawn)
            start = self.method.read_start(given, f)
            if start.shape[-1] != f.n:
                raise InputError(
                    f"The formula's variables are {', '.join(f.variables)}, but a point here has "
                    f"{start.shape[-1]} numbers. Write decimals with a point, as in 0.5, and list "
                    "each number that is drawn under `numbers`."
                )
            if f.n > MOST_VARIABLES:
                raise InputError(f"By hand, {MOST_VARIABLES} variables are the most.")
        try:
            return self.method.solve(f, start, options)
        except (InputError, InputTypeError) as error:
            key = "start" if "start" in str(error) else "method"
            raise self.table.mistake(key, str(error)) from None


def _evaluated(value: Any, drawn: Drawn) -> Any:
    """Numbers, and text such as "1/2" or "a + 1", in lists of any depth."""
    if isinstance(value, list):
        return [_evaluated(item, drawn) for item in value]
    if isinstance(value, str):
        constant = formula(numbers.fill(value, drawn))
        if not constant.tree.is_constant:
            raise InputError(f"{value!r} is not made of numbers alone. Is a name not in `numbers`?")
        return constant(0)
    if not is_number(value):
        raise InputError(f"This must be made of numbers, and {value!r} is not one.")
    return value
