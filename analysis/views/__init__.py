"""One module per view. Each is a pure function of a `Study`, and never asks which model it has."""
