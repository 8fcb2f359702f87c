"""The tables of multiple zeta values and alternating sums."""
