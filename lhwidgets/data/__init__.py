"""File readers, table export and the published values of the papers."""
