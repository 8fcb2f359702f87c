"""Brown's polynomial reduction, and the conditions on an order of integration."""
