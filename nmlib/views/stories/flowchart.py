"""The flowchart of Nelder-Mead, whose branches light up as the stages go by."""

from nmlib.methods.nelder_mead import TO_BEAT
from nmlib.views.scene import Inset, Item

_LEFT, _RIGHT, _HALF_WIDTH, _HALF_HEIGHT = 82, 238, 62, 15
_BACK, _ONWARD = 6, 314  # the rails on which the arrows return, and go down to the test


def flowchart(rules: str, names: list[str], r: str, e: str) -> Inset:
    """The chart for these rules. The tags are those that stages light.

    `names` are the symbols of the vertices, `r` and `e` those of the reflected and expanded points.
    """
    to_beat = TO_BEAT[rules]
    vertex = {"B": names[0], "N": names[-2], "W": names[-1], "R": r}
    to_expand = vertex[to_beat["expand"] or "R"]
    questions = [
        ("best?", "B", "expand", ""),
        ("good?", to_beat["reflect"] or "N", "keep", f"keep ${r}$"),
    ]
    if "contract_outside" in to_beat:
        questions.append(("worst?", "W", "contract_outside", "contract outside"))

    column = [("sort", "sort; centroid"), ("reflect", "reflect")]
    column += [(tag, f"$f({r}) < f({vertex[rival]})$?") for tag, rival, _, _ in questions]
    column += [("contract_inside", "contract inside")]
    if to_beat["contract_inside"]:
        column += [("shrink", "if refused, shrink")]
    column += [("test", "size $≤ ε$?")]
    row = {tag: 20 + i * 360 / (len(column) - 1) for i, (tag, _) in enumerate(column)}

    items, previous = [], ""
    for tag, text in column:
        items.append(_box(tag, _LEFT, row[tag], text))
        if previous:
            top, bottom = row[previous] + _HALF_HEIGHT, row[tag] - _HALF_HEIGHT
            items.append(Item("arrow", f"{previous} {tag}", [(_LEFT, top), (_LEFT, bottom)]))
            if previous.endswith("?"):
                items.append(Item("text", f"{previous} {tag}", [(_LEFT + 16, top + 9)], "no"))
        previous = tag

    edge, end = _LEFT + _HALF_WIDTH, row["test"]
    for tag, _, outcome, text in [*questions, ("test", "", "stop", "stop")]:
        y = row[tag]
        items += [
            *([_box(outcome, _RIGHT, y, text)] if text else _expansion(r, e, to_expand, y)),
            Item("arrow", outcome, [(edge, y), (_RIGHT - _HALF_WIDTH, y)]),
            Item("text", outcome, [(edge + 15, y - 10)], "yes"),
        ]
        if outcome != "stop":
            way = [(_RIGHT + _HALF_WIDTH, y), (_ONWARD, y), (_ONWARD, end - 26)]
            way += [(_LEFT + 40, end - 26), (_LEFT + 40, end - _HALF_HEIGHT)]
            items.append(Item("arrow", f"{outcome} test", way))
    if "shrink" in row and "contract_outside" in to_beat:
        way = [
            (_RIGHT, row["worst?"] + _HALF_HEIGHT),
            (_RIGHT, row["shrink"]),
            (edge, row["shrink"]),
        ]
        items.append(Item("arrow", "contract_outside shrink", way))
    side = _LEFT - _HALF_WIDTH
    items.append(Item("arrow", "again", [(side, end), (_BACK, end), (_BACK, 20), (side, 20)]))
    return Inset(320, 400, items)


def _expansion(r: str, e: str, rival: str, y: float) -> list[Item]:
    """A taller box, which holds the choice between the expanded and the reflected point."""
    lines = [f"expand; keep ${e}$", f"if $f({e}) < f({rival})$,", f"else keep ${r}$"]
    corners = [
        (_RIGHT - _HALF_WIDTH, y - 40 - _HALF_HEIGHT),
        (_RIGHT + _HALF_WIDTH, y + _HALF_HEIGHT),
    ]
    texts = [Item("text", "expand", [(_RIGHT, y - 40 + 20 * i)], t) for i, t in enumerate(lines)]
    return [Item("box", "expand", corners), *texts]


def _box(tag: str, x: float, y: float, text: str) -> Item:
    corners = [(x - _HALF_WIDTH, y - _HALF_HEIGHT), (x + _HALF_WIDTH, y + _HALF_HEIGHT)]
    return Item("box", tag, corners, text)
