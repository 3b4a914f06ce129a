"""Widgets on mortality."""
