"""The ring of hyperlogarithms, its normal form, and the expressions that lead to it."""
