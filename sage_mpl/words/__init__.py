"""Shuffles and regularisation on plain tuples."""
