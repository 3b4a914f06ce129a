"""What all the science shares: errors, bins, random streams and the replicate runner."""
