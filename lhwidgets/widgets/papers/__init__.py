"""Widgets on the papers' own cases."""
