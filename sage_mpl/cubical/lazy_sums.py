"""Sums of rational functions that are added up only once all their terms are known."""

from collections import defaultdict
from typing import Any

from sage_mpl.algebra.scalars import Scalar, scalar_sum
from sage_mpl.algebra.sparse import Rational


class Sums:
    """One sum for each key. A common denominator is then found once, and not for each term."""

    def __init__(self) -> None:
        self._terms: dict[Any, list[tuple[Rational, Scalar]]] = defaultdict(list)

    def add(self, key: Any, factor: Rational, scalar: Scalar) -> None:
        self._terms[key].append((factor, scalar))

    def totals(self) -> dict[Any, Scalar]:
        """Return the sums that are not 0."""
        sums = (
            (key, scalar_sum(terms[0][1].alphabet, terms)) for key, terms in self._terms.items()
        )
        return {key: total for key, total in sums if total}
