"""The loops that every model shares. They take eight nodes or economies at a time, as `solvers/simd/lanes.py` explains.

These files are not run where they stand. The compiler copies them in after a model's own kernels, whose names and
sizes they find in `generated` only for the sake of editors and the type checker.
"""
