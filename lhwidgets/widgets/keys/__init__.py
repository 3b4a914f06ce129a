"""Widgets on age–length keys."""
