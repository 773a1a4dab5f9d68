"""Many powers of a linear map from a few applications of it, by Arnoldi's method (Saad, 1992)."""

from collections.abc import Callable

import numpy as np

from ..types import Array


def mean_of_powers(apply: Callable[[Array], Array], start: Array, terms: int, steps: int) -> Array:
    """The mean of x, Ax, A²x and so on, `terms` in all, applying A only `steps` times. Exact if that is `terms`."""
    size = np.linalg.norm(start)
    basis, projected = np.zeros((steps + 1, start.size)), np.zeros((steps + 1, steps + 1))
    if size == 0:
        return start
    basis[0] = start.ravel() / size
    for step in range(steps):
        image = apply(basis[step].reshape(start.shape)).ravel()
        for _ in range(2):  # once leaves the basis short of orthogonal
            overlap = basis @ image
            projected[:, step] += overlap
            image = image - overlap @ basis
        if (length := np.linalg.norm(image)) < 1e-12:  # the basis already spans every power
            break
        projected[step + 1, step], basis[step + 1] = length, image / length
    powers = [np.linalg.matrix_power(projected[:steps, :steps], power)[:, 0] for power in range(terms)]
    return (size * np.mean(powers, axis=0) @ basis[:steps]).reshape(start.shape)
