"""Widgets that bring data in."""
