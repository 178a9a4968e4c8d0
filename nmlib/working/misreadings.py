"""Rivals of the function itself: f misread, or differentiated by a wrong rule."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import combinations
from typing import Any, NamedTuple

from nmlib.problem.formulas import notation
from nmlib.problem.formulas.tree import Node, evaluator
from nmlib.working.causes import gist
from nmlib.working.derivatives import (
    DEGREES,
    FLAWS,
    TRIGONOMETRIC,
    bend_of,
    is_linear,
    misbent,
    slope_of,
)
from nmlib.working.description import Working
from nmlib.working.expansions import UNMIXED
from nmlib.working.function import Minimand
from nmlib.working.numbers import written
from nmlib.working.rivals import Rival

_CHAIN = "You misapplied the chain rule: multiply by the inner derivative."
_BARS = "You took an absolute value wrongly: work out what is between the bars, then drop its sign."
_KIN = {"no mixed": UNMIXED, "no chain": _CHAIN, "chain sign": _CHAIN}  # of flaws
Change = tuple[str, float, Node]  # its words, its weight, and what a node is taken for


class Reading(NamedTuple):
    """The whole function as it was misread."""

    words: str
    weight: float
    tree: Node
    topic: str = ""
    kin: str = ""


def misreadings(working: Working) -> list[Rival]:
    f = working.data["f"]
    if not isinstance(f, Minimand):
        return []
    found = list(_signs(f))
    if f.formula is None or len(list(f.formula.tree.walk())) > 150:
        return found
    tree, names = f.formula.tree, notation(f.formula, f.n).labels

    symbols = "".join(line.symbol for line in working.lines.values())
    has_gradient = "∇" in symbols
    solves = not has_gradient and "t_1" in working.lines and "vertex_1" not in working.lines

    def rival(words: str, weight: float, topic: str, kin: str, slope: Any, **changes: Any) -> None:
        changes.setdefault("bend", bend_of(slope))
        misread = replace(f, found=(), slope=slope, **changes)
        found.append(Rival(words, weight, data={"f": misread}, topic=topic, kin=kin))

    for words, weight, node, topic, kin in _readings(tree, names, f.sign):
        if words == DEGREES:  # the derivatives are the right ones, worked out in degrees too
            slope, bend = slope_of(tree, DEGREES), misbent(tree, DEGREES)
            rival(words, weight, topic, kin, slope, value=evaluator(node), bend=bend)
        else:
            rival(words, weight, topic, kin, slope_of(node), value=evaluator(node))
        if has_gradient and weight >= 0.5 and not topic:
            only = replace(f, value=evaluator(node), found=())
            found.append(Rival(_only(words, "in the values of f"), weight / 3, data={"f": only}))
        if has_gradient and (weight < 0.5 or topic):
            rival(_only(words, "when differentiating"), weight / 3, "gradient", "", slope_of(node))
    for flaw, (words, weight) in FLAWS.items() if has_gradient or solves else ():
        weight *= 1 if has_gradient else 0.35
        kin, slope = _KIN.get(flaw, ""), slope_of(tree, flaw)
        rival(words, weight, "gradient" * has_gradient, kin, slope, by_slope=solves)
        if topic := next((x.topic for x in working.lines.values() if x.family == "hessian"), ""):
            if flaw == "no chain":  # in both differentiations
                rival(words, weight, "gradient", kin, slope, bend=misbent(tree, flaw, chain=False))
            words = "For the Hessian, y" + words[1:]
            for bend, share in ((bend_of(slope), 0.25), (misbent(tree, flaw), 0.5)):
                data = {"f": replace(f, bend=bend)}
                found.append(Rival(words, weight * share, data=data, topic=topic))
    return found


def _only(words: str, where: str) -> str:
    return f"{gist(words)}, {where}{words.removeprefix(gist(words))}"


def _signs(f: Minimand) -> Iterator[Rival]:
    opposite = {"f": replace(f, sign=-f.sign, found=())}
    if f.sign > 0:
        words = "You looked for a maximum. The function is to be minimised as it stands."
        yield Rival(words, 0.3, data=opposite, flip=True, serious=True)
        words = "You changed the sign of f. That is done only to find a maximum."
        yield Rival(words, 0.3, data=opposite, flip=False, topic="maximum", serious=True)
    else:
        words = "You minimised F itself and never negated it. To maximise F, minimise f = −F."
        yield Rival(words, 3, data=opposite, flip=False, topic="maximum", serious=True)
        words = "You moved rightly, but wrote the values of F. Give those of f = −F."
        yield Rival(words, 1, flip=True, topic="maximum")


def _readings(tree: Node, names: list[str], sign: int) -> Iterator[Reading]:
    """Each misreading made wherever it can be, and then in one place of several."""
    places: dict[tuple[str, float, str], dict[int, Node]] = {}
    for node in tree.walk():
        for words, weight, new in _misread(node, names):
            places.setdefault((words, weight, _BARS * (node.op == "abs")), {})[id(node)] = new
    for (words, weight, kin), swaps in places.items():
        yield Reading(words, weight, _swapped(tree, swaps), kin=kin)
        for place, new in swaps.items() if len(swaps) > 1 else ():
            yield Reading(words, weight / 3, _swapped(tree, {place: new}), kin=kin)
    terms = _terms(tree)
    mixed = [
        term for term in terms if len({n.value for n in term.walk() if n.op == "variable"}) > 1
    ]
    for i, term in enumerate(terms if len(terms) > 1 else ()):
        others, text = terms[:i] + terms[i + 1 :], _text(term, names).lstrip("−")
        words, rest = f"You left the term {text} out of the function.", _node("add", *others)
        yield (
            Reading(words, 0.6, rest, kin=UNMIXED) if term in mixed else Reading(words, 0.25, rest)
        )
        words = f"You gave the term {text} the wrong sign."
        yield Reading(words, 0.25, _node("add", *others, _node("neg", term)))
    if sign < 0 and len(terms) > 1:
        words = "You negated only the first term of F. In f = −F every term changes its sign."
        node = _node("add", terms[0], *(_node("neg", term) for term in terms[1:]))
        yield Reading(words, 1, node, "maximum")
        kinds = {
            "mixed": mixed,
            "linear": list(filter(is_linear, terms)),
            "constant": [term for term in terms if term.is_constant],
        }
        present = [kind for kind in kinds if kinds[kind]]
        for left in (some for count in (1, 2, 3) for some in combinations(present, count)):
            kept = [term for kind in left for term in kinds[kind]]
            words = f"You did not negate F's {' and '.join(left)} terms."
            node = _node("add", *(_node("neg", t) if t in kept else t for t in terms))
            if len(kept) < len(terms):
                yield Reading(
                    f"{words} In f = −F every term changes its sign.", 0.5, node, "maximum"
                )
    if sign < 0:
        swaps = {id(n): _node("neg", replace(n)) for n in tree.walk() if n.op == "variable"}
        words = "You negated x, and minimised F(−x). It is the value that changes sign: f = −F(x)."
        yield Reading(words, 0.4, _node("neg", _swapped(tree, swaps)), "maximum")
        words = "You minimised 1/F. The maximum of F is the minimum of f = −F."
        yield Reading(words, 0.2, _node("div", Node("number", value=-1), tree), "maximum")
    if len(names) > 1:
        first = (n for n in tree.walk() if n.op == "variable" and n.value < 2)
        swaps = {id(n): replace(n, value=1 - n.value) for n in first}
        words = f"You swapped {names[0]} and {names[1]} in the function."
        yield Reading(words, 0.4, _swapped(tree, swaps))


def _misread(node: Node, names: list[str]) -> Iterator[Change]:
    op, args = node.op, node.args
    if node.is_constant:
        return
    if op == "abs":
        yield "You ignored the absolute value, reading its bars as brackets.", 1, args[0]
        if len(terms := _terms(args[0])) > 1:
            words = "You took the absolute value of each term. Add first: |a + b| is not |a| + |b|."
            yield words, 0.6, _node("add", *(_node("abs", term) for term in terms))
            words = "You took the bars term by term. Subtract first: |a − b| is not |a| − |b|."
            yield words, 0.6, _termwise(terms, lambda term: _node("abs", term))
            words = "You put the bars round the first term only. They enclose the whole sum."
            yield words, 0.2, _node("add", _node("abs", terms[0]), *terms[1:])
            words = "You turned each minus between bars into a plus. |a − b| is not a + b."
            yield (
                words,
                0.4,
                _node("add", *(_node("neg", t) if _is_negative(t) else t for t in terms)),
            )
        if args[0].op == "mul":
            first, *others = factors = args[0].args
            words = "You put the bars round the first factor only. They enclose the whole product."
            yield words, 0.3, _node("mul", _node("abs", first), *others)
            words = "You read |ab| as the length of the vector (a, b). It is a product's size."
            yield words, 0.3, _node("sqrt", _node("add", *(_node("mul", u, u) for u in factors)))
        words = "You changed the sign of whatever stood between bars. Only a negative one changes."
        yield words, 0.2, _node("neg", args[0])
    elif op in ("max", "min"):
        other, size = ("min", "smaller") if op == "max" else ("max", "larger")
        yield f"You took the {size} of the expressions in {op}(…).", 1, _node(other, *args)
        yield (
            f"You added the expressions in {op}(…). Only one of them counts.",
            0.6,
            _node("add", *args),
        )
        words = f"You compared the expressions in {op}(…) without their signs."
        yield words, 0.3, _node(op, *(_node("abs", arg) for arg in args))
        for i, arg in enumerate(args, 1):
            yield f"You always took expression {i} in {op}(…), without comparing.", 0.4, arg
    elif op == "pow" and args[1].op == "number":
        yield from _misread_power(args[0], args[1])
    elif op == "mul" and args[0].is_constant and len(args) > 1:
        factor, rest = args[0], _node("mul", *args[1:])
        yield f"You left out the coefficient in {_text(node, names)}.", 0.25, rest
        if rest.op == "pow":
            words = "You raised a coefficient to the power too. In k·u² only u is squared."
            whole = _node("pow", _node("mul", factor, rest.args[0]), rest.args[1])
            yield words, 0.6, _node("neg", whole) if _is_negative(factor) else whole
        if rest.op in ("pow", "abs") and len(terms := _terms(rest.args[0])) > 1:
            moved = _node("add", _node("mul", factor, terms[0]), *terms[1:])
            words = "You moved a coefficient inside a bracket or bars, onto the first term."
            yield words, 0.3, replace(rest, args=(moved, *rest.args[1:]))
        if len(terms := _terms(rest)) > 1:
            words = "You multiplied only the first term of a bracket by its coefficient."
            yield words, 0.4, _node("add", _node("mul", factor, terms[0]), *terms[1:])
    elif op == "neg" and args[0].op == "pow":
        words = "You read −u² as (−u)². The power comes first, and then the minus sign."
        yield words, 0.35, _node("pow", _node("neg", args[0].args[0]), args[0].args[1])
    elif op == "div" and len(args) == 2 and len(terms := _terms(args[1])) > 1:
        words = "You divided by the first term of the denominator only. Keep its brackets."
        yield words, 0.4, _node("add", _node("div", args[0], terms[0]), *terms[1:])
    elif op == "exp":
        ten = _node("pow", Node("number", value=10), args[0])
        yield "You took exp(u) as 10 to the power u. Its base is e.", 0.4, ten
        times = _node("mul", Node("number", value=math.e), args[0])
        yield "You took exp(u) as e times u. It is e to the power u.", 0.3, times
        if _is_negative(args[0]):
            positive = _node("exp", _node("neg", args[0]))
            yield "You lost the minus sign in an exponent.", 0.6, positive
            yield "You took exp(−u) for −exp(u). It is 1/exp(u).", 0.4, _node("neg", positive)
    elif op == "neg" and len(terms := _terms(args[0])) > 1:
        words = "You applied the minus before a bracket to its first term only."
        yield words, 0.6, _node("add", _node("neg", terms[0]), *terms[1:])
    elif op in TRIGONOMETRIC:
        radians = _node("mul", Node("number", value=0.017453292519943295), args[0])
        yield DEGREES, 1, _node(op, radians)
    elif op == "log":
        yield "You took the logarithm to base 10. It is the natural one.", 1, _node("log10", *args)
    elif op == "sqrt":
        yield "You left out the square root in the function.", 0.4, args[0]
    if op in ("sqrt", "log", "exp", *TRIGONOMETRIC) and len(terms := _terms(args[0])) > 1:
        words = f"You took {op}(a + b) term by term. Add first: it is not {op}(a) + {op}(b)."
        yield words, 0.4, _termwise(terms, lambda term: _node(op, term))
    if op in ("sqrt", "log", "exp", *TRIGONOMETRIC) and args[0].op in ("mul", "div"):
        inside = tuple(arg if arg.is_constant else _node(op, arg) for arg in args[0].args)
        words = f"You took a constant out of {op}(…). It belongs inside."
        yield words, 0.3, replace(args[0], args=inside)
        bare = _node("mul", *(arg for arg in args[0].args if not arg.is_constant))
        yield f"You left out the constant inside {op}(…).", 0.25, _node(op, bare)
    if op == "mul" and len(varying := [arg for arg in args if not arg.is_constant]) > 1:
        constants = [arg for arg in args if arg.is_constant]
        words = f"You added the factors of {_text(node, names)}. It is a product."
        yield words, 0.25, _node("mul", *constants, _node("add", *varying))
    if op in ("pow", "abs", "exp", "log", "sqrt") and len(terms := _terms(args[0])) == 2:
        turned = _node("add", terms[0], _node("neg", terms[1]))
        words = f"You misread the sign in {_text(args[0], names)}."
        yield words, 0.3, replace(node, args=(turned, *args[1:]))


def _misread_power(base: Node, power: Node) -> Iterator[Change]:
    yield "You left out a power in the function.", 0.3, base
    yield (
        "You multiplied by the exponent in place of raising to it.",
        0.4,
        _node("mul", power, base),
    )
    if power.value % 2 == 0:
        words = "You made the square of a negative number negative. (−3)² is 9, so use brackets."
        lower = _node("pow", base, Node("number", value=power.value - 1))
        yield words, 1, _node("mul", _node("abs", base), lower)
    else:
        words = "You made an odd power of a negative number positive."
        yield words, 0.6, _node("pow", _node("abs", base), power)
    if power.value > 2:
        yield (
            "You squared where the power is higher.",
            0.25,
            _node("pow", base, Node("number", value=2)),
        )
    if len(terms := _terms(base)) > 1:
        words = "You raised a bracket to its power term by term. (a + b)² has the middle term 2ab."
        yield words, 0.6, _node("add", *(_node("pow", term, power) for term in terms))
        each = _termwise(terms, lambda term: _node("pow", term, power))
        yield (
            "You raised a bracket to its power term by term, as if (a − b)² were a² − b².",
            0.6,
            each,
        )
    if len(terms) == 2 and power.value == 2:
        words = "You lost the 2 in the middle term of a squared bracket: (a + b)² = a² + 2ab + b²."
        yield (
            words,
            0.3,
            _node("add", *(_node("pow", t, power) for t in terms), _node("mul", *terms)),
        )


def _termwise(terms: list[Node], do: Callable[[Node], Node]) -> Node:
    """A function of each term, with the terms' signs kept outside it."""
    each = (_node("neg", do(_node("neg", t))) if _is_negative(t) else do(t) for t in terms)
    return _node("add", *each)


