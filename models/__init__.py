"""The economics: one folder per model, behind the interface in `spec/`."""
