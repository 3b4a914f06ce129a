"""Widgets on growth from tags."""
