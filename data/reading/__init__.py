"""From a file's bytes to series."""
