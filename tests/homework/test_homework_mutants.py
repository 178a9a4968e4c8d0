"""Every mutant of a model solution that behaves differently loses marks.

Whether it behaves differently is settled apart from the task's own cases, on random small problems.
"""

import ast
import inspect
import random
from copy import copy
from functools import cache
from itertools import islice

import numpy as np
import pytest
from mutants import defined, mutants
from pupils import TASKS, each_code_task
from workbook import cells, mark, solve

from nmcourse.homework.code.calls import arguments
from nmcourse.homework.session import SELF_CHECK
from nmlib.working.plain import plain

SLOW = ("hw06.search", "hw06.loop")  # these call f hundreds of times, and compare no ties


def definitions(label):
    """The model solution, and the helpers that it calls which are no other task's business."""
    tree = ast.parse("\n".join(cells(label[:4])))
    found = {node.name: node for node in tree.body if isinstance(node, ast.FunctionDef)}
    own = found[TASKS[label].function]
    others = {task.function for task in TASKS.values() if task.kind == "code"} | {"iterate"}
    called = {node.id for node in ast.walk(own) if isinstance(node, ast.Name)}
    return [own, *(found[name] for name in sorted(called & found.keys() - others))]


def random_problem(label, parameters, rng):
    """Arguments within the task's statement, or None. Small whole numbers make ties common."""
    if label[:4] == "hw07":
        return one_variable(parameters, rng)
    if label[:4] == "hw08":
        return with_derivatives(parameters, rng)
    n = rng.choice((2, 2, 2, 3, 4))
    smooth = label[:4] == "hw01" or label == "hw06.loop"
    convex = smooth or label[:4] == "hw06" or label.endswith("loop")
    reach = rng.choice((2, 5))
    rows = np.vstack([np.eye(n), [rng.choice((-1, 1)) for _ in range(n)]])
    centre = np.array([rng.randint(-reach, reach) for _ in range(n)])
    weights = np.array([rng.choice((1, 2, 3) if convex else (-1, 1, 2)) for _ in rows], float)

    def f(x):
        y = rows @ (x - centre)
        return float(weights @ (y * y if smooth else abs(y) + convex * y * y / 4))

    f.gradient = lambda x: 2 * rows.T @ (weights * (rows @ (x - centre)))
    count = n + 1 + ("vertices" in parameters) * rng.randint(0, 2)
    unit = (count - 1) * rng.choice((1, 0.125))  # the centroid is exact
    points = np.array([[unit * rng.randint(-2, 2) for _ in range(n)] for _ in range(count)], float)
    if {"simplex", "vertices"} & {*parameters} and len(set(map(f, points))) < count:
        return None
    if label in ("hw03.contract", "hw03.size"):
        points = np.array(sorted(points, key=f))
    if label == "hw03.contract" and f(2 * points[:-1].mean(0) - points[-1]) < f(points[-2]):
        return None
    drawn = {
        "f": f,
        "x": np.array([rng.randint(-3, 3) for _ in range(n)], float),
        "d": np.array([1.0, *(rng.randint(-2, 2) / 2 for _ in range(n - 1))]),
        "simplex": points,
        "vertices": points,
        "axes": np.array(rng.sample(list(np.eye(n)), n)),
        "steps": np.array([rng.choice((-1, 0.5, 1, 2)) for _ in range(n)], float),
        "step": rng.choice((0.5, 1, 2)),
        "alpha": rng.choice((0.125, 0.25, 1) if smooth else (1, 1, 0.5, 2)),
        "eps": rng.choice((0.25, 0.5, 1)),
    }
    if "d" in parameters:
        drawn["x"] += rng.choice((0, 0, 0, 700, -700)) * drawn["d"]
    drawn |= {name: rng.choice((0.25, 0.5, 0.75)) for name in ("beta", "cut")}
    drawn |= {name: rng.choice((1.5, 2, 3)) for name in ("gamma", "grow")}
    return [drawn[name] for name in parameters]


def one_variable(parameters, rng):
    """Arguments for DSC, on a function that may have a ridge or a level floor."""
    a, b, c = (rng.randint(-4, 4) for _ in range(3))
    whole_run, floor = "eps" in parameters, rng.choice((-99, -99, 4))

    def f(x):
        x = float(np.ravel(x)[0])
        if whole_run:
            return (x - a - 0.3) ** 2 + abs(x - b)
        return max(floor, 2 * abs(x - a) + 2 * abs(x - b) - 3 * abs(x - c))

    drawn = {
        "f": f,
        "x": float(rng.choice((1, 1, 50)) * rng.randint(-6, 6)),
        "step": rng.choice((0.5, 1, 2)),
        "beta": rng.choice((0.25, 0.5)),
        "eps": rng.choice((0.1, 0.5, 2)),
    }
    return [drawn[name] for name in parameters]


