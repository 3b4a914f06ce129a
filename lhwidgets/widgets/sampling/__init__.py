"""Widgets on which fish to age."""
