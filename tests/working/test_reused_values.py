"""A wrong value that is used again under another name is one mistake; a new wrong one is two."""

# ruff: noqa: C408
import pytest

import nmlib as nm


def charged(run, *iterations):
    return [mistake.name for mistake in nm.check(run, *iterations).mistakes]


@pytest.mark.parametrize(("vertex", "more"), [(0.325, []), (0.61, ["vertex"])])
def test_a_wrong_spacing_in_the_vertex_formula(vertex, more):
    # With Δ = 3 for 2, the vertex is 1 + 3·(16 − 52)/(2·80).
    run = nm.dsc_1d("x^4 - 11x + 4", -2, max_iter=1)
    lines = dict(three=(-1, 1, 3), g=(16, -6, 52), size=3, vertex=vertex)
    assert charged(run, lines) == ["size", *more]


@pytest.mark.parametrize(("inner", "more"), [((2.598, 3.582), []), ((2.13, 4.41), ["inner"])])
def test_a_wrong_length_for_the_next_inner_points(inner, more):
    # [0, 6.18] is kept. Its length is written as 6.8, and 0.382 of that is 2.598.
    run = nm.golden_section("(x - 3)^2", (0, 10), max_iter=2)
    first = dict(inner=(3.82, 6.18), interval=(0, 6.18), size=6.8)
    assert charged(run, first, dict(inner=inner)) == ["size", *more]


@pytest.mark.parametrize(("size", "more"), [(3.4482, []), (3.91, ["size"])])
def test_a_wrong_total_move_in_the_stopping_test(size, more):
    # The sweep goes from (0, 0) to (3, 1). The move is written as (3, 1.7), of length √11.89.
    run = nm.gauss_seidel("(x1 - 3)^2 + (x2 - 1)^2", (0, 0), max_iter=1)
    assert charged(run, dict(x=(3, 1), move=(3, 1.7), size=size)) == ["move", *more]


@pytest.mark.parametrize(("bound", "more"), [(0.37, []), (0.93, ["bound_1"])])
def test_a_wrong_value_in_the_next_armijo_bound(bound, more):
    # α = 1/4 gives (1, −0.5), where f = 1.75 and ‖∇f‖² = 13. The bound is f − 1.3.
    run = nm.gradient_descent("x1^2 + 3x2^2", (2, 1), line_search="armijo", mu=0.1, max_iter=2)
    first = dict(alpha=0.25, x=(1, -0.5), fun=1.67)
    assert charged(run, first, dict(slope=-13, bound_1=bound)) == ["fun", *more]
