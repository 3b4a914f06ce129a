"""The server that gives the tutorials to one person or to a class."""
