"""Widgets on growth."""
