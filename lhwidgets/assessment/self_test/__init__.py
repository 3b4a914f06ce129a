"""An operating model of the stock: a self-test of the analysis, and the next sampling plan."""
