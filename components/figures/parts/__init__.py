"""What the views' figures are built from."""
