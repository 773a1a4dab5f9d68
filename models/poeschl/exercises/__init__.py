"""The appendix's two-period model, its data, and the figures that no tab draws."""
