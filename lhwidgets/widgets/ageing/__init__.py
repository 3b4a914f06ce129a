"""Widgets on reading ages."""
