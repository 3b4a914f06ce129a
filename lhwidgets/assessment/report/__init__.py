"""An assessment in words, charts and files."""
