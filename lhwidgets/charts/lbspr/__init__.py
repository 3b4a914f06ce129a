"""Charts of the length-based spawning potential ratio."""
