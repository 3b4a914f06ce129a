"""A stock's simulated twin: how far the chain can be trusted, and what to sample next."""
