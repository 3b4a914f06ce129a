"""Stock status from lengths: the length-based spawning potential ratio (LB-SPR)."""
