"""A rule of hand working as a small record, which can be evaluated, printed and changed.

`c + alpha * (c - worst)` builds one from others. It holds no numbers of its own, so it works on
floats and on exact fractions alike.
"""

import operator
import re
from collections.abc import Callable, Collection, KeysView, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from nmlib.working.numbers import at_most, less, written

_SUM, _PRODUCT, _ATOM = 2, 3, 5


@dataclass(eq=False, slots=True)
class Op:
    """An operation, and how it is printed: `shown` has {0}, {1}, … for its arguments."""

    shown: str
    do: Callable[..., Any]
    binds: int = _ATOM
    lazy: bool = False  # do(expr, values, k) evaluates only the arguments that it needs

    def __call__(self, *args: Any) -> "Expr":
        parts = tuple(map(as_expr, args))
        return Expr(self, parts, role=parts[0].role if parts else "")


class Mistake(NamedTuple):
    """What some students do `instead`. Mistakes with the same `words` are made together.

    `kin` is a sentence that holds for several mistakes, for when the numbers cannot tell which.
    """

    words: str
    instead: "Expr"
    weight: float
    kin: str


@dataclass(eq=False, slots=True)
class Expr:
    """An operation on `args`. With a `symbol` it is printed by that name, and told as `words`.

    Rules share their parts, so never alter one. (A frozen class is much slower to build.)
    """

    op: Op
    args: tuple["Expr", ...] = ()
    item: Any = None  # a constant's value, or the key that is looked up
    symbol: str = ""
    words: str = ""
    role: str = ""  # like is only mistaken for like: "point", "vector", "value", "factor", …
    mistakes: tuple[Mistake, ...] = ()
    _parts: dict["Expr", None] | None = field(default=None, init=False, repr=False)

    __array_ufunc__ = None  # so that array * expr is an expression too

    def on(self, values: Any, k: int) -> Any:
        """The value in iteration k."""
        op = self.op
        if op is LOOK_UP:
            place = self.item, k
            if place in values.known and values.read is None:  # the usual case, without a call
                return values.known[place]
            return values[place]
        if op is CONSTANT:
            return self.item
        if op.lazy:
            return op.do(self, values, k)
        if len(args := self.args) == 2:
            return op.do(args[0].on(values, k), args[1].on(values, k))
        if len(args) == 1:
            return op.do(args[0].on(values, k))
        return op.do(*[arg.on(values, k) for arg in args])

    def but(self, **fields: Any) -> "Expr":
        """A copy with some other fields."""
        copy = Expr(
            self.op, self.args, self.item, self.symbol, self.words, self.role, self.mistakes
        )
        for name, value in fields.items():
            setattr(copy, name, value)
        return copy

    def mistaken(self, ways: Mapping[str, Any], weight: float = 1.0, kin: str = "") -> "Expr":
        """The same rule, with rivals that no general change would give, or give good words to."""
        more = (Mistake(words, as_expr(way), weight, kin) for words, way in ways.items())
        return self.but(mistakes=(*self.mistakes, *more))

    def walk(self) -> KeysView["Expr"]:
        """This expression and all within it. A part that is shared comes once."""
        return self._all().keys()

    def _all(self) -> dict["Expr", None]:
        if self._parts is None:
            self._parts = {self: None}
            for arg in self.args:
                self._parts |= arg._all()
        return self._parts

    def reached(self, values: Any, k: int) -> set["Expr"]:
        """Its parts, less those in cases that do not arise in iteration k."""
        found, whole, waiting = set[Expr](), set[Expr](), [self]
        while waiting:
            if (part := waiting.pop()) not in found:
                found.add(part)
                if part.op in (CASES, UNLESS):
                    waiting += _arising(part, values, k)
                elif part.op.lazy:  # it may look at any iteration
                    whole |= part.walk()
                else:
                    waiting += part.args
        return found | whole

    def changed(
        self, change: Callable[["Expr"], "Expr | None"], among: Collection["Expr"] = ()
    ) -> "Expr":
        """With each outermost part for which `change` gives something replaced by that.

        It is quicker if told that all such parts are `among` a few.
        """
        if among and self.walk().isdisjoint(among):
            return self
        if (new := change(self)) is not None:
            return new
        args = tuple([arg.changed(change, among) for arg in self.args])
        return self if all(map(operator.is_, args, self.args)) else self.but(args=args)

    def text(self, values: Any = None, k: int = 0, within: int = -1) -> str:
        """In symbols or, given `values`, with the numbers of iteration k put in."""
        if self.symbol or self.op is CONSTANT or (values and self.op.shown[:4] == "{0}["):
            if self.symbol and (values is None or callable(self.on(values, k))):
                return self.symbol
            text = written(self.item if values is None else self.on(values, k))
            return f"({text})" if text[0] == "−" and within > _SUM else text
        if self.op is CASES:
            return _cases_text(self, values, k, within)
        if self.op is UNLESS:
            rare = values is not None and self.args[0].on(values, k)
            return self.args[1 if rare else 2].text(values, k, within)
        if self.op is BEFORE or (self.op is STACK and len(self.args) == 1):
            return self.args[0].text(values, k, within)
        binds = self.op.binds if self.op.binds < _ATOM else 0
        last = binds + (self.op in (SUBTRACT, DIVIDE, NEGATE, ADD))
        needs = [binds] * (len(self.args) - 1) + [last]
        parts = [arg.text(values, k, need) for arg, need in zip(self.args, needs, strict=False)]
        text = self.op.shown.format(*parts, all=", ".join(parts))
        text = re.sub(r"(?<=[fg])\((\([^()]*\))\)", r"\1", text)  # f((1, 2)) as f(1, 2)
        return f"({text})" if self.op.binds < within else text

    def __add__(self, other: Any) -> "Expr":
        return ADD(self, other)

    def __sub__(self, other: Any) -> "Expr":
        return SUBTRACT(self, other)

    def __rsub__(self, other: Any) -> "Expr":
        return SUBTRACT(other, self)

    def __mul__(self, other: Any) -> "Expr":
        product = MULTIPLY(self, other)
        return product.but(role=product.args[1].role or self.role)

    def __rmul__(self, other: Any) -> "Expr":
        return as_expr(other) * self

    def __truediv__(self, other: Any) -> "Expr":
        return DIVIDE(self, other)

    def __neg__(self) -> "Expr":
        return NEGATE(self)

    def __lt__(self, other: Any) -> "Expr":
        return LESS(self, other)

    def __gt__(self, other: Any) -> "Expr":
        return LESS(other, self)

    def __le__(self, other: Any) -> "Expr":
        return AT_MOST(self, other)

    def __and__(self, other: "Expr") -> "Expr":
        return BOTH(self, other)

    def __getitem__(self, index: int) -> "Expr":
        return Op(f"{{0}}[{index + 1 if index >= 0 else 'last'}]", lambda v: v[index])(self)

    def __bool__(self) -> bool:
        raise TypeError("A rule has no truth value of its own: use cases(…) or &.")

    def is_(self, name: Any) -> "Expr":
        """Whether a decision came out as `name`."""
        return EQUALS(self, name)


