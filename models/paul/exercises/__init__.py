"""The paper's figures, regressions and smaller models that no tab draws."""
