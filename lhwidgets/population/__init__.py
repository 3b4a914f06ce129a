"""Stocks, fisheries and the simulators that join them."""
