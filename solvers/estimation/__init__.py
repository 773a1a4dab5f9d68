"""Regressions, distributions and posterior samplers."""
