"""The figures of the regime-switching VAR."""
