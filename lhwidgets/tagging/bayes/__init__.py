"""Bayesian hierarchical growth from tags: Models 1 to 4 of Scherrer et al. (2021)."""
