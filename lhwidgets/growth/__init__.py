"""Growth curves and their fits."""
