"""Definite integration in cubical coordinates, on a route that is independent of the engine."""
