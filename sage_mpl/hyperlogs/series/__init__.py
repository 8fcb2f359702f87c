"""Laurent series whose coefficients are results."""
