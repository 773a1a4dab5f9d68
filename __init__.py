"""Globally solved macroeconomic models of bank runs."""
