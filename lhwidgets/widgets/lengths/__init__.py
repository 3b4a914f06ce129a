"""Widgets on growth and mortality from lengths alone."""
