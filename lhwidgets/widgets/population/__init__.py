"""Widgets on stocks and fisheries."""
