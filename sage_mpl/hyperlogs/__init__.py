"""The rings of functions, and of series in eps."""
