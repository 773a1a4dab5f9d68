"""Complete polynomials: every monomial up to a total degree, in coordinates that whiten a given covariance.

Each term beyond the linear ones is the product of two earlier terms, so it costs one multiplication.
"""

from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from ..runtime.kernels import kernel
from ..types import Array, Indices


class Basis(NamedTuple):
    """Terms in order of degree: the constant, the whitened coordinates, then their products."""

    centre: Array
    whitening: Array
    factors: Indices  # (terms, 2): the earlier terms whose product each is. Unsigned, which spares a test per read.


def complete_basis(centre: Array, whitening: Array, degree: int) -> Basis:
    variables = range(len(centre))
    monomials = [each for order in range(degree + 1) for each in combinations_with_replacement(variables, order)]
    place = {monomial: index for index, monomial in enumerate(monomials)}
    factors = np.array([(place[each[:-1]], place[each[-1:]]) for each in monomials], dtype=np.uint32)
    return Basis(np.ascontiguousarray(centre), np.ascontiguousarray(whitening), factors)


def design_matrix(basis: Basis, points: Array) -> Array:
    """The terms (points, terms) at `points` (points, variables)."""
    linear = 1 + len(basis.centre)
    terms = np.ones((len(basis.factors), len(points)))
    terms[1:linear] = basis.whitening @ (points - basis.centre).T
    for index, (left, right) in enumerate(basis.factors[linear:].tolist(), linear):
        np.multiply(terms[left], terms[right], out=terms[index])
    return terms.T


@kernel
def fill_terms(basis: Basis, point: tuple[float, ...], terms: Array) -> float:
    """Write one row of the design matrix to `terms`, and return the point's squared whitened distance."""
    terms[0], squared = 1.0, 0.0
    for i in range(len(point)):
        coordinate = 0.0
        for j in range(len(point)):
            coordinate += basis.whitening[i, j] * (point[j] - basis.centre[j])
        terms[1 + i] = coordinate
        squared += coordinate * coordinate
    for index in range(1 + len(point), len(terms)):
        terms[index] = terms[basis.factors[index, 0]] * terms[basis.factors[index, 1]]
    return squared


@kernel
def three_values(coefficients: Array, terms: Array) -> tuple[float, float, float]:
    """The polynomials in the three rows of `coefficients`, in one pass over their terms."""
    first = second = third = 0.0
    for index in range(len(terms)):
        first += coefficients[0, index] * terms[index]
        second += coefficients[1, index] * terms[index]
        third += coefficients[2, index] * terms[index]
    return first, second, third
