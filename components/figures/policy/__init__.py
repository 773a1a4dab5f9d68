"""The figures of the `policy` view."""
