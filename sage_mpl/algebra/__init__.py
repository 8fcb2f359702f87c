"""Exact arithmetic: polynomials, constants, fans, and sparse linear algebra."""
