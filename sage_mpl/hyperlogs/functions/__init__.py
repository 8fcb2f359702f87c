"""The ring of hyperlogarithms and its elements."""
