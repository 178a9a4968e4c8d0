"""Which tasks depend on code that did not run, because its cell failed."""

import ast
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

SCOPES = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef, ast.Lambda)
# For a cell that does not parse: a name after `def` or `import`, or the names before an `=`.
LOOKS_BOUND = re.compile(r"^\s*(?:def|class)\s+(\w+)|\bimport\s(.*)|^([^=#\n]*)=", re.MULTILINE)


@dataclass
class Statement:
    cell: int
    ran: bool
    binds: set[str]
    uses: set[str]


def blame(
    cells: list[str],
    failed: dict[int, int],
    tasks: dict[str, list[str]],
    to_python: Callable[[str], str],
) -> dict[str, int]:
    """For each task that depends on code that did not run, give the cell that holds it.

    `failed` has the line at which each failing cell stopped, and `tasks` each task's variables.
    """
    statements = [
        statement
        for index, code in enumerate(cells)
        for statement in _statements(index, code, failed.get(index), to_python)
    ]
    causes = {}
    for key, answers in tasks.items():
        needed, size = set(answers), 0
        while len(needed) > size:
            size = len(needed)
            needed.update(*(s.uses for s in statements if s.binds & needed))
        replaced: set[str] = set()  # answers that a later statement gave after all
        for statement in reversed(statements):
            if statement.ran:
                replaced |= (statement.binds - statement.uses) & set(answers)
            elif statement.binds & (needed - replaced | {"*"}):  # as in `from numpy import *`
                causes[key] = statement.cell
    return causes


def _statements(
    cell: int, code: str, stopped_at: int | None, to_python: Callable[[str], str]
) -> Iterator[Statement]:
    if timed := re.match(r"\s*%%(time|capture|prun)\b.*", code):
        code, stopped_at = code[timed.end() :], None if stopped_at is None else 0
    try:
        body = ast.parse(to_python(code)).body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        bound = " ".join(" ".join(groups) for groups in LOOKS_BOUND.findall(code))
        yield Statement(cell, False, set(re.findall(r"\w+", bound)), set())
        return
    for node in body:
        ran = stopped_at is None or (node.end_lineno or 0) < stopped_at
        names = [name for name in ast.walk(node) if isinstance(name, ast.Name)]
        uses = {name.id for name in names if isinstance(name.ctx, ast.Load)}
        if isinstance(node, SCOPES):  # its parameters and variables are its own
            uses -= {name.id for name in names if isinstance(name.ctx, ast.Store)}
            uses -= {arg.arg for arg in ast.walk(node) if isinstance(arg, ast.arg)}
        yield Statement(cell, ran, set(_bound(node)), uses)


def _bound(statement: ast.AST) -> Iterator[str]:
    """The top-level names that a statement sets, or changes as in `a[0] = 1` and `a.append(1)`."""
    todo = [statement]
    while todo:
        node = todo.pop()
        if isinstance(node, SCOPES):
            yield getattr(node, "name", "")
            continue
        match node:
            case ast.alias(name=name, asname=alias):
                yield alias or name.partition(".")[0]
            case (
                ast.Name(id=name, ctx=ast.Store())
                | ast.Subscript(value=ast.Name(id=name), ctx=ast.Store())
                | ast.Attribute(value=ast.Name(id=name), attr="append" | "extend" | "sort")
            ):
                yield name
        if not isinstance(node, ast.comprehension):
            todo.extend(ast.iter_child_nodes(node))
