"""The views of the regime-switching VAR."""
