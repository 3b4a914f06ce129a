"""Charts of age–length keys."""
