"""Put several possible causes of a wrong line into one sentence."""

import re

SAME = " Here they give the same numbers."


def gist(words: str) -> str:
    return words.partition(". ")[0].rstrip(".")


def distinct(told: list[str]) -> list[str]:
    """Without the causes that only repeat another, or add to it."""
    first: dict[str, str] = {}
    for words in told:
        first.setdefault(gist(words), words)
    return [words for a, words in first.items() if not any(a.startswith(b + ", ") for b in first)]


def either(told: list[str], most: int | None = None) -> str:
    """As in "you did this, or did that"."""
    first, *rest = _grouped(told)[:most]
    opening = "".join(re.findall(r"^(?:(?:for|in) .*?, )?you ", first))
    return ", or ".join([first, *(cause.removeprefix(opening) for cause in rest)])


def count(told: list[str]) -> int:
    return len(_grouped(told))


def _grouped(told: list[str]) -> list[str]:
    """The causes as clauses. Those that differ in one word stand as one."""
    groups: list[list[list[str]]] = []  # for each word of a cause, what may stand there
    for cause in (gist(words[0].lower() + words[1:]).split() for words in told):
        for group in (group for group in groups if len(group) == len(cause)):
            others = [i for i, word in enumerate(cause) if group[i] != [word]]
            if len(others) == 1:
                group[others[0]].append(cause[others[0]])
                break
        else:
            groups.append([[word] for word in cause])
    return [" ".join(map(_any_of, group)) for group in groups]


def _any_of(words: list[str]) -> str:
    return " or ".join(filter(None, (", ".join(words[:-1]), words[-1])))


def in_kin(kin: str, told: list[str], sure: bool) -> str:
    """What several mistakes have in common, and which of them it may be."""
    if sure and len(told) == 1:
        advice = re.split("[:.] ", kin, maxsplit=1)[1:]
        return " ".join([told[0], *(text[0].upper() + text[1:] for text in advice)])
    is_open = count(told) > 3 or not sure  # many mistakes of a kind end in the same decision
    causes = either(told, most=3 if count(told) == 3 else 2)
    return f"{kin} It seems that {causes}{', or something of the kind' * is_open}."


def one_of(told: list[str]) -> str:
    """The one cause, or those that are about as likely."""
    text = either(told)
    return f"{text[0].upper()}{text[1:]}.{SAME * (count(told) > 1)}" if told[1:] else told[0]


def or_else(slip: str, others: list[str]) -> str:
    """A slip, with the rarer causes that give the same numbers."""
    return f"{slip.removesuffix(SAME)} Or else {either(others)}.{SAME}" if others else slip


def perhaps(told: list[str]) -> str:
    """A guess. If there is only one, it keeps its advice."""
    causes, advice = either(told), told[0].removeprefix(gist(told[0])) if not told[1:] else "."
    return f"Perhaps{',' * causes.startswith('for ')} {causes}{advice or '.'}"
