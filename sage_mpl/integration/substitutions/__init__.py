"""Ways past a polynomial that is not linear."""
