"""The figures of the structural models' histories."""