def as_expr(value: Any) -> Expr:
    return value if isinstance(value, Expr) else Expr(CONSTANT, item=value)


def tool(shown: str) -> Callable[[Callable[..., Any]], Op]:
    """Make an operation of a plain function, as in `@tool("‖{0}‖")`."""
    return lambda function: Op(shown, function)


def cases(*parts: Any) -> Expr:
    """cases(test, result, test, result, …, otherwise): the result of the first test that holds."""
    expr = CASES(*parts)
    return expr.but(role=expr.args[-1].role)


def unless(test: Expr, fallback: Any, rule: Expr) -> Expr:
    """The rule, with a fallback for a case too rare to be printed or doubted."""
    return UNLESS(test, fallback, rule).but(role=rule.role)


def custom(rule: Callable[[Any], Any]) -> Expr:
    """A rule in plain Python, which reads lines and data as `s.key`, or as `s[key, k]`.

    It cannot be printed or changed, so it has only the rivals that `mistaken` lists.
    """
    return Expr(Op("", lambda _, values, k: rule(_Scope(values, k)), lazy=True))


class _Scope:
    def __init__(self, values: Any, k: int) -> None:
        self._values, self._k = values, k

    def __getattr__(self, key: str) -> Any:
        return self._values[key, self._k]

    def __getitem__(self, place: tuple[str, int]) -> Any:
        return self._values[place]


