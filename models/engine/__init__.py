"""Solves and simulates a model of runs from its equations. docs/adding-a-model.md says how to use it.

Read `declarations` first. `model` makes a `StructuralModel` of them, `global_solution` solves it on a `grid`, and
`economy` simulates it. `compiler` turns the equations into the fast kernels that those use. `solving`, `stepping` and
`euler_quadrature` serve the hand-written models too.
"""
