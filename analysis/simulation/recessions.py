"""Recessions in simulated output."""

from ...solvers.estimation.recessions import deepest

__all__ = ["deepest"]
