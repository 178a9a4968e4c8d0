"""Seeded problems that no sheet has, and a run's steps as a student would hand them in."""

from typing import NamedTuple

import numpy as np

import nmlib as nm


class Setting(NamedTuple):
    method: str
    options: dict
    operations: tuple = ()
    searches: bool = False


_FIVE = ("reflect", "expand", "contract_outside", "contract_inside")
SETTINGS = {
    "gradient": Setting("gradient_descent", {}, searches=True),
    "gradient-fixed": Setting("gradient_descent", {"alpha": 0.05}),
    "minho": Setting("nelder_mead", {}, (*_FIVE, "shrink")),
    "standard": Setting("nelder_mead", {"rules": "standard", "alpha": 1.5, "beta": 0.25}, _FIVE),
    "coppe": Setting("nelder_mead", {"rules": "coppe", "alpha": 1.25, "extra_vertices": 1}, _FIVE),
    "lodz": Setting("nelder_mead", {"rules": "lodz", "gamma": 3}, _FIVE[:2] + _FIVE[3:]),
    "spendley": Setting("spendley", {"step": 2}, ("reflect", "shrink")),
    "pattern": Setting("hooke_jeeves", {}, ("pattern_move", "return_to_base", "reduce_step")),
    "pattern-lodz": Setting("hooke_jeeves", {"rules": "lodz", "beta": 0.25}, ("reduce_step",)),
    "rosenbrock": Setting("rosenbrock_method", {}, ("sweep", "rotate", "no_gain")),
    "gauss-seidel": Setting("gauss_seidel", {}, searches=True),
    "dsc": Setting("dsc", {}, ("rotate", "reduce_step"), searches=True),
    "powell": Setting("powell", {}, ("new_direction", "keep_directions"), searches=True),
    "powell-basic": Setting("powell", {"rules": "basic"}, searches=True),
    "zangwill": Setting("zangwill", {}, ("new_direction",), searches=True),
}


def drawn_run(setting, seed, iterations=2, n=None, **options):
    """A convex problem in one to three variables; every third is set as a maximum."""
    random = np.random.default_rng(seed)
    method, own, _, searches = SETTINGS[setting]
    n = n or (2, 3, 2, 2, 3, 1)[seed % 6]
    terms = [f"{random.integers(2, 5)}*(x{i} - {random.integers(1, 5)})^2" for i in range(1, n + 1)]
    terms += [f"x{i}*x{i + 1}" for i in range(1, n)]
    if seed % 4 == 1:
        smooth = searches or method == "gradient_descent"
        terms.append("0.1*x1^4" if smooth else f"5*abs(x1 - 2*x{n} + 1)")
    elif seed % 4 == 2:
        terms.append("exp(x1/3)")
    maximize, f = seed % 3 == 2, " + ".join(terms)
    start = random.integers(-3, 1, n)
    options = {"max_iter": iterations, "maximize": maximize, **own, **options}
    return getattr(nm, method)(f"-({f})" if maximize else f, start, **options)


def recorded(step, working):
    """What a step and its tried points hold, under the working's keys."""
    found = {key: getattr(step, key) for key in working.keys(2) if hasattr(step, key)}
    for key in {"origin", "found"} & found.keys():
        _, found[key], found[f"f_{key}"] = found[key]
    if "length" not in found:
        found.pop("step", None)
    several = [trial for trial in step.tried if trial.name in ("shrink", "probe")]
    if several:
        found[several[0].name] = np.array([trial.x for trial in several])
    for trial in step.tried:
        key = working.synonyms.get(trial.name, trial.name)
        if key not in ("shrink", "probe") and key in working.lines:
            found |= {key: trial.x, f"f_{key}": trial.fun}
    for search in getattr(step, "searches", ()):
        name = search.name.lstrip("de")
        if search.name[0] == "e" and "axis" in working.lines:
            found["axis"], name = int(name), "axis"
        found["x" if name == "move" else f"after_{name}"] = search.x
        if np.abs(search.direction).max() > 1e-3:
            found[f"t_{name}"] = search.t
    return found
