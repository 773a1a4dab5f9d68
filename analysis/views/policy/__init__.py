"""Sweeps of policies, and their welfare effects."""
