"""The grammar that turns tokens into a tree. No text is ever run as code."""

import math
from functools import cache
from typing import Any

from lark import Lark, Token, Transformer, UnexpectedInput, v_args

from nmlib.problem.formulas.tokens import mistake, tokenise
from nmlib.problem.formulas.tree import Node

MAX_DEPTH = 160  # of the tree; it keeps every walk far from Python's recursion limit

_GRAMMAR = """
?start: sum
?sum: product | sum _PLUS product -> add | sum _MINUS product -> subtract
?product: signed | product _TIMES signed -> mul | product power -> mul | product _OVER signed -> div
?signed: power | _PLUS signed | _MINUS signed -> neg
?power: atom | atom _POWER signed -> pow
      | FUNCTION bare -> call
      | FUNCTION _POWER NUMBER enclosed -> raised_call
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
        if name in ("max", "min") and len(args) < 2:
            raise _Refusal(f"{name} needs two or more arguments, as in {name}(x1, x2).", name)
        if name not in ("max", "min") and len(args) > 1:
            raise _Refusal(f"{name} takes one argument.", name)
        return _apply(str(name), *args)

    def raised_call(self, name: Token, exponent: Token, argument: Node) -> Node:
        if float(exponent) < 0:
            raise _Refusal(f"Write 1/{name}(…), or the inverse function by its name.", name)
        return _apply("pow", self.call(name, argument), self.number(exponent))

    def number(self, token: Token) -> Node:
        value = float(token)
        if math.isinf(value):
            raise _Refusal("This number is too large: the limit is about 1e308.", token)
        size = Node("number", value=abs(value))
        return _apply("neg", size) if value < 0 else size

    def constant(self, token: Token) -> Node:
        name = "e" if token == "e" else "pi"
        return Node("number", value=math.e if name == "e" else math.pi, name=name)

    def variable(self, token: Token) -> Node:
        digits = token.strip("xyz_{}")
        number = int(digits) if digits else "xyz".index(token) + 1
        if not 1 <= number <= 9999:
            raise _Refusal("The variables are numbered from 1 to 9999: x1, x2, …", token)
        return Node("variable", value=number - 1, position=token.start_pos or 0)


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", lexer="basic", transformer=_Builder())


def parse(text: str) -> Node:
    """The tree of a formula, or an error that points at the mistake."""
    pieces = tokenise(text)
    parser = _parser().parse_interactive("")
    position, what = 0, ""
    try:
        for piece in pieces:
            position, what = piece.position, f"{piece.text!r} cannot stand here."
            kind = piece.kind if piece.kind in _KEPT else "_" + piece.kind
            parser.feed_token(Token(kind, piece.text, start_pos=position))
        what = "The formula is unfinished: something must follow this."
        tree: Node = parser.feed_eof()
    except UnexpectedInput:
        raise mistake(text, position, what) from None
    except _Refusal as refusal:
        place = position if refusal.token is None else refusal.token.start_pos or 0
        raise mistake(text, place, refusal.what) from None
    return tree
