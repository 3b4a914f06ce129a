"""From readings of otoliths to ages, and how well readers agree."""
