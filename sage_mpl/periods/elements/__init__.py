"""What all results share as elements of Sage: equality, order, numbers and ``SR``."""
