"""Widgets on status from lengths."""
