"""A stock through the years, by age, sex and growth-type group. It knows nothing of data."""
