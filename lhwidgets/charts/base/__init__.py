"""The description of a chart, a table and a view, and their drawing with matplotlib."""
