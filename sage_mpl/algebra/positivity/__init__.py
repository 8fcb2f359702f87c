"""Whether a polynomial is positive on the orthant, decided with a proof or a witness."""
