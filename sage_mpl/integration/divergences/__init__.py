"""Convergence, and the analytic continuation in eps."""
