import sage_mpl.all  # noqa: F401  (Sage must start before any of its modules is imported)
