"""The joint likelihood of a stock: its data, parameters, terms, derivatives and search."""
