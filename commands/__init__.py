"""One module for each command of `runrisk`. Its `add` declares the options, and `cli.py` gathers them."""
