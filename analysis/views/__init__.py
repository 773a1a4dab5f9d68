"""One module per view, and the parts that a family of them shares. A view never asks which model it has."""
