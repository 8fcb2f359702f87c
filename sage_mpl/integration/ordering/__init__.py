"""The search for an order, and the run of the engine in each."""
