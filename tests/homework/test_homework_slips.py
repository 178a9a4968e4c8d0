"""Slips as students make them: each is written into a master's own working, apart from the key."""

import pytest
from pupils import IDS, TASKS
from workbook import mark, solve

CENTROID = "xbar = (best + middle) / 2"
SORT = "S_1 = data.start[np.argsort(values_1)]"
SIDES = '("outside", {}) if f(xr) < f(worst) else ("inside", {})'
LENGTH = "np.linalg.norm(gradient)"
DIVISOR = " / max(1, np.linalg.norm(S[0]))"

BY_HAND = [
    ("hw01.exact", "uphill", "d = -gradient", "d = gradient"),
    ("hw01.exact", "normalised", "d = -gradient", f"d = -gradient / {LENGTH}"),
    ("hw01.exact", "square root", LENGTH, "gradient @ gradient"),
    ("hw01.exact", "−b/a", "alpha = -b / (2 * a)", "alpha = -b / a"),
    ("hw01.climb", "never negated", "= -data.f.gradient", "= data.f.gradient"),
    ("hw01.climb", "uphill", "- data.alpha", "+ data.alpha"),
    ("hw01.limits", "flatter", "curvatures.max()", "curvatures.min()"),
    ("hw02.two", "included the worst", CENTROID, "xbar = S.mean(axis=0)"),
    ("hw02.two", "unsorted", SORT, "S_1 = data.start"),
    ("hw02.two", "highest f to", SORT, f"{SORT}[::-1]"),
    ("hw02.two", "through the worst", "xr = 2 * xbar - worst", "xr = 2 * worst - xbar"),
    ("hw02.two", "contraction", SIDES.format("xr", "worst"), SIDES.format("worst", "xr")),
    ("hw02.two", "from the reflected", "xt = 2 * xr - xbar", "xt = xr + 2 * (xr - xbar)"),
    (
        "hw02.space",
        "only the worst",
        "(data.S + data.S[0]) / 2",
        "[*data.S[:3], data.S[::3].mean(0)]",
    ),
    ("hw03.maximum", "never negated", "return -data.f(x)", "return data.f(x)"),
    ("hw03.maximum", "a contraction", "f(xt) < f(middle)", "f(xt) < min(f(xr), f(worst))"),
    ("hw03.maximum", "not divide", DIVISOR, ""),
    ("hw03.stopping", "below 1", DIVISOR, " / np.linalg.norm(S[0])"),
    ("hw04.extra", "centroid", "S[:-1].mean(axis=0)", "S[:2].mean(axis=0)"),
    ("hw05.pattern", "exploration started", "2 * points[2] - base", "2 * points[2] - x0"),
    ("hw05.pattern", "never tried", "here - step * axis", "here"),
    ("hw05.sweeps", "not reverse", "*= -data.beta", "*= data.beta"),
    ("hw05.sweeps", "step lengths", "x_3 - data.start", "lambda_3"),
    ("hw05.rotate", "length 1", "u2 / np.linalg.norm(u2)", "u2"),
    ("hw05.lodz", "misprints", "2 * p_o - p_s", "-p_o - 2 * p_s"),
    ("hw06.golden", "not double", "step *= 2", "step *= 1"),
    ("hw06.golden", "thirds", "(3 - np.sqrt(5)) / 2 *", "1 / 3 *"),
    ("hw06.golden", "higher inner", "heights[0] < heights[1]", "heights[0] > heights[1]"),
    ("hw06.parabola", "wrong side", "three_dsc[1] + h", "three_dsc[1] - h"),
    ("hw06.powell", "leg", "p2 - data.start", "p2 - p1"),
    ("hw06.powell", "last direction", "[d2, total_move]", "[d1, total_move]"),
    ("hw07.points", "other way round", "np.sort(np.roots(", "-np.sort(-np.roots("),
    ("hw07.points", "mixed derivatives", "data.f.hessian(x)", "data.f.hessian(x) * np.eye(2)"),
    ("hw07.points", "diagonal entries", "np.linalg.det(H[:k, :k])", "H[k - 1, k - 1]"),
    ("hw07.hessians", "struck out", "H[:k, :k]", "np.delete(np.delete(H, k - 1, 0), k - 1, 1)"),
    ("hw07.hessians", "cannot decide", "lowest < 0 < highest", "False"),
    ("hw07.dsc", "wrong side", "three[1] + spacing *", "three[1] - spacing *"),
    ("hw07.dsc", "same δ", "data.beta * data.step", "data.step"),
    ("hw07.dsc", "Δ = ε", "9) <= data.eps", "9) < data.eps"),
    ("hw07.golden", "thirds", "(3 - np.sqrt(5)) / 2 *", "1 / 3 *"),
    ("hw07.golden", "higher inner", "heights[0] < heights[1]", "heights[0] > heights[1]"),
    ("hw08.basic", "+∇f", "np.linalg.solve(hessian, -grad)\n", "np.linalg.solve(hessian, grad)\n"),
    ("hw08.basic", "Hessian of the start", "data.f.hessian(x)", "data.f.hessian(data.start)"),
    ("hw08.safeguards", "Reverse d", '"ascent", -newton', '"ascent", -grad'),
    ("hw08.safeguards", "counts as orthogonal", "abs(grad @ newton) <= eta", "False"),
    ("hw08.safeguards", "although it is orthogonal", '"orthogonal", -grad', '"orthogonal", newton'),
    ("hw08.armijo", "any step that lowered f", " + data.mu * alpha * slope_used", ""),
    ("hw08.armijo", "never negated", "f = -data.f", "f = data.f"),
    ("hw08.armijo", "subtracted", "f_start + data.mu", "f_start - data.mu"),
    ("hw08.dfp", "wrong sign", "np.eye(2) - np.outer(y_dfp", "np.eye(2) + np.outer(y_dfp"),
    ("hw08.dfp", "s as the direction", "x_dfp_2 - data.start", "-grad_dfp_1"),
    ("hw08.bfgs", "swapped syᵀ", "left @ data.H @ left.T", "left.T @ data.H @ left"),
    ("hw08.bfgs", "missed the safeguard", "slope_bfgs < 0", "True"),
]


