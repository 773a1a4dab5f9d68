"""What the structural models share: solving, stepping and checking a solution."""
