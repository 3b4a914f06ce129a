"""Tables of fish as the fits take them, whether they came from a file or from code."""
