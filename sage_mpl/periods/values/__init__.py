"""Exact values of hyperlogarithms at algebraic numbers."""
