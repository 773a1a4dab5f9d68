"""Polynomials, linearisation and Gauss-Newton, on problems with known answers."""

import math

import numpy as np
import pytest

from runrisk.solvers.approximation.polynomials import complete_basis, design_matrix, fill_terms, three_values
from runrisk.solvers.approximation.quadrature import gauss_hermite
from runrisk.solvers.equilibrium.linearisation import Period, linearise
from runrisk.solvers.equilibrium.projection import Projection, gauss_newton, normal_cloud
from runrisk.solvers.estimation.elimination import solve_three

ALPHA, BETA, RHO = 0.3, 0.95, 0.9
LOG_CAPITAL = math.log(ALPHA * BETA) / (1 - ALPHA)
STEADY = np.array([0, LOG_CAPITAL])
LOG_CONSUMPTION = math.log(1 - ALPHA * BETA) + ALPHA * LOG_CAPITAL


def growth_model(states, choices):
    """Brock and Mirman's, in logs: consumption is exactly the share 1 − αβ of output."""
    tfp, capital = states.T
    output, consumption = np.exp(tfp + ALPHA * capital), np.exp(choices)
    next_states = np.column_stack([RHO * tfp, np.log(output - consumption[:, 0])])
    return Period(next_states, BETA * consumption, (ALPHA * output / np.exp(capital))[:, None] / consumption)


@pytest.fixture
def problem():
    nodes, chances = gauss_hermite(3)
    basis = complete_basis(STEADY, 20 * np.eye(2), 2)
    return Projection(growth_model, basis, STEADY + normal_cloud(40, 2) / 20, np.outer(nodes, [0.01, 0]), chances)


ROUGH_GUESS = np.array([[LOG_CONSUMPTION + 0.01, 0.045, 0.017, 0.001, 0, 0]])


def test_terms_are_the_monomials():
    basis = complete_basis(np.array([1.0, 0.0]), np.diag([1.0, 0.5]), 3)
    assert design_matrix(basis, np.array([[3.0, 6.0]]))[0].tolist() == [1, 2, 3, 4, 6, 9, 8, 12, 18, 27]


@pytest.mark.parametrize("degree", [1, 2, 4])
def test_compiled_polynomials_match_plain_ones(degree):
    random = np.random.default_rng(0)
    basis = complete_basis(random.normal(size=5), random.normal(size=(5, 5)), degree)
    point, terms = random.normal(size=5), np.empty(math.comb(5 + degree, degree))
    coefficients, expected = random.normal(size=(3, len(terms))), design_matrix(basis, point[None])[0]
    assert fill_terms(basis, tuple(point), terms) == pytest.approx(expected[1:6] @ expected[1:6])
    assert three_values(coefficients, terms) == pytest.approx(coefficients @ expected)


def test_cramers_rule():
    matrix, answer = np.random.default_rng(0).normal(size=(3, 3)), [1, -2, 3]
    assert solve_three(*map(tuple, matrix.T), tuple(matrix @ answer)) == pytest.approx(answer)
    assert not np.isfinite(solve_three((1.0, 0.0, 0.0), (2.0, 0.0, 0.0), (0.0, 0.0, 1.0), (1.0, 1.0, 1.0))).all()


def test_cloud_is_standard_normal():
    cloud = normal_cloud(2000, 5)
    assert cloud.mean(axis=0) == pytest.approx(0, abs=1e-12)
    assert np.cov(cloud.T) == pytest.approx(np.eye(5), abs=0.05)


def test_linearisation_finds_the_closed_form():
    linear = linearise(growth_model, STEADY, np.array([LOG_CONSUMPTION]))
    assert linear.policy == pytest.approx(np.array([[1, ALPHA]]), abs=1e-7)
    assert linear.transition == pytest.approx(np.array([[RHO, 0], [1, ALPHA]]), abs=1e-7)


@pytest.mark.parametrize(("state_root", "choice_root"), [(1.5, 2), (0.5, 0.5), (1.5, 0.5), (math.nan, 2)])
def test_linearisation_refuses_all_but_a_saddle(state_root, choice_root):
    def system(states, choices):
        return Period(state_root * states, np.exp(-choice_root * choices), np.exp(choices))

    assert linearise(system, np.zeros(1), np.zeros(1)) is None


def test_jacobian_matches_differences_in_every_coefficient(problem):
    columns = [
        (problem.residuals(ROUGH_GUESS + nudge) - problem.residuals(ROUGH_GUESS - nudge)).ravel() / 2e-6
        for nudge in 1e-6 * np.eye(6)
    ]
    assert problem.jacobian(ROUGH_GUESS) == pytest.approx(np.column_stack(columns), rel=1e-4, abs=1e-5)


def test_gauss_newton_finds_the_closed_form(problem):
    fit = gauss_newton(problem, ROUGH_GUESS, lambda step: None)
    assert fit.converged
    assert fit.coefficients[0] == pytest.approx([LOG_CONSUMPTION, 1 / 20, ALPHA / 20, 0, 0, 0], abs=1e-7)


def test_gauss_newton_reports_failure(problem):
    assert not gauss_newton(problem, ROUGH_GUESS, lambda step: None, steps=1).converged
    with np.errstate(invalid="ignore"):  # consumption exceeds output
        assert not gauss_newton(problem, ROUGH_GUESS + 1, lambda step: None).converged
