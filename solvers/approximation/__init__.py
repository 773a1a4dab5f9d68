"""Interpolation, polynomials and quadrature."""
