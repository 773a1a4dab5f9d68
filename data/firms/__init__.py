"""Builds the leverage of a sector from its firms, as exported from Compustat or CRSP."""
