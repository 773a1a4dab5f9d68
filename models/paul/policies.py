"""The choices (Qᴷ, log D, R) outside a crisis, as polynomials in the state."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ...solvers.approximation.polynomials import Basis, complete_basis, fill_terms, three_values
from ...solvers.runtime.kernels import as_batch, kernel
from ...solvers.types import Array, Triple
from .equations import State
from .grid import Grid, coordinates


class Policies(NamedTuple):
    basis: Basis
    coefficients: Array  # (choices, terms)
    reach: float  # the largest squared whitened distance among the states that were fitted


@kernel
def choose(policies: Policies, state: State, terms: Array) -> tuple[Triple, bool]:
    """The choices, and whether they are extrapolated. `terms` is workspace."""
    distance = fill_terms(policies.basis, coordinates(state), terms)
    return three_values(policies.coefficients, terms), distance > policies.reach


def fit(grid: Grid, coefficients: Array, degree: int) -> dict[str, Array]:
    """What `unpack` needs."""
    arrays = {"centre": grid.basis.centre, "whitening": grid.basis.whitening, "coefficients": coefficients}
    return arrays | {"degree": np.array(degree), "reach": np.array(grid.reach)}


def unpack(arrays: Mapping[str, Array]) -> Policies:
    basis = complete_basis(as_batch(arrays["centre"]), as_batch(arrays["whitening"]), int(arrays["degree"]))
    return Policies(basis, as_batch(arrays["coefficients"]), float(arrays["reach"]))
