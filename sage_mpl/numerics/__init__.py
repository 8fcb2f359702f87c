"""Balls from words and constants, and their way into Sage's fields of numbers."""
