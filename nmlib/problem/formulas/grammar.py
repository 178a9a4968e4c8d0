"""The grammar that turns tokens into a tree. No text is ever run as code."""

import math
from functools import cache
from typing import Any

from lark import Lark, Token, Transformer, UnexpectedInput, v_args

from nmlib.problem.formulas.heading import Heading
from nmlib.problem.formulas.pieces import mistake
from nmlib.problem.formulas.tokens import tokenise
from nmlib.problem.formulas.tree import Node

MAX_DEPTH = 160  # of the tree; it keeps every walk far from Python's recursion limit

_GRAMMAR = """
?start: sum
?sum: product | sum _PLUS product -> add | sum _MINUS product -> subtract
?product: signed | product _TIMES signed -> mul | product power -> mul | product _OVER signed -> div
?signed: power | _PLUS signed | _MINUS signed -> neg
?power: atom | atom _POWER signed -> pow
      | FUNCTION bare -> call
      | FUNCTION _POWER degree (enclosed | bare) -> raised_call
?degree: NUMBER -> number | enclosed | _MINUS degree -> neg
?bare: simple | simple _POWER signed -> pow
?atom: simple | enclosed | FUNCTION enclosed -> call
     | FUNCTION _OPEN sum ((_COMMA | _SEMICOLON) sum)+ _CLOSE -> call
     | _FRAC enclosed enclosed -> div
?enclosed: _OPEN sum _CLOSE | BAR sum _SHUT -> bars
?simple: NUMBER -> number | CONSTANT -> constant | VARIABLE -> variable
%declare NUMBER CONSTANT VARIABLE FUNCTION BAR _SHUT _FRAC _OPEN _CLOSE _COMMA _SEMICOLON
%declare _PLUS _MINUS _TIMES _OVER _POWER
"""
_KEPT = {"NUMBER", "CONSTANT", "VARIABLE", "FUNCTION", "BAR"}


class _Refusal(Exception):
    """What is wrong, and the token to point at if it is not the latest."""

    def __init__(self, what: str, token: Token | None = None) -> None:
        self.what, self.token = what, token


def _apply(op: str, *args: Node) -> Node:
    if op in ("add", "mul", "div") and args[0].op == op:  # a + b + c is one flat node
        args = args[0].args + args[1:]
    depth = 1 + max(arg.depth for arg in args)
    if depth > MAX_DEPTH:
        raise _Refusal("The nesting is too deep.")
    return Node(op, args, depth=depth)


def _number(value: float) -> Node:
    return Node("number", value=float(value))


@v_args(inline=True)
class _Builder(Transformer[Token, Node]):
    def __default__(self, data: str, children: list[Any], meta: Any) -> Any:
        if data.startswith("_"):  # one of the parser's own helper rules
            return super().__default__(data, children, meta)
        return _apply(str(data), *children)

    def subtract(self, left: Node, right: Node) -> Node:
        return _apply("add", left, _apply("neg", right))

    def bars(self, _: Token, inside: Node) -> Node:
        return _apply("abs", inside)

    def call(self, name: Token, *args: Node) -> Node:
        if name in ("max", "min"):
            if len(args) < 2:
                raise _Refusal(
                    f"{name} needs two or more arguments, as in {name}(x1, x2). To state the task, "
                    f"write {name} f(x) = …",
                    name,
                )
            return _apply(str(name), *args)
        op, _, base = name.partition("_")  # root_3 and log_10 carry their second argument
        if base:
            args = (*args, _number(float(base)))
        match op, args:
            case "log", (u, Node("number", value=2 | 10) as b):
                return _apply(f"log{b.value:.0f}", u)
            case "log", (u, b):
                if u.is_constant and not b.is_constant:
                    what = "Which argument is the base? Write ln(a)/ln(b), with the base as b."
                    raise _Refusal(what, name)
                return _apply("div", _apply("log", u), _apply("log", b))
            case "root", (u, Node(value=3)):
                return _apply("cbrt", u)
            case "root", (u, k):
                return _apply("pow", u, _apply("div", _number(1), k))
            case "pow", (u, v):
                return _apply("pow", u, v)
            case "hypot", (_, _):
                return _apply("sqrt", _apply("add", *(_apply("pow", u, _number(2)) for u in args)))
            case "pow" | "hypot", _:
                raise _Refusal(f"{op} takes two arguments.", name)
            case "square", (u,):
                return _apply("pow", u, _number(2))
            case "sec" | "csc", (u,):
                return _apply("div", _number(1), _apply("cos" if op == "sec" else "sin", u))
            case _, (u,):
                return _apply(op, u)
        raise _Refusal(f"{op} takes one argument.", name)

    def raised_call(self, name: Token, exponent: Node, argument: Node) -> Node:
        if exponent.op != "number":
            what = f"Write {name}(…)^(…) for a power, or the inverse function by its name."
            raise _Refusal(what, name)
        return _apply("pow", self.call(name, argument), exponent)

    def number(self, token: Token) -> Node:
        if math.isinf(float(token)):
            raise _Refusal("This number is too large: the limit is about 1e308.", token)
        return _number(float(token))

    def constant(self, token: Token) -> Node:
        name = "e" if token == "e" else "pi"
        return Node("number", value=math.e if name == "e" else math.pi, name=name)

    def variable(self, token: Token) -> Node:
        name, index = token.split()
        return Node("variable", value=int(index), name=name, position=token.start_pos or 0)


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", lexer="basic", transformer=_Builder())


def parse(text: str) -> tuple[Node, Heading]:
    """The tree and the heading of a formula, or an error that points at the mistake."""
    pieces, heading = tokenise(text)
    parser = _parser().parse_interactive("")
    position, what = 0, ""
    try:
        for piece in pieces:
            position, what = piece.position, f"{piece.text!r} cannot stand here."
            kind = piece.kind if piece.kind in _KEPT else "_" + piece.kind
            index = f" {heading.variables.index(piece.text)}" if kind == "VARIABLE" else ""
            parser.feed_token(Token(kind, piece.text + index, start_pos=position))
        what = "The formula is unfinished: something must follow this."
        tree: Node = parser.feed_eof()
    except UnexpectedInput:
        raise mistake(text, position, what) from None
    except _Refusal as refusal:
        place = position if refusal.token is None else refusal.token.start_pos or 0
        raise mistake(text, place, refusal.what) from None
    return tree, heading
