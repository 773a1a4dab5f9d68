"""Small linear systems inside kernels. At these sizes a call to LAPACK costs more than the arithmetic."""

import math

from ..runtime.kernels import kernel
from ..simd.weighted_sums import weigh_rows
from ..types import Array, Triple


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
    solve_upper(matrix, vector, size)
    return determinant


@kernel
def _determinant(a: Triple, b: Triple, c: Triple) -> float:
    return a[0] * (b[1] * c[2] - b[2] * c[1]) - a[1] * (b[0] * c[2] - b[2] * c[0]) + a[2] * (b[0] * c[1] - b[1] * c[0])


@kernel
def solve_three(a: Triple, b: Triple, c: Triple, target: Triple) -> Triple:
    """The multiples of the columns `a`, `b` and `c` that add up to `target`, by Cramer's rule, which needs no array.

    They are not finite if the columns are dependent.
    """
    whole = _determinant(a, b, c)
    return _determinant(target, b, c) / whole, _determinant(a, target, c) / whole, _determinant(a, b, target) / whole
