"""The fragility maps."""
