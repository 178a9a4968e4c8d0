"""Every small change to a piece of Python source, by general rules that know no task."""

import ast
import copy

COMPARISONS = (ast.Lt, ast.LtE, ast.Gt, ast.GtE, ast.Eq)
OPERATORS = (ast.Add, ast.Sub, ast.Mult, ast.Div)
LOOKALIKES = [("min", "max", "sum", "mean"), ("any", "all"), ("sorted", "list")]
LONGEST_LOOP = 150


def mutants(function):
    """The definition with one thing changed in its body, each different source once."""
    names = {n.arg for n in ast.walk(function) if isinstance(n, ast.arg)}
    names |= {
        n.id
        for n in ast.walk(function)
        if type(getattr(n, "ctx", 0)) is ast.Store and hasattr(n, "id")
    }
    seen = {ast.unparse(function)}
    for holder, place in list(_places(function.body)):
        original = holder[place]
        for changed in _changes(original, sorted(names)):
            holder[place] = changed
            source = ast.unparse(ast.fix_missing_locations(function))
            holder[place] = original
            if source not in seen:
                seen.add(source)
                yield f"{ast.unparse(original)[:60]!r} -> {ast.unparse(changed)[:60]!r}", source


def _places(holder):
    for place, item in list(enumerate(holder) if isinstance(holder, list) else holder.items()):
        if isinstance(item, ast.stmt | ast.expr):
            yield holder, place
        if isinstance(item, ast.AST | list):
            yield from _places(item if isinstance(item, list) else vars(item))


def _with(node, **fields):
    node = copy.copy(node)
    vars(node).update(fields)
    return node


def _lookalikes(name):
    return [other for group in LOOKALIKES if name in group for other in group]


def _changes(node, names):
    match node:
        case ast.Compare():
            yield from (_with(node, ops=[op()]) for op in COMPARISONS)
            yield from map(ast.Constant, (True, False))
        case ast.BinOp(left=left, right=right):
            yield from (_with(node, op=op()) for op in OPERATORS)
            yield from (left, right, _with(node, left=right, right=left))
        case ast.UnaryOp(operand=operand):
            yield operand
        case ast.Constant(value=int() | float() as value) if not isinstance(value, bool):
            yield from map(ast.Constant, (value + 1, value - 1, value / 2, 100 * value))
        case ast.Name(id=name, ctx=ast.Load()):
            yield from (
                ast.Name(other) for other in (names if name in names else _lookalikes(name))
            )
            if name in names:  # a sign lost or gained, and a parameter fixed at a usual value
                yield from (ast.UnaryOp(ast.USub(), node), ast.Call(ast.Name("abs"), [node], []))
                yield from map(ast.Constant, (0.5, 1, 2, 3))
        case ast.Attribute(attr=name):
            yield from (_with(node, attr=other) for other in _lookalikes(name))
        case ast.Call(args=args, keywords=keywords):
            yield from args
            yield _with(node, keywords=[])
            yield from (_with(node, args=args[:k]) for k in range(1, len(args)) if not keywords)
            if ast.unparse(node.func) == "len":
                yield from map(ast.Constant, (2, 3))
        case ast.While(test=test, body=body):
            yield ast.If(test, body, [])
            yield ast.For(ast.Name("_"), ast.parse("range(2)").body[0].value, body, [])
    if isinstance(node, ast.stmt):
        yield ast.Pass()
    if isinstance(node, ast.While | ast.For | ast.If):
        for k in range(len(node.body) - 1):  # two lines in the other order
            yield _with(
                node, body=[*node.body[:k], node.body[k + 1], node.body[k], *node.body[k + 2 :]]
            )


def defined(source, namespace):
    """Run a definition, with a limit on the turns of each `while` loop."""
    tree = ast.parse(source)
    for loop in [node for node in ast.walk(tree) if isinstance(node, ast.While)]:
        loop.body.insert(0, ast.parse("_turn()").body[0])
    for function in tree.body:
        function.decorator_list = []
        function.body[:0] = ast.parse(f"_turn = iter(range({LONGEST_LOOP})).__next__").body
    exec(compile(ast.fix_missing_locations(tree), "mutant", "exec"), namespace)
