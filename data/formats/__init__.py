"""Opens a file of any supported format, and yields its rows of cells."""
