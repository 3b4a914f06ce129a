"""Estimators of mortality."""
