"""Maturity ogives and their fits."""
