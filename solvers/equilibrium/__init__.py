"""Solvers for systems of equilibrium conditions."""
