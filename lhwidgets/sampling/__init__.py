"""Otolith sampling designs, replicated studies of them, and advice."""
