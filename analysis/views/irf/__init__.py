"""Impulse responses."""
