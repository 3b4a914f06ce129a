"""One module for each paper: its settings, and its results beside the published ones."""
