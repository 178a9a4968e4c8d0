"""Write a formula's tree in LaTeX, in the order in which it was typed."""

import re

from nmlib.problem.formulas.names import symbol
from nmlib.problem.formulas.tree import Node

_COMMANDS = {
    "log": r"\ln",
    "log10": r"\log_{10}",
    "log2": r"\log_{2}",
    "asin": r"\arcsin",
    "acos": r"\arccos",
    "atan": r"\arctan",
}


def latex(node: Node) -> str:
    """The node in LaTeX. Of the typed text, only the variables' names are copied."""
    op, args = node.op, node.args
    match op:
        case "number":
            digits = re.sub(r"e\+?(-?)0*(\d+)", r" \\cdot 10^{\1\2}", f"{node.value:.12g}")
            return {"pi": r"\pi", "e": "e"}.get(node.name, digits)
        case "variable":
            return symbol(node.name)
        case "neg":
            return "-" + _bracketed(args[0], "add", "neg")
        case "add":
            terms = [latex(arg) for arg in args]
            signed = (f" - {t[1:]}" if t.startswith("-") else f" + {t}" for t in terms[1:])
            return terms[0] + "".join(signed)
        case "mul":
            rest = [_bracketed(arg, "add", "neg", "mul") for arg in args[1:]]
            joined = (rf" \cdot {t}" if re.match(r"\d|\\frac", t) else f" {t}" for t in rest)
            return _bracketed(args[0], "add") + "".join(joined)
        case "div":
            below = args[1] if len(args) == 2 else Node("mul", args[1:])
            return rf"\frac{{{latex(args[0])}}}{{{latex(below)}}}"
        case "pow":
            base = _bracketed(args[0], "add", "neg", "mul", "div", "pow")
            if args[0].op == "number" and "^" in base:
                base = rf"\left({base}\right)"
            return f"{base}^{{{latex(args[1])}}}"
        case "abs":
            return rf"\left\lvert {latex(args[0])} \right\rvert"
        case "sqrt" | "cbrt":
            return rf"\sqrt{'[3]' * (op == 'cbrt')}{{{latex(args[0])}}}"
    command = _COMMANDS.get(op, "\\" + op)
    return rf"{command}\left({', '.join(map(latex, args))}\right)"


def _bracketed(node: Node, *loose: str) -> str:
    return rf"\left({latex(node)}\right)" if node.op in loose else latex(node)
