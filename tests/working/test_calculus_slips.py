"""Wrong calculus on functions that are no polynomials. The working is worked out by hand."""

# ruff: noqa: C408
import pytest

import nmlib as nm


@pytest.mark.parametrize("hessian", [42, "42", [42], [[42]]])
def test_a_hessian_in_one_variable_may_be_a_plain_number(hessian):
    run = nm.newton("x^4 - 3x^2 + 2x", 2, rules="basic", max_iter=1)
    assert nm.check(run, dict(gradient=22, hessian=hessian, x=1.476)).ok


def test_degrees_in_the_values_and_the_derivatives_are_one_mistake():
    # cos 1° = 0.99985 and sin 0.25° = 0.00436
    run = nm.gradient_descent("sin(x1) + x1^2 + (x2 - 1)^2", (1, 0), alpha=0.25, max_iter=1)
    [mistake] = nm.check(run, dict(gradient=(3, -2), x=(0.25, 0.5), fun=0.317)).mistakes
    assert mistake.slip.startswith("Your calculator is set to degrees.")


def test_the_chain_rule_forgotten_in_both_differentiations_is_one_mistake():
    run = nm.newton("exp(2x1) - 4x1 + x2^2", (0.5, 1), rules="basic", max_iter=1)
    working = dict(gradient=(-1.282, 2), hessian=[(2.718, 0), (0, 2)], x=(0.972, 0))
    [mistake] = nm.check(run, working).mistakes
    assert mistake.slip.startswith("You forgot the chain rule.")


def test_a_sign_lost_in_the_second_derivative_of_a_logarithm_is_named():
    run = nm.newton("x1^2 - 2ln(x1) - 3x1 + x2^2", (3, 1), max_iter=1)  # 2 + 2/9, not 2 − 2/9
    [mistake] = nm.check(run, dict(gradient=(2.333, 2), hessian=[(1.778, 0), (0, 2)])).mistakes
    assert mistake.slip.startswith("For the Hessian")
    assert "a wrong sign in the quotient rule" in mistake.slip


def test_the_kinds_of_term_that_were_not_negated_are_named():
    # −F has the gradient (4x₁ − 2x₂ − 3, 6x₂ − 2x₁). Here the 2s and the 3 have a plus.
    run = nm.gradient_descent("3x1 + 2x1*x2 - 2x1^2 - 3x2^2", (3, 2), alpha=0.1, maximize=True)
    [mistake] = nm.check(
        run, dict(gradient=(19, 18), x=(1.1, 0.2), new_gradient=(7.8, 3.4))
    ).mistakes
    assert mistake.slip.startswith("You did not negate F's mixed and linear terms.")
    assert mistake.lesson == "maximum"


def test_newtons_step_for_a_zero_is_named():
    run = nm.newton("x^4 - 3x^2 + 2x + 5", 2, rules="basic")  # f = 13 and f′ = 22
    [mistake] = nm.check(run, dict(x=1.4091)).mistakes
    assert "finds a zero of f" in mistake.slip
