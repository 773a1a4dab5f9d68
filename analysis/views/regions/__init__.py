"""Maps of the states in which a crisis is possible."""
