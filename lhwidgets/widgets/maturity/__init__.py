"""Maturity at length or at age, and weight at length."""
