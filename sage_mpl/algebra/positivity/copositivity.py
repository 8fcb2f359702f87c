"""The exact test for a quadratic form to be positive on the orthant and on all its faces.

If all smaller principal submatrices pass, A fails exactly when det A <= 0 and the row sums v of its
adjugate are positive; then the form is det A * sum v at v. Parameters are near the base point.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations
from typing import NamedTuple

from sage_mpl.algebra.letters import Polynomial, last_coefficient

UNIT = -1  # the index of the variable that makes a polynomial homogeneous
_MOST_INDICES = 9

Indices = tuple[int, ...]


def sign_at_base_point(polynomial: Polynomial) -> int:
    return 0 if polynomial.is_zero() else 1 if last_coefficient(polynomial) > 0 else -1


class Block(NamedTuple):
    """A principal submatrix."""

    determinant: Polynomial
    vector: dict[int, Polynomial]

    def fails(self) -> bool:
        signs = map(sign_at_base_point, self.vector.values())
        return sign_at_base_point(self.determinant) <= 0 and min(signs) > 0

    def reasons(self) -> list[Polynomial]:
        """Return polynomials, of which any one that is positive lets the block pass."""
        one = self.determinant.context().constant(1)
        options = [self.determinant, *(one if v.is_zero() else -v for v in self.vector.values())]
        return [each for each in options if sign_at_base_point(each) > 0]


class QuadraticForm:
    """Twice a polynomial of degree 2 in some variables, as a symmetric matrix."""

    def __init__(self, coefficients: dict[Indices, Polynomial]) -> None:
        self._entries: dict[Indices, Polynomial] = {}
        for monomial, c in coefficients.items():
            i, j, *_ = *(i for i, power in enumerate(monomial) for _ in range(power)), UNIT, UNIT
            self._entries[i, j] = self._entries[j, i] = 2 * c if i == j else c
        self._zero = next(iter(coefficients.values())) * 0
        self._negative = {key for key, c in self._entries.items() if sign_at_base_point(c) < 0}
        self._indices = sorted({i for i, _ in self._negative})
        self._minor = cache(self._expanded_minor)

    def is_within_reach(self) -> bool:
        """Tell whether the test applies. A negative term needs the squares of its variables."""
        squares = (self._entries.get((i, i), self._zero) for i in self._indices)
        return len(self._indices) <= _MOST_INDICES and all(
            sign_at_base_point(c) > 0 for c in squares
        )

    def _expanded_minor(self, rows: Indices, columns: Indices) -> Polynomial:
        total = self._zero + int(not rows)
        for k, column in enumerate(columns):
            if (rows[0], column) in self._entries:
                rest = self._minor(rows[1:], _without(columns, k))
                total += (-1) ** k * self._entries[rows[0], column] * rest
        return total

    def blocks(self) -> Iterator[Block]:
        """Yield, from the smallest, the blocks that have a negative entry in each row."""
        for size in range(2, len(self._indices) + 1):
            for rows in combinations(self._indices, size):
                if all(any((i, j) in self._negative for j in rows) for i in rows):
                    vector = {
                        i: sum(
                            (-1) ** (k + n) * self._minor(_without(rows, k), _without(rows, n))
                            for n in range(size)
                        )
                        for k, i in enumerate(rows)
                    }
                    yield Block(self._minor(rows, rows), vector)


def _without(indices: Sequence[int], position: int) -> Indices:
    return (*indices[:position], *indices[position + 1 :])
