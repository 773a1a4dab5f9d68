"""Small linear systems inside kernels, in place. At these sizes a call to LAPACK costs more than the arithmetic."""

import math

from .kernels import Array, kernel


@kernel
def cholesky(matrix: Array, columns: int) -> None:
    """Overwrite the first `columns` of the lower triangle with those of L, where L L' is the matrix.

    The rest of the lower triangle becomes the Schur complement of the leading block.
    """
    for j in range(len(matrix)):
        known, scale = min(j, columns), 1.0
        for i in range(j, len(matrix)):
            value = matrix[i, j]
            for k in range(known):
                value -= matrix[i, k] * matrix[j, k]
            if i == j and j < columns:
                scale = 1 / math.sqrt(value)
            matrix[i, j] = value * scale


@kernel
def solve_lower(factor: Array, vector: Array) -> None:
    """vector ← L⁻¹ vector."""
    for i in range(len(vector)):
        value = vector[i]
        for k in range(i):
            value -= factor[i, k] * vector[k]
        vector[i] = value / factor[i, i]


@kernel
def solve_transposed(factor: Array, vector: Array, unknown: int) -> None:
    """Solve the first `unknown` equations of L'x = vector. The later entries of `vector` hold their x already."""
    for i in range(len(vector) - 1, -1, -1):
        if i < unknown:
            vector[i] /= factor[i, i]
        value = vector[i]
        for k in range(min(i, unknown)):
            vector[k] -= factor[i, k] * value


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
