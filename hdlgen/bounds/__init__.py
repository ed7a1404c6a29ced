"""Lower bounds on the minimum distance, each with its witness."""
