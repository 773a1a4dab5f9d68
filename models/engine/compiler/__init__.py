"""Turns a model's equations into compiled kernels, in three steps.

1. The model's functions are called once with `symbols` in place of numbers, which records their arithmetic.
2. `solver` and `simulator` pick out what their kernels need, and `source` writes it as plain assignments.
3. `modules` appends the loops from `../templates`, and hands the text to numba.

Only equations are generated. Whatever depends on parameters alone is computed outside the kernels and passed in, so
moving a slider never compiles anything. To see the result, open a file in RUNRISK_HOME/kernels/generated.
"""