IN_CODE = [
    ("hw01.step", "−b/a", "x - b / (2 * a) * d", "x - b / a * d"),
    ("hw01.descent", "uphill", "x = x - alpha * f.gradient(x)", "x = x + alpha * f.gradient(x)"),
    ("hw02.step", "included the worst", "simplex[:-1].mean", "simplex.mean"),
    ("hw02.step", "an expansion", "f(xe) < best", "f(xe) < fr"),
    ("hw03.size", "not divide", "longest / max(1, np.linalg.norm(simplex[0]))", "longest"),
    ("hw05.loop", "exploration started", "2 * found - base", "2 * found - x"),
    ("hw05.loop", "against the base", "f(found) < f(x)", "f(found) < f(base)"),
    ("hw07.step", "equal value", "f(x + 2 * step) <= f(x)", "f(x + 2 * step) < f(x)"),
    ("hw07.step", "lost the 2", "(2 * bend)", "bend"),
    ("hw08.direction", "leads uphill", "return -d", "return -gradient"),
    ("hw08.loop", "kept H", "H, d = eye, -g", "d = -g"),
]


def each(rows):
    names = [f"{label}-{slip}" for label, slip, *_ in rows]
    return pytest.mark.parametrize(("label", "slip", "old", "new"), rows, ids=names)


@each(BY_HAND)
def test_a_slip_by_hand_is_named_and_costs_one_answer(label, slip, old, new):
    name, key = label.split(".")
    names = []
    for who in IDS:
        result = mark(label, solve(name, who, key, old, new), who)
        if result.status == "right":  # this variant does not go through the line that was changed
            continue
        [mistake] = result.marking.mistakes
        lost = 1 / 3 if slip == "never negated" else 1 / len(TASKS[label].names)
        assert result.score == round(result.points * (1 - lost), 2), who
        names.append(mistake.slip)
        if len(names) == len(IDS) // 8:
            break
    assert any(names) and all(slip in named for named in names if named)


@each(IN_CODE)
def test_a_slip_in_code_is_named(label, slip, old, new):
    name, key = label.split(".")
    [named] = mark(label, solve(name, until=key, old=old, new=new)).slips
    assert slip in named


def test_an_unknown_rule_costs_once_where_it_is_used_again_unwritten():
    # Δ is taken as a gap between values. It is asked for in iteration 1, and only used in the next.
    old = "    return three, values, spacing,"
    new = f"    spacing = max(abs(f1 - f2), abs(f3 - f2))\n{old}"
    worked = {who: solve("hw07", who, "golden", old, new) for who in IDS[:10]}
    ending = [who for who in worked if abs(worked[who]["three_2"][0]) < 1e6]  # a cubic has no floor
    assert ending
    for who in ending:
        mistakes = mark("hw07.dsc", worked[who], who).marking.mistakes
        assert [mistake.name for mistake in mistakes] == ["spacing_1"], who
