"""Feynman graphs, their polynomials and their integrals."""
