"""Arithmetic on several states at once, one in each lane of a vector register."""
