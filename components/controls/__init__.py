"""What Dash renders: the frame of the page and its controls."""
