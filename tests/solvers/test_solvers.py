"""The numerics against closed forms and scipy."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.polynomial import polynomial
from numpy.polynomial.chebyshev import chebpts1
from scipy import stats
from scipy.interpolate import CubicSpline

from runrisk.solvers.approximation import interpolation, quadrature, splines
from runrisk.solvers.approximation.interpolation import linear_matrix, polynomial_matrix
from runrisk.solvers.equilibrium.anderson import Anderson
from runrisk.solvers.equilibrium.krylov import mean_of_powers
from runrisk.solvers.equilibrium.newton import BoundedNewton, DampedNewton
from runrisk.solvers.equilibrium.time_iteration import Schedule, iterate
from runrisk.solvers.simd.weighted_sums import aligned_rows, weigh_rows

seeds = st.integers(0, 2**32 - 1)


@given(seeds, st.integers(3, 15))
def test_splines_are_natural_cubics_with_straight_ends(seed, count):
    random = np.random.default_rng(seed)
    values, positions = random.standard_normal(count), random.uniform(-2, count + 1, 30)
    reference, inside = CubicSpline(np.arange(count), values, bc_type="natural"), np.clip(positions, 0, count - 1)
    expected = reference(inside) + reference(inside, 1) * (positions - inside)
    assert splines.spline_matrix(positions, count) @ values == pytest.approx(expected)


def test_a_nan_position_gives_nan_and_a_valid_index():
    first, weights = splines.spline_weights(np.nan, 5)
    assert first == 0
    assert np.isnan(sum(weights))


@given(seeds, st.integers(1, 70), st.integers(1, 40))
def test_weigh_rows_is_a_matrix_product(seed, width, rows):
    random = np.random.default_rng(seed)
    table, weights = random.standard_normal((rows + 5, width)), random.standard_normal(rows)
    padded = aligned_rows(table)
    out = np.full(padded.shape[1], np.nan)
    weigh_rows(padded, 3, weights, out)
    assert out[:width] == pytest.approx(weights @ table[3 : 3 + rows])
    assert not out[width:].any()


@given(st.floats(-4, 3), st.floats(0.05, 6))
def test_a_zone_has_the_moments_of_a_truncated_normal(low, width):
    high = low + width
    mass, mean, sd = quadrature.zone(quadrature.tail_moments(low), quadrature.tail_moments(high))
    assert mass == pytest.approx(stats.norm.cdf(high) - stats.norm.cdf(low))
    assert (mean, sd**2) == pytest.approx(stats.truncnorm.stats(low, high), abs=1e-7)
    points, weights = quadrature.gauss_legendre_normal(np.array(low), np.array(high), 24)
    assert (weights.sum(), weights @ points) == pytest.approx((mass, mass * mean), abs=1e-10)


def test_gauss_hermite_gives_normal_moments():
    nodes, weights = quadrature.gauss_hermite(5)
    assert [weights @ nodes**power for power in (0, 1, 2, 4, 8)] == pytest.approx([1, 0, 1, 3, 105])


def test_anderson_solves_a_linear_problem_in_as_many_steps_as_it_has_dimensions():
    random = np.random.default_rng(0)
    matrix, constant = np.diag([0.999, 0.99, 0.9, -0.5]), random.standard_normal(4)
    mixer, point = Anderson(4, 10), np.zeros(4)
    for _ in range(9):
        mixed, residual = mixer.mix(point, matrix @ point + constant - point)
        point = mixed + residual
    assert point == pytest.approx(np.linalg.solve(np.eye(4) - matrix, constant), rel=1e-5)


class LucasTree:
    """price = discount × E[price′ + dividend′] on a Markov chain."""

    chain, dividend = np.array([[0.9, 0.1], [0.3, 0.7]]), np.array([1.0, 0.5])

    def __init__(self, discount):
        self.discount = discount

    def look_ahead(self, policies):
        self.value = self.discount * self.chain @ (np.exp(policies[:, 0]) + self.dividend)

    def residuals(self, policies, nodes):
        return policies - np.log(self.value[nodes, None]), policies.copy()

    def has_moved(self, now, then):
        return np.abs(now - then)[:, 0] > 0.1

    def largest_step(self, policies):
        return np.ones_like(policies)

    def damping_ratio(self, expected, policies):
        return np.abs(policies - expected).max() / 0.2


def test_time_iteration_prices_a_lucas_tree():
    tree = LucasTree(0.99)
    outcome = iterate(tree, np.zeros((2, 1)), Schedule(tolerance=1e-10, iterations=200, mix_below=1e-2), lambda r: None)
    exact = np.linalg.solve(np.eye(2) - 0.99 * tree.chain, 0.99 * tree.chain @ tree.dividend)
    assert outcome.converged
    assert np.exp(outcome.policies[:, 0]) == pytest.approx(exact)


def test_time_iteration_admits_failure_when_there_is_no_price():
    schedule = Schedule(tolerance=1e-10, iterations=100, mix_below=1e-2)
    assert not iterate(LucasTree(1.05), np.zeros((2, 1)), schedule, lambda r: None).converged


def test_bounded_newton_finds_whichever_bound_binds():
    class Toy:
        """x = 2y and min(cap − y, 3 − x − y, limit − x) = 0, so y = min(cap, 1, limit / 2)."""

        caps, limits = np.array([0.5, 2.0, 2.0]), np.array([5.0, 5.0, 1.4])

        def look_ahead(self, policies):
            pass

        def residuals(self, policies, nodes):
            x, y = policies.T
            return np.column_stack([x - 2 * y, self.caps[nodes] - y, 3 - x - y, self.limits[nodes] - x]), policies

        def has_moved(self, now, then):
            return np.zeros(len(now), dtype=bool)

        def largest_step(self, policies):
            return np.full(2, 100.0)

        def damping_ratio(self, expected, policies):
            return 0.0

    # From x = 9 the smallest bound is the wrong guide at the first node, yet one step is enough.
    schedule = Schedule(tolerance=1e-6, iterations=2, mix_below=0)
    outcome = iterate(Toy(), np.array([[9.0, 0.0]] * 3), schedule, lambda residual: None, BoundedNewton)
    assert outcome.converged
    assert outcome.policies == pytest.approx(np.array([[1, 0.5], [2, 1], [1.4, 0.7]]), abs=1e-6)


def test_damping_ends_a_cycle_that_newtons_method_cannot_leave():
    class Flattening:
        """arctan(x) = 0 and y = 0. One node starts so far out that capped steps jump across the root for ever."""

        def look_ahead(self, policies):
            pass

        def residuals(self, policies, nodes):
            falling = -np.arctan(policies[:, 1])
            return np.column_stack([policies[:, 0], falling, falling + 1]), policies

        def has_moved(self, now, then):
            return np.ones(len(now), dtype=bool)

        def largest_step(self, policies):
            return 4.0

        def damping_ratio(self, expected, policies):
            return 0.0

    start, schedule = np.zeros((20, 2)), Schedule(tolerance=1e-8, iterations=40, mix_below=0)
    start[0, 1] = 2
    plain, damped = (iterate(Flattening(), start, schedule, print, each) for each in (BoundedNewton, DampedNewton))
    assert damped.converged and not plain.converged


@given(st.integers(0, 1000), st.integers(1, 40))
def test_the_mean_of_powers_is_exact_once_the_basis_spans_the_space(seed, terms):
    random = np.random.default_rng(seed)
    chain, start = random.dirichlet(np.ones(6), 6), random.standard_normal((6, 2))
    direct = np.mean([np.linalg.matrix_power(chain, power) @ start for power in range(terms)], axis=0)
    assert mean_of_powers(lambda x: chain @ x, start, terms, 8) == pytest.approx(direct, abs=1e-8)


def test_interpolation_reproduces_polynomials_and_lines():
    nodes, points = chebpts1(4), np.array([-1.5, 0.1, 2.0])
    assert polynomial_matrix(points, nodes) @ (nodes**3 - nodes) == pytest.approx(points**3 - points)
    assert linear_matrix(points, np.array([0.0, 1.0])) @ [2, 4] == pytest.approx([2, 2.2, 4])


@given(st.floats(-9, 9) | st.sampled_from([-np.inf, np.inf]))
def test_tail_moments_are_those_of_the_normal(z):
    cut = np.clip(z, -quadrature.FAR, quadrature.FAR)
    mass, density = stats.norm.cdf(cut), stats.norm.pdf(cut)
    assert quadrature.tail_moments(z) == pytest.approx((mass, -density, mass - cut * density), rel=1e-12, abs=0)


@given(st.floats(-4, 3), st.floats(0.05, 2))
def test_pairs_integrate_a_quadratic_and_weighted_ends_a_straight_line(low, width):
    high, (shocks, probabilities) = low + width, np.zeros((2, 3))
    below, above = quadrature.tail_moments(low), quadrature.tail_moments(high)
    mass, first, second = (stats.norm.expect(lambda x, k=k: x**k, lb=low, ub=high) for k in range(3))
    quadrature.place_pair(shocks, probabilities, 1, below, above)
    assert [probabilities @ shocks**power for power in range(3)] == pytest.approx([mass, first, second], abs=1e-10)
    upper = quadrature.upper_weight(mass, first, low, width)
    assert upper * high + (mass - upper) * low == pytest.approx(first, abs=1e-10)


@given(st.floats(0.5, 3), st.floats(-0.05, 0.05), st.floats(-4, 4))
def test_the_rising_root_inverts_a_quadratic_through_three_innovations(slope, curvature, shock):
    quadratic = np.polynomial.Polynomial([1, slope, curvature])
    fitted = interpolation.quadratic_through(*quadratic(interpolation.INNOVATIONS))
    assert interpolation.rising_root(quadratic(shock), fitted) == pytest.approx(shock, abs=1e-9)


@given(seeds)
def test_the_shock_matrix_carries_a_polynomial_into_next_period(seed):
    random, first, second = np.random.default_rng(seed), chebpts1(4), np.array([-1.7, 0, 1.7])
    truth, (x, shock) = random.standard_normal((4, 3)), random.uniform(-1, 1, 2)
    matrix = interpolation.shock_matrix(first, second, 0.7, 0.3 * interpolation.INNOVATIONS)
    by_node = (matrix @ polynomial.polygrid2d(first, second, truth).ravel()).reshape(3, 4, 3)
    products = np.empty(12)
    interpolation.fill_products(1.0, x, shock, 3, products)
    expected = [polynomial.polyval2d(x, 0.7 * today + 0.3 * shock, truth) for today in second]
    assert by_node.reshape(3, -1) @ products == pytest.approx(expected)


def test_crowded_nodes_lie_between_even_and_geometric_ones():
    assert interpolation.crowded_nodes(1, 16, 5, 0) == pytest.approx(np.linspace(1, 16, 5))
    assert interpolation.crowded_nodes(0, 15, 5, 1, offset=1) == pytest.approx([0, 1, 3, 7, 15])
