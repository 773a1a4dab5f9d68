"""The view of growth at risk."""
