"""Words of 1-forms on M_{0,n}: the bar algebra, its maps, primitives and limits."""
