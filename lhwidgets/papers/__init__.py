"""A folder for each paper: its settings, its published tables, and its results beside them."""
