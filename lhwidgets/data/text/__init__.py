"""What a heading or a cell says: a quantity, a number, a date or a class of lengths."""
