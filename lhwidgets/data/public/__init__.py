"""Public data sets, which are downloaded only when asked for."""
