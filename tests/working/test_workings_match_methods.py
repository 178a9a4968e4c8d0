"""Each description gives what its generator gives, line by line."""

from fractions import Fraction

import numpy as np
import pytest
from by_hand import SETTINGS, drawn_run, recorded

from nmlib.working.methods import nelder_mead
from nmlib.working.runs import working_of


@pytest.mark.parametrize("setting", SETTINGS)
def test_the_description_agrees_with_the_generator(setting):
    operations, compared = set(), 0
    for seed in range(12):
        run = drawn_run(setting, seed, iterations=3 if SETTINGS[setting].searches else 14)
        working = working_of(run)
        if seed % 2:  # on its own, without the run's line searches to start from
            object.__setattr__(working.data["f"], "found", ())
        values, sign = working.values(), -1 if run.options["maximize"] else 1
        for k, step in enumerate(run.steps, 1):
            if SETTINGS[setting].searches and np.abs(run.path[k] - run.path[k - 1]).max() < 0.01:
                break  # what is left is the searches' own error
            operations.add(step.operation)
            for key, theirs in recorded(step, working).items():
                mine = values.answer((key, k))
                role = getattr(working.lines[key].form, "role", "")
                if theirs is None or isinstance(theirs, str):
                    assert mine == theirs, (seed, k, key)
                else:
                    mine = sign * mine if role in ("value", "slope") else mine
                    assert mine == pytest.approx(theirs, rel=2e-3, abs=2e-4), (seed, k, key)
                compared += 1
            if step.size > 1e-4 or not seed % 2:
                assert values["stop", k] == (run.success and k == run.nit)
    assert compared > 60
    assert operations >= set(SETTINGS[setting].operations)


def test_a_description_works_on_exact_fractions():
    start = np.array([[Fraction(v) for v in x] for x in [(-1, 1), (1, 0), (-1, -1)]])
    working = nelder_mead.describe(
        lambda x: abs(x[0] * x[1]) + x[1] ** 2, start, beta=Fraction(1, 2)
    )
    values = working.values()
    assert values["f_contract_inside", 2] == Fraction(91, 256)
    assert values["values", 2].tolist() == [0, Fraction(3, 64), Fraction(1, 4)]
    assert values["size", 2] == Fraction(1118033988749, 10**12)


def test_a_late_iteration_needs_no_deep_recursion():
    run = drawn_run("gradient-fixed", 0, iterations=400, eps=0, alpha=0.001)
    assert working_of(run).values()["x", 400] == pytest.approx(run.steps[-1].x)
