"""Put several possible causes of a wrong line into one sentence."""

import re


def _gist(words: str) -> str:
    return words.partition(". ")[0].rstrip(".")


def distinct(told: list[str]) -> list[str]:
    """Without the causes that only repeat another, or add to it."""
    told = list({_gist(words): words for words in reversed(told)}.values())[::-1]
    return [a for a in told if not any(_gist(a).startswith(_gist(b) + ", ") for b in told)]


def either(told: list[str]) -> str:
    """As in "you did this, or did that". Causes that differ in one word stand as one."""
    groups: list[list[list[str]]] = []  # for each word of a cause, what may stand there
    for cause in (_gist(words[0].lower() + words[1:]).split() for words in told):
        for group in (group for group in groups if len(group) == len(cause)):
            others = [i for i, word in enumerate(cause) if group[i] != [word]]
            if len(others) == 1:
                group[others[0]].append(cause[others[0]])
                break
        else:
            groups.append([[word] for word in cause])
    first, *rest = (" ".join(map(_any_of, group)) for group in groups)
    opening = "".join(re.findall(r"^(?:for .*?, )?you ", first))
    return ", or ".join([first, *(cause.removeprefix(opening) for cause in rest)])


def _any_of(words: list[str]) -> str:
    return " or ".join(filter(None, (", ".join(words[:-1]), words[-1])))


def in_kin(kin: str, told: list[str], sure: bool) -> str:
    """What several mistakes have in common, and which of them it may be, unless they are many."""
    if sure and len(told) == 1:
        advice = re.split("[:.] ", kin, maxsplit=1)[1:]
        return " ".join([told[0], *(text[0].upper() + text[1:] for text in advice)])
    causes = either(told)
    return f"{kin} It seems that {causes}." if causes.count(", or ") < 3 else kin
