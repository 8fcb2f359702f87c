"""The integration engine: an integrand is a row of rational functions times a flat section."""
