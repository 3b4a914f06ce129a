"""Charts of growth curves."""
