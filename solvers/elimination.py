"""Small linear systems inside kernels, in place. At these sizes a call to LAPACK costs more than the arithmetic."""

import math

from .kernels import Array, kernel
from .vector import weigh_rows


@kernel
def cholesky(matrix: Array, size: int, rows: int, scratch: Array) -> None:
    """Overwrite the first `rows` of a symmetric matrix with those of the upper triangular U, where U'U is the matrix.

    Its trailing block becomes the Schur complement of the leading one. `matrix` and the two rows of `scratch` are
    padded to a width that `weigh_rows` takes.
    """
    column, explained = scratch[0], scratch[1]
    for j in range(size):
        known = min(j, rows)
        for k in range(known):
            column[k] = matrix[k, j]
        weigh_rows(matrix, 0, column[:known], explained)
        scale = 1 / math.sqrt(matrix[j, j] - explained[j]) if j < rows else 1.0
        for k in range(len(explained)):
            matrix[j, k] = (matrix[j, k] - explained[k]) * scale


@kernel
def solve_transposed(factor: Array, vector: Array) -> None:
    """vector ← U'⁻¹ vector."""
    for i in range(len(vector)):
        value = vector[i]
        for k in range(i):
            value -= factor[k, i] * vector[k]
        vector[i] = value / factor[i, i]


@kernel
def solve_upper(factor: Array, vector: Array, unknown: int) -> None:
    """Solve the first `unknown` equations of U x = vector. The later entries of `vector` hold their x already."""
    for i in range(unknown - 1, -1, -1):
        value = vector[i]
        for k in range(len(vector) - 1, i, -1):
            value -= factor[i, k] * vector[k]
        vector[i] = value / factor[i, i]


@kernel
def solve(matrix: Array, vector: Array) -> float:
    """vector ← matrix⁻¹ vector, with partial pivoting. Destroys the matrix, and returns |its determinant|."""
    size, determinant = len(vector), 1.0
    for j in range(size):
        pivot = j
        for i in range(j + 1, size):
            if abs(matrix[i, j]) > abs(matrix[pivot, j]):
                pivot = i
        for k in range(j, size):
            matrix[j, k], matrix[pivot, k] = matrix[pivot, k], matrix[j, k]
        vector[j], vector[pivot] = vector[pivot], vector[j]
        if matrix[j, j] == 0:
            return 0.0
        determinant *= abs(matrix[j, j])
        for i in range(j + 1, size):
            ratio = matrix[i, j] / matrix[j, j]
            for k in range(j + 1, size):
                matrix[i, k] -= ratio * matrix[j, k]
            vector[i] -= ratio * vector[j]
    for i in range(size - 1, -1, -1):
        for k in range(i + 1, size):
            vector[i] -= matrix[i, k] * vector[k]
        vector[i] /= matrix[i, i]
    return determinant
