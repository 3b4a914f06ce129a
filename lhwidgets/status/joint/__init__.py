"""The joint model of ages and lengths: its samples, parameters, likelihood and search."""
