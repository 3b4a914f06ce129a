"""Growth and mortality from lengths alone."""
