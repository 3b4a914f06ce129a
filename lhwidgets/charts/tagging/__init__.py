"""Charts of growth from tags and length modes."""
