"""``exact_integral``: ranges, convergence, regularisation and the search for an order."""
