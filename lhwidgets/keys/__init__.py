"""Age–length keys, and the study of how many fish they need."""
