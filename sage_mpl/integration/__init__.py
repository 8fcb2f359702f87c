"""``exact_integral``: from an integrand through its domain, divergences and order to a result."""
