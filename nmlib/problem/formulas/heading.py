"""What stands round a formula: max or min, f(x, y) =, @(x), lambda x:, → min and a final stop."""

import re
from dataclasses import dataclass

from nmlib.problem.formulas.names import read_name
from nmlib.problem.formulas.pieces import mistake

_GOAL = r"(?:\\?arg\s*+)?\\?z?(?P<goal>m[ií]n|m[aá]x|maks)(?P<long>[iy]m[^\W\d_]*+|\.)?"
_SPACE = r"I?R(?:\s*+\^(?:\{\s*+[\dn]\s*+\}|[\dn])|[\d²³⁴ⁿ])?"
_IN_SPACE = rf"(?:∈|\\in\b)\s*+{_SPACE}"
_ARROW = r"(?:[-=]+>|[→⟶⇒]|\\to\b|\\(?:long)?rightarrow)"
_NAME = r"\\?[^\W\d]\w*+(?:\{\s*+\w++\s*+\})?"


def _pattern(text: str) -> re.Pattern[str]:
    return re.compile(text, re.IGNORECASE)


_TASK = _pattern(
    r"\s*+(?:(?:find|determine|calcule|encontre|znajd[zź]|wyznacz)\s++(?:(?:the|o)\s++)?)?"
    + _GOAL
    + r"(?:(?![^\W\d_])|(?=f\s*+\(|\w\s*+∈))"
    + rf"(?:_\{{(?P<over>[\w\s,()\\]*?)(?:{_IN_SPACE})?\s*+\}}|_\w|\s*+[\w,()]++\s*+{_IN_SPACE})?"
    + r"(?:\s++(?:of|the|d[ae]|function|(?:a\s)?fun[çc][ãa]o|funkcj\w)(?=[\s:]))*+\s*+[:=]?"
)
_DEFINITIONS = [
    _pattern(rf"\s*+{_NAME}\s*+:\s*+{_SPACE}\s*+{_ARROW}\s*+I?R\s*+[,;]"),
    _pattern(
        rf"\s*+(?!x\d*\s*=)(?P<name>{_NAME})\s*+(?:\((?P<args>[^()=]*+)\)\s*+)?(?::?=|≡|\\equiv)"
    ),
    _pattern(r"\s*+@\s*+\((?P<args>[^()]*+)\)"),
    _pattern(r"\s*+(?P<python>lambda)\s(?P<args>[\w\s,]*+):"),
    _pattern(r"\s*+(?P<python>def)\s++(?P<name>\w++)\((?P<args>[^()]*+)\)\s*+:\s*+return\b"),
]
_ENDINGS = [
    _pattern(r"[;,.]\Z"),
    _pattern(rf"[,;]\s*+(?:\([\w\s,]*+\)|\w(?:,\s?\w)*+)\s*+{_IN_SPACE}\Z"),
    _pattern(rf"{_ARROW}\s*+{_GOAL}!?\Z"),
]


@dataclass
class Heading:
    """What is said about a formula, which itself runs from `begin` to `end` of the text."""

    begin: int
    end: int
    name: str = "f"
    variables: tuple[str, ...] = ()
    maximize: bool | None = None
    python: bool = False


def read_heading(text: str, plain: str) -> Heading:
    """`plain` is the text in plain letters, place for place."""
    heading = Heading(0, len(plain.rstrip()))
    task = _TASK.match(plain)
    if task and not _is_call(plain, task):
        heading.begin, heading.maximize = task.end(), _is_max(task)
        heading.variables = _variables(text, task, "over")
    for definition in 2 * _DEFINITIONS:  # twice for z = f(x, y) = …
        if match := definition.match(plain, heading.begin):
            found = match.groupdict()
            heading.begin = match.end()
            heading.name = read_name(found.get("name") or "") or heading.name
            heading.variables = _variables(text, match, "args") or heading.variables
            heading.python |= "python" in found
    for ending in 2 * _ENDINGS:
        if match := ending.search(plain, heading.begin, heading.end):
            heading.end = len(plain[: match.start()].rstrip())
            if "goal" in match.groupdict():
                if heading.maximize == (not _is_max(match)):
                    raise mistake(text, match.start("goal"), "This asks for both max and min.")
                heading.maximize = _is_max(match)
    return heading


def _is_max(match: re.Match[str]) -> bool:
    return not match["goal"].lower().endswith("n")


def _is_call(plain: str, task: re.Match[str]) -> bool:
    """Whether the opening max is a function, as in max (a, b), and not the task, max (a - b)."""
    word_end = max(task.end("goal"), task.end("long"))
    rest = plain[word_end:]
    if not re.match(r"\s*+(?:\\?\{|[(\[])", rest) or plain[word_end : task.end()].strip():
        return False
    if rest[0] == "(" and (task["long"] or "um").lower() == "um":
        return True
    depth = 0
    for character in re.sub(r"^\s*+\(\s*+\[(?=[^\]]*+\]\s*+\))", "(", rest).lstrip(" \\"):
        depth += (character in "([{") - (character in ")]}")
        if depth == 1 and character in ",;":
            return True
        if depth == 0 and not character.isspace():
            break
    return False


def _variables(text: str, match: re.Match[str], group: str) -> tuple[str, ...]:
    """The names in a list of arguments. One such as x1, …, xn says nothing new."""
    listed = (match.groupdict().get(group) or "").strip(" ()")
    names = tuple(map(read_name, re.split("[,;]", listed)))
    if not all(names) or "dots" in listed:
        return ()
    if len(set(names)) < len(names):
        raise mistake(text, match.start(group), "The heading names a variable twice.")
    return names
