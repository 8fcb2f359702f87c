"""From ranges to orthants, inside which the integrand is analytic."""
