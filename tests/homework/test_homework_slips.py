"""Slips as students make them: each is written into a master's own working, apart from the key."""

import pytest
from pupils import IDS, TASKS
from workbook import mark, solve

from nmcourse.homework.hand import slips

CENTROID = "xbar = (best + middle) / 2"
SORT = "S_1 = data.start[np.argsort(values_1)]"
SIDES = '("outside", {}) if f(xr) < f(worst) else ("inside", {})'
LENGTH = "np.linalg.norm(gradient)"
DIVISOR = " / max(1, np.linalg.norm(S[0]))"

BY_HAND = [
    ("hw01.exact", "UPHILL", "d = -gradient", "d = gradient"),
    ("hw01.exact", "NORMALISED", "d = -gradient", f"d = -gradient / {LENGTH}"),
    ("hw01.exact", "NO_ROOT", LENGTH, "gradient @ gradient"),
    ("hw01.exact", "NO_TWO", "alpha = -b / (2 * a)", "alpha = -b / a"),
    ("hw01.climb", "NOT_NEGATED", "= -data.f.gradient", "= data.f.gradient"),
    ("hw01.climb", "UPHILL", "- data.alpha", "+ data.alpha"),
    ("hw01.climb", "TEST_REVERSED", "climb_norm < data.eps", "climb_norm > data.eps"),
    ("hw01.limits", "SOFT_AXIS", "curvatures.max()", "curvatures.min()"),
    ("hw02.two", "WORST_IN_CENTROID", CENTROID, "xbar = S.mean(axis=0)"),
    ("hw02.two", "UNSORTED", SORT, "S_1 = data.start"),
    ("hw02.two", "WORST_FIRST", SORT, f"{SORT}[::-1]"),
    ("hw02.two", "WRONG_WAY", "xr = 2 * xbar - worst", "xr = 2 * worst - xbar"),
    ("hw02.two", "SWAPPED", SIDES.format("xr", "worst"), SIDES.format("worst", "xr")),
    ("hw02.two", "FROM_REFLECTED", "xt = 2 * xr - xbar", "xt = xr + 2 * (xr - xbar)"),
    ("hw02.space", "SHRINK_ONE", "(data.S + data.S[0]) / 2", "[*data.S[:3], data.S[::3].mean(0)]"),
    ("hw03.maximum", "NOT_NEGATED", "return -data.f(x)", "return data.f(x)"),
    ("hw03.maximum", "OTHER_RULES", "f(xt) < f(middle)", "f(xt) < min(f(xr), f(worst))"),
    ("hw03.maximum", "NO_DIVISION", DIVISOR, ""),
    ("hw03.stopping", "NO_FLOOR", DIVISOR, " / np.linalg.norm(S[0])"),
    ("hw04.extra", "EXTRA_LEFT_OUT", "S[:-1].mean(axis=0)", "S[:2].mean(axis=0)"),
    ("hw05.pattern", "PATTERN_ORIGIN", "2 * points[2] - base", "2 * points[2] - x0"),
    ("hw05.pattern", "NO_MINUS", "here - step * axis", "here"),
    ("hw05.sweeps", "NOT_REVERSED", "*= -data.beta", "*= data.beta"),
    ("hw05.sweeps", "LAST_STEPS", "x_3 - data.start", "lambda_3"),
    ("hw05.rotate", "NOT_UNIT", "u2 / np.linalg.norm(u2)", "u2"),
    ("hw05.lodz", "PRINTED_EXPANSION", "2 * p_o - p_s", "-p_o - 2 * p_s"),
    ("hw06.golden", "NOT_DOUBLED", "step *= 2", "step *= 1"),
    ("hw06.golden", "THIRDS", "(3 - np.sqrt(5)) / 2 *", "1 / 3 *"),
    ("hw06.golden", "WRONG_SIDE", "heights[0] < heights[1]", "heights[0] > heights[1]"),
    ("hw06.parabola", "VERTEX_SIGN", "three_dsc[1] + h", "three_dsc[1] - h"),
    ("hw06.powell", "LAST_LEG", "p2 - data.start", "p2 - p1"),
    ("hw06.powell", "WRONG_DROPPED", "[d2, total_move]", "[d1, total_move]"),
]


def each(rows):
    names = [f"{label}-{slip}" for label, slip, *_ in rows]
    return pytest.mark.parametrize(("label", "slip", "old", "new"), rows, ids=names)


@each(BY_HAND)
def test_a_slip_by_hand_is_named_and_costs_one_answer(label, slip, old, new):
    name, key = label.split(".")
    named = 0
    for who in IDS:
        result = mark(label, solve(name, who, key, old, new), who)
        if result.status == "right":  # this variant does not go through the line that was changed
            continue
        assert [line[0] for line in result.feedback].count("✗") == 1, (who, result.feedback)
        assert result.score == round(result.points * (1 - 1 / len(TASKS[label].names)), 2), who
        named += result.slips == (getattr(slips, slip).title,)
    assert named >= len(IDS) / 5
