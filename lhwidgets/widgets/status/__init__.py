"""Widgets on status from ages and lengths."""
