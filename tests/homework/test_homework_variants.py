"""Variants: the format that we promise to keep, and their fairness over a class."""

import hashlib
import json
from collections import Counter, defaultdict
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from pupils import IDS, SHEETS, TASKS, TERM, class_keys, each_hand_task, exact_data, is_number

from nmcourse.homework import sheets
from nmcourse.homework.variants.draws import Draws, normalise
from nmcourse.homework.variants.functions import Function, offset
from nmcourse.homework.variants.simplices import USUAL, clear, shrinks_once, unsorted_triangle

# Never change a stored case: a student's marks depend on it. A new task adds its own.
STORED = json.loads(Path(__file__).with_name("variants.json").read_text(encoding="utf-8"))


def spelt(value):
    if isinstance(value, list):
        return f"({', '.join(map(spelt, value))})"
    return value.formula if isinstance(value, Function) else str(value)


def sheet_line(data):
    return "; ".join(f"{name} = {spelt(data[name])}" for name in sorted(data))


def drawn(label, student_id, term):
    return sheet_line(SHEETS[label[:4]].variant(TASKS[label], student_id, term))


@each_hand_task
def test_stored_variants(label):
    lines = "\n".join(sheet_line(exact_data(label, f"a{number:05}")) for number in range(20))
    found = {
        "practice": drawn(label, "practice", "practice"),
        "Żółć-Ação 7": drawn(label, "Żółć-Ação 7", "2027/Spring"),
        "twenty more": hashlib.sha256(lines.encode()).hexdigest()[:16],
    }
    entry = json.dumps({label: found}, ensure_ascii=False, indent=2)
    assert label in STORED, f"A new task needs its entry in variants.json:\n{entry}"
    assert found == STORED[label]


def test_no_stored_task_has_gone():
    assert set(STORED) <= set(TASKS)


def test_draws_follow_the_documented_recipe():
    draws = Draws("hw03", "maximum", "2027-spring", "a12345")
    for k in range(12):
        digest = hashlib.sha256(
            f"nmlib-variant-1\nhw03\nmaximum\n2027-spring\na12345\n{k}".encode()
        )
        assert draws.integer(-500, 499) == -500 + int(digest.hexdigest()[:16], 16) % 1000


@each_hand_task
def test_no_float_has_a_say_in_a_variant(label):
    """Floats could round differently on another machine, and turn the test of fairness."""
    working = TASKS[label].exact(exact_data(label, IDS[0]))
    for name in TASKS[label].asked:
        assert not any(isinstance(v, float) for v in np.ravel(working[name]).tolist()), name


def test_case_and_spaces_do_not_matter_but_the_id_and_the_term_do():
    mine = drawn("hw02.space", "ação12", "spring")
    for same in (" AÇÃO12\n", "Ação 12", "ac\u0327a\u0303o12", "\ufeffação\u00a0１２"):
        assert drawn("hw02.space", same, " Spring") == mine, same
    others = [
        ("acao12", "spring"),
        ("ação012", "spring"),
        ("ação12", "autumn"),
        ("2", "springação1"),
    ]
    assert mine not in [drawn("hw02.space", *other) for other in others]
    assert normalise(" A 1\t") == "a1"


QUICK_TO_DRAW = ["hw01.climb", "hw02.space", "hw03.stopping", "hw04.circle", "hw05.rotate"]
QUICK_TO_DRAW += ["hw07.hessians", "hw08.bfgs"]


@pytest.mark.parametrize("name", sheets.NAMES)
def test_a_thousand_ids_get_different_sheets(name):
    """Sheets that differ in one task differ, so only those that still agree draw the next."""
    labels = [k for k, task in TASKS.items() if k.startswith(name) and task.kind != "code"]
    alike = dict.fromkeys((f"a{number:05}" for number in range(1000)), "")
    for label in sorted(labels, key=lambda label: label not in QUICK_TO_DRAW):
        seen = {who: text + drawn(label, who, TERM) for who, text in alike.items()}
        counts = Counter(seen.values())
        alike = {who: text for who, text in seen.items() if counts[text] > 1}
        if len(alike) <= 50:
            break
    assert len(alike) <= 50


@each_hand_task
def test_numbers_are_friendly(label):
    for who, key in zip(IDS, class_keys(label), strict=True):
        for value in exact_data(label, who).values():
            if isinstance(value, Function):
                assert "." not in value.formula, who
            else:
                assert all(100 % Fraction(v).denominator == 0 for v in np.ravel(value).tolist())
        answers = [key[name] for name in TASKS[label].asked if is_number(key[name])]
        assert all(np.abs(answer).max() < 2000 for answer in answers), who


@each_hand_task
def test_everyone_has_the_same_number_of_values_to_find(label):
    names = TASKS[label].asked
    amounts = {sum(np.size(s[n]) for n in names if s[n] is not None) for s in class_keys(label)}
    assert len(amounts) == 1


def iterations(label):
    """For each student and iteration: the values that Nelder-Mead compares, and its operation."""
    ks = [k for key, k in TASKS[label].asked.values() if key == "operation"]
    return [
        {"fS": s(k - 1).values if k > 1 else s.sorted_values, "fnew": s(k).values}
        | {"fr": s(k).f_reflect, "ft": s(k).f_trial, "operation": s(k).operation}
        for s in (key.exact for key in class_keys(label))
        for k in ks
    ]


FOUR = {"reflect", "expand", "contract_outside", "contract_inside"}
OPERATIONS = {
    "hw02.two": FOUR,
    "hw03.maximum": {"expand", "contract_outside", "contract_inside", "shrink"},
    "hw03.ridge": FOUR - {"reflect"},
    "hw04.complex": FOUR - {"expand"},
    "hw04.extra": FOUR - {"reflect"},
    "hw05.lodz": {"expand", "contract_inside"},
}


@pytest.mark.parametrize("label", OPERATIONS)
def test_no_near_tie_and_every_operation_across_a_class(label):
    steps = iterations(label)
    for step in steps:
        tried = [value for value in (step["fr"], step["ft"]) if value is not None]
        for values in ([*step["fS"], *tried], step["fnew"]):
            assert np.diff(np.sort(values)).min() >= 0.25
    assert {step["operation"] for step in steps} >= OPERATIONS[label]


def test_stopping_tests_are_clear_and_go_both_ways():
    outcomes = defaultdict(set)
    for label, measure, verdict in [
        ("hw01.climb", "climb_norm", "climb_stop"),
        ("hw03.maximum", "size_2", "stop_2"),
        ("hw03.stopping", "size_A", "stop_A"),
        ("hw03.stopping", "size_B", "stop_B"),
    ]:
        for key in class_keys(label):
            assert abs(key[measure] - key.eps) > 0.099
            outcomes[verdict].add(key[verdict])
    assert list(outcomes.values()) == [{True, False}] * 4


def test_the_quick_sieve_agrees_with_the_exact_working():
    draws, verdicts = Draws("sieve"), Counter()
    for _ in range(400):
        square = [-draws.integer(1, 2), "square", offset(1, draws.integer(-3, 3))]
        F = Function([[-draws.integer(1, 3), "abs", [[1, [0, 1]]]], square])
        start = unsorted_triangle(draws, F, 2, roam=3)
        s = TASKS["hw03.maximum"].exact({"f": F, "start": start, **USUAL})
        if clear(s, 1) and clear(s, 2):
            tries = "reflect" not in (s(1).case, s(2).case)
            exactly = tries and [s(1).operation, s(2).operation].count("shrink") == 1
            assert shrinks_once(-F, start) == exactly
            verdicts[exactly] += 1
    assert min(verdicts[True], verdicts[False]) >= 10
