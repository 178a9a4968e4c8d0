"""Nelder-Mead by hand, for any n, under the rules of each lecture."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from nmlib.methods.fminsearch import matlab_vertices
from nmlib.methods.nelder_mead import TO_BEAT
from nmlib.methods.simplex import first_vertices
from nmlib.working import fminsearch, simplex
from nmlib.working.decisions import Operation
from nmlib.working.description import Working
from nmlib.working.forms import Numbers
from nmlib.working.numbers import low
from nmlib.working.rules import Expr, Op, as_expr, cases
from nmlib.working.sizes import size_of
from nmlib.working.tools import DOT, stack, stopping

EXPAND, OUTSIDE, INSIDE = "expand", "contract_outside", "contract_inside"
_WHOSE = {"minho": "Minho's", "coppe": "COPPE's", "lodz": "Łódź's", "standard": "SciPy's"}
_SYMBOLS = {  # the centroid, then the reflected, expanded, outer and inner points
    "coppe": ("x_C", "x_R", "x_E", "x₊", "x₋"),
    "lodz": ("pˢ", "pᵒ", "pᵉ", "p₊", "pᵏ"),
    "minho": ("x̄", "x_r", "x_e", "x̂_c", "x_c"),
}
_AT_ONCE = "You shrank straight after a poor reflection. Try a contraction first."
_AT_ONCE_IF_WORST = _AT_ONCE.replace(".", ", when it was the worst.", 1)
_BEATS = {
    "B": "best vertex",
    "N": "second worst vertex",
    "W": "worst vertex",
    "R": "reflected point",
}


def describe(
    f: Any,
    start: Any,
    *,
    rules: str = "minho",
    alpha: Any = 1,
    beta: Any = 0.5,
    gamma: Any = 2,
    step: Any = None,
    extra_vertices: int = 0,
    eps: Any = 1e-6,
    tol_x: Any = 1e-4,
    tol_fun: Any = 1e-4,
    **_: Any,
) -> Working:
    matlab, rules = rules == "fminsearch", rules.replace("fminsearch", "standard")
    built: Any = None
    if start.ndim == 1 and matlab and step is None:
        built = fminsearch.misbuilt(start)
    elif start.ndim == 1:
        built = _misbuilt(start, step, extra_vertices)
    if start.ndim == 1 or len(start) < start.shape[1] + 1 + extra_vertices:
        start = (matlab_vertices if matlab else first_vertices)(start, step, extra_vertices)
        if extra_vertices and not matlab:
            built = (built or {}) | _mismirrored(start)
    build = _lines if built else _shared_lines
    w = build(len(start), start.shape[1], rules, matlab, alpha, beta, gamma, built)
    tests = {"tol_x": tol_x, "tol_fun": tol_fun} if matlab else {"eps": eps}
    return w.having(f=f, start=start, **tests)


def _lines(
    count: int, n: int, rules: str, matlab: bool, alpha: Any, beta: Any, gamma: Any, built: Any
) -> Working:
    """The working without its function, its start and its precision."""
    w, symbols = Working(None, n), _SYMBOLS.get(rules, _SYMBOLS["minho"])
    names = [("p" if rules == "lodz" else "X") + low(i + 1) for i in range(count)]
    if rules == "coppe":
        names[-2:], names[0] = ["x_N", "x_W"], "x_B"
    a = _factor(w, "alpha", alpha, "α", "reflection", 1)
    b = _factor(w, "beta", beta, "β", "contraction", 0.5)
    g = _factor(w, "gamma", gamma, "γ", "expansion", 2)

    w.topic = "sort"
    old = simplex.opening(w, np.zeros((count, n)), names, built)
    *kept, W = old.rows
    w.topic = "reflect"
    c = w.line("centroid", symbols[0], "the centroid", w.point, simplex.centroid(w, old.rows))
    rule = (c + a * (c - W)).mistaken(simplex.misreflected(c, old.rows, a))
    ways = {
        "You left α out of the centroid's weight in the reflection. It is 1 + α, not 2.": (
            2 * c - a * W
        ),
        "You left α out of the worst vertex's weight in the reflection.": c + a * c - W,
        "You multiplied the mirror image by α. It scales only the move from the centroid.": (
            a * (2 * c - W)
        ),
        "You let α scale the whole jump from the worst vertex. It starts at the centroid.": (
            W + 2 * a * (c - W)
        ),
    }
    rule = rule.mistaken(ways, 0.6) if alpha != 1 else rule
    ways = {
        "You reflected by the factor 1 + α from the centroid. From there it is α.": (
            c + (a + 1) * (c - W)
        ),
        "You made the reflection's move from the best vertex. It starts at the centroid.": (
            kept[0] + a * (c - W)
        ),
    }
    if count == 3:
        side = kept[1] - kept[0]
        foot = kept[0] + DOT(W - kept[0], side) / DOT(side, side) * side
        words = "You mirrored the worst vertex at right angles to a side. Go through the centroid."
        ways[words] = 2 * foot - W
    rule = rule.mistaken(ways, 0.3)
    r = w.line("reflect", symbols[1], "the reflected point", w.point, rule)
    fr = w.value("f_reflect", r)

    w.topic = f"{rules} cases"
    value = {"B": old.heights[0], "N": old.heights[-2], "W": old.heights[-1], "R": fr}
    if count > 3:
        words = "You compared with the second best vertex where the rule has the second worst."
        value["N"] = value["N"].mistaken({words: old.heights[1]})
    case = w.line("case", "next", "the choice of the next point", None, _case(rules, value))
    points, heights = {}, {}
    labels = ("the expanded point", "the outside contraction", "the inside contraction")
    formulas = _formulas(rules, c, r, old.rows, b, g)
    others = _formulas("minho" if rules == "coppe" else "coppe", c, r, old.rows, b, g)
    for kind, symbol, label in zip(formulas, symbols[2:], labels, strict=True):
        also = (others[kind],) if alpha == 1 else ()  # then the lectures' formulas are one
        points[kind] = w.line(
            kind, symbol, label, w.point, formulas[kind], when=case.is_(kind), also=also
        )
        heights[kind] = w.value(f"f_{kind}", points[kind], when=case.is_(kind))
    tried = cases(case.is_("reflect"), False, True)
    trial = w.line(
        "trial",
        "x_t",
        "the second point tried",
        w.point,
        _pick(case, points),
        when=tried,
        also=(_pick(case, others),) * (alpha == 1),
    )
    rule = cases(trial.is_(_pick(case, points)), _pick(case, heights), w.at(trial))
    ft = w.value("f_trial", trial, rule, when=tried)
    tries = {  # the same value, by the name that it has in each case
        kind: replace(ft, symbol=height.symbol) for kind, height in heights.items()
    }
    form = Operation(contraction=INSIDE if rules == "lodz" else "")
    operation = w.line(
        "operation", "operation", "the operation", form, _decide(rules, case, tries, value)
    )

    shrunk = simplex.shrink(
        w, old, c, operation.is_("shrink"), b, reflected_point=r, refused_contraction=trial
    )
    newcomer = cases(
        operation.is_("reflect"), r, operation.is_(case), trial, _pick(operation, points)
    )
    ways = {
        "You went on expanding while f fell. An iteration expands once.": cases(
            operation.is_(EXPAND), _ONWARDS(w.f, c, trial, g), newcomer
        ),
        "You kept the reflected point in the simplex, whichever point the operation chose.": r,
        "You put the second point into the simplex, although it was refused.": cases(
            tried, trial, r
        ),
    }
    newcomer = w.name(newcomer.mistaken(ways, 0.3), "the point kept", "the point kept")
    ways = {
        "You replaced the best vertex. The new point takes the place of the worst.": (
            stack([*old.rows[1:], newcomer])
        ),
        "You replaced the second worst vertex. The new point takes the place of the worst.": (
            stack([*kept[:-1], W, newcomer])
        ),
    }
    words = "You kept both the reflected and the expanded point. Only one joins the simplex."
    ways[words] = cases(
        operation.is_(EXPAND), stack([*kept[:-1], r, newcomer]), stack([*kept, newcomer])
    )
    unsorted = cases(operation.is_("shrink"), shrunk, stack([*kept, newcomer]).mistaken(ways))
    known, at_hand = [*old.rows, r], [*old.heights, fr]
    w.topic = "sort"
    new = simplex.closing(
        w, count, unsorted,
        cases(tried, stack([*known, trial]), stack(known)),
        cases(tried, stack([*at_hand, ft]), stack(at_hand)),
    )  # fmt: skip

    w.aside("trial", "the reflected point", r, sure=True)
    w.aside("f_trial", "the value at the reflected point", fr, sure=True)
    w.synonyms = {"xbar": "centroid", "xr": "reflect", "fr": "f_reflect"}
    w.synonyms |= {"contract": "trial", "f_contract": "f_trial"}
    if matlab:
        fminsearch.finish(w, new)
        w.early(*w.keys(2))  # without MATLAB's first row, which only builds the simplex
        return w
    w.topic = "lodz size" if rules == "lodz" else "size"
    rows = [w.name(new[i], f"{name}′", f"new vertex {i + 1}") for i, name in enumerate(names)]
    lectures = [words for name in _WHOSE if name != rules for words in _lecture(name, rules)[1:]]
    rule = size_of(w, rules, rows, old, lectures)
    size = w.line("size", "size", "the size of the simplex", Numbers(role="length"), rule)
    stopping(w, size <= w.given("eps", None, "ε", "the precision", "length"))
    return w


_shared_lines = lru_cache(maxsize=16, typed=True)(_lines)  # a class's problems have the same


def _onwards(f: Any, c: Any, point: Any, gamma: Any) -> Any:
    for _ in range(20):
        if f(further := c + gamma * (point - c)) >= f(point):
            break
        point = further
    return point


_ONWARDS = Op("{2}", _onwards)


def _misbuilt(start: Any, step: Any, extra: int) -> dict[str, Any]:
    moves = first_vertices(start, step, extra) - start
    chained = moves.cumsum(axis=0)
    chained[len(start) + 1 :] = moves[len(start) + 1 :]
    ways = {
        "You subtracted the step for the first simplex.": start - moves,
        "You built each first vertex on the one before.": start + chained,
        "You built the first simplex with a step of 1.": start + np.sign(moves),
        "You built the first simplex at the origin.": moves,
        "You built the first simplex by MATLAB's 5%.": matlab_vertices(start, None, extra),
        "You built the first vertices from the step alone.": moves + start * ~moves.any(1)[:, None],
    }
    return {
        f"{k} A vertex adds the step to one coordinate of the start.": v for k, v in ways.items()
    }


def _mismirrored(vertices: Any) -> dict[str, Any]:
    usual, extra = np.split(vertices, [vertices.shape[1] + 1])
    mirrored, right = 2 * usual[0] - extra, "Mirror the later vertex through the first."
    ways = {
        "You mirrored the first vertex for an extra one.": 2 * mirrored - usual[0],
        "You mirrored through the origin for an extra vertex.": -mirrored,
    }
    return {f"{words} {right}": np.vstack([usual, rows]) for words, rows in ways.items()}


def _lecture(name: str, own: str) -> list[str]:
    """Another lecture's rules: its decisions and, in place of Łódź's, its size as well."""
    endings = ["", ", for the size too"][: 1 + (own == "lodz")]
    told = "You followed {} rules throughout{}. Each lecture has its own tests."
    return [told.format(_WHOSE[name], ending) for ending in endings]


def _factor(w: Working, key: str, value: Any, symbol: str, name: str, usual: float) -> Expr:
    factor = w.given(key, value, symbol, f"the {name} factor")
    words = "You used the usual factors α = 1, β = 0.5 and γ = 2 in place of those given."
    return factor if value == usual else factor.mistaken({words: usual})


def _pick(decision: Expr, options: dict[str, Expr]) -> Expr:
    is_ = decision.is_
    return cases(is_(EXPAND), options[EXPAND], is_(OUTSIDE), options[OUTSIDE], options[INSIDE])


def _case(rules: str, value: dict[str, Expr]) -> Expr:
    """Which second point the value at the reflected point calls for; "reflect" means none."""
    fr, B, N, W = value["R"], value["B"], value["N"], value["W"]
    limit = W if rules == "lodz" else N

    def zones(*kinds: str, best: Expr = B, keep: Expr = limit) -> Expr:
        return cases(fr < best, kinds[0], fr < keep, kinds[1], fr < W, kinds[2], kinds[3])

    usual = EXPAND, "reflect", OUTSIDE, INSIDE
    sides = "Contract towards the better of the reflected point and the worst vertex."
    other = (
        "You contracted although the reflected point beat the worst vertex, as Minho's, COPPE's "
        "and SciPy's rules would. Łódź's keep it."
        if rules == "lodz"
        else "You kept a reflected point that beat only the worst vertex, as Łódź's rules "
        f"would. Under {_WHOSE[rules]} it must beat the second worst, or else you contract."
    )
    theirs = zones(*usual, keep=N if rules == "lodz" else W)
    ways = {
        other: theirs,
        "You kept a reflected point that beat the best vertex, and show no expansion. Try one.": (
            zones("reflect", *usual[1:])
        ),
        "You tried an expansion although the reflected point did not beat the best vertex.": (
            zones(EXPAND, EXPAND, OUTSIDE, INSIDE)
        ),
    }
    rare = {
        "You kept the reflected point although it was the worst of all, without contracting.": (
            zones(EXPAND, "reflect", "reflect", "reflect")
        ),
        "You contracted although the reflected point was good enough to keep as it was.": (
            zones(EXPAND, OUTSIDE, OUTSIDE, INSIDE)
        ),
    }
    swapped = {
        f"You swapped the inside and outside contractions. {sides}": zones(
            *usual[:2], INSIDE, OUTSIDE
        )
    }
    one_sided = {
        "You contracted inside although the reflected point beat the worst vertex. " + sides: (
            zones(*usual[:2], INSIDE, INSIDE)
        ),
        "You contracted outside although the reflected point did not beat the worst vertex. "
        + sides: zones(*usual[:2], OUTSIDE, OUTSIDE),
    }
    for name in (name for name in _WHOSE if name != rules):
        way = theirs if "lodz" in (name, rules) else zones(*usual)
        rare |= dict.fromkeys(_lecture(name, rules), way)
    ways[_AT_ONCE] = zones(EXPAND, "reflect", "reflect", "reflect")
    ways[_AT_ONCE_IF_WORST] = zones(*usual[:3], "reflect")
    rule = zones(*usual).mistaken(ways).mistaken(rare, 0.35)
    words = "You let a tie pass. To beat a vertex, f at the reflected point must be strictly lower."
    loose = cases(fr <= B, EXPAND, fr <= limit, "reflect", fr <= W, OUTSIDE, INSIDE)
    rule = rule.mistaken({words: loose}, 3)
    for i, (bar, name) in enumerate(((B, "best"), (limit, "second worst"), (W, "worst"))):
        told = words.replace(".", f", with the {name if bar is not W else 'worst'} vertex.", 1)
        rule = rule.mistaken({told: cases(fr.is_(bar), usual[i], zones(*usual))}, 3)
    return rule.mistaken(swapped | one_sided, kin=f"You took the wrong contraction. {sides}")


def _formulas(rules: str, c: Expr, r: Expr, rows: list[Expr], b: Expr, g: Expr) -> dict[str, Expr]:
    B, W = rows[0], rows[-1]
    if rules == "coppe":
        words = "You measured along x_R − x_C, as Minho does. COPPE uses x_C − x_W, whatever α is."
        ahead = (c - W).mistaken({words: r - c})
    else:
        words = "You measured from the worst vertex to the centroid, as COPPE does. These rules "
        ahead = (r - c).mistaken(
            {words + "measure from the centroid to the reflected point.": c - W}
        )
    too_far = "You started the expansion from the wrong point. It is measured from the centroid."
    elsewhere = {
        "You measured it from the reflected point.": r + g * ahead,
        "You stretched the whole move from the worst vertex to the reflected point.": W
        + g * (r - W),
    }
    expansions = {
        "You gave the expansion's move as the point, without adding the centroid.": g * ahead,
        "You took the expansion as γ times the reflected point, without the centroid's term.": g
        * r,
        "You expanded from the centroid by γ times the move from the worst vertex to the "
        "reflected point.": c + g * (r - W),
        "You expanded from the best vertex through the reflected point.": B + g * (r - B),
        "You swapped the weights γ and 1 − γ in the expansion.": r + g * (c - r),
        "You expanded backwards, to the worst vertex's side of the centroid.": c - g * ahead,
        "You used the expansion as Łódź's slide misprints it, (1 − γ)pᵒ − γpˢ. The weights must "
        "add up to 1.": (1 - g) * r - g * c,
    }
    swap = "You swapped the weights β and 1 − β in a contraction."
    lost = "You gave a contraction's move as the point, without adding the centroid."
    best = "You contracted towards the best vertex. A contraction is measured from the centroid."
    beyond = "You measured a contraction from the reflected point. It starts at the centroid."
    outer = {beyond: r + b * ahead, swap: r + b * (c - r), lost: b * ahead, best: B + b * (r - B)}
    inner = {
        "You took the inside contraction as β times the worst vertex.": b * W,
        swap: W + b * (c - W),
        lost: b * (W - c),
        best: B + b * (W - B),
    }
    mirrored = {
        "You took the inside contraction as the mirror image of the outside one.": c - b * (r - c)
    }
    summed = "You took a contraction as β times the sum of two points. That holds only for β = ½."
    crossed = "You used the formula of the other contraction."
    rare = {
        OUTSIDE: {crossed: c + b * (W - c), summed: b * (c + r)},
        INSIDE: {crossed: c + b * ahead, summed: b * (c + W)},
    }
    words = "You pulled back the expanded point for a contraction. Pull back the reflected one."
    rare[OUTSIDE][words] = c + b * g * ahead
    return {
        EXPAND: (c + g * ahead).mistaken(elsewhere, kin=too_far).mistaken(expansions),
        OUTSIDE: (c + b * ahead).mistaken(outer).mistaken(rare[OUTSIDE], 0.3),
        INSIDE: (c + b * (W - c)).mistaken(inner | mirrored).mistaken(rare[INSIDE], 0.3),
    }


def _decide(rules: str, case: Expr, tries: dict[str, Expr], value: dict[str, Expr]) -> Expr:
    """The operation. Its rivals judge the second point as other lectures do, or as none does."""

    def beats(lecture: str, kind: str) -> str | None:
        return TO_BEAT[lecture].get(kind, "W")

    def verdict(kind: str) -> Expr:
        own, noun = beats(rules, kind), "an expansion" if kind == EXPAND else "a contraction"
        refused, ft = "reflect" if kind == EXPAND else "shrink", tries[kind]

        def by(rival: str | None, lecture: str = "") -> Any:
            if rival is None:
                return kind
            tie = (lecture, kind) == ("standard", OUTSIDE)
            return cases(ft <= value[rival] if tie else ft < value[rival], kind, refused)

        right = f"it must beat the {_BEATS[own]}" if own else "it is always kept"
        if rules == "standard" and kind != EXPAND:  # one mistake is made in both contractions
            right = "it must be at most f(x_r) if outside, and beat the worst vertex if inside"
        kin = f"You judged {noun} by the wrong test: under {_WHOSE[rules]} rules {right}."
        rule = as_expr(by(own, rules))
        for lecture in _WHOSE:
            if lecture != rules:
                words = f"You judged {noun} as {_WHOSE[lecture]} rules do."
                way = as_expr(by(beats(lecture, kind), lecture))
                rule = rule.mistaken({words: way}, kin=kin)
                rule = rule.mistaken(dict.fromkeys(_lecture(lecture, rules), way), 0.35)
        others = {f"You compared {noun} with the {name}.": by(key) for key, name in _BEATS.items()}
        rule = rule.mistaken({f"You kept {noun} without a test.": kind}, 0.6, kin)
        others[f"You gave {noun} up whatever its value."] = refused
        rule = rule.mistaken(others, 0.3, kin)
        if own and (rules, kind) != ("standard", OUTSIDE):
            words = f"You kept {noun} on a tie. It must be strictly lower than the {_BEATS[own]}."
            rule = rule.mistaken({words: cases(ft <= value[own], kind, refused)}, 3, kin)
        if kind == EXPAND and own:
            words = "You shrank when the expansion failed. Keep the reflected point."
            rule = rule.mistaken({words: cases(ft < value[own], kind, "shrink")}, 0.6)
        elif own:
            words = "You kept the reflected point when the contraction failed. The simplex shrinks."
            rule = rule.mistaken({words: cases(ft < value[own], kind, "reflect")}, 0.6)
        return rule

    is_ = case.is_
    rule = cases(
        is_(EXPAND), verdict(EXPAND), is_(OUTSIDE), verdict(OUTSIDE), is_(INSIDE), verdict(INSIDE),
        "reflect",
    )  # fmt: skip
    bars = {_AT_ONCE: "W" if rules == "lodz" else "N", _AT_ONCE_IF_WORST: "W"}
    ways = {words: cases(value["R"] < value[bar], rule, "shrink") for words, bar in bars.items()}
    return rule.mistaken(ways)