def _is_negative(term: Node) -> bool:
    return term.op == "neg" or term.value < 0 or (term.op == "mul" and _is_negative(term.args[0]))


def _node(op: str, *args: Node) -> Node:
    return args[0] if len(args) == 1 and op in ("add", "mul") else Node(op, args)


def _terms(node: Node) -> list[Node]:
    return [t for arg in node.args for t in _terms(arg)] if node.op == "add" else [node]


def _swapped(node: Node, swaps: dict[int, Node]) -> Node:
    """The tree with some nodes, known by their id, replaced; also within the replacements."""
    if id(node) in swaps:
        return _swapped(swaps[id(node)], {k: v for k, v in swaps.items() if k != id(node)})
    return (
        replace(node, args=tuple(_swapped(arg, swaps) for arg in node.args)) if node.args else node
    )


def _text(node: Node, names: list[str], bracket: bool = False) -> str:
    """Part of a formula in plain text."""
    if not node.args:
        return names[int(node.value)] if node.op == "variable" else node.name or written(node.value)
    sign = {"add": " + ", "mul": "·", "div": "/", "pow": "^"}.get(node.op)
    parts = [
        _text(
            arg,
            names,
            node.op in ("neg", "mul", "div", "pow") and (arg.op == "add" or node.op == "pow"),
        )
        for arg in node.args
    ]
    if sign:
        text = sign.join(parts).replace("+ −", "− ")
        return f"({text})" if bracket else text
    return {"neg": "−{}", "abs": "|{}|"}.get(node.op, node.op + "({})").format(", ".join(parts))
