"""Three linear equations inside a kernel, where LAPACK would need to allocate."""

from .kernels import kernel

Triple = tuple[float, float, float]


@kernel
def _determinant(a: Triple, b: Triple, c: Triple) -> float:
    return a[0] * (b[1] * c[2] - b[2] * c[1]) - a[1] * (b[0] * c[2] - b[2] * c[0]) + a[2] * (b[0] * c[1] - b[1] * c[0])


@kernel
def solve_three(a: Triple, b: Triple, c: Triple, target: Triple) -> Triple:
    """The multiples of the columns `a`, `b` and `c` that add up to `target`. Not finite if they are dependent."""
    whole = _determinant(a, b, c)
    return _determinant(target, b, c) / whole, _determinant(a, target, c) / whole, _determinant(a, b, target) / whole