def with_derivatives(parameters, rng):
    """Arguments for Newton's methods: any symmetric Hessian, or a function with two valleys."""
    n = rng.choice((2, 2, 3))
    wells, centre = (
        0.125 * ("d" not in parameters),
        np.array([rng.randint(-2, 2) for _ in range(n)]),
    )

    def f(x):
        return float(
            wells * (x[0] ** 2 - 9) ** 2 + (x - centre) @ (x - centre) / 2 + x[0] * x[1] / 4
        )

    def gradient(x):
        own = np.array([4 * wells * x[0] * (x[0] ** 2 - 9) + x[1] / 4, x[0] / 4, 0])
        return own[:n] + x - centre

    f.gradient = gradient
    x = np.array([rng.randint(-12, 12) / 4 for _ in range(n)])
    rows = np.array([[rng.randint(-1, 1) for _ in range(n)] for _ in range(n)])
    drawn = {
        "f": f,
        "x": x,
        "d": -rng.choice((0.5, 1.5, 3, 40)) * gradient(x),
        "gradient": np.array([rng.choice((-2, -1, 1, 2)) for _ in range(n)], float),
        "hessian": (rows + rows.T) * rng.choice((0.25, 1.0)),
        "eta": rng.choice((0.001, 0.5, 1, 2)),
        "mu": rng.choice((0.001, 0.25, 0.375)),
        "cut": rng.choice((0.25, 0.5, 0.75)),
    }
    return [drawn[name] for name in parameters] if gradient(x).any() else None


def behaviour(task, function, problem):
    """The first few things that a function gives, with vertices in one order."""
    try:
        result = function(*map(copy, problem))
        results = [np.array(x, float) for x in islice(result, 4)] if task.rounds else [result]
        return np.array([sorted(np.round(x, 9).tolist()) if task.any_order else x for x in results])
    except Exception:
        return np.array([np.nan])


def same(task, found, expected, start):
    """A loop may yield its start first, as it may under `@nm.method`."""

    def close(a, b):
        room = {"rtol": task.tolerance * task.relative, "atol": task.tolerance}
        return np.shape(a) == np.shape(b) and np.allclose(a, b, **room)

    if close(found, expected):
        return True
    first = behaviour(task, lambda: [start], [])
    return task.rounds and close(found[:1], first) and close(found[1:], expected[:3])


@cache
def calls(task, secret):
    """The cases with their arguments, and an f that remembers its values."""

    def quick(function):
        known = cache(lambda key: function(np.asarray_chkfinite(np.frombuffer(key))))

        def f(x):
            return known(np.asarray(x, float).tobytes())

        f.gradient = function.gradient
        return f

    return [(case, list(arguments(case.given, quick).values())) for case in task.cases(secret)]


def passes(task, function, secret):
    for case, given in calls(task, secret):
        try:
            result = function(*map(copy, given))
            value = [*map(plain, islice(result, case.rounds + 1))] if task.rounds else plain(result)
        except Exception:
            return False
        if not task.agrees(value, case):
            return False
    return True


@each_code_task
@pytest.mark.filterwarnings("ignore")
def test_a_mutant_that_behaves_differently_loses_marks(label):
    task, master = TASKS[label], solve(label[:4])
    right = getattr(master[task.function], "generator", master[task.function])
    parameters, rng = list(inspect.signature(right).parameters), random.Random(label)
    problems = iter(lambda: random_problem(label, parameters, rng), 0)
    count = 12 if label in SLOW else 200
    known = [(p, behaviour(task, right, p)) for p in islice(filter(None, problems), count)]

    def alike(function):
        return all(
            same(task, behaviour(task, function, p), right, p[1 % len(p)]) for p, right in known
        )

    sources = definitions(label)
    missed, caught = [], 0
    for definition in sources:
        for change, source in mutants(definition):
            namespace = dict(master)
            try:
                defined(f"{ast.unparse(sources[0])}\n{source}", namespace)
            except SyntaxError:
                continue
            mutant = namespace[task.function]
            if not (passes(task, mutant, SELF_CHECK) or passes(task, mutant, "graded:secret")):
                caught += 1
                if caught % 100 == 1:  # `passes` is a short cut, which stops at the first failure
                    assert mark(label, namespace, secret=SELF_CHECK).score < task.points
            elif not alike(mutant):
                missed.append(change)
    assert not missed, "; ".join(missed)
    assert caught >= 20
