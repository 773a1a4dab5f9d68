"""The particle filter and Hamilton's filter."""