def _first_case(expr: Expr, values: Any, k: int) -> Any:
    args = expr.args
    for i in range(1, len(args), 2):
        if args[i - 1].on(values, k):
            return args[i].on(values, k)
    return args[-1].on(values, k)


def _arising(expr: Expr, values: Any, k: int) -> list[Expr]:
    """The tests that are made, and the result that they lead to."""
    tests = expr.args[:-1:2]
    for i, test in enumerate(tests):
        if test.on(values, k):
            return [*tests[: i + 1], expr.args[2 * i + 1]]
    return [*tests, expr.args[-1]]


def _cases_text(expr: Expr, values: Any, k: int, within: int) -> str:
    """Every case in symbols; with numbers, the comparisons made and the case that they lead to."""
    pairs, result = list(zip(expr.args[::2], expr.args[1::2], strict=False)), expr.args[-1]
    if values is None and pairs:
        tests = [f"{then.text()} if {test.text()}" for test, then in pairs]
        return f"[{'; '.join(tests)}; otherwise {result.text()}]"
    reasons = []
    for test, then in pairs:
        holds = test.on(values, k)
        if test.op in (LESS, AT_MOST, BOTH) and not test.symbol:
            reasons.append(
                f"{test.text()} {'holds' if holds else 'fails'} ({test.text(values, k)})"
            )
        elif test.symbol and holds:
            reasons.append(test.symbol)
        if holds:
            result = then
            break
    text = result.text(values, k, within)
    return f"{', '.join(reasons)}, so {text}" if reasons and within < 0 else text


def _before(expr: Expr, values: Any, k: int) -> Any:
    return values[expr.item, k - 1] if k > 1 else expr.args[0].on(values, 1)


def _both(expr: Expr, values: Any, k: int) -> bool:
    return all(arg.on(values, k) for arg in expr.args)


def _equal(a: Any, b: Any) -> bool:
    if isinstance(a, np.ndarray) and isinstance(b, np.ndarray):
        return bool(a.tolist() == b.tolist())
    return a == b if isinstance(a, str) else np.array_equal(a, b)


CONSTANT = Op("", lambda expr, values, k: expr.item, lazy=True)
LOOK_UP = Op("", Expr.on, lazy=True)
BEFORE = Op("", _before, lazy=True)  # a line of the last iteration; at first, the argument
CASES = Op("", _first_case, lazy=True)
UNLESS = Op("", _first_case, 0, lazy=True)
BOTH = Op("{0} and {1}", _both, 0, lazy=True)
ADD = Op("{0} + {1}", operator.add, _SUM)
SUBTRACT = Op("{0} − {1}", operator.sub, _SUM)
MULTIPLY = Op("{0}·{1}", operator.mul, _PRODUCT)
DIVIDE = Op("{0}/{1}", operator.truediv, _PRODUCT)
NEGATE = Op("−{0}", operator.neg, _PRODUCT)
LESS = Op("{0} < {1}", less, 1)
AT_MOST = Op("{0} ≤ {1}", at_most, 1)
EQUALS = Op("{0} is {1}", _equal, 1)
STACK = Op("({all})", lambda *rows: np.array(rows))
