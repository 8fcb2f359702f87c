"""Differential tests: seeded integrals and texts, judged by oracles and laws (docs/testing.md)."""
