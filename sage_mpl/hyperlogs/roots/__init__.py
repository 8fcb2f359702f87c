"""Results with square roots of the parameters."""
