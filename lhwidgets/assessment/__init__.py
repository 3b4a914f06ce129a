"""The chain from a stock's files to its status, with the saved project and the report."""
