"""What several views measure on a solved model."""
