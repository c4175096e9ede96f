"""A verdict on each claim of the paper, or of a user's table."""
