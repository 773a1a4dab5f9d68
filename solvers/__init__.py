"""Numerical methods with no economics in them."""
