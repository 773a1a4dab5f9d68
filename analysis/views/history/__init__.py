"""A structural model on data."""
