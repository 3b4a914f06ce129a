"""From a table of cells to fish."""
