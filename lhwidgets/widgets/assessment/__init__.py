"""Widgets on your own stock."""
